"""A visit as a link, and a link as a visit. Nothing is stored: the address holds it all."""

from dataclasses import replace

import streamlit as st

from rgather.errors import InputError, LimitError
from rgather.formats.link import View, is_plain, pack_tree, read_link, write_link
from rgather.model.tree import Tree
from rgather.samples import OPENER, samples
from rgather.ui import player, state
from rgather.ui.widgets import choices, choose, escape


def open_link(page: str) -> None:
    """On a visit's first run, take on what the address carries. If that fails, say why until they move on."""
    if "link-refusal" not in st.session_state:
        st.session_state["link-refusal"] = (page, _adopt(st.query_params.get("s")))
    place = st.empty()
    where, refusal = st.session_state["link-refusal"]
    if refusal and where == page and untouched():
        place.warning(f"{escape(refusal)} Here is a sample instead.", icon=":material/link_off:")
    else:
        st.session_state["link-refusal"] = (page, None)


def current_link() -> str | None:
    """The link's text for what the visitor sees now, or None if the tree is too big."""
    tree = state.tree()
    if st.session_state.get("link-tree", (None,))[0] is not tree:
        st.session_state["link-tree"] = (tree, pack_tree(tree))
    try:
        return write_link(st.session_state["link-tree"][1], _view())
    except LimitError:
        return None


def untouched() -> bool:
    """Whether a bare address would show the same."""
    opener = samples()[OPENER]
    return state.tree() is opener.tree and _view() == View(opener.settings, sample=OPENER)


def _view() -> View:
    sample = state.sample()
    plain = {name: value for name, value in choices().items() if is_plain(value)}
    return View(state.settings(), state.drawing(), sample.key if sample else "", plain, player.steps())


def _adopt(text: str | None) -> str | None:
    """Make the link's tree and view the current ones, or return why not."""
    if text is None:
        return None
    try:
        tree, view = read_link(text)
    except InputError as error:
        return str(error)
    _adopt_tree(tree, view.sample)
    state.set_settings(view.settings)
    state.set_drawing(view.drawing)
    for name, value in view.choices.items():
        choose(name, value)
    for key, step in view.steps.items():
        player.set_step(key, step)
    return None


def _adopt_tree(tree: Tree, key: str) -> None:
    """The link's own tree always wins. It counts as a sample only while this release has the same one."""
    sample = samples().get(key)
    if sample is None or sample.tree.root not in tree.index:
        state.set_tree(tree)
    elif tree == sample.tree:
        state.set_tree(sample.tree, sample)
    else:
        state.set_tree(tree, sample if replace(tree, root=sample.tree.root) == sample.tree else None)
