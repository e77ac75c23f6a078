"""The corner of every page: Share, Present, and the script that keeps the address up to date."""

from collections.abc import Iterator
from contextlib import contextmanager
from secrets import token_hex

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from rgather.figures.theme import Theme
from rgather.figures.words import count
from rgather.ui import state
from rgather.ui.browser import script
from rgather.ui.copies import Copy, current_copy, keep
from rgather.ui.downloads import tree_download
from rgather.ui.sharing import current_link, untouched

_LARGE = Theme(size=1.35)


def read_mode() -> None:
    """On a visit's first run, start presenting if the address says so."""
    if "visit-id" not in st.session_state:
        st.session_state["visit-id"] = token_hex(8)
        _present(st.query_params.get("present", "false").lower() not in ("false", "0", "no"))


@contextmanager
def toolbar(page: str) -> Iterator[None]:
    """Surrounds a page. It draws the buttons, and tells the browser the page's address and modes."""
    presenting = state.theme() == _LARGE
    bare = presenting or bool(st.context.is_embedded)
    folded = bare and not st.session_state["settings-shown"]
    modes = {"presenting": presenting, "bare": bare, "folded": folded}
    with st.container(horizontal=True, gap="xsmall", wrap=False, width="content", key="tools"):
        share, unseen = _buttons(presenting, bare, folded), st.container(key="unseen")
    notice, panel, store, hidden = share.empty(), share.empty(), unseen.container(), unseen.empty()

    def publish(turn: str, link: str | None, copy: Copy | None) -> None:
        if link:
            notice.empty()
        elif turn == "before" or before[0]:
            with notice.container():
                _too_big()
        with panel:
            script("share", turn, link=link, presenting=presenting, kept=copy and copy.key)
        with hidden:
            # The page is in the data because Streamlit clears the address at each change of page.
            about = {"modes": modes, "page": page, "visit": st.session_state["visit-id"]}
            view = copy and {"key": copy.key, "head": copy.head}
            script("address", turn, None, link=None if untouched() else link, copy=view, **about)

    # First, because the page may take long. Again only if the page itself made a choice.
    before = current_link(), current_copy()
    with store:
        keep(before[1])
    publish("before", *before)
    yield
    if (after := (current_link(), current_copy())) != before:
        if after[1] and not before[1]:
            with store:
                keep(after[1])
        publish("after", *after)


def _buttons(presenting: bool, bare: bool, folded: bool) -> DeltaGenerator:
    """Draw the buttons, and return the place inside Share."""
    if bare:
        st.button(
            "Settings" if folded else "Hide settings",
            icon=":material/tune:",
            type="tertiary",
            on_click=st.session_state.update,
            args=({"settings-shown": folded},),
        )
    panel = st.popover("Share", icon=":material/link:", type="tertiary")
    if presenting:
        st.button("Exit presentation", icon=":material/close:", on_click=_present, args=(False,))
    elif not bare:
        st.button("Present", icon=":material/co_present:", type="tertiary", on_click=_present, args=(True,))
    return panel


def _present(on: bool) -> None:
    state.set_theme(_LARGE if on else Theme())
    st.session_state["settings-shown"] = False


def _too_big() -> None:
    tree = state.tree()
    st.markdown(
        f"**This tree is too big for a link** ({count(len(tree.vertices), 'vertex', 'vertices')}). To pass "
        "it on, or to keep it for good, save the file."
    )
    tree_download(tree)
