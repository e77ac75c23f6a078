"""Files to take away. Each is written only when its button is pressed."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from rgather.formats import write
from rgather.formats.base.understood import Households
from rgather.model.network import Network
from rgather.model.result import Result
from rgather.model.tree import Tree
from rgather.ui.session import state

_MIME = {
    "csv": "text/csv",
    "json": "application/json",
    "geojson": "application/geo+json",
    "graphml": "application/xml",
    "html": "text/html",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def downloads(result: Result | Tree | Network, households: Households | None = None) -> None:
    """A menu of the result's and the graph's files, or of a bare graph's."""
    graph = result.problem.graph if isinstance(result, Result) else result
    kind = graph.kind
    with st.popover("Download", icon=":material/download:"), st.container(gap=None):
        if isinstance(result, Result):
            _plans_files(result, households)
        _offer(f"{kind.capitalize()} as JSON", f"{kind}.json", partial(write.tree_json, graph))
        _offer(f"{kind.capitalize()} as CSV", f"{kind}.csv", lambda: write.csv_bytes(write.tree_csv(graph)))


def _plans_files(result: Result, households: Households | None) -> None:
    from rgather.exports.files import EXPORTS
    from rgather.exports.records import result_records
    from rgather.handout import handout_html

    if households:
        label = "Records: each household with its site"
        _offer(label, "records.csv", lambda: write.csv_bytes(result_records(result, households)))
    for name, export in EXPORTS.items():
        if name == "html":
            # In the drawing that is on screen.
            _offer(export.label, export.file_name, partial(handout_html, result, state.drawing()))
        elif export.suits(result.problem.graph):
            _offer(export.label, export.file_name, partial(export.content, result))
    _offer("Result as JSON", "result.json", partial(write.result_json, result))


def tree_download(graph: Tree | Network) -> None:
    """One button for the tree file."""
    _offer(f"Save the {graph.kind}", f"{graph.kind}.json", partial(write.tree_json, graph), "secondary")


def _offer(label: str, name: str, text: Callable[[], str | bytes], look: Any = "tertiary") -> None:
    extension = name.rpartition(".")[2]
    st.download_button(
        label, text, f"rgather-{name}", _MIME.get(extension, "text/plain"), on_click="ignore", type=look
    )
