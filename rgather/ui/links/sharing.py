"""A visit as a link, and a link as a visit. The server stores nothing: the address or browser holds it."""

from dataclasses import replace

import streamlit as st

from rgather.errors import InputError, LimitError
from rgather.formats.link import (
    COPY,
    LINK,
    PackedTree,
    Room,
    View,
    is_plain,
    pack_tree,
    read_link,
    write_link,
)
from rgather.model.tree import Tree
from rgather.samples import OPENER, samples
from rgather.ui.kit import player
from rgather.ui.kit.browser import fetch_copy
from rgather.ui.kit.widgets import escape
from rgather.ui.server import launch
from rgather.ui.session import state
from rgather.ui.session.choices import choices, choose
from rgather.ui.session.new_tree import adopt


def open_address(page: str) -> bool:
    """On a visit's first run, take on what the address carries. If that fails, say why until they move on.

    Returns False while the browser has yet to hand over its copy of the tree.
    """
    place = st.empty()
    if "link-refusal" not in st.session_state:
        link = st.query_params.get("s")
        kept = st.query_params.get("kept")
        try:
            if link is not None:
                _adopt(*read_link(link))
            elif kept is None:
                _begin()
            elif (text := fetch_copy(kept, place)) is None:
                return False
            else:
                _adopt(*read_link(text, COPY))
            st.session_state["link-refusal"] = (page, None)
        except InputError as error:
            _begin()
            st.session_state["link-refusal"] = (page, str(error))
        st.session_state.pop("fetched", None)
    where, refusal = st.session_state["link-refusal"]
    if refusal and where == page and untouched(current_view()):
        instead = "this server's own tree" if launch.opening else "a sample"
        place.warning(f"{escape(refusal)} Here is {instead} instead.", icon=":material/link_off:")
    else:
        st.session_state["link-refusal"] = (page, None)
    return True


def link_to(view: View) -> str | None:
    """The link's text for this view of the current tree, or None if the tree is too big."""
    try:
        return write_link(packed_tree(LINK), view)
    except LimitError:
        return None


def packed_tree(room: Room) -> PackedTree | None:
    """The current tree, packed once for each room."""
    tree = state.tree()
    key = f"packed-{room.name}"
    if st.session_state.get(key, (None,))[0] is not tree:
        st.session_state[key] = (tree, pack_tree(tree, room))
    packed: PackedTree | None = st.session_state[key][1]
    return packed


def current_view() -> View:
    """All that the visitor sees now but the tree."""
    sample = state.sample()
    plain = {name: value for name, value in choices().items() if is_plain(value)}
    return View(state.settings(), state.drawing(), sample.key if sample else "", plain, player.steps())


def untouched(view: View) -> bool:
    """Whether a bare address would show the same."""
    if launch.opening:
        tree = launch.opening.tree
        bare = st.session_state.get("opening-view")
    else:
        tree = samples()[OPENER].tree
        bare = View(samples()[OPENER].settings, sample=OPENER)
    return state.tree() is tree and view == bare


def _begin() -> None:
    """Open on the server's own tree, if it was started with one."""
    if launch.opening:
        adopt(launch.opening.tree)
        state.set_drawing(launch.opening.drawing)
        state.history().past.clear()
        st.session_state["opening-view"] = current_view()


def _adopt(tree: Tree, view: View) -> None:
    _adopt_tree(tree, view.sample)
    # Undo would lead to a sample that the visitor never saw.
    state.history().past.clear()
    state.set_settings(view.settings)
    state.set_drawing(view.drawing)
    for name, value in view.choices.items():
        choose(name, value)
    for key, step in view.steps.items():
        player.set_step(key, step)


def _adopt_tree(tree: Tree, key: str) -> None:
    """The link's own tree always wins. It counts as a sample only while this release has the same one."""
    sample = samples().get(key)
    if sample is None or sample.tree.root not in tree.index:
        state.set_tree(tree)
    elif tree == sample.tree:
        state.set_tree(sample.tree, sample)
    else:
        state.set_tree(tree, sample if replace(tree, root=sample.tree.root) == sample.tree else None)
