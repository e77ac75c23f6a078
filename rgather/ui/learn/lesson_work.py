"""A lesson's work, as a background job."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import TypeVar

import streamlit as st

from rgather.errors import LimitError, RGatherError
from rgather.figures.plan.answer import tree_scene
from rgather.lessons.model import Case
from rgather.solvers.budget import Stopped
from rgather.ui.kit.player import play
from rgather.ui.kit.widgets import warn
from rgather.ui.session import jobs, state

T = TypeVar("T")


def worked_out(name: Hashable, case: Case, build: Callable[[Case], T], slot: str = "lesson") -> T | None:
    """`build(case)` within the visitor's time limit. Without an outcome, says why and draws the bare tree."""
    limit = state.settings().time_limit

    def work(job: jobs.Job[tuple[T, bool]]) -> tuple[T, bool]:
        budget = job.budget(limit)
        try:
            outcome = build(replace(case, budget=budget))
        except Stopped as reason:
            raise LimitError(f"The work stopped because {reason}.") from None
        cut_short = job.should_stop() or budget.remaining == 0
        return outcome, cut_short

    key = name, id(case.tree), case.r, case.epsilon, case.dial, case.own, case.theme, limit
    try:
        outcome, cut_short = jobs.run(key, work, slot)
    except RGatherError as error:
        may_help_to_repeat = isinstance(error, LimitError)
        warn(str(error), again=key if may_help_to_repeat else None, slot=slot)
        play(state.remember(tree_scene, case.tree, case.theme), "lesson-unsolved")
        return None
    with st.empty():
        if cut_short:
            warn("The work was cut short, so the plans below may not be the best.", again=key, slot=slot)
    return outcome
