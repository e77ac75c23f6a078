"""Small pieces that pages share."""

import re
import string
from collections import Counter
from collections.abc import Callable, Hashable, Iterable

import streamlit as st

from rgather.figures.base.words import probe_names
from rgather.figures.drawing.layout import DRAWINGS, drawings_of
from rgather.model.naming import vertex_name
from rgather.model.network import Network
from rgather.model.parts import abridged
from rgather.model.result import Result
from rgather.model.tree import Tree
from rgather.ui.kit.binding import bound, renewed
from rgather.ui.session import jobs, state
from rgather.ui.session.choices import choice, choose

# A select box with more options than this is slow to open.
MOST_LISTED = 3_000
_LONGEST_CAPTION = 80
# What Streamlit replaces even when it is escaped. An invisible word joiner goes after each match.
_REPLACED = re.compile(
    r"""
    :(?=\S) | @ | (?<=www)(?=\.)              # emoji codes, icons, colours and addresses
    | (?<!\S)[-<>=~](?=[-<>=~]+(?!\S))        # arrows, dashes and comparisons, such as -> and <=
    | ^(?=.?[©®\u2030-\U0010ffff])            # a leading emoji, which a message takes as its icon
    """,
    re.VERBOSE | re.IGNORECASE,
)
_PUNCTUATION = re.compile(f"[{re.escape(string.punctuation)}]")


def escape(text: str) -> str:
    """A user's text in a form that Streamlit's Markdown shows as it is."""
    parted = _REPLACED.sub("\\g<0>\u2060", " ".join(text.split()))
    return _PUNCTUATION.sub(r"\\\g<0>", parted)


def heading(title: str, drawings: bool = True) -> None:
    """The page's title, with the choice of drawing beside it."""
    possible = drawings_of(state.graph())
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title(title, anchor=False)
        if drawings and len(possible) > 1:
            st.segmented_control(
                "Drawing",
                possible,
                format_func=DRAWINGS.__getitem__,
                required=True,
                label_visibility="collapsed",
                **bound("drawing", state.drawing(), state.set_drawing),
            )


def pick_probe(result: Result) -> int:
    """Choose one of the result's probes, and return its index. Pages share the choice."""
    lines = probe_names(result)
    chosen = choice("probe")
    index = 0
    if type(chosen) is int:
        index = max(0, min(chosen, len(lines) - 1))
    picked = bound("probe", lines[index], lambda new: choose("probe", lines.index(new)))
    st.selectbox("Probe", lines, help="One of the search's questions: can every trip be at most b?", **picked)
    return index


def pick_vertex(
    label: str,
    graph: Tree | Network,
    value: str | None,
    store: Callable[[str | None], object],
    placeholder: str = "",
) -> None:
    """Choose a vertex from a list, or in a very large tree by typing its id. A placeholder allows None."""
    if len(graph.vertices) > MOST_LISTED:
        _type_vertex(label, graph, value, store, placeholder)
        return
    names = captions(graph, graph.index)
    ids = list(graph.index)
    if placeholder:
        picked = {"options": ids, "index": None, **bound(f"clearable-{label}", value, store)}
    else:
        picked = renewed(f"pick-{label}", value, store, ids)
    st.selectbox(label, format_func=names.__getitem__, placeholder=placeholder, **picked)


def _type_vertex(
    label: str,
    graph: Tree | Network,
    value: str | None,
    store: Callable[[str | None], object],
    placeholder: str,
) -> None:
    def typed(text: str) -> None:
        if text in graph.index or (placeholder and not text):
            store(text or None)
        else:
            st.toast(f"No vertex has the id “{escape(text)}”.")

    st.text_input(label, placeholder=placeholder, **renewed(f"type-{label}", value or "", typed))


def captions(graph: Tree | Network, ids: Iterable[str]) -> dict[str, str]:
    """Names for a list of vertices. A name that repeats gets its vertex's id added."""
    names = {vertex_id: abridged(vertex_name(graph, vertex_id), _LONGEST_CAPTION) for vertex_id in ids}
    uses = Counter(names.values())
    return {key: name if uses[name] == 1 else f"{name} ({key})" for key, name in names.items()}


def warn(message: str, again: Hashable = None, slot: str = "", label: str = "Run again") -> None:
    """Say why work did not finish, beside a button that repeats the job whose key is `again`."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning(escape(message))
        if again:
            st.button(label, key=f"again-{slot}", on_click=jobs.forget, args=(again,))
