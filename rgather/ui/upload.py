"""Brings a visitor's file in. A file that gives no tree leaves the current one as it is."""

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from rgather.errors import RGatherError
from rgather.figures.words import count
from rgather.ui import state
from rgather.ui.widgets import escape


def upload() -> None:
    """The upload button, and what became of the last file."""
    file = st.file_uploader(
        "Or upload a tree", key="upload", help="A tree JSON or Newick file, with any extension, up to 50 MB."
    )
    if file:
        # Not a callback: a click during a long read would cut that short, and the file would be lost.
        if st.session_state.get("upload-outcome", ("", ""))[0] != file.file_id:
            st.session_state["upload-outcome"] = (file.file_id, _adopt(file))
        if refusal := st.session_state["upload-outcome"][1]:
            st.error(f"{escape(refusal)} The current tree stays.")
    if state.sample() is None:
        tree = state.tree()
        vertices = count(len(tree.vertices), "vertex", "vertices")
        sizes = f"{vertices}, {count(tree.users, 'user')}, {count(len(tree.facilities), 'candidate')}."
        st.caption(escape(" ".join([sizes, *tree.notes])))


def _adopt(file: UploadedFile) -> str | None:
    """Make the file's tree the current one, or return why not."""
    from rgather.formats import read_bytes

    try:
        state.set_tree(read_bytes(file.getvalue(), file.name).tree)
    except RGatherError as error:
        return str(error)
    return None
