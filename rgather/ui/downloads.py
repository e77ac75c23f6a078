"""Files to take away. Each is written only when its button is pressed."""

from functools import partial

import streamlit as st

from rgather.result import Result
from rgather.tree import Tree
from rgather.ui import state

_MIME = {"csv": "text/csv", "json": "application/json", "graphml": "application/xml"}


def downloads(result: Result | Tree) -> None:
    """A menu of the result's and the tree's files, or of a bare tree's."""
    tree = result if isinstance(result, Tree) else result.problem.tree
    offers = [
        ("Assignment as CSV", "result", "csv", result),
        ("Result as JSON", "result", "json", result),
        ("Result as GraphML", "result", "graphml", result),
        ("Tree as JSON", "tree", "json", tree),
        ("Tree as CSV", "tree", "csv", tree),
    ]
    with st.popover("Download", icon=":material/download:"):
        if isinstance(result, Result):
            st.download_button(
                "Hand-out: every step in one HTML file",
                partial(_handout, result, state.drawing()),
                "rgather-handout.html",
                "text/html",
                on_click="ignore",
                type="tertiary",
            )
        for label, kind, extension, subject in offers[-2:] if result is tree else offers:
            st.download_button(
                label,
                partial(_write, f"{kind}_{extension}", subject),
                f"rgather-{kind}.{extension}",
                _MIME[extension],
                on_click="ignore",
                type="tertiary",
            )


def tree_download(tree: Tree) -> None:
    """One button for the tree file."""
    file = partial(_write, "tree_json", tree)
    st.download_button("Save the tree", file, "rgather-tree.json", _MIME["json"], on_click="ignore")


def _handout(result: Result, drawing: str) -> str:
    from rgather.figures.handout import handout_html

    return handout_html(result, drawing)


def _write(writer: str, subject: object) -> str:
    from rgather.formats import write

    text: str = getattr(write, writer)(subject)
    return text
