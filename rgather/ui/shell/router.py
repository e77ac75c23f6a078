"""The pages and what surrounds each of them."""

import runpy
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from typing import NamedTuple

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from rgather.app_folder import APP_FOLDER
from rgather.solvers import jit
from rgather.ui.kit.binding import binding
from rgather.ui.kit.component import ui_file
from rgather.ui.links.sharing import open_address
from rgather.ui.links.toolbar import read_mode, toolbar
from rgather.ui.server import internals, launch
from rgather.ui.server.message_cache import MessageUse, only_fresh_references
from rgather.ui.session import jobs
from rgather.ui.session.store import state_at_hand, visitors
from rgather.ui.shell.sidebar import sidebar

_SIDEBAR_PIXELS = 324


class Route(NamedTuple):
    """A page: its address, its name in the menu, and the module whose `show()` draws it."""

    path: str
    title: str
    module: str


@dataclass
class _Menu:
    """This run's pages, by their paths."""

    pages: dict[str, StreamlitPage] = field(default_factory=dict)


@state_at_hand()
def serve(routes: Sequence[Route]) -> None:
    """Draw the page that the address names. The route with the empty path is the home page."""
    # Under `streamlit run`, this is the first of our code to run.
    internals.prevent_look_ups()
    launch.announce()
    launch.collect_garbage_seldom()
    jobs.stop_when_unwatched(partial(internals.is_connected, internals.session_id()))
    pages = {route.path: _page(route) for route in routes}
    visitors(_Menu).pages = pages
    current = st.navigation(list(pages.values()), position="top")
    st.set_page_config(
        page_title=f"{current.title} · rgather",
        page_icon=ui_file("shell/logo.svg"),
        layout="wide",
        initial_sidebar_state=_SIDEBAR_PIXELS,
    )
    st.html(f"<style>{ui_file('shell/shell.css')}</style>")
    with only_fresh_references(visitors(MessageUse)), binding(current.url_path):
        read_mode()
        if not open_address(current.url_path):
            return
        sidebar()
        with toolbar(current.url_path):
            current.run()
    jit.warm_up()


def run_app() -> None:
    """For a page run as `__main__`, as Streamlit does on a deep link until app.py has run once."""
    runpy.run_path(str(APP_FOLDER / "app.py"), run_name="__main__")


def page(path: str) -> StreamlitPage:
    """The page at this address, for `st.page_link` and `st.switch_page`."""
    return visitors(_Menu).pages[path]


def _page(route: Route) -> StreamlitPage:
    def show() -> None:
        import_module(route.module).show()

    return st.Page(show, title=route.title, url_path=route.path or "home", default=not route.path)
