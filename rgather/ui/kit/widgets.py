"""Small pieces that pages share."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from secrets import token_hex
from typing import Any

import streamlit as st

from rgather.figures.base.words import probe_names
from rgather.figures.drawing.layout import DRAWINGS, drawings_of
from rgather.model.parts import abridged
from rgather.model.result import Result
from rgather.model.tree import Tree
from rgather.ui.session import jobs, state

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


def escape(text: str) -> str:
    """A user's text in a form that Streamlit's Markdown shows as it is."""
    parted = _REPLACED.sub("\\g<0>\u2060", " ".join(text.split()))
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", parted)


def bound(name: str, value: object, store: Callable[[Any], object]) -> dict[str, Any]:
    """Keyword arguments that make a widget show `value` and hand each change to `store`."""
    # A widget whose own entry was corrected stays, and so keeps the focus.
    wiring = _wiring(name, value, store, may_renew=st.session_state.get("widget-changed") != name)
    key = wiring["key"]
    confirmed = st.session_state.setdefault("bound-confirmed", set())
    if key not in confirmed or key not in st.session_state or st.session_state[key] != value:
        confirmed.discard(key)
        st.session_state[key] = value
    st.session_state.setdefault("bound-now", set()).add(key)
    return wiring


def renewed(
    name: str, value: object, store: Callable[[Any], object], options: Sequence[object] | None = None
) -> dict[str, Any]:
    """As `bound`, for fields that Undo replaces in quick succession. A select box also gives its `options`.

    The value is the widget's default, so no other flashes up first, and the field cannot be cleared.
    """
    wiring = _wiring(name, value, store)
    if options is None:
        return {**wiring, "value": value}
    return {**wiring, "options": options, "index": options.index(value) if value in options else None}


def _wiring(
    name: str, value: object, store: Callable[[Any], object], may_renew: bool = True
) -> dict[str, Any]:
    """A widget's key and callback. The key is new if the widget holds another value.

    Every message from the browser carries every widget's value. Under the old key, one sent before the new
    value arrived would count as a change back.
    """
    keys = st.session_state.setdefault("widget-keys", {})
    if st.session_state.get(keys.setdefault(name, name), value) != value and may_renew:
        keys[name] = f"{name}-{token_hex(4)}"
    key = keys[name]

    def changed() -> None:
        # A change may arrive after its widget was replaced, or has left the page.
        if key == keys[name] and key in st.session_state:
            st.session_state["widget-changed"] = name
            store(st.session_state[key])

    return {"key": key, "on_change": changed}


@contextmanager
def binding(page: str) -> Iterator[None]:
    """Surrounds a run. `bound` resends a value until a run on this page has delivered it uninterrupted.

    Sending it every time would overwrite what the visitor is typing.
    """
    if st.session_state.get("bound-page") != page:
        st.session_state.update({"bound-page": page, "bound-confirmed": set()})
    st.session_state["bound-now"] = set()
    yield
    st.session_state.update({"bound-confirmed": st.session_state["bound-now"], "widget-changed": None})


def heading(title: str, drawings: bool = True) -> None:
    """The page's title, with the choice of drawing beside it."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title(title, anchor=False)
        if drawings:
            st.segmented_control(
                "Drawing",
                drawings_of(state.tree()),
                format_func=DRAWINGS.__getitem__,
                required=True,
                label_visibility="collapsed",
                **bound("drawing", state.drawing(), state.set_drawing),
            )


def choice(name: str) -> Any:
    """What `choose` stored under this name, or None. It is kept across pages, but not across trees."""
    tree, value = st.session_state.get(f"choice-{name}", (None, None))
    return value if tree is not None and tree.edges is state.tree().edges else None


def choose(name: str, value: object) -> None:
    """Store a choice about the current tree, such as a cluster or a probe."""
    st.session_state[f"choice-{name}"] = (state.tree(), value)


def choices() -> dict[str, Any]:
    """Every choice about the current tree, by name."""
    keys = sorted(key for key in map(str, st.session_state) if key.startswith("choice-"))
    names = (key.removeprefix("choice-") for key in keys if isinstance(st.session_state[key], tuple))
    return {name: value for name in names if (value := choice(name)) is not None}


def chosen_vertex(name: str) -> str | None:
    """A choice that names a vertex. A link may carry anything, so any other value counts as None."""
    value = choice(name)
    return value if isinstance(value, str) and value in state.tree().index else None


def pick_probe(result: Result) -> int:
    """Choose one of the result's probes, and return its index. Pages share the choice."""
    lines = probe_names(result)
    chosen = choice("probe")
    index = max(0, min(chosen, len(lines) - 1)) if type(chosen) is int else 0
    picked = bound("probe", lines[index], lambda new: choose("probe", lines.index(new)))
    st.selectbox("Probe", lines, help="One of the search's questions: can every trip be at most b?", **picked)
    return index


def pick_vertex(
    label: str, tree: Tree, value: str | None, store: Callable[[str | None], object], placeholder: str = ""
) -> None:
    """Choose a vertex from a list, or in a very large tree by typing its id. A placeholder allows None."""
    if len(tree.vertices) <= MOST_LISTED:
        names = captions(tree, tree.index)
        ids = list(tree.index)
        if placeholder:
            picked = {"options": ids, "index": None, **bound(f"clearable-{label}", value, store)}
        else:
            picked = renewed(f"pick-{label}", value, store, ids)
        st.selectbox(label, format_func=names.__getitem__, placeholder=placeholder, **picked)
        return

    def typed(text: str) -> None:
        if text in tree.index or (placeholder and not text):
            store(text or None)
        else:
            st.toast(f"No vertex has the id “{escape(text)}”.")

    st.text_input(label, placeholder=placeholder, **renewed(f"type-{label}", value or "", typed))


def captions(tree: Tree, ids: Iterable[str]) -> dict[str, str]:
    """Names for a list of vertices. A name that repeats gets its vertex's id added."""
    names = {vertex_id: abridged(tree.vertex(vertex_id).name, _LONGEST_CAPTION) for vertex_id in ids}
    uses = Counter(names.values())
    return {key: name if uses[name] == 1 else f"{name} ({key})" for key, name in names.items()}


def warn(message: str, again: Hashable = None, slot: str = "", label: str = "Run again") -> None:
    """Say why work did not finish, beside a button that repeats the job whose key is `again`."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning(escape(message))
        if again:
            st.button(label, key=f"again-{slot}", on_click=jobs.forget, args=(again,))
