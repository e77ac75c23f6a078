"""Where a visitor's state lives. Each module declares a dataclass for its part, and gets it from here."""

import threading
from typing import Any, TypeVar

import streamlit as st

from rgather.ui.server import internals

T = TypeVar("T")
# Our one key in Streamlit's session state. All others there belong to widgets.
STORE_KEY = "rgather"


class _Shortcut(threading.local):
    """The visitor whom this thread last ran for, and their state.

    Each look into Streamlit's session state is slow, and may end the run in the middle of an edit.
    """

    session: str | None = None
    parts: dict[type, Any]


_shortcut = _Shortcut()


def visitors(kind: type[T]) -> T:
    """This visitor's one instance of a class, as in `visitors(History)`. The first use makes it."""
    session = internals.session_id()
    if session is None or session != _shortcut.session:
        _shortcut.parts = st.session_state.setdefault(STORE_KEY, {})
        _shortcut.session = session
    parts = _shortcut.parts
    if kind not in parts:
        parts[kind] = kind()
    part: T = parts[kind]
    return part


def give_way() -> None:
    """End this run here if a newer one is waiting. Streamlit does so at any look into its session state."""
    st.session_state.get(STORE_KEY)
