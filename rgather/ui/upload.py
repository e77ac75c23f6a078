"""Brings a visitor's file in. A file that gives no tree leaves the current one as it is."""

import streamlit as st

from rgather.figures.words import count
from rgather.ui import state
from rgather.ui.adopt import fitting_note
from rgather.ui.intake import Request, arrived, desk, read, uploader_key
from rgather.ui.review import review, sizes
from rgather.ui.sharing import current_link
from rgather.ui.widgets import escape

_FORMATS = "CSV, TSV, xlsx, JSON, GraphML, GML, Newick or NEXUS, with any extension, up to 50 MB."


def upload() -> None:
    """The upload button, what became of the last file, and the way into its review."""
    if file := arrived("upload"):
        desk().ask(Request(file))
    st.file_uploader("Or upload a tree", key=uploader_key("upload"), help=_FORMATS)
    place = st.empty()
    if wanted := desk().wanted:
        with place, st.spinner("Reading the file"):
            desk().take(read(wanted))
    if state.sample() is None or desk().shown:
        with place.container():
            _summary()
            if current_link() is None:
                st.caption(":material/warning: A reload will lose a tree this large. **Share** saves it.")
    if desk().shown is None:
        desk().review(False)
    elif desk().reviewing:
        review()


def _summary() -> None:
    outcome = desk().shown
    if outcome and not outcome.tree:
        verdict = "needs an answer" if outcome.candidates else "is refused"
        st.error(f"**{escape(outcome.request.file.name)}** {verdict}. The current tree stays.")
        _open_review("Answer the question" if outcome.candidates else "See why")
        return
    st.caption(sizes(state.tree()) + (f" **{note}**" if (note := fitting_note()) else ""))
    if outcome:
        if outcome.request.options.get("spanning_tree"):
            st.caption(":material/warning: A minimum spanning tree: distances change.")
        notes = len(outcome.understood.notes)
        _open_review("How it was read" + (f" · {count(notes, 'default')}" if notes else ""))


def _open_review(label: str) -> None:
    st.button(label, icon=":material/fact_check:", width="stretch", on_click=desk().review, args=(True,))
