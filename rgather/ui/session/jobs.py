"""Long work on a thread of its own, so that it outlives a rerun or a change of page, and can be stopped."""

import logging
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar, cast

import streamlit as st
from streamlit.runtime import Runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from rgather.errors import LimitError, RGatherError
from rgather.solvers.budget import DEFAULT_STATE_LIMIT, ON_HOLD, Budget, Progress, StopCause, Stopped
from rgather.ui.session import memory

T = TypeVar("T")

_MOST_KEPT = 12
_QUIET_SECONDS = 0.5
_POLL_SECONDS = 0.4
# While others are starting jobs, one that is over a second old works 10 ms in every 40.
_OLD_SECONDS, _TURN_SECONDS, _REST_SECONDS = 1.0, 0.01, 0.03
# A visitor whose connection drops for less than this keeps their run.
GRACE_SECONDS = 3.0
_QUEUE_SECONDS = 0.05
WAITING = Progress("Waiting for memory, which other runs on this server are using", 0.0)


class _NoRoom(Exception):
    """Ends an attempt whose tables cannot grow for now. It passes through the solver, which frees them."""


class Job(Generic[T]):
    """Runs `work(job)`, which passes `job.should_stop` and `job.report` on to a solver.

    Work that outgrows the server's memory waits and starts again, so it holds none meanwhile, no two jobs can
    wait for each other, and the wait does not count against its time limit.
    """

    _latest_start = 0.0

    def __init__(self, work: Callable[["Job[T]"], T], slot: str, watched: Callable[[], bool]) -> None:
        self.slot = slot
        self.progress = Progress("Starting", 0.0)
        self.abandoned = False
        self.finished = threading.Event()
        # The work is held for as long as the job, so a key may contain the id of anything that it refers to.
        self._work, self._watched = work, watched
        self._stopping = False
        self._share = memory.SMALL_RUN
        self._began = self._last_watched = self._last_rest = Job._latest_start = time.monotonic()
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
        if (
            now - Job._latest_start < _OLD_SECONDS < now - self._began
            and now - self._last_rest > _TURN_SECONDS
        ):
            time.sleep(_REST_SECONDS)
            self._last_rest = time.monotonic()

    def _hold(self, states: int) -> None:
        if states <= self._share:
            return
        wanted = max(states, min(states * 5 // 4, DEFAULT_STATE_LIMIT))
        if not memory.large_runs.take(self, wanted):
            if self.should_stop():
                raise Stopped(StopCause.ASKED)
            # With room to spare, so that it does not start again and again.
            self._share = min(4 * states, DEFAULT_STATE_LIMIT)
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
        self.progress = Progress("Starting", 0.0)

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


def run(key: Hashable, work: Callable[[Job[T]], T], slot: str) -> T:
    """The outcome of this work, done once for each key. Slow work shows its progress and a Stop button.

    A slot runs one job at a time: a new key abandons the slot's unfinished job. Use a slot once on a page.
    `work` runs on another thread, so it must not call Streamlit or `state`.
    """
    known = _jobs()
    for other_key, other in list(known.items()):
        if other.abandoned or (other.slot == slot and other_key != key and not other.finished.is_set()):
            known.pop(other_key).abandoned = True
    if key not in known:
        known[key] = Job(work, slot, _presence())
    known.move_to_end(key)
    while len(known) > _MOST_KEPT:
        known.popitem(last=False)[1].abandoned = True
    job = cast(Job[T], known[key])
    # Taking this place on every run keeps later elements where they were, so that figures are not remounted.
    place = st.empty()
    if not job.finished.wait(max(0.0, _QUIET_SECONDS - job.elapsed)):
        with place.container(horizontal=True, vertical_alignment="center"):
            bar = st.progress(0.0)
            st.button("Stop", key=f"stop-{slot}", on_click=job.stop, icon=":material/stop_circle:")
        while not job.finished.wait(_POLL_SECONDS):
            stage, fraction = job.progress
            bar.progress(min(1.0, max(0.0, fraction)), f"{stage} · {job.elapsed:.0f} s")
        place.empty()
    return job.outcome()


def forget(key: Hashable) -> None:
    """Drop a job, so that `run` does its work again."""
    if key in _jobs():
        _jobs().pop(key).abandoned = True


def abandon_all() -> None:
    """Stop and drop this visitor's unfinished jobs."""
    for key, job in list(_jobs().items()):
        if not job.finished.is_set():
            forget(key)


def _jobs() -> OrderedDict[Hashable, Job[Any]]:
    return cast(OrderedDict[Hashable, Job[Any]], st.session_state.setdefault("jobs", OrderedDict()))


def _presence() -> Callable[[], bool]:
    """A test, safe on any thread, of whether this visitor's tab is still open."""
    context = get_script_run_ctx()
    if context is None or not Runtime.exists():
        return lambda: True
    runtime = Runtime.instance()
    session = context.session_id
    return lambda: runtime.is_active_session(session)
