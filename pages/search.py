"""/search: the binary search, step by step."""

import streamlit as st

from rgather.figures.search.binary_search import search_scene
from rgather.figures.search.no_search import has_search
from rgather.traces.search_plans import record_search
from rgather.ui.kit.player import play
from rgather.ui.kit.widgets import heading
from rgather.ui.plan.solving import current_result, explain_absence
from rgather.ui.session import state
from rgather.ui.shell.footnotes import explain_symbols, lesson_link
from rgather.ui.shell.router import run_app


def show() -> None:
    heading("Close in on the optimum")
    if not (result := current_result()):
        return
    if not has_search(result):
        explain_absence(result, "search")
    else:
        record = state.remember(record_search, result)
        loose = " A NO is certain, but a YES may overshoot b a little." * bool(result.epsilon)
        asks = f"Each probe asks: **can every trip be at most b?**{loose} Press ▶ to watch from the start."
        # A projector's larger figures need the room.
        if result.trace and state.theme().size == 1:
            st.markdown(asks)
        play(state.remember(search_scene, record, state.theme(), state.drawing()), "search")
        explain_symbols("B b" + " ε δ t K" * bool(result.epsilon))
        lesson_link("what a probe is, and why the plan is within 1 + ε", "oracle")


if __name__ == "__main__":
    run_app()
