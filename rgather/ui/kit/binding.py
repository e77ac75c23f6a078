"""Ties widgets to the app's own state: a widget shows a value, and hands each change to a function.

Every message from the browser carries every widget's value. If the app changed a value and kept the widget,
a message sent before the new value arrived would count as a change back. So a widget whose value the app
changes gets a new key, which makes it a new widget.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from secrets import token_hex
from typing import Any

import streamlit as st

from rgather.ui.session.choices import choose
from rgather.ui.session.store import state_at_hand, visitors

Store = Callable[[Any], object]


@dataclass
class Bindings:
    """What is known about this visitor's widgets."""

    # By a widget's name: its present key.
    keys: dict[str, str] = field(default_factory=dict)
    # By a widget's name: the value that the browser last had. Streamlit forgets it at a `switch_page`.
    values: dict[str, object] = field(default_factory=dict)
    # The name of the widget whose change began this run.
    just_changed: str | None = None
    page: str | None = None
    # The keys that this run has drawn, and those whose values a finished run has sent to the browser.
    drawn: set[str] = field(default_factory=set)
    delivered: set[str] = field(default_factory=set)


def bound(name: str, value: object, store: Store) -> dict[str, Any]:
    """Keyword arguments that make a widget show `value` and hand each change to `store`."""
    bindings = visitors(Bindings)
    # A widget whose own entry was corrected stays, and so keeps the focus.
    wiring = _wiring(name, value, store, may_renew=bindings.just_changed != name)
    key = wiring["key"]
    is_shown = key in bindings.delivered and key in st.session_state and st.session_state[key] == value
    if not is_shown:
        bindings.delivered.discard(key)
        st.session_state[key] = value
    bindings.drawn.add(key)
    return wiring


def bound_choice(name: str, value: object) -> dict[str, Any]:
    """As `bound`, for a widget that stores the choice of this name."""
    return bound(name, value, partial(choose, name))


def renewed(
    name: str, value: object, store: Store, options: Sequence[object] | None = None
) -> dict[str, Any]:
    """As `bound`, for fields that Undo replaces in quick succession. A select box also gives its `options`.

    The value is the widget's default, so no other flashes up first, and the field cannot be cleared.
    """
    wiring = _wiring(name, value, store)
    if options is None:
        return {**wiring, "value": value}
    index = options.index(value) if value in options else None
    return {**wiring, "options": options, "index": index}


def _wiring(name: str, value: object, store: Store, may_renew: bool = True) -> dict[str, Any]:
    """A widget's key and callback. The key is new if the widget holds another value."""
    bindings = visitors(Bindings)
    key = bindings.keys.setdefault(name, name)
    held = st.session_state.get(key, bindings.values.get(name, value))
    bindings.values[name] = value
    if may_renew and held != value:
        key = bindings.keys[name] = f"{name}-{token_hex(4)}"

    def changed() -> None:
        # A change may arrive after its widget was replaced, or has left the page.
        if key != bindings.keys[name] or key not in st.session_state:
            return
        new = st.session_state[key]
        # Streamlit also reports a change when a late message repeats a value that it has forgotten.
        if new != bindings.values[name]:
            with state_at_hand():
                bindings.just_changed = name
                bindings.values[name] = new
                store(new)

    return {"key": key, "on_change": changed}


@contextmanager
def binding(page: str) -> Iterator[None]:
    """Surrounds a run. `bound` resends a value until a run on this page has delivered it uninterrupted.

    Sending it every time would overwrite what the visitor is typing.
    """
    bindings = visitors(Bindings)
    if bindings.page != page:
        bindings.page = page
        bindings.delivered = set()
    bindings.drawn = set()
    yield
    bindings.delivered = bindings.drawn
    bindings.just_changed = None
