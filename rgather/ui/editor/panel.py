"""The panel beside the picture, where the selected vertex or edge is edited."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from rgather.model import edits
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree
from rgather.model.variants import VARIANTS
from rgather.ui.editor.editing import add, attempt, grow, refusal, select, selection
from rgather.ui.editor.keys import ask_for_name, keyboard
from rgather.ui.kit.binding import bound, renewed
from rgather.ui.kit.widgets import MOST_LISTED, captions, escape, pick_vertex
from rgather.ui.session import state

# A number field takes no more than JavaScript can count.
_LARGEST_SHOWN = 2**53 - 1


def edit_panel() -> None:
    """Draw the panel."""
    tree = state.tree()
    kind, name = selection()
    with st.container(border=True, gap="xsmall", key="edit-panel"):
        with st.container(horizontal=True, wrap=False):
            vertex = name if kind == "vertex" else None
            pick_vertex("Vertex", tree, vertex, _picker("vertex"), "" if vertex else "Choose")
            _pick_edge(tree, name if kind == "edge" else None)
        # The keyboard keeps its place whatever is selected, so that it never stops listening.
        with st.container(gap="xsmall"):
            if kind == "vertex":
                _naming(tree, name)
            else:
                _edge(tree, name)
        keyboard()
        if kind == "vertex":
            _vertex(tree, name)
        if refused := refusal():
            st.error(f"{escape(refused.why)} Nothing was changed.")


def _picker(kind: str) -> Callable[[str | None], None]:
    return lambda name: select(kind, name) if name in state.tree().index else None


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


def _naming(tree: Tree, name: str) -> None:
    with st.container(horizontal=True, gap="xsmall", key="grow-buttons"):
        st.button("Add child", icon=":material/add:", type="primary", width="stretch", on_click=_add)
        st.button("Add sibling", disabled=name == tree.root, width="stretch", on_click=_add, args=(True,))
    st.text_input("Name", **_field("name", tree.vertex(name).name, edits.rename))


def _vertex(tree: Tree, name: str) -> None:
    vertex = tree.vertex(name)
    is_root = name == tree.root

    def attribute(key: str, value: object) -> dict[str, Any]:
        return _field(key, value, lambda tree, name, new: edits.update_vertex(tree, name, **{key: new}))

    with st.container(horizontal=True, wrap=False):
        st.number_input("Users", 0, **attribute("users", vertex.users))
        _length("Length to parent", tree, name)
    st.checkbox("Candidate facility", **attribute("facility", vertex.facility))
    with st.container(horizontal=True, wrap=False):
        cost = attribute("open_cost", float(vertex.open_cost))
        st.number_input("Opening cost", 0.0, step=1.0, format="%g", disabled=not vertex.facility, **cost)
        shared = state.settings().capacity
        st.number_input(
            "Capacity",
            0,
            value=None,
            placeholder=f"{shared:,}, as for all" if shared else "No limit",
            help="The most users that this facility may serve.",
            disabled=not vertex.facility,
            **attribute("capacity", vertex.capacity and min(vertex.capacity, _LARGEST_SHOWN)),
        )
    if vertex.facility and vertex.open_cost and not VARIANTS[state.settings().variant].is_sum:
        st.caption("Opening costs count when the total cost is minimised.")
    with st.container(horizontal=True, gap="xsmall"):
        _action("Make root", edits.make_root, disabled=is_root)
        _action("Delete", edits.delete_vertex, disabled=not tree.edges)
        if not is_root and (size := len(edits.branch(tree, name))) > 1:
            _action(f"Delete branch ({size:,} vertices)", edits.delete_branch)


def _edge(tree: Tree, lower: str) -> None:
    upper = tree.vertex(edits.parent_of(tree, lower) or lower)
    st.markdown(f"From **{escape(upper.name)}** to **{escape(tree.vertex(lower).name)}**")
    _length("Length", tree, lower)
    st.button(
        "Split in the middle", icon=":material/commit:", type="primary", width="stretch", on_click=_split
    )
    st.caption("Splitting adds a vertex without users. No distance changes.")


def _length(label: str, tree: Tree, lower: str) -> None:
    length = 0.0 if lower == tree.root else float(edits.edge_above(tree, lower).length)
    field = _field("length", length, edits.set_length)
    st.number_input(label, 0.0, step=1.0, format="%g", disabled=lower == tree.root, **field)


def _field(key: str, value: object, edit: Callable[[Tree, str, Any], Tree]) -> dict[str, Any]:
    """Keyword arguments for a widget that edits the selection, and shows a refused value as it was typed."""
    shown = selection().id
    refused = refusal()

    def store(new: Any) -> None:
        # The click that ends the typing may have moved the selection already, or the vertex may be renamed.
        name = shown if shown in state.tree().index else selection().id
        attempt(lambda tree: edit(tree, name, new), key, new)

    # A capacity can be cleared.
    bind = bound if key == "capacity" else renewed
    return bind(f"edit-{key}", refused.typed if refused and refused.field == key else value, store)


def _action(label: str, edit: Callable[[Tree, str], Tree], disabled: bool = False) -> None:
    def act() -> None:
        attempt(lambda tree: edit(tree, selection().id))

    st.button(label, width="stretch", disabled=disabled, on_click=act)


def _add(sibling: bool = False) -> None:
    if add(sibling):
        ask_for_name()


def _split() -> None:
    if grow(edits.split_edge, selection().id):
        ask_for_name()
