"""Every use of a part of Streamlit that is not public.

A later Streamlit may move or drop any of them. Each function then logs that once and does without, so the
pages go on working. tests/ui/server/test_internals.py fails in that case.
"""

import logging
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import streamlit as st

P = ParamSpec("P")
T = TypeVar("T")
F = TypeVar("F")


def _or_else(fallback: F) -> Callable[[Callable[P, T]], Callable[P, T | F]]:
    """Makes a function return `fallback` if the part of Streamlit that it uses has changed."""

    def decorate(use: Callable[P, T]) -> Callable[P, T | F]:
        @wraps(use)
        def guarded(*arguments: P.args, **keywords: P.kwargs) -> T | F:
            try:
                return use(*arguments, **keywords)
            except (ImportError, AttributeError, TypeError) as error:
                _warn_once(use.__name__, str(error))
                return fallback

        return guarded

    return decorate


@cache
def _warn_once(function: str, reason: str) -> None:
    logging.getLogger(__name__).warning(
        "%s does nothing on Streamlit %s: %s", function, st.__version__, reason
    )


def _run_context() -> Any:
    """Streamlit's record of the run on this thread, or None."""
    return st.runtime.scriptrunner.get_script_run_ctx(suppress_warning=True)


def run_command(arguments: list[str]) -> None:
    """Run the `streamlit` command in this process. It ends by raising `SystemExit`."""
    from importlib.metadata import entry_points

    [command] = entry_points(group="console_scripts", name="streamlit")
    command.load()(arguments, prog_name="streamlit")


@_or_else(None)
def prevent_look_ups() -> None:
    """Keep Streamlit from turning to outside hosts to learn this machine's addresses.

    It would for its greeting, and whenever a page from another site tries to connect.
    """
    from streamlit import net_util

    for look_up in ("get_external_ip", "get_internal_ip"):
        if not hasattr(net_util, look_up):
            raise AttributeError(f"net_util has no {look_up}")
        setattr(net_util, look_up, lambda: None)


@_or_else(None)
def address_to_visit() -> str:
    """The running server's address, with the scheme, port and path that its settings give it."""
    from streamlit.web.server.server_util import get_url

    return get_url(st.get_option("browser.serverAddress"))


@_or_else(None)
def session_id() -> str | None:
    """Streamlit's name for the tab that this run is for."""
    context = _run_context()
    return context.session_id if context else None


@_or_else(True)
def is_connected(session: str | None) -> bool:
    """Whether this tab is still open. Any thread may ask."""
    from streamlit.runtime import Runtime

    if session is None or not Runtime.exists():
        return True
    return Runtime.instance().is_active_session(session)


@_or_else(None)
def release_upload(file_id: str) -> None:
    """Free an uploaded file's memory. Streamlit would hold on to it until the tab closes."""
    if context := _run_context():
        context.uploaded_file_mgr.remove_file(context.session_id, file_id)


@_or_else(None)
def narrow_message_hashes(narrow: Callable[[frozenset[str]], frozenset[str]]) -> None:
    """Replace, for this run, the hashes of the messages that the browser says it holds."""
    if context := _run_context():
        context.cached_message_hashes = narrow(frozenset(context.cached_message_hashes))


@cache
def bundled_plotly() -> str | None:
    """The address on this server of Streamlit's own copy of plotly.js, if it is where it used to be."""
    scripts = Path(st.__file__).parent / "static/static/js"
    found = next(scripts.glob("PlotlyChart.*.js"), None)
    return f"static/js/{found.name}" if found else None
