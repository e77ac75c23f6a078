"""A visitor's background jobs as a page uses them: each is done once, and a slow one shows its progress."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from rgather.ui.session.job import Job
from rgather.ui.session.store import give_way, visitors

__all__ = ["Job", "abandon_all", "forget", "run", "stop_when_unwatched"]

T = TypeVar("T")

_MOST_KEPT = 12
# A job that ends sooner than this shows no progress bar.
_QUIET_SECONDS = 0.5
_POLL_SECONDS = 0.4
# The longest that a visitor's next click waits for a run that is itself only waiting.
_GIVE_WAY_SECONDS = 0.05


@dataclass
class _Jobs:
    """Running and finished jobs by key, the one used last at the end."""

    by_key: OrderedDict[Hashable, Job[Any]] = field(default_factory=OrderedDict)
    is_watched: Callable[[], bool] = field(default=lambda: True)


def stop_when_unwatched(is_watched: Callable[[], bool]) -> None:
    """Give this visitor's jobs a test, safe on any thread, of whether the tab is still open."""
    visitors(_Jobs).is_watched = is_watched


def run(key: Hashable, work: Callable[[Job[T]], T], slot: str) -> T:
    """The outcome of this work, done once for each key. Slow work shows its progress and a Stop button.

    A slot runs one job at a time: a new key abandons the slot's unfinished job. Use a slot once on a page.
    `work` runs on another thread, so it must not call Streamlit or `state`.
    """
    job = _find_or_start(key, work, slot)
    # Taking this place on every run keeps later elements where they were, so that figures are not remounted.
    place = st.empty()
    if not _ends_within(job, _QUIET_SECONDS - job.elapsed):
        _show_progress(job, slot, place)
    return job.outcome()


def _find_or_start(key: Hashable, work: Callable[[Job[T]], T], slot: str) -> Job[T]:
    known = _jobs()
    for other_key, other in list(known.items()):
        is_replaced = other.slot == slot and other_key != key and not other.finished.is_set()
        if other.abandoned or is_replaced:
            forget(other_key)
    if key not in known:
        known[key] = Job(work, slot, watched=visitors(_Jobs).is_watched)
    known.move_to_end(key)
    while len(known) > _MOST_KEPT:
        forget(next(iter(known)))
    return cast(Job[T], known[key])


def _ends_within(job: Job[T], seconds: float) -> bool:
    deadline = job.elapsed + seconds
    while job.elapsed < deadline and not job.finished.wait(_GIVE_WAY_SECONDS):
        give_way()
    return job.finished.is_set()


def _show_progress(job: Job[T], slot: str, place: DeltaGenerator) -> None:
    """Wait for the job to end."""
    with place.container(horizontal=True, vertical_alignment="center"):
        bar = st.progress(0.0)
        st.button("Stop", key=f"stop-{slot}", on_click=job.stop, icon=":material/stop_circle:")
    while not _ends_within(job, _POLL_SECONDS):
        stage, fraction = job.progress
        bar.progress(min(1.0, max(0.0, fraction)), f"{stage} · {job.elapsed:.0f} s")
    place.empty()


def forget(key: Hashable) -> None:
    """Stop and drop a job, so that `run` does its work again."""
    if job := _jobs().pop(key, None):
        job.abandoned = True


def abandon_all() -> None:
    """Stop and drop this visitor's unfinished jobs."""
    for key, job in list(_jobs().items()):
        if not job.finished.is_set():
            forget(key)


def _jobs() -> OrderedDict[Hashable, Job[Any]]:
    return visitors(_Jobs).by_key
