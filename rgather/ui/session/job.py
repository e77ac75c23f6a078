"""Long work on a thread of its own, so that it outlives a rerun or a change of page, and can be stopped."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Generic, TypeVar, cast

from rgather.errors import LimitError, RGatherError
from rgather.solvers.budget import DEFAULT_STATE_LIMIT, ON_HOLD, Budget, Progress, StopCause, Stopped
from rgather.ui.session import memory

T = TypeVar("T")

# While others are starting jobs, one that is over a second old works 10 ms in every 40.
_OLD_SECONDS = 1.0
_TURN_SECONDS = 0.01
_REST_SECONDS = 0.03
# A visitor whose connection drops for less than this keeps their run.
GRACE_SECONDS = 3.0
_QUEUE_SECONDS = 0.05
# A job that outgrows its share of memory asks for a quarter more than it needs. One that has to start again
# asks for four times as much, so that it does not start again and again.
_GROWTH = 1.25
_GROWTH_ON_RESTART = 4
_STARTING = Progress("Starting", 0.0)
WAITING = Progress("Waiting for memory, which other runs on this server are using", 0.0)


class _NoRoom(Exception):
    """Ends an attempt whose tables cannot grow for now. It passes through the solver, which frees them."""


class Job(Generic[T]):
    """Runs `work(job)`, which passes `job.should_stop` and `job.report` on to a solver.

    Work that outgrows the server's memory waits and starts again, so it holds none meanwhile, no two jobs can
    wait for each other, and the wait does not count against its time limit.
    """

    # When any visitor's job last began.
    _latest_start = 0.0

    def __init__(self, work: Callable[["Job[T]"], T], slot: str, watched: Callable[[], bool]) -> None:
        self.slot = slot
        self.progress = _STARTING
        self.abandoned = False
        self.finished = threading.Event()
        # The work is held for as long as the job, so a key may contain the id of anything that it refers to.
        self._work = work
        self._watched = watched
        self._stopping = False
        self._share = memory.SMALL_RUN
        self._began = time.monotonic()
        self._last_watched = self._began
        self._last_rest = self._began
        Job._latest_start = self._began
        self._value: T | None = None
        self._error: Exception | None = None
        threading.Thread(target=self._run, name="rgather-job", daemon=True).start()

    @property
    def elapsed(self) -> float:
        """Seconds since the job began."""
        return time.monotonic() - self._began

    def budget(self, time_limit: float | None) -> Budget:
        """A budget that reports to this job, and ends with it."""
        return Budget(time_limit, progress=self.report, stop=self.should_stop)

    def report(self, progress: Progress) -> None:
        """Say how far the work has come."""
        self.progress = progress

    def should_stop(self) -> bool:
        """Whether the visitor has pressed Stop, moved on to other work, or left."""
        self._give_way()
        if self._watched():
            self._last_watched = time.monotonic()
        elif time.monotonic() - self._last_watched > GRACE_SECONDS:
            self.abandoned = True
        return self._stopping or self.abandoned

    def stop(self) -> None:
        """Ask the work to return what it has."""
        self._stopping = True

    def outcome(self) -> T:
        """What the finished work returned. If it raised, so does this."""
        if self._error:
            raise self._error.with_traceback(None)
        return cast(T, self._value)

    def _give_way(self) -> None:
        now = time.monotonic()
        others_are_starting = now - Job._latest_start < _OLD_SECONDS
        is_old = now - self._began > _OLD_SECONDS
        has_had_its_turn = now - self._last_rest > _TURN_SECONDS
        if others_are_starting and is_old and has_had_its_turn:
            time.sleep(_REST_SECONDS)
            self._last_rest = time.monotonic()

    def _hold(self, states: int) -> None:
        """Called by the budget whenever the tables grow."""
        if states <= self._share:
            return
        wanted = max(states, min(int(states * _GROWTH), DEFAULT_STATE_LIMIT))
        if not memory.large_runs.take(self, wanted):
            if self.should_stop():
                raise Stopped(StopCause.ASKED)
            self._share = min(_GROWTH_ON_RESTART * states, DEFAULT_STATE_LIMIT)
            raise _NoRoom
        self._share = wanted
        memory.small_runs.leave(self)

    def _wait_for_share(self) -> None:
        pool = memory.large_runs if self._share > memory.SMALL_RUN else memory.small_runs
        while not pool.take(self, self._share):
            self.progress = WAITING
            if self.should_stop():
                if self.abandoned:
                    raise LimitError("The run was dropped while it waited for memory.")
                # The work still gives its first solution, or its own word for having none.
                self._share = memory.SMALL_RUN
                break
            time.sleep(_QUEUE_SECONDS)
        self.progress = _STARTING

    def _attempts(self) -> T:
        ON_HOLD.set(self._hold)
        while True:
            try:
                self._wait_for_share()
                return self._work(self)
            except _NoRoom:
                continue
            finally:
                memory.small_runs.leave(self)
                memory.large_runs.leave(self)

    def _run(self) -> None:
        try:
            self._value = self._attempts()
        except Exception as error:
            if not isinstance(error, RGatherError):
                logging.getLogger(__name__).exception("A background job failed")
            # Tracebacks would keep a solver's tables alive.
            error.__context__ = None
            self._error = error.with_traceback(None)
        finally:
            self.finished.set()
