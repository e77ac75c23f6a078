"""/: the problem, its answer, and the way into the three steps."""

import streamlit as st

from rgather.figures.answer import overview_scene
from rgather.model.settings import VARIANTS
from rgather.ui import state
from rgather.ui.player import play
from rgather.ui.router import page, run_app
from rgather.ui.solving import current_result
from rgather.ui.widgets import escape, heading

_STEPS = (
    ("search", "1 · Search", "Yes-or-no questions close in on the best."),
    ("rounding", "2 · Rounding", "A grid makes each question easy."),
    ("clusters", "3 · Clusters", "Who goes where, and the files to keep."),
)


def show() -> None:
    settings, sample = state.settings(), state.sample()
    heading("r-gathering on a tree")
    st.markdown(
        f"Users live on a tree and travel to facilities, but a facility may open only if at least "
        f"**r = {settings.r:,}** of them come. Which should open, {VARIANTS[settings.variant].goal}"
    )
    st.caption(escape(sample.story if sample else state.tree().name or "Your tree"))
    if result := current_result():
        play(state.remember(overview_scene, result, state.theme(), state.drawing()), "overview")
    for column, (path, title, line) in zip(st.columns(len(_STEPS)), _STEPS, strict=True):
        with column.container(gap=None, key=f"way-{path}"):
            st.page_link(page(path), label=f"**{title}** →", width="stretch")
            st.caption(line)


if __name__ == "__main__":
    run_app()
