"""The box that finds a vertex by its name or id, in a tree of any size."""

from collections import Counter
from collections.abc import Callable
from enum import IntEnum, auto
from typing import Any

import streamlit as st

from rgather.figures.base.words import shortened
from rgather.model.naming import is_unnamed
from rgather.model.tree import Tree
from rgather.ui.kit.binding import bound
from rgather.ui.kit.widgets import MOST_LISTED, escape
from rgather.ui.session import state
from rgather.ui.session.choices import choice, choose

_LABEL = "Find a vertex"
_MOST_MATCHES = 50
_LOOK: dict[str, Any] = {"label_visibility": "collapsed", "width": 240}


class _Match(IntEnum):
    """How well a text fits a vertex, the best first."""

    ID = auto()
    WHOLE = auto()
    START = auto()
    PART = auto()


def matches(tree: Tree, text: str) -> list[str]:
    """The ids of the vertices whose id or name holds the text, those that are just that text first."""
    wanted = _loosely(text)
    ranked = []
    for vertex in tree.vertices:
        names = (_loosely(vertex.id), _loosely(vertex.name))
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
    return text.strip().casefold().replace("_", " ")


def find_box(found: str | None, store: Callable[[str | None], object]) -> None:
    """A list to type in. A tree too large to list gets a text box, and then a list of what matches."""
    tree = state.tree()
    if len(tree.vertices) <= MOST_LISTED:
        # Shortest first, so that typing "Taxus" and Enter does not find "Cephalotaxus".
        order = sorted(tree.vertices, key=lambda vertex: (is_unnamed(vertex), len(vertex.name), vertex.name))
        _pick(_LABEL, captions(tree, [vertex.id for vertex in order]), found, store)
        return

    def search(text: str) -> None:
        hits = matches(tree, text) if text.strip() else []
        if text.strip() and not hits:
            st.toast(f"No vertex has “{escape(shortened(text))}” in its name or id.")
        elif len(hits) > _MOST_MATCHES:
            st.toast(f"{len(hits):,} vertices match. The first {_MOST_MATCHES} are listed.")
        choose("matches", tuple(hits[:_MOST_MATCHES]))
        store(hits[0] if hits else None)

    hits = choice("matches")
    shown = shortened(tree.vertex(found).name, 200) if found else ""
    st.text_input(_LABEL, placeholder=_LABEL, type="search", **_LOOK, **bound("find-text", shown, search))
    if isinstance(hits, tuple) and len(hits) > 1 and found in hits:
        names = captions(tree, [hit for hit in hits if hit in tree.index])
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


def captions(tree: Tree, ids: list[str]) -> dict[str, str]:
    """Short names, with the id where it says more. A list needs them all to differ."""
    names = {}
    for vertex in map(tree.vertex, ids):
        names[vertex.id] = shortened(vertex.name, 80)
        if _loosely(vertex.id) != _loosely(vertex.name):
            names[vertex.id] += f" ({shortened(vertex.id)})"
    uses = Counter(names.values())
    return {key: name if uses[name] == 1 else f"{name} #{tree.index[key] + 1}" for key, name in names.items()}
