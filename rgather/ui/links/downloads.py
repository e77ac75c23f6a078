"""Files to take away. Each is written only when its button is pressed."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from rgather.formats import write
from rgather.handout import handout_html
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
            handout = partial(handout_html, result, state.drawing())
            _offer("Hand-out: every step in one HTML file", "handout.html", handout)
            _offer("Assignment as CSV", "result.csv", lambda: write.csv_bytes(write.result_csv(result)))
            _offer("Sites as CSV", "sites.csv", lambda: write.csv_bytes(write.sites_csv(result)))
            _offer("Both for Excel", "result.xlsx", partial(write.result_xlsx, result))
            _offer("Result as JSON", "result.json", partial(write.result_json, result))
            _offer("Result as GraphML", "result.graphml", partial(write.result_graphml, result))
        _offer("Tree as JSON", "tree.json", partial(write.tree_json, tree))
        _offer("Tree as CSV", "tree.csv", lambda: write.csv_bytes(write.tree_csv(tree)))


def tree_download(tree: Tree) -> None:
    """One button for the tree file."""
    _offer("Save the tree", "tree.json", partial(write.tree_json, tree), "secondary")


def _offer(label: str, name: str, text: Callable[[], str | bytes], look: Any = "tertiary") -> None:
    extension = name.rpartition(".")[2]
    st.download_button(label, text, f"rgather-{name}", _MIME[extension], on_click="ignore", type=look)
