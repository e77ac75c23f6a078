"""A visit as a link, and a link as a visit. The server stores nothing: the address or browser holds it."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

import streamlit as st

from rgather.errors import InputError, LimitError
from rgather.formats.link import (
    COPY,
    LINK,
    PackedTree,
    Room,
    View,
    is_plain,
    open_link,
    pack_tree,
    write_link,
)
from rgather.model.network import Network
from rgather.model.tree import Tree
from rgather.samples import OPENER, samples
from rgather.ui.kit import player
from rgather.ui.kit.browser import script
from rgather.ui.kit.widgets import escape
from rgather.ui.server import launch
from rgather.ui.session import state
from rgather.ui.session.choices import choices, choose
from rgather.ui.session.new_tree import adopt
from rgather.ui.session.own_tree import own_tree
from rgather.ui.session.store import visitors

_NO_COPY = (
    "This address stands for a large tree that this browser does not have: it was kept in another browser, "
    "or has been forgotten. Upload the file again."
)
_LONGEST_KEY = 64


@dataclass
class Arrival:
    """How far the address that the visitor came by has been taken on."""

    is_done: bool = False
    # The browser's reply when asked for its copy of the tree: the text, or anything else if it has none.
    fetched: object = None
    # Why the address could not be opened, and the page that says so.
    refusal: str = ""
    page: str = ""
    # The view that the server's own tree opened with.
    opening_view: View | None = None


@dataclass
class _Packed:
    """For each room: the tree that was packed for it last, and the outcome."""

    by_room: dict[Room, tuple[Tree | Network, PackedTree | None]] = field(default_factory=dict)


@dataclass
class _LastLink:
    """A run asks for the same link more than once."""

    packed: PackedTree | None = None
    view: View | None = None
    text: str | None = None


def open_address(page: str) -> bool:
    """On a visit's first run, take on what the address carries. If that fails, say why until they move on.

    Returns False while the browser has yet to hand over its copy of the tree.
    """
    arrival = visitors(Arrival)
    place = st.empty()
    if not arrival.is_done:
        link = st.query_params.get("s")
        kept = st.query_params.get("kept")
        if link is None and kept is not None and arrival.fetched is None:
            with place.container():
                _ask_for_copy(kept)
            return False
        try:
            _arrive(link, kept, arrival.fetched)
        except InputError as error:
            _begin()
            arrival.refusal = str(error)
            arrival.page = page
        arrival.is_done = True
        arrival.fetched = None
    if arrival.refusal and arrival.page == page and untouched(current_view()):
        instead = "this server's own tree" if launch.opening else "a sample"
        place.warning(f"{escape(arrival.refusal)} Here is {instead} instead.", icon=":material/link_off:")
    else:
        arrival.refusal = ""
    return True


def _ask_for_copy(key: str) -> None:
    def fetched(reply: object) -> None:
        visitors(Arrival).fetched = reply

    st.caption(":material/history: Opening the tree that this browser kept…")
    script("fetch", "once", fetched, key=key[:_LONGEST_KEY])


def _arrive(link: str | None, kept: str | None, fetched: object) -> None:
    """A link wins over the browser's copy, and both over the server's own tree."""
    if link is not None:
        _adopt(*open_link(link))
    elif kept is None:
        _begin()
    elif isinstance(fetched, str):
        _adopt(*open_link(fetched, COPY))
    else:
        raise InputError(_NO_COPY)


def recall_own_tree(text: object) -> None:
    """Offer the visitor's own tree again, from the text of its link, which the tab has kept over a reload."""
    own = own_tree()
    if own.graph is None and isinstance(text, str):
        with suppress(InputError):
            own.graph, view = open_link(text, COPY)
            own.settings = view.settings


def link_to(view: View) -> str | None:
    """The link's text for this view of the current graph, or None if the tree is too big."""
    packed = packed_tree(LINK)
    last = visitors(_LastLink)
    if last.view != view or last.packed is not packed:
        try:
            last.text = write_link(packed, view)
        except LimitError:
            last.text = None
        last.view = view
        last.packed = packed
    return last.text


def packed_tree(room: Room) -> PackedTree | None:
    """The current graph, packed once for each room."""
    graph = state.graph()
    by_room = visitors(_Packed).by_room
    packed_for, packed = by_room.get(room, (None, None))
    if packed_for is not graph:
        packed = pack_tree(graph, room)
        by_room[room] = (graph, packed)
    return packed


def current_view() -> View:
    """All that the visitor sees now but the tree."""
    sample = state.sample()
    plain = {name: value for name, value in choices().items() if is_plain(value)}
    return View(state.settings(), state.drawing(), sample.key if sample else "", plain, player.steps())


def untouched(view: View) -> bool:
    """Whether a bare address would show the same."""
    if launch.opening:
        graph = launch.opening.graph
        bare = visitors(Arrival).opening_view
    else:
        graph = samples()[OPENER].graph
        bare = View(samples()[OPENER].settings, sample=OPENER)
    return state.graph() is graph and view == bare


def _begin() -> None:
    """Open on the server's own tree, if it was started with one."""
    if launch.opening:
        adopt(launch.opening.graph)
        state.set_drawing(launch.opening.drawing)
        state.history().past.clear()
        visitors(Arrival).opening_view = current_view()


def _adopt(graph: Tree | Network, view: View) -> None:
    _adopt_tree(graph, view.sample)
    # Undo would lead to a sample that the visitor never saw.
    state.history().past.clear()
    state.set_settings(view.settings)
    state.set_drawing(view.drawing)
    for name, value in view.choices.items():
        choose(name, value)
    for key, step in view.steps.items():
        player.set_step(key, step)


def _adopt_tree(graph: Tree | Network, key: str) -> None:
    """The link's own tree always wins. It counts as a sample only while this release has the same one."""
    sample = samples().get(key)
    if sample is None or sample.graph.root not in graph.index:
        state.set_graph(graph)
    elif graph == sample.graph:
        state.set_graph(sample.graph, sample)
    elif replace(graph, root=sample.graph.root) == sample.graph:
        state.set_graph(graph, sample)
    else:
        state.set_graph(graph)
