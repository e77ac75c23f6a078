"""The corner of every page: Share, Present, and the script that keeps the address up to date."""

from collections.abc import Iterator
from contextlib import contextmanager
from secrets import token_hex

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from rgather.figures.base.theme import Theme
from rgather.figures.base.words import count
from rgather.formats.link import View
from rgather.ui.kit.browser import script
from rgather.ui.links.downloads import tree_download
from rgather.ui.links.kept_tree import copy_of, keep
from rgather.ui.links.sharing import current_view, link_to, untouched
from rgather.ui.session import state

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
        share = _buttons(presenting, bare, folded)
        unseen = st.container(key="unseen")
    notice = share.empty()
    panel = share.empty()
    store = unseen.container()
    hidden = unseen.empty()

    def publish(turn: str, view: View) -> None:
        link = link_to(view)
        copy = None if link else copy_of(view)
        # Streamlit allows a run only one of each of these, and a change of view alters neither.
        if not link and not drawn.get("file"):
            with notice.container():
                _too_big()
        if turn == "before" or (copy and not drawn["copy"]):
            with store:
                keep(copy)
        drawn.update(file=not link, copy=bool(copy))
        with panel:
            script("share", turn, link=link, presenting=presenting, kept=copy and copy.key)
        with hidden:
            # The page is in the data because Streamlit clears the address at each change of page.
            about = {"modes": modes, "page": page, "visit": st.session_state["visit-id"]}
            kept = copy and {"key": copy.key, "head": copy.head}
            script("address", turn, None, link=None if untouched(view) else link, copy=kept, **about)

    # First, because the page may take long. Again only if the page itself made a choice.
    drawn: dict[str, bool] = {}
    tree = state.tree()
    before = current_view()
    publish("before", before)
    yield
    if (after := current_view()) != before or state.tree() is not tree:
        publish("after", after)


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
