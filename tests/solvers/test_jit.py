import json
import os
import subprocess
import sys

import pytest

from rgather import solve
from rgather.generate import generate
from rgather.solvers import jit
from rgather.solvers.budget import Budget


def test_plain_python_and_machine_code_agree(monkeypatch):
    jit.prepare(10**6, Budget())
    cases = [(generate(shape, 80), {"outliers": 3, "max_open": 5}) for shape in ("spider", "deep")]
    compiled = [solve(tree, 4, **options).to_dict() for tree, options in cases]
    for kernel in jit._engine.kernels:
        assert kernel.compiled
        monkeypatch.setattr(kernel, "compiled", None)
    assert [solve(tree, 4, **options).to_dict() for tree, options in cases] == compiled


@pytest.mark.parametrize("limit", ["time_limit=60", "stop=lambda: False"])
def test_a_run_with_a_limit_does_not_wait_for_the_compiler(tmp_path, limit):
    script = (
        "import json, rgather; from rgather.generate import generate; from rgather.solvers import jit;"
        f"result = rgather.solve(generate('star', 500), 5, {limit}); jit._engine._compiler.kill();"
        "print(json.dumps([result.status, jit._engine.loaded]))"
    )
    fresh = {**os.environ, "XDG_CACHE_HOME": str(tmp_path), "HOME": str(tmp_path)}
    status, loaded = json.loads(subprocess.check_output([sys.executable, "-c", script], env=fresh))
    assert status != "stopped"
    assert not loaded
