import json
import os
import subprocess
import sys
from typing import NamedTuple

import numpy as np
import pytest

from rgather import solve
from rgather.generate import generate
from rgather.solvers import jit, jit_numba
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Floats, Ints


def test_plain_python_and_machine_code_agree(monkeypatch):
    trees = [generate(shape, 80) for shape in ("spider", "deep")]

    def plans():
        return [solve(tree, 4, outliers=3, max_open=5).to_dict() for tree in trees]

    plans()  # This imports the kernels, and only imported ones are compiled.
    jit.prepare(10**6, Budget())
    compiled = plans()
    monkeypatch.setattr(jit._engine, "waiting", [])
    for kernels in jit._engine.kernels.values():
        for kernel in kernels:
            assert kernel.compiled
            monkeypatch.setattr(kernel, "compiled", None)
    assert plans() == compiled


class Pair(NamedTuple):
    source: Ints
    target: Ints


class Job(NamedTuple):
    pair: Pair
    weights: Floats
    row: int
    doubled: bool


def copy_row(job: Job) -> float:
    job.pair.target[job.row] = job.pair.source[job.row]
    if job.doubled:
        return 2 * job.weights[job.row]
    return job.weights[job.row]


@pytest.mark.parametrize("compiled", [False, True])
def test_a_kernel_takes_named_groups_of_arrays(monkeypatch, compiled):
    monkeypatch.setattr(jit, "_engine", jit._Engine())
    kernel = jit.Kernel(copy_row)
    if compiled:
        kernel.compiled = jit_numba.machine_code(copy_row, None, may_compile=True)
    pair = Pair(np.array([4, 5]), np.array([0, 0]))
    assert kernel(Job(pair, np.array([0.5, 1.5]), row=1, doubled=True)) == 3.0
    assert pair.target.tolist() == [0, 5]


def test_loading_never_turns_into_compiling(tmp_path):
    with pytest.raises(jit_numba.NotCached):
        jit_numba.machine_code(copy_row, tmp_path, may_compile=False)


@pytest.mark.parametrize(("limit", "writable"), [("time_limit=60", False), ("stop=lambda: False", True)])
def test_a_run_with_a_limit_does_not_wait_for_the_compiler(tmp_path, limit, writable):
    home = tmp_path / "home"
    if writable:
        home.mkdir()
    else:
        home.write_text("No folder can be made inside a file.")
    script = (
        "import json, rgather; from rgather.generate import generate; from rgather.solvers import jit;"
        f"result = rgather.solve(generate('star', 500), 5, {limit});"
        "[helper] = jit._engine.helper.processes; helper.kill();"
        "print(json.dumps([result.status, jit._engine.waiting]))"
    )
    fresh = {**os.environ, "XDG_CACHE_HOME": str(home), "HOME": str(home)}
    status, waiting = json.loads(subprocess.check_output([sys.executable, "-c", script], env=fresh))
    assert status != "stopped"
    assert any(".min_max." in package for package in waiting)
    assert not any(".proximity." in package for package in waiting)
