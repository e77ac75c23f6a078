"""The box that finds a vertex by its name or id, in a tree of any size."""

from collections import Counter
from collections.abc import Callable
from enum import IntEnum, auto
from typing import Any

import streamlit as st

from rgather.figures.base.words import shortened
from rgather.model.memo import cache_by_identity
from rgather.model.naming import is_unnamed, vertex_name
from rgather.model.network import Network
from rgather.model.tree import Tree
from rgather.ui.kit.binding import bound
from rgather.ui.kit.widgets import MOST_LISTED, escape
from rgather.ui.session import state
from rgather.ui.session.choices import choice, choose

_LABEL = "Find a vertex"
_MOST_MATCHES = 50
_LONGEST_NAME = 80
_LONGEST_ALIAS = 48
_LOOK: dict[str, Any] = {"label_visibility": "collapsed", "width": 240}


class _Match(IntEnum):
    """How well a text fits a vertex, the best first."""

    ID = auto()
    WHOLE = auto()
    START = auto()
    PART = auto()


def matches(graph: Tree | Network, text: str) -> list[str]:
    """The ids of the vertices whose id or name holds the text, those that are just that text first."""
    wanted = _loosely(text)
    ranked = []
    for vertex in graph.vertices:
        names = [_loosely(name) for name in (vertex.id, vertex.name, vertex_name(graph, vertex.id))]
        if vertex.id == text:
            ranked.append((_Match.ID, vertex.id))
        elif wanted in names:
            ranked.append((_Match.WHOLE, vertex.id))
        elif any(name.startswith(wanted) for name in names):
            ranked.append((_Match.START, vertex.id))
        elif any(wanted in name for name in names):
            ranked.append((_Match.PART, vertex.id))
    return [vertex_id for _, vertex_id in sorted(ranked)]


def _loosely(text: str) -> str:
    """Without case, underscores, or the dots that end a name which was cut short on screen."""
    return " ".join(text.replace("_", " ").split()).removesuffix("…").casefold()


def find_box(found: str | None, store: Callable[[str | None], object]) -> None:
    """A list to type in. A tree too large to list gets a text box, and then a list of what matches."""
    graph = state.graph()
    if len(graph.vertices) <= MOST_LISTED:
        _pick(_LABEL, _all_captions(graph), found, store)
        return

    def search(text: str) -> None:
        hits = matches(graph, text) if text.strip() else []
        if text.strip() and not hits:
            st.toast(f"No vertex has “{escape(shortened(text))}” in its name or id.")
        elif len(hits) > _MOST_MATCHES:
            st.toast(f"{len(hits):,} vertices match. The first {_MOST_MATCHES} are listed.")
        choose("matches", tuple(hits[:_MOST_MATCHES]))
        store(hits[0] if hits else None)

    hits = choice("matches")
    shown = shortened(vertex_name(graph, found), 200) if found else ""
    st.text_input(_LABEL, placeholder=_LABEL, type="search", **_LOOK, **bound("find-text", shown, search))
    if isinstance(hits, tuple) and len(hits) > 1 and found in hits:
        names = captions(graph, [hit for hit in hits if hit in graph.index])
        counted = {key: f"{turn} of {len(names)}: {names[key]}" for turn, key in enumerate(names, start=1)}
        _pick("Matches", counted, found, store)


def _pick(
    label: str, names: dict[str, str], found: str | None, store: Callable[[str | None], object]
) -> None:
    st.selectbox(
        label,
        list(names),
        index=None,
        format_func=names.__getitem__,
        placeholder=label,
        icon=":material/search:",
        filter_mode="contains",
        **_LOOK,
        **bound(f"find-{label}", found, store),
    )


@cache_by_identity
def _all_captions(graph: Tree | Network) -> dict[str, str]:
    """Shortest first, so that typing "Taxus" and Enter does not find "Cephalotaxus"."""
    order = sorted(graph.vertices, key=lambda vertex: (is_unnamed(vertex), len(vertex.name), vertex.name))
    return captions(graph, [vertex.id for vertex in order])


def _caption(graph: Tree | Network, vertex_id: str) -> str:
    """The name with spaces for underscores, and after it any other spelling by which it may be sought."""
    name = vertex_name(graph, vertex_id)
    spaced = name.replace("_", " ")
    others = [other for other in dict.fromkeys([name, vertex_id]) if other.casefold() != spaced.casefold()]
    caption = shortened(spaced, _LONGEST_NAME)
    if others:
        caption += f" ({', '.join(shortened(other, _LONGEST_ALIAS) for other in others)})"
    return caption


def captions(graph: Tree | Network, ids: list[str]) -> dict[str, str]:
    """The lines of a list, which the browser searches as they are written. It needs them all to differ."""
    names = {vertex_id: _caption(graph, vertex_id) for vertex_id in ids}
    uses = Counter(names.values())
    return {
        key: name if uses[name] == 1 else f"{name} #{graph.index[key] + 1}" for key, name in names.items()
    }
