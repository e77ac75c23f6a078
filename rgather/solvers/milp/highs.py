"""Runs SciPy's HiGHS in a process of its own.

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
import time
from pathlib import Path
from typing import Any, NamedTuple

from rgather.solvers.budget import Budget, StopCause, Stopped
from rgather.solvers.jit import Floats
from rgather.solvers.milp import tuning
from rgather.solvers.milp.worker import GAVE_UP, OUT_OF_TIME, Reply, Request


class Answer(NamedTuple):
    """The best values found and a bound on the objective. A finished search without values says NO."""

    values: Floats | None
    bound: float
    finished: bool


def solve(arguments: dict[str, Any], budget: Budget) -> Answer:
    """What `scipy.optimize.milp` finds with these arguments within the budget."""
    outcome, message, values, bound = _ask((arguments, _deadline(budget)), budget)
    if outcome == GAVE_UP:
        raise Stopped(StopCause.HIGHS_GAVE_UP, message)
    if bound is None or not math.isfinite(bound):
        bound = 0.0
    return Answer(values, bound, finished=outcome != OUT_OF_TIME)


def _deadline(budget: Budget) -> float | None:
    """When HiGHS should end. A moment and not a duration, because the process may take long to start."""
    if budget.remaining is None:
        return None
    early = min(tuning.EARLY_SHARE * budget.remaining, tuning.MOST_EARLY_SECONDS)
    return time.monotonic() + budget.remaining - early


class _Worker:
    """A process that runs `worker.py`."""

    def __init__(self) -> None:
        command = [sys.executable, "-P", str(Path(__file__).with_name("worker.py"))]
        try:
            self.process = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
            )
        except OSError as error:
            raise Stopped(StopCause.HIGHS_NOT_STARTED, error) from None
        self.replies: queue.SimpleQueue[Reply | None] = queue.SimpleQueue()

    def exchange(self, request: Request) -> None:
        """Send a request and queue its reply, or None if the process dies."""
        process = self.process
        assert process.stdin and process.stdout
        try:
            pickle.dump(request, process.stdin)
            process.stdin.flush()
            self.replies.put(pickle.load(process.stdout))
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self.replies.put(None)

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


def _ask(request: Request, budget: Budget) -> Reply:
    worker = _free_worker()
    try:
        threading.Thread(target=worker.exchange, args=(request,), daemon=True).start()
        reply = _wait(worker, budget)
    except BaseException:
        worker.end()
        raise
    try:
        _idle.put_nowait(worker)
    except queue.Full:
        worker.end()
    return reply


def _wait(worker: _Worker, budget: Budget) -> Reply:
    while True:
        try:
            reply = worker.replies.get(timeout=tuning.LOOK_SECONDS)
        except queue.Empty:
            if not _is_in_grace(budget):
                # Reporting lets a page notice that its visitor has moved on.
                budget.check(0.0)
            continue
        if reply is None:
            raise Stopped(StopCause.HIGHS_ENDED)
        return reply


def _is_in_grace(budget: Budget) -> bool:
    """Whether the time limit has only just passed, so that HiGHS may still hand over what it found."""
    return budget.time_limit is not None and 0 <= budget.elapsed - budget.time_limit < tuning.GRACE_SECONDS
