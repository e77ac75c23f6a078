"""Keeps Streamlit from referring to a large message that the browser may have forgotten.

With each request the browser lists the messages that it holds, and gets only their hashes back. It forgets
those that two runs in a row did not use. If that happens while a request is under way, as with a quick Undo,
the hash finds nothing and the tab loses its connection for good. Turning the cache off would send a large
picture again at every step of its player.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx


class _Hashes(frozenset[str]):
    """Streamlit looks up every large message of a run here, so `asked` ends as the ones that it used."""

    asked: set[object]

    def __contains__(self, digest: object) -> bool:
        self.asked.add(digest)
        return super().__contains__(digest)


@contextmanager
def only_fresh_references() -> Iterator[None]:
    """Surrounds a run, which may refer only to messages of the run before, and only if that one finished."""
    context = get_script_run_ctx()
    # The attribute is not public, so a later Streamlit may lack it.
    held: frozenset[str] = getattr(context, "cached_message_hashes", frozenset())
    fresh = _Hashes(st.session_state.pop("messages-used", set()).intersection(held))
    fresh.asked = set()
    if context:
        context.cached_message_hashes = fresh
    yield
    st.session_state["messages-used"] = fresh.asked
