"""The corner of every page: Share, Present, and the script that keeps the address up to date."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from secrets import token_hex
from typing import Any, NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from rgather.figures.base.words import count
from rgather.formats.link import View
from rgather.ui.kit.browser import script
from rgather.ui.links.downloads import tree_download
from rgather.ui.links.kept_tree import copy_of, keep
from rgather.ui.links.sharing import current_view, link_to, recall_own_tree, untouched
from rgather.ui.session import state
from rgather.ui.session.own_tree import own_tree
from rgather.ui.session.store import visitors


@dataclass
class _Tab:
    # By a change of this, the browser learns that the server has forgotten it.
    visit_id: str = ""
    # Whether the visitor has called the sidebar back while presenting, or in a frame.
    settings_shown: bool = False


class _Modes(NamedTuple):
    """link.js turns each into a class of the page, for shell.css."""

    presenting: bool
    # Presenting, or framed by another site: Streamlit's own menu goes.
    bare: bool
    # The sidebar is out of sight.
    folded: bool


def read_mode() -> None:
    """On a visit's first run, start presenting if the address says so."""
    tab = visitors(_Tab)
    if not tab.visit_id:
        tab.visit_id = token_hex(8)
        _present(st.query_params.get("present", "false").lower() not in ("false", "0", "no"))


@contextmanager
def toolbar(page: str) -> Iterator[None]:
    """Surrounds a page. It draws the buttons, and tells the browser the page's address and modes."""
    presenting = state.presenting()
    bare = presenting or bool(st.context.is_embedded)
    modes = _Modes(presenting, bare, folded=bare and not visitors(_Tab).settings_shown)
    with st.container(horizontal=True, gap="xsmall", wrap=False, width="content", key="tools"):
        share = _buttons(modes)
        unseen = st.container(key="unseen")
    publisher = _Publisher(page, modes, share, unseen)

    # First, because the page may take long. Again only if the page itself made a choice.
    graph = state.graph()
    before = current_view()
    publisher.publish("before", before)
    yield
    after = current_view()
    if after != before or state.graph() is not graph:
        publisher.publish("after", after)


class _Publisher:
    """Puts a view into the Share panel, the address bar and, if it is too large for those, the browser."""

    def __init__(self, page: str, modes: _Modes, share: Any, unseen: DeltaGenerator) -> None:
        self._page = page
        self._modes = modes
        self._share = share
        self._unseen = unseen
        # Drawn only while open, since every element slows every redraw.
        self._panel_place = share.empty() if share.open else None
        # Streamlit allows a run only one of each of these, and a change of view alters neither.
        self._offered_file = False
        self._sent_copy = False

    def publish(self, turn: str, view: View) -> None:
        link = link_to(view)
        copy = None if link else copy_of(view)
        if self._panel_place:
            with self._panel_place:
                script("share", turn, link=link, presenting=self._modes.presenting, kept=copy and copy.key)
            if not link and not self._offered_file:
                self._offered_file = True
                with self._share:
                    _too_big()
        with self._unseen:
            script(
                "address",
                turn,
                on_reply=recall_own_tree,
                link=link,
                isOpening=untouched(view),
                own=_own_tree_status(),
                copy=copy and {"key": copy.key, "head": copy.head},
                modes=self._modes._asdict(),
                # Streamlit clears the address at each change of page, so the script has to run again then.
                page=self._page,
                visit=visitors(_Tab).visit_id,
            )
            if turn == "before" or (copy and not self._sent_copy):
                self._sent_copy = copy is not None
                keep(copy)


def _own_tree_status() -> str:
    if state.sample() is None:
        return "current"
    return "set aside" if own_tree().graph else "unknown"


def _buttons(modes: _Modes) -> Any:
    """Draw the buttons, and return the place inside Share."""
    if modes.bare:
        label = "Settings" if modes.folded else "Hide settings"
        st.button(
            label, icon=":material/tune:", type="tertiary", on_click=_show_settings, args=(modes.folded,)
        )
    panel = st.popover("Share", icon=":material/link:", type="tertiary", key="sharing", on_change="rerun")
    if modes.presenting:
        st.button("Exit presentation", icon=":material/close:", on_click=_present, args=(False,))
    elif not modes.bare:
        st.button("Present", icon=":material/co_present:", type="tertiary", on_click=_present, args=(True,))
    return panel


def _show_settings(shown: bool) -> None:
    visitors(_Tab).settings_shown = shown


def _present(on: bool) -> None:
    state.set_presenting(on)
    _show_settings(False)


def _too_big() -> None:
    graph = state.graph()
    size = count(len(graph.vertices), "vertex", "vertices")
    st.markdown(
        f"**This {graph.kind} is too big for a link** ({size}). "
        "To pass it on, or to keep it for good, save the file."
    )
    tree_download(graph)
