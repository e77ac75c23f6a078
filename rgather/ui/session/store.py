"""Where a visitor's state lives. Each module declares a dataclass for its part, and gets it from here."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

import streamlit as st

T = TypeVar("T")
# Our one key in Streamlit's session state. All others there belong to widgets.
STORE_KEY = "rgather"
_AT_HAND: ContextVar[dict[type, Any] | None] = ContextVar("state at hand", default=None)


def visitors(kind: type[T]) -> T:
    """This visitor's one instance of a class, as in `visitors(History)`. The first use makes it."""
    parts = _parts()
    if kind not in parts:
        parts[kind] = kind()
    part: T = parts[kind]
    return part


@contextmanager
def state_at_hand() -> Iterator[None]:
    """Surrounds a run or a callback, within which `visitors` does not look into Streamlit's session state.

    Each such look is slow, and may end the run in the middle of an edit.
    """
    token = _AT_HAND.set(_parts())
    try:
        yield
    finally:
        _AT_HAND.reset(token)


def give_way() -> None:
    """End this run here if a newer one is waiting. Streamlit does so at any look into its session state."""
    st.session_state.get(STORE_KEY)


def _parts() -> dict[type, Any]:
    parts = _AT_HAND.get()
    if parts is None:
        parts = st.session_state.setdefault(STORE_KEY, {})
    return parts
