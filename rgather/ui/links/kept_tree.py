"""Has the visitor's own browser keep a tree that is too large for a link. kept_tree.js is the other half."""

from dataclasses import dataclass
from hashlib import blake2b
from typing import NamedTuple

import streamlit as st

from rgather.errors import LimitError
from rgather.figures.base.words import count
from rgather.formats.link import COPY, View, write_head
from rgather.model.parts import abridged
from rgather.ui.kit.binding import bound
from rgather.ui.kit.browser import script
from rgather.ui.links.sharing import current_view, link_to, packed_tree, untouched
from rgather.ui.session import state
from rgather.ui.session.store import visitors


class Copy(NamedTuple):
    """A link's text in two parts, so that a change of view does not send the tree again, and its key."""

    key: str
    head: str
    tree: str


@dataclass
class _Keeping:
    wanted: bool = True
    # The key of a copy that the browser could not store.
    failed: object = None


def copy_of(view: View) -> Copy | None:
    """What the browser should hold: nothing if the address is enough, or if the visitor would rather not."""
    if not _needed(view) or not _wanted():
        return None
    packed = packed_tree(COPY)
    try:
        head = write_head(packed, view, COPY)
    except LimitError:
        return None
    text = packed.text if packed else ""
    return Copy(blake2b(text.encode(), digest_size=8).hexdigest(), head, text)


def keep(copy: Copy | None) -> None:
    """Tell the browser to store the copy, or to forget this tab's."""
    if copy:
        graph = state.graph()
        name = abridged(graph.name, 60) or "Untitled"
        size = count(len(graph.vertices), "vertex", "vertices")
        script("keep", "once", _not_kept, key=copy.key, tree=copy.tree, name=name, size=size)
    elif not _wanted():
        script("forget", "once")


def _not_kept(reply: object) -> None:
    """The browser says that another tab has forgotten the copy, or gives the key of one that did not fit."""
    if reply == "forgotten":
        _set_wanted(False)
    else:
        visitors(_Keeping).failed = reply


def reload_note() -> None:
    """For a tree too large for a link: the switch that keeps it, and whether a reload would lose it."""
    view = current_view()
    if not _needed(view):
        return
    kind = state.graph().kind
    st.toggle(
        "Keep in this browser",
        help=f"This {kind} is too large for a link, so your browser holds it. Turn off to forget it.",
        **bound("keep-copy", _wanted(), _set_wanted),
    )
    copy = copy_of(view)
    if copy is None or copy.key == visitors(_Keeping).failed:
        cause = "This browser cannot hold it. " if _wanted() else ""
        st.caption(f":material/warning: {cause}A reload will lose a {kind} this large. **Share** saves it.")


def _needed(view: View) -> bool:
    return link_to(view) is None and not untouched(view)


def _wanted() -> bool:
    return visitors(_Keeping).wanted


def _set_wanted(on: bool) -> None:
    visitors(_Keeping).wanted = on
