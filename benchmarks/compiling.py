"""The wait for the compiler at an installation's first large tree, beside that of the first release."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.timing import duration, heading, row

REPOSITORY = Path(__file__).parents[1]
# It compiled all its kernels at the first large tree, whatever the run.
FIRST_RELEASE = "e71308a"
RUNS = {
    "min-max, untidied": "solve(tree, 5, tidy=False)",
    "min-max, the default": "solve(tree, 5)",
    "min-sum": "solve(tree, 5, 'min-sum')",
    "proximity-sum": "solve(tree, 5, 'proximity-sum')",
    "every solver, as a server does": (
        "from rgather.solvers import budget, jit; jit.import_all(); jit.prepare(500, budget.Budget())"
    ),
}
# Only a helper that has ended counts towards the processor time.
_SCRIPT = """
import os, time, psutil
began = time.monotonic()
from rgather import solve
from rgather.generate import generate
tree = generate("random", 500)
{run}
waited = time.monotonic() - began
psutil.wait_procs(psutil.Process().children())
print(waited, sum(os.times()[:4]))
"""


class Cost(NamedTuple):
    """Seconds on the clock, and of processor time."""

    wait: float
    processor: float


def run() -> None:
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", FIRST_RELEASE, "rgather"], cwd=REPOSITORY)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        before = _first_run(Path(folder), "solve(tree, 5)")
    heading("The first run, with an empty cache", "run", "wait", "ratio", "processor time", "ratio")
    _report(f"any, at {FIRST_RELEASE}", before, before)
    for title, code in RUNS.items():
        _report(title, _first_run(REPOSITORY, code), before)


def _first_run(source: Path, code: str) -> Cost:
    with tempfile.TemporaryDirectory() as home:
        environment = {**os.environ, "PYTHONPATH": str(source), "HOME": home, "XDG_CACHE_HOME": home}
        command = [sys.executable, "-c", _SCRIPT.format(run=code)]
        printed = subprocess.check_output(command, cwd=source, env=environment, text=True)
    return Cost(*map(float, printed.split()))


def _report(title: str, cost: Cost, before: Cost) -> None:
    wait_ratio = f"{cost.wait / before.wait:.2f}"
    processor_ratio = f"{cost.processor / before.processor:.2f}"
    row(title, duration(cost.wait), wait_ratio, duration(cost.processor), processor_ratio)
