"""Limits on a run, and its progress reports."""

import time
from collections.abc import Callable
from contextvars import ContextVar
from enum import Enum
from typing import NamedTuple

from rgather.model.notes import Note, RunNote

DEFAULT_STATE_LIMIT = 12_000_000
# A time limit must be above 0, so a run within a run gets this long even if no time is left.
_LEAST_SECONDS = 0.01
# Hears each `hold` on its thread, and may raise. A server shares its memory between runs through it.
ON_HOLD: ContextVar[Callable[[int], object] | None] = ContextVar("on_hold", default=None)


class Progress(NamedTuple):
    """What a solver is doing, and its estimate from 0 to 1 of how far the whole run has come."""

    stage: str
    fraction: float


class StopCause(Enum):
    """Why a run ended early. Each value completes "The run stopped because ...", given its detail."""

    ASKED = "it was asked to stop"
    TIME_LIMIT = "it reached the time limit of {:g} s"
    STATE_LIMIT = "its table reached the memory limit of {:,} states"
    VERTEX_STATE_LIMIT = "one vertex needed over {:,} states, the most that the state limit allows"
    INNER_RUN = "one of its runs reached the memory limit"
    HIGHS_GAVE_UP = "HiGHS gave up on the model ({})"
    HIGHS_NOT_STARTED = "the process for HiGHS could not start ({})"
    HIGHS_ENDED = "the process for HiGHS ended, perhaps for lack of memory"
    HIGHS_TOO_COARSE = "HiGHS's tolerances are too coarse to tell the remaining plans apart"


class Stopped(Exception):
    """Raised inside a solver when its budget ends. `detail` is the limit, or what another program said."""

    def __init__(self, cause: StopCause, detail: object = None) -> None:
        super().__init__(cause, detail)
        self.cause = cause
        self.detail = detail

    def __str__(self) -> str:
        return str(self.cause.value).format(self.detail)

    @property
    def note(self) -> Note:
        """What the stopped run's result says."""
        text = f"The run stopped because {self}. This is the best solution found by then."
        return Note(text, RunNote.STOPPED, cause=self.cause, detail=self.detail)


class Budget:
    """A solver calls `check` every few milliseconds, and `hold` before it lets a table grow."""

    def __init__(
        self,
        time_limit: float | None = None,
        state_limit: int = DEFAULT_STATE_LIMIT,
        progress: Callable[[Progress], object] | None = None,
        stop: Callable[[], bool] | None = None,
    ) -> None:
        self.time_limit = time_limit
        self.state_limit = state_limit
        self.stop = stop
        self._progress = progress
        self._began = time.monotonic()
        self._stage = "Starting"
        self._span = (0.0, 1.0)
        self._fraction = 0.0

    @property
    def elapsed(self) -> float:
        """Seconds since the run began."""
        return time.monotonic() - self._began

    @property
    def remaining(self) -> float | None:
        """Seconds left, or None without a time limit."""
        if self.time_limit is None:
            return None
        return max(0.0, self.time_limit - self.elapsed)

    @property
    def inner_limit(self) -> float | None:
        """The time limit for a run within this one."""
        remaining = self.remaining
        if remaining is None:
            return None
        return max(remaining, _LEAST_SECONDS)

    def begin(self, stage: str, start: float = 0.0, end: float = 1.0) -> None:
        """Enter a stage that takes the run from one fraction to another."""
        self._stage = stage
        self._span = (start, end)
        self.check(0.0)

    def check(self, done: float | None = None) -> None:
        """Report how much of the stage is done, and raise `Stopped` if the run must end."""
        if self._progress and done is not None:
            start, end = self._span
            self._fraction = max(self._fraction, float(start + (end - start) * done))
            self._progress(Progress(self._stage, self._fraction))
        if self.stop and self.stop():
            raise Stopped(StopCause.ASKED)
        if self.remaining == 0:
            raise Stopped(StopCause.TIME_LIMIT, self.time_limit)

    def hold(self, states: int) -> None:
        """Raise `Stopped` if holding this many states, of about 64 bytes each, would pass the limit."""
        if states > self.state_limit:
            raise Stopped(StopCause.STATE_LIMIT, self.state_limit)
        if listener := ON_HOLD.get():
            listener(states)
