"""What the app's own browser components share: their files, their mounting and their reports."""

from collections.abc import Callable
from functools import cache
from importlib.resources import files
from typing import Any

import streamlit as st


@cache
def ui_file(path: str) -> str:
    """A script, style sheet or image of this package."""
    return files("rgather.ui").joinpath(path).read_text("utf-8")


def mount(
    name: str, key: str, data: list[Any], js: str, css: str | None = None, **callbacks: Callable[[], object]
) -> None:
    """Draw a component. Its `data` is a list, because Streamlit imports pandas to look through a dict."""
    component: Any = st.components.v2.component(name, js=js, css=css, isolate_styles=False)
    component(key=key, data=data, **callbacks)


def heard(key: str, event: str) -> object:
    """What a component has just reported. An event can arrive after its component has left the page."""
    return (st.session_state.get(key) or {}).get(event)
