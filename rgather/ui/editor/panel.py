"""The panel beside the picture, where the selected vertex or edge is edited."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from rgather.errors import RGatherError
from rgather.figures.plan.editor import Selection
from rgather.model import edits
from rgather.model.naming import vertex_name
from rgather.model.network import Network
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree
from rgather.model.variants import VARIANTS
from rgather.ui.editor.editing import commit, exists, select, selection
from rgather.ui.editor.form import edit_form
from rgather.ui.editor.orders import Orders
from rgather.ui.kit.binding import renewed
from rgather.ui.kit.widgets import MOST_LISTED, captions, escape, pick_vertex
from rgather.ui.session import state
from rgather.ui.session.store import visitors


def edit_panel() -> None:
    """Draw the panel."""
    graph = state.graph()
    kind, key = selection()
    with st.container(border=True, gap="xsmall", key="edit-panel"):
        with st.container(horizontal=True, wrap=False):
            if kind == "vertex":
                pick_vertex("Vertex", graph, key, _picker("vertex"))
                _pick_edge(graph, None)
            else:
                pick_vertex("Vertex", graph, None, _picker("vertex"), "Choose")
                _pick_edge(graph, key)
        # The form keeps its place whatever is selected, so that it never loses what is being typed.
        place = st.empty()
        if kind != "vertex":
            start, end = (escape(vertex_name(graph, each)) for each in _ends(graph, kind, key))
            place.markdown(f"From **{start}** to **{end}**")
        edit_form()
        # In a smaller tree every two vertices are neighbours.
        if kind == "vertex" and len(graph.vertices) > 2:
            pick_vertex("Add a road from here to", graph, None, partial(_add_road, key), "It closes a loop")
        _remarks()


def _ends(graph: Tree | Network, kind: str, key: str) -> tuple[str, str]:
    if kind == "road":
        edge = graph.edges[int(key)]
        return edge.source, edge.target
    return edits.parent_of(graph, key) or key, key


def _add_road(source: str, target: str | None) -> None:
    """Add it and select it, so that its length can be put right."""
    graph = state.graph()
    if target is None or source not in graph.index or target not in graph.index:
        return
    try:
        commit(edits.add_edge(graph, source, target))
    except RGatherError as error:
        st.toast(escape(str(error)))
    else:
        select("road", str(len(graph.edges)))


def _remarks() -> None:
    if refusals := visitors(Orders).refusals:
        reasons = " ".join(refusal.why for refusal in refusals)
        st.error(f"Not entered. {escape(reasons)}")
    kind, key = selection()
    if kind != "vertex":
        return
    vertex = state.graph().vertex(key)
    has_opening_cost = vertex.facility and vertex.open_cost
    if has_opening_cost and not VARIANTS[state.settings().variant].is_sum:
        st.caption("Opening costs count when the total cost is minimised.")


def _picker(kind: str) -> Callable[[str | None], None]:
    def pick(key: str | None) -> None:
        if key is not None and exists(Selection(kind, key)):
            select(kind, key)

    return pick


def _pick_edge(graph: Tree | Network, key: str | None) -> None:
    kind = "road" if graph.loops else "edge"
    if len(graph.vertices) > MOST_LISTED:
        # A large network's edges are chosen in the picture.
        if kind == "edge":
            pick_vertex("Edge above", graph, key, _picker(kind), "Choose")
        return
    if isinstance(graph, Network):
        keys = [str(place) for place in range(len(graph.edges))]
    else:
        keys = list(rooted_form(graph).ids[1:])
    names = captions(graph, graph.index)
    st.selectbox(
        "Edge",
        format_func=lambda each: " – ".join(names[end] for end in _ends(graph, kind, each)),
        placeholder="Choose",
        disabled=not keys,
        **renewed(f"pick-{kind}", key, _picker(kind), keys),
    )
