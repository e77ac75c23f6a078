"""The corner of every page: Share, Present, and the script that keeps the address up to date."""

from functools import cache
from importlib.resources import files
from secrets import token_hex

import streamlit as st

from rgather.figures.scene import asset
from rgather.figures.theme import Theme
from rgather.figures.words import count
from rgather.ui import state
from rgather.ui.downloads import tree_download
from rgather.ui.sharing import current_link, untouched

_LARGE = Theme(size=1.35)


def read_mode() -> None:
    """On a visit's first run, start presenting if the address says so."""
    if "visit-id" not in st.session_state:
        st.session_state["visit-id"] = token_hex(8)
        _present(st.query_params.get("present", "false").lower() not in ("false", "0", "no"))


def toolbar(page: str) -> None:
    """Draw the buttons, and tell the browser the page's address and modes."""
    presenting, link = state.theme() == _LARGE, current_link()
    bare = presenting or bool(st.context.is_embedded)
    shown = st.session_state.get("settings-shown", False)
    modes = {"presenting": presenting, "bare": bare, "folded": bare and not shown}
    with st.container(horizontal=True, gap="xsmall", wrap=False, width="content", key="tools"):
        if bare:
            st.button(
                "Hide settings" if shown else "Settings",
                icon=":material/tune:",
                type="tertiary",
                on_click=st.session_state.update,
                args=({"settings-shown": not shown},),
            )
        with st.popover("Share", icon=":material/link:", type="tertiary"):
            _share(link, presenting)
        if presenting:
            st.button("Exit presentation", icon=":material/close:", on_click=_present, args=(False,))
        elif not bare:
            st.button(
                "Present", icon=":material/co_present:", type="tertiary", on_click=_present, args=(True,)
            )
        # The page is in the data because Streamlit clears the address at each change of page.
        visit = st.session_state["visit-id"]
        _script("address", link=None if untouched() else link, modes=modes, page=page, visit=visit)


def _present(on: bool) -> None:
    state.set_theme(_LARGE if on else Theme())
    st.session_state["settings-shown"] = False


def _share(link: str | None, presenting: bool) -> None:
    if link:
        _script("share", link=link, presenting=presenting)
        return
    tree = state.tree()
    st.markdown(
        f"**This tree is too big for a link** ({count(len(tree.vertices), 'vertex', 'vertices')}), so a "
        "reload will not keep it either. Save the file, and upload it to come back to it."
    )
    tree_download(tree)


def _script(job: str, **data: object) -> None:
    mount = st.components.v2.component("rgather_link", js=_source(), isolate_styles=False)
    # Inside a list, because Streamlit imports pandas to look through a dict.
    mount(key=f"link-{job}", data=[job, data])


@cache
def _source() -> str:
    return asset("dom.js") + files("rgather.ui").joinpath("link.js").read_text(encoding="utf-8")
