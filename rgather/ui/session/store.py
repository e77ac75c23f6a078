"""Where a visitor's state lives. Each module declares a dataclass for its part, and gets it from here."""

from typing import TypeVar

import streamlit as st

T = TypeVar("T")
# Our one key in Streamlit's session state. All others there belong to widgets.
STORE_KEY = "rgather"


def visitors(kind: type[T]) -> T:
    """This visitor's one instance of a class, as in `visitors(History)`. The first use makes it."""
    try:
        parts = st.session_state[STORE_KEY]
    except KeyError:
        parts = st.session_state[STORE_KEY] = {}
    if kind not in parts:
        parts[kind] = kind()
    part: T = parts[kind]
    return part
