"""Files to take away. Each is written only when its button is pressed."""

from functools import partial

import streamlit as st

from rgather.result import Result

_MIME = {"csv": "text/csv", "json": "application/json", "graphml": "application/xml"}


def downloads(result: Result) -> None:
    """A menu of the result's and the tree's files."""
    tree = result.problem.tree
    offers = [
        ("Assignment as CSV", "result", "csv", result),
        ("Result as JSON", "result", "json", result),
        ("Result as GraphML", "result", "graphml", result),
        ("Tree as JSON", "tree", "json", tree),
        ("Tree as CSV", "tree", "csv", tree),
    ]
    with st.popover("Download", icon=":material/download:"):
        for label, kind, extension, subject in offers:
            st.download_button(
                label,
                partial(_write, f"{kind}_{extension}", subject),
                f"rgather-{kind}.{extension}",
                _MIME[extension],
                on_click="ignore",
                type="tertiary",
            )


def _write(writer: str, subject: object) -> str:
    from rgather.formats import write

    text: str = getattr(write, writer)(subject)
    return text
