"""Starts the app's server."""

import gc
import os
import socket
import threading
import time
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import streamlit as st

from rgather.app_folder import APP_FOLDER
from rgather.model.network import Network
from rgather.model.tree import Tree
from rgather.ui.server import internals

# The beginnings of loopback and link-local addresses.
_UNREACHABLE = ("127.", "169.254.")
_LOOK_SECONDS = 0.1
_OBJECTS_BETWEEN_COLLECTIONS = 30_000


class Opening(NamedTuple):
    """The tree or network that visitors open on, and how it is drawn."""

    graph: Tree | Network
    drawing: str


# The pages run in the process that called `launch`.
opening: Opening | None = None


def launch(host: str, port: int | None, graph: Tree | Network | None = None, *, drawing: str = "tidy") -> int:
    """Serve the app until interrupted, and return the exit status. With no port, take the first free one.

    Visitors open on `graph`, or else on a sample. Streamlit reads .streamlit/config.toml beside app.py, so
    the current folder does not matter.
    """
    global opening
    opening = Opening(graph, drawing) if graph else None
    internals.prevent_look_ups()
    arguments = ["run", str(APP_FOLDER / "app.py"), f"--server.address={host}"]
    if "STREAMLIT_BROWSER_SERVER_ADDRESS" not in os.environ:
        arguments.append(f"--browser.serverAddress={_address_to_visit(host)}")
    if port is not None:
        arguments.append(f"--server.port={port}")
    threading.Thread(target=_announce_when_listening, name="rgather-announce", daemon=True).start()
    try:
        internals.run_command(arguments)
    except SystemExit as ending:
        if isinstance(ending.code, int):
            return ending.code
        if ending.code is not None:
            return 1
    return 0


def collect_garbage_seldom() -> None:
    """At Python's usual rate, collections keep walking the libraries' objects, and hold up every visitor."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)


@cache
def announce() -> None:
    """Print the server's address, once. Streamlit's own greeting is off, for it comes with advertisements."""
    address = internals.address_to_visit() or f"port {st.get_option('server.port')}"
    print(f"rgather is running at {address}\nPress Ctrl+C to stop it.", flush=True)


def _announce_when_listening() -> None:
    """Only then is the port known, since Streamlit takes the first that is free."""
    import psutil

    with suppress(psutil.Error):
        while not any(each.status == psutil.CONN_LISTEN for each in psutil.Process().net_connections("tcp")):
            time.sleep(_LOOK_SECONDS)
        announce()


def _address_to_visit(host: str) -> str:
    """The host itself, or for a server on every interface, the address of the first that others can reach."""
    if host not in ("0.0.0.0", "::"):
        return f"[{host}]" if ":" in host else host
    import psutil

    statuses = psutil.net_if_stats()
    for interface, addresses in psutil.net_if_addrs().items():
        if interface not in statuses or not statuses[interface].isup:
            continue
        for each in addresses:
            if each.family == socket.AF_INET and not each.address.startswith(_UNREACHABLE):
                return str(each.address)
    return "localhost"
