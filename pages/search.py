"""/search: the binary search, step by step."""

import streamlit as st

from rgather.figures.search.binary_search import search_scene
from rgather.figures.search.no_search import has_search
from rgather.traces.search_plans import record_search
from rgather.ui.kit.player import play
from rgather.ui.kit.widgets import heading
from rgather.ui.plan.solving import current_tree_result, explain_absence
from rgather.ui.session import state
from rgather.ui.shell.footnotes import explain_symbols, lesson_link
from rgather.ui.shell.router import run_app


def show() -> None:
    heading("Close in on the optimum")
    result = current_tree_result()
    if result is None:
        return
    if not has_search(result):
        explain_absence(result, "search")
        return
    record = state.remember(record_search, result)
    # A projector's larger figures need the room.
    if result.trace and not state.presenting():
        st.markdown(_introduction(is_rounded=bool(result.epsilon)))
    drawing = state.drawing_of(result.problem.graph)
    play(state.remember(search_scene, record, state.theme(), drawing), "search")
    with st.container(key="small-print"):
        explain_symbols("B b ε δ t K" if result.epsilon else "B b")
        lesson_link("what a probe is, and why the plan is within 1 + ε", "oracle")


def _introduction(is_rounded: bool) -> str:
    sentences = ["Each probe asks: **can every trip be at most b?**"]
    if is_rounded:
        sentences.append("A NO is certain, but a YES may overshoot b a little.")
    sentences.append("Press ▶ to watch from the start.")
    return " ".join(sentences)


if __name__ == "__main__":
    run_app()
