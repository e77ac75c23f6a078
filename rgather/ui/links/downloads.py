"""Files to take away. Each is written only when its button is pressed."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from rgather.formats import write
from rgather.model.result import Result
from rgather.model.tree import Tree
from rgather.ui.session import state

_MIME = {
    "csv": "text/csv",
    "json": "application/json",
    "graphml": "application/xml",
    "html": "text/html",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def downloads(result: Result | Tree) -> None:
    """A menu of the result's and the tree's files, or of a bare tree's."""
    tree = result if isinstance(result, Tree) else result.problem.tree
    with st.popover("Download", icon=":material/download:"):
        if isinstance(result, Result):
            _plans_files(result)
        _offer("Tree as JSON", "tree.json", partial(write.tree_json, tree))
        _offer("Tree as CSV", "tree.csv", lambda: write.csv_bytes(write.tree_csv(tree)))


def _plans_files(result: Result) -> None:
    from rgather.exports.files import EXPORTS
    from rgather.handout import handout_html

    for name, export in EXPORTS.items():
        if name == "html":
            # In the drawing that is on screen.
            _offer(export.label, export.file_name, partial(handout_html, result, state.drawing()))
        elif export.suits(result.problem.graph):
            _offer(export.label, export.file_name, partial(export.content, result))
    _offer("Result as JSON", "result.json", partial(write.result_json, result))


def tree_download(tree: Tree) -> None:
    """One button for the tree file."""
    _offer("Save the tree", "tree.json", partial(write.tree_json, tree), "secondary")


def _offer(label: str, name: str, text: Callable[[], str | bytes], look: Any = "tertiary") -> None:
    extension = name.rpartition(".")[2]
    st.download_button(
        label, text, f"rgather-{name}", _MIME.get(extension, "text/plain"), on_click="ignore", type=look
    )
