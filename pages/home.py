"""/: the problem, its answer, and the ways on."""

from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from rgather.figures.base.notation import problem_words
from rgather.figures.base.words import shortened
from rgather.figures.plan.answer import overview_scene
from rgather.model.result import Result
from rgather.ui.kit.player import Click, play
from rgather.ui.kit.widgets import escape
from rgather.ui.plan import ask
from rgather.ui.plan.solving import current_result
from rgather.ui.plan.what_if import keep_button, pin_control, remark
from rgather.ui.session import state
from rgather.ui.shell.router import page, run_app

_WAYS = (
    ("learn", "New here? Learn", "Short lessons, from the start."),
    ("search", "1 · Search", "Yes-or-no questions close in."),
    ("rounding", "2 · Rounding", "A grid makes each one easy."),
    ("clusters", "3 · Clusters", "Who goes where, and files."),
)
# A tree too tall for the screen opens with its clusters folded, so that the whole plan is seen at once.
_ROWS_IN_VIEW = 70
_FEWEST_WEDGES = 4
_PAPER = (
    "The algorithms come from one paper: Soh Kumabe and Takanori Maehara, "
    "*PTAS and Exact Algorithms for r-Gathering Problems on Tree*."
)


def show() -> None:
    ask.heading_with_find(f"r-gathering on a {state.graph().kind}")
    words = st.container(key="words")
    asking = ask.is_asking()
    if not asking:
        words.markdown(_problem())
    result = current_result()
    answer = ask.answer(result) if result else ask.Answer()
    if answer.sentence:
        words.container(key="answer").markdown(escape(answer.sentence))
    elif asking:
        words.markdown(_problem())
    line = _plan(result, answer) if result else None
    if not state.presenting():
        _ways_on()
        st.caption(_PAPER)
    if result and line:
        remark(result, line, usual=_story())


def _ways_on() -> None:
    """shell.css draws each link as a card, with its title on a line of its own."""
    with st.container(horizontal=True, key="ways"):
        for path, title, about in _WAYS:
            st.page_link(page(path), label=f"**{title} →** {about}", width="stretch")


def _story() -> str:
    if sample := state.sample():
        return sample.story
    return shortened(state.graph().name, 120) or f"Your {state.graph().kind}"


def _problem() -> str:
    settings = state.settings()
    return problem_words(settings.r, settings.variant, stress="**", kind=state.graph().kind)


def _plan(result: Result, answer: ask.Answer) -> DeltaGenerator:
    """Draw the controls and the picture, and return the place for a remark."""
    with st.container(horizontal=True, vertical_alignment="center", key="asks"):
        line = st.container()
        pin_control()
        ask.why_switch(result)
        keep_button(result)
    emphasis = answer.emphasis
    homes = len(result.assignments)
    if homes > _ROWS_IN_VIEW and len(result.open) >= _FEWEST_WEDGES and not emphasis.marked:
        emphasis = replace(emphasis, folded=frozenset(result.open))
    scene = state.remember(overview_scene, result, state.theme(), state.drawing(), emphasis)
    play(scene, "overview", _clicked)
    return line


def _clicked(click: Click) -> None:
    if click.id in state.graph().index:
        ask.ask_about(None if click.id == ask.found() else click.id)


if __name__ == "__main__":
    run_app()
