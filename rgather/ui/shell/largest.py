"""The sidebar's question: how large can r be if nobody travels over a given distance?"""

from dataclasses import dataclass, replace

import streamlit as st

from rgather import largest_r
from rgather.errors import RGatherError
from rgather.model.result import Result
from rgather.model.settings import Settings
from rgather.model.tree import Tree
from rgather.model.variants import METHODS, VARIANTS, Objective, variant_of
from rgather.ui.kit.widgets import escape
from rgather.ui.session import jobs, state
from rgather.ui.session.store import visitors


@dataclass
class _Question:
    """A distance that waits for its answer, or that answer, and the tree and settings that it is about."""

    within: float | None = None
    answer: str = ""
    about: tuple[int, Settings] | None = None


def largest_r_question() -> None:
    """Draw the question. Once it is asked, set r and say so until something changes."""
    panel = st.expander("How large can r be?", type="compact", key="largest-open", on_change="rerun")
    if not panel.open:
        return
    with panel.form("largest", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.number_input("If nobody travels over", 0.0, value=None, step=1.0, format="%g", key="within")
        st.form_submit_button("Find r", on_click=_ask)
    question = visitors(_Question)
    if question.about != _now():
        return
    if question.within is not None:
        with panel:
            question.answer = _answer(state.tree(), state.settings(), question.within)
        question.within = None
        if question.about != _now():
            question.about = _now()
            st.rerun()
    panel.caption(escape(question.answer))


def _now() -> tuple[int, Settings]:
    return id(state.tree()), state.settings()


def _ask() -> None:
    if (within := st.session_state.get("within")) is not None:
        question = visitors(_Question)
        question.within = within
        question.about = _now()


def _answer(tree: Tree, settings: Settings, within: float) -> str:
    """Only an exact plan of a longest-trip variant is sure to keep within the distance, so those are set."""
    variant = variant_of(Objective.LONGEST_TRIP, VARIANTS[settings.variant].rule)
    method = settings.method if METHODS[settings.method_used].is_exact and settings.method else "exact"
    exact = replace(settings, variant=variant, method=method)
    options = {name: value for name, value in exact.arguments().items() if name != "r"} | {"tidy": False}

    def work(job: jobs.Job[Result]) -> Result:
        return largest_r(tree, within, **options, progress=job.report, stop=job.should_stop)

    key = "largest", id(tree), exact, within
    try:
        result = jobs.run(key, work, "largest")
    except RGatherError as error:
        jobs.forget(key)
        return str(error)
    jobs.forget(key)
    state.set_settings(replace(exact, r=result.problem.r))
    return result.notes[0]
