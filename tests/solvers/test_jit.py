import json
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from rgather import solve
from rgather.generate import generate
from rgather.solvers import jit, kernel_cache
from rgather.solvers.budget import Budget
from rgather.solvers.kernel_cache import KernelCache


def test_plain_python_and_machine_code_agree(monkeypatch):
    jit.prepare(10**6, Budget())
    cases = [(generate(shape, 80), {"outliers": 3, "max_open": 5}) for shape in ("spider", "deep")]
    compiled = [solve(tree, 4, **options).to_dict() for tree, options in cases]
    for kernel in jit._engine.kernels:
        assert kernel.compiled
        monkeypatch.setattr(kernel, "compiled", None)
    assert [solve(tree, 4, **options).to_dict() for tree, options in cases] == compiled


@pytest.mark.parametrize(("limit", "writable"), [("time_limit=60", False), ("stop=lambda: False", True)])
def test_a_run_with_a_limit_does_not_wait_for_the_compiler(tmp_path, limit, writable):
    home = tmp_path / "home"
    home.mkdir() if writable else home.write_text("No folder can be made inside a file.")
    script = (
        "import json, rgather; from rgather.generate import generate; from rgather.solvers import jit;"
        f"result = rgather.solve(generate('star', 500), 5, {limit}); jit._engine._cache.helper.kill();"
        "print(json.dumps([result.status, jit._engine.loaded]))"
    )
    fresh = {**os.environ, "XDG_CACHE_HOME": str(home), "HOME": str(home)}
    status, loaded = json.loads(subprocess.check_output([sys.executable, "-c", script], env=fresh))
    assert status != "stopped"
    assert not loaded


def fake_compiler(folder, runs):
    def compile_all():
        runs.append(list(folder.glob("*/*")))
        time.sleep(0.1)
        (folder / "kernels").mkdir()
        (folder / "kernels" / "join.nbc").write_bytes(b"machine code")

    return compile_all


@pytest.mark.parametrize("damage", [b"", b"machine cod3", None])
def test_a_damaged_cache_is_rebuilt_from_nothing(tmp_path, damage):
    cache, runs = KernelCache(tmp_path), []
    cache.fill(fake_compiler(tmp_path, runs))
    assert cache.is_whole()
    file = tmp_path / "kernels" / "join.nbc"
    file.unlink() if damage is None else file.write_bytes(damage)
    assert not cache.is_whole()
    cache.fill(fake_compiler(tmp_path, runs))
    assert cache.is_whole()
    assert runs == [[], []]


def test_first_runs_at_the_same_moment_share_one_compile(tmp_path):
    runs = []
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda _: KernelCache(tmp_path).fill(fake_compiler(tmp_path, runs)), range(3)))
    assert len(runs) == 1


def test_the_helper_imports_nothing_from_the_current_folder(tmp_path, monkeypatch):
    for name in ("random", "json", "numpy", "filelock"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit(7)")
    (folder := tmp_path / "cache").mkdir()
    cache = KernelCache(folder)
    cache.fill(fake_compiler(folder, []))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(kernel_cache.sys, "path", ["", str(tmp_path), *sys.path])
    cache.is_filling()
    assert cache.helper.wait() == 0
