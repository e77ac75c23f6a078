"""Brings a visitor's file in. A file that gives no tree leaves the current one as it is."""

import streamlit as st

from rgather.errors import RGatherError
from rgather.figures.words import count
from rgather.ui import state
from rgather.ui.widgets import escape


def upload() -> None:
    """The upload button, and what became of the last file."""
    file = st.file_uploader(
        "Or upload a tree",
        key="upload",
        on_change=_read,
        help="A tree JSON or Newick file, with any extension.",
    )
    if file and (refusal := st.session_state.get("upload-refusal")):
        st.error(f"{escape(refusal)} The current tree stays.")
    tree = state.tree()
    if state.sample() is None:
        sizes = count(len(tree.vertices), "vertex", "vertices"), count(tree.users, "user")
        st.caption(
            escape(
                " ".join([f"{', '.join(sizes)}, {count(len(tree.facilities), 'candidate')}.", *tree.notes])
            )
        )


def _read() -> None:
    from rgather.formats import read_bytes

    file = st.session_state.upload
    st.session_state["upload-refusal"] = None
    if file is None:
        return
    try:
        state.set_tree(read_bytes(file.getvalue(), file.name).tree)
    except RGatherError as error:
        st.session_state["upload-refusal"] = str(error)
