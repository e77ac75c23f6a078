"""Runs the jobs of link.js in the visitor's browser, and hears their replies."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from rgather.errors import InputError
from rgather.figures.base.scene import asset
from rgather.ui.kit.component import heard, mount, ui_file

_NO_COPY = (
    "This address stands for a large tree that this browser does not have: it was kept in another browser, "
    "or has been forgotten. Upload the file again."
)


def script(job: str, turn: str, on_reply: Callable[[Any], object] | None = None, **data: object) -> None:
    """Run a job whenever its data changes. `on_reply` is a callback, and the browser may send it anything."""
    key = f"link-{job}-{turn}"

    def replied() -> None:
        if on_reply and (reply := heard(key, "reply")) is not None:
            on_reply(reply)

    js = asset("dom.js") + ui_file("kit/kept_tree.js") + ui_file("kit/link.js")
    mount("rgather_link", key, [job, data], js, on_reply_change=replied)


def fetch_copy(key: str, place: DeltaGenerator) -> str | None:
    """The text that the browser keeps under this key, or None until it has replied.

    Raises:
        InputError: It has none.
    """
    if "fetched" not in st.session_state:
        with place.container():
            st.caption(":material/history: Opening the tree that this browser kept…")
            script("fetch", "once", lambda reply: st.session_state.update(fetched=reply), key=key[:64])
        return None
    if not isinstance(text := st.session_state["fetched"], str):
        raise InputError(_NO_COPY)
    return text
