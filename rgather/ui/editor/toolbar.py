"""The editor's row of buttons: ways to a new tree, undo and redo, and the tree's files."""

from dataclasses import dataclass

import streamlit as st

from rgather.figures.drawing.layout import ROOMY
from rgather.generate import generate
from rgather.model import edits
from rgather.model.parts import MAX_VERTICES
from rgather.ui.editor.editing import travel
from rgather.ui.kit.widgets import escape
from rgather.ui.links.downloads import downloads
from rgather.ui.loading.file_request import File, Request, read
from rgather.ui.loading.loader import loader
from rgather.ui.session import state
from rgather.ui.session.new_tree import adopt
from rgather.ui.session.store import visitors

_SHAPES = ("random", "path", "star", "spider", "caterpillar", "balanced")
_EXAMPLE = "Mill\n  Bridge: 1.5\n    Farm: 2\n    School: 1\n  Ford: 3"


@dataclass
class _PasteRefusal:
    """The text that was refused last, and why."""

    text: str | None = None
    why: str = ""


def edit_toolbar() -> None:
    """Draw the row."""
    history = state.history()
    with st.container(horizontal=True, gap="xsmall"):
        st.button("Start from one vertex", icon=":material/add_circle:", on_click=_start)
        with st.popover("Generate", icon=":material/casino:", key="generating", on_change="rerun"):
            _generator()
        with st.popover("Paste", icon=":material/content_paste:", key="pasting", on_change="rerun"):
            _paste_box()
        st.space("stretch")
        st.button("Undo", icon=":material/undo:", disabled=not history.past, on_click=travel, args=(True,))
        st.button("Redo", icon=":material/redo:", disabled=not history.future, on_click=travel, args=(False,))
        downloads(state.graph())


def _start() -> None:
    state.set_graph(edits.one_vertex())
    state.change(r=2, outliers=0, max_open=None, capacity=None, must_open=(), must_close=())


def _generator() -> None:
    with st.form("generator", border=False, width=280):
        st.selectbox("Shape", _SHAPES, format_func=str.capitalize, key="shape", persist_state="session")
        with st.container(horizontal=True, wrap=False):
            st.number_input("Vertices", 1, MAX_VERTICES, 15, key="size", persist_state="session")
            st.number_input("Seed", 0, value=1, key="seed", persist_state="session")
        st.caption("The same seed always gives the same tree.")
        st.form_submit_button("Make the tree", type="primary", on_click=_generate)


def _generate() -> None:
    form = st.session_state
    if form["size"] <= ROOMY:
        # Lengths of one digit can be added up by eye.
        graph = generate(form["shape"], form["size"], form["seed"], longest=9, facility_share=0.5)
    else:
        graph = generate(form["shape"], form["size"], form["seed"], longest=100, facility_share=0.25)
    adopt(graph)
    st.session_state["generating"] = False


def _paste_box() -> None:
    with st.form("paste", border=False, width=400):
        label = "Type an outline: one vertex a line, indented under its parent"
        st.text_area(label, height=160, placeholder=_EXAMPLE, key="pasted", persist_state="session")
        st.caption(
            "After a colon comes the length to the parent, if you like. "
            "An edge list (from, to, length), Newick and the other text formats work too."
        )
        st.form_submit_button("Read the text", type="primary", on_click=_paste)
    refusal = visitors(_PasteRefusal)
    if refusal.text == st.session_state["pasted"]:
        st.error(f"{escape(refusal.why)} The current {state.graph().kind} stays.", width=400)


def _paste() -> None:
    text = st.session_state["pasted"]
    refusal = visitors(_PasteRefusal)
    outcome = read(Request(File("Pasted text", text.encode(errors="replace"))))
    if outcome.graph or outcome.option:
        loader().take(outcome)
        st.session_state["pasting"] = False
        refusal.text = None
    else:
        refusal.text = text
        refusal.why = outcome.why if text.strip() else "The box is empty."
