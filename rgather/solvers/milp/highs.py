"""Builds sparse models, and solves them with SciPy's HiGHS in a process of its own.

SciPy cannot interrupt HiGHS, but a process can be ended. One idle process is kept warm for the next model.
"""

import atexit
import contextlib
import math
import pickle
import queue
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import coo_array

from rgather.solvers.budget import Budget, StopCause, Stopped

# HiGHS needs several hundred bytes for each coefficient once it has copied the model and begun to branch.
STATES_PER_COEFFICIENT = 4
# How long past the time limit HiGHS may take to hand over its best solution.
_GRACE_SECONDS = 0.5
_OPTIMAL, _OUT_OF_TIME, _INFEASIBLE = 0, 1, 2

Numbers = NDArray[np.int64]


class Answer(NamedTuple):
    """The best values found and a bound on the objective. A finished search without values says NO."""

    values: NDArray[np.float64] | None
    bound: float
    finished: bool


class Model:
    """Minimise over bounded variables, subject to rows that are added in blocks."""

    def __init__(self) -> None:
        self._columns: list[NDArray[np.float64]] = []
        self._rows: list[NDArray[np.float64]] = []
        self._terms: list[tuple[NDArray[Any], ...]] = []
        self._charges: list[tuple[Numbers, ArrayLike]] = []

    def variables(
        self, count: int, least: ArrayLike = 0, most: ArrayLike = 1, whole: bool = False
    ) -> Numbers:
        """Add variables, and return their numbers."""
        return _append(self._columns, count, least, most, whole)

    def charge(self, variables: Numbers, costs: ArrayLike) -> None:
        """Add cost x variable to the objective, for variables that all differ."""
        self._charges.append((variables, costs))

    def rows(self, count: int, least: ArrayLike = -np.inf, most: ArrayLike = np.inf) -> Numbers:
        """Add empty rows, and return their numbers."""
        return _append(self._rows, count, least, most)

    def add(self, rows: ArrayLike, variables: ArrayLike, factors: ArrayLike = 1.0) -> None:
        """Add factor x variable to each row. The arguments broadcast."""
        self._terms.append(tuple(map(np.ravel, np.broadcast_arrays(rows, variables, factors))))

    def forbid(self, variables: Numbers, chosen: NDArray[np.bool_]) -> None:
        """Rule out one choice of values for these binary variables."""
        self.add(self.rows(1, least=1 - chosen.sum()), variables, np.where(chosen, -1, 1))

    def solve(self, budget: Budget, presolve: bool) -> Answer:
        """Search to a gap of 0, or until the budget ends."""
        rows, variables, factors = map(np.concatenate, zip(*self._terms, strict=True))
        budget.hold(STATES_PER_COEFFICIENT * len(factors))
        budget.check()
        least, most, whole = np.concatenate(self._columns, axis=1)
        cost = np.zeros(len(least))
        for charged, costs in self._charges:
            cost[charged] += np.asarray(costs)
        row_least, row_most = np.concatenate(self._rows, axis=1)
        matrix = coo_array((factors, (rows, variables)), shape=(len(row_least), len(cost))).tocsc()
        matrix.eliminate_zeros()
        options = {"mip_rel_gap": 0.0, "time_limit": budget.remaining, "presolve": presolve}
        model = {"c": cost, "integrality": whole, "bounds": (least, most), "options": options}
        status, message, values, bound = _ask({**model, "constraints": (matrix, row_least, row_most)}, budget)
        if status not in (_OPTIMAL, _OUT_OF_TIME, _INFEASIBLE):
            raise Stopped(StopCause.HIGHS_GAVE_UP, message)
        return Answer(
            values, bound if bound is not None and math.isfinite(bound) else 0.0, status != _OUT_OF_TIME
        )


def _append(blocks: list[NDArray[np.float64]], count: int, *fields: ArrayLike) -> Numbers:
    start = sum(block.shape[1] for block in blocks)
    blocks.append(np.array([np.broadcast_to(field, count) for field in fields], dtype=np.float64))
    return np.arange(start, start + count)


class _Worker:
    def __init__(self) -> None:
        command = [sys.executable, "-P", str(Path(__file__).with_name("worker.py"))]
        pipe = subprocess.PIPE
        try:
            self.process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
        except OSError as error:
            raise Stopped(StopCause.HIGHS_NOT_STARTED, error) from None
        self.answers: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def exchange(self, model: dict[str, Any]) -> None:
        """Send a model and queue its answer, or None if the process dies."""
        answer, process = None, self.process
        assert process.stdin and process.stdout
        with contextlib.suppress(OSError, EOFError, ValueError, pickle.UnpicklingError):
            pickle.dump(model, process.stdin)
            process.stdin.flush()
            answer = pickle.load(process.stdout)
        self.answers.put(answer)

    def end(self) -> None:
        self.process.kill()
        # Leaving the block closes the pipes and waits for the process.
        with contextlib.suppress(OSError), self.process:
            pass


_idle: queue.Queue[_Worker] = queue.Queue(maxsize=1)


@atexit.register
def _end_idle_worker() -> None:
    with contextlib.suppress(queue.Empty):
        _idle.get_nowait().end()


def _free_worker() -> _Worker:
    with contextlib.suppress(queue.Empty):
        worker = _idle.get_nowait()
        if worker.process.poll() is None:
            return worker
        worker.end()
    return _Worker()


def _ask(model: dict[str, Any], budget: Budget) -> Any:
    worker = _free_worker()
    try:
        threading.Thread(target=worker.exchange, args=(model,), daemon=True).start()
        answer = _wait(worker, budget)
    except BaseException:
        worker.end()
        raise
    try:
        _idle.put_nowait(worker)
    except queue.Full:
        worker.end()
    return answer


def _wait(worker: _Worker, budget: Budget) -> Any:
    while True:
        try:
            answer = worker.answers.get(timeout=0.05)
        except queue.Empty:
            if budget.time_limit is None or not 0 <= budget.elapsed - budget.time_limit < _GRACE_SECONDS:
                # Reporting lets a page notice that its visitor has moved on.
                budget.check(0.0)
            continue
        if answer is None:
            raise Stopped(StopCause.HIGHS_ENDED)
        return answer
