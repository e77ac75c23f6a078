"""The sidebar's question: how large can r be if nobody travels over a given distance?"""

from dataclasses import dataclass, replace

import streamlit as st

from rgather import largest_r
from rgather.errors import RGatherError
from rgather.figures.base.options import method_words
from rgather.figures.base.words import number
from rgather.model.network import Network
from rgather.model.result import Result
from rgather.model.settings import Settings
from rgather.model.tree import Tree
from rgather.model.variants import METHODS, VARIANTS, Objective, variant_of
from rgather.ui.kit.numbers import typed_amount
from rgather.ui.kit.widgets import escape
from rgather.ui.session import jobs, state
from rgather.ui.session.store import visitors


@dataclass
class _Question:
    """A distance that waits for its answer, or that answer, and the tree and settings that it is about."""

    typed: str | None = None
    answer: str = ""
    about: tuple[int, Settings] | None = None


def largest_r_question() -> None:
    """Draw the question. Once it is asked, set r and say so until something changes."""
    panel = st.expander("How large can r be?", type="compact", key="largest-open", on_change="rerun")
    if not panel.open:
        return
    with panel.form("largest", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input("If nobody travels over", key="within")
        st.form_submit_button("Find r", on_click=_ask)
    question = visitors(_Question)
    if question.about != _now():
        return
    if question.typed is not None:
        with panel:
            question.answer = _answer(question.typed)
        question.typed = None
        if question.about != _now():
            question.about = _now()
            st.rerun()
    panel.caption(escape(question.answer))


def _now() -> tuple[int, Settings]:
    return id(state.graph()), state.settings()


def _ask() -> None:
    if typed := st.session_state.get("within", "").strip():
        question = visitors(_Question)
        question.typed = typed
        question.about = _now()


def _answer(typed: str) -> str:
    """Set r, and say what was found and what else had to change."""
    before = state.settings()
    exact = _sure_to_keep_within(before)
    try:
        distance = typed_amount(typed, "The distance")
        within = _unrounded(distance)
        result = _search(state.graph(), exact, within)
    except RGatherError as error:
        return str(error)
    state.set_settings(replace(exact, r=result.problem.r))

    sentences = [result.notes[0]]
    if within != distance:
        sentences.append(f"The {typed} on screen is rounded, so it was taken as {within:.12g}.")
    if exact.variant != before.variant:
        sentences.append(
            f"Minimise is now “{VARIANTS[exact.variant].name}”, since a total may hide a long trip."
        )
    elif exact.method_used != before.method_used:
        method = method_words(exact.method_used, state.graph())
        sentences.append(f"The method is now “{method}”, which keeps to the distance.")
    return " ".join(sentences)


def _sure_to_keep_within(settings: Settings) -> Settings:
    """Only an exact plan of a longest-trip variant is sure to keep within a distance."""
    variant = variant_of(Objective.LONGEST_TRIP, VARIANTS[settings.variant].rule)
    method = settings.method_used if METHODS[settings.method_used].is_exact else "exact"
    return replace(settings, variant=variant, method=method)


def _unrounded(distance: float) -> float:
    """If the distance is a trip of a plan that the visitor has seen, as the screen rounds it: that trip."""
    shown = number(distance)
    if float(shown.replace(",", "")) != distance:
        return distance
    trips = [trip.distance for plan in state.plans_seen() for trip in plan.result.assignments]
    return max([distance, *(trip for trip in set(trips) if number(trip) == shown)])


def _search(graph: Tree | Network, settings: Settings, within: float) -> Result:
    options = settings.arguments() | {"tidy": False}
    del options["r"]

    def work(job: jobs.Job[Result]) -> Result:
        return largest_r(graph, within, **options, progress=job.report, stop=job.should_stop)

    key = ("largest", id(graph), settings, within)
    try:
        result = jobs.run(key, work, "largest")
    except RGatherError:
        jobs.forget(key)
        raise
    # Asking again searches again, in case this search was stopped.
    jobs.forget(key)
    return result
