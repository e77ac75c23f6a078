"""The panel beside the picture, where the selected vertex or edge is edited."""

from collections.abc import Callable

import streamlit as st

from rgather.model import edits
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree
from rgather.model.variants import VARIANTS
from rgather.ui.editor.editing import select, selection
from rgather.ui.editor.form import edit_form
from rgather.ui.editor.orders import Orders
from rgather.ui.kit.binding import renewed
from rgather.ui.kit.widgets import MOST_LISTED, captions, escape, pick_vertex
from rgather.ui.session import state
from rgather.ui.session.store import visitors


def edit_panel() -> None:
    """Draw the panel."""
    tree = state.tree()
    kind, vertex_id = selection()
    with st.container(border=True, gap="xsmall", key="edit-panel"):
        with st.container(horizontal=True, wrap=False):
            if kind == "vertex":
                pick_vertex("Vertex", tree, vertex_id, _picker("vertex"))
                _pick_edge(tree, None)
            else:
                pick_vertex("Vertex", tree, None, _picker("vertex"), "Choose")
                _pick_edge(tree, vertex_id)
        # The form keeps its place whatever is selected, so that it never loses what is being typed.
        place = st.empty()
        if kind == "edge":
            upper = tree.vertex(edits.parent_of(tree, vertex_id) or vertex_id)
            place.markdown(f"From **{escape(upper.name)}** to **{escape(tree.vertex(vertex_id).name)}**")
        edit_form()
        _remarks()


def _remarks() -> None:
    if refusals := visitors(Orders).refusals:
        reasons = " ".join(refusal.why for refusal in refusals)
        st.error(f"Not entered. {escape(reasons)}")
    kind, vertex_id = selection()
    vertex = state.tree().vertex(vertex_id)
    has_opening_cost = kind == "vertex" and vertex.facility and vertex.open_cost
    if has_opening_cost and not VARIANTS[state.settings().variant].is_sum:
        st.caption("Opening costs count when the total cost is minimised.")


def _picker(kind: str) -> Callable[[str | None], None]:
    def pick(vertex_id: str | None) -> None:
        if vertex_id in state.tree().index:
            select(kind, vertex_id)

    return pick


def _pick_edge(tree: Tree, lower: str | None) -> None:
    if len(tree.vertices) > MOST_LISTED:
        pick_vertex("Edge above", tree, lower, _picker("edge"), "Choose")
        return
    rooted = rooted_form(tree)
    names = captions(tree, tree.index)
    edges = {
        rooted.ids[v]: f"{names[rooted.ids[rooted.parent[v]]]} – {names[rooted.ids[v]]}"
        for v in range(1, len(rooted))
    }
    st.selectbox(
        "Edge",
        format_func=edges.__getitem__,
        placeholder="Choose",
        disabled=not edges,
        **renewed("pick-edge", lower, _picker("edge"), list(edges)),
    )
