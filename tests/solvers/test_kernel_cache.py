import os
import re
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from rgather.solvers import kernel_cache
from rgather.solvers.kernel_cache import Helper, KernelCache

PACKAGE = "rgather.solvers.kernels"
DAY = 24 * 3600


def fake_compiler(cache, runs):
    def compile_all():
        runs.append(list(cache.folder.glob("*/*")))
        time.sleep(0.1)
        (cache.folder / "kernels").mkdir()
        (cache.folder / "kernels" / "join.nbc").write_bytes(b"machine code")

    return compile_all


@pytest.mark.parametrize("damage", [b"", b"machine cod3", None])
def test_a_damaged_cache_is_rebuilt_from_nothing(tmp_path, damage):
    cache = KernelCache(tmp_path, PACKAGE)
    runs = []
    cache.fill(fake_compiler(cache, runs))
    assert cache.is_whole()
    file = cache.folder / "kernels" / "join.nbc"
    if damage is None:
        file.unlink()
    else:
        file.write_bytes(damage)
    assert not cache.is_whole()
    cache.fill(fake_compiler(cache, runs))
    assert cache.is_whole()
    assert runs == [[], []]


def test_first_runs_at_the_same_moment_share_one_compile(tmp_path):
    caches = [KernelCache(tmp_path, PACKAGE) for _ in range(3)]
    runs = []
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda cache: cache.fill(fake_compiler(cache, runs)), caches))
    assert len(runs) == 1


def test_a_folder_follows_the_content_of_its_package_and_of_those_that_it_imports(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel_cache, "_TOP", tmp_path)
    texts = {"user": "from rgather.shared.kernels.loops import f", "shared": "", "other": ""}
    files = {name: tmp_path / "rgather" / name / "kernels" / "loops.py" for name in texts}
    for name, file in files.items():
        file.parent.mkdir(parents=True)
        file.write_text(texts[name])

    def folders():
        return {name: KernelCache(tmp_path, f"rgather.{name}.kernels").folder for name in texts}

    before = folders()
    os.utime(files["shared"], (0, 0))
    assert folders() == before
    files["shared"].write_text("LIMIT = 2")
    assert {name for name, folder in folders().items() if folder != before[name]} == {"shared", "user"}


def test_kernels_import_only_what_the_folders_name_follows():
    allowed = re.compile(r"from rgather\.(solvers\.jit |[\w.]*\bkernels\b)")
    for package in kernel_cache.all_packages():
        for source in kernel_cache.sources(package):
            for line in re.findall(r"^(?:from|import) (?:rgather|\.).*", source.read_text("utf-8"), re.M):
                assert allowed.match(line), source


def test_another_processor_gets_a_folder_of_its_own(tmp_path, monkeypatch):
    ours = KernelCache(tmp_path, PACKAGE).folder
    monkeypatch.setattr("llvmlite.binding.get_host_cpu_name", lambda: "another")
    assert KernelCache(tmp_path, PACKAGE).folder != ours


def test_only_folders_that_nobody_has_used_for_long_are_removed(tmp_path):
    long_ago = time.time() - 40 * DAY
    in_use = KernelCache(tmp_path, PACKAGE)
    unused = tmp_path / ("a" * 16)
    read_by_a_release = tmp_path / ("b" * 16)
    not_ours = tmp_path / "notes"
    for folder in (in_use.folder, unused, read_by_a_release, not_ours):
        folder.mkdir()
        (folder / "ready").touch()
        os.utime(folder / "ready", (long_ago, long_ago))
        os.utime(folder, (long_ago, long_ago))
    in_use.mark_used()
    os.utime(read_by_a_release / "ready", (time.time() - DAY, long_ago))
    kernel_cache.remove_unused(tmp_path)
    assert set(tmp_path.iterdir()) == {in_use.folder, read_by_a_release, not_ours}


def test_the_helper_imports_nothing_from_the_current_folder(tmp_path, monkeypatch):
    for name in ("random", "json", "numpy", "filelock"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit(7)")
    monkeypatch.setattr(kernel_cache, "_lasting_root", lambda: tmp_path)
    helper = Helper()
    cache = helper.cache(PACKAGE)
    cache.fill(fake_compiler(cache, []))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(kernel_cache.sys, "path", ["", str(tmp_path), *sys.path])
    helper.start([PACKAGE], use_two_cores=False)
    assert [process.wait() for process in helper.processes] == [0]


def test_two_processes_work_from_opposite_ends(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel_cache, "_lasting_root", lambda: tmp_path)
    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    helper = Helper()
    orders = []
    monkeypatch.setattr(helper, "_start_process", orders.append)
    packages = kernel_cache.all_packages()
    helper.start(packages, use_two_cores=True)
    forwards, backwards = orders
    assert sorted(forwards) == packages
    assert [*backwards, forwards[0]] == forwards[::-1]
    assert all(map(helper.has_tried, packages))
