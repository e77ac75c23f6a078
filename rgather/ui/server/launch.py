"""Starts the app's server."""

import os
import socket
from typing import NamedTuple

from rgather.app_folder import APP_FOLDER
from rgather.model.tree import Tree


class Opening(NamedTuple):
    """The tree that visitors open on, and how it is drawn."""

    tree: Tree
    drawing: str


# The pages run in the process that called `launch`.
opening: Opening | None = None


def launch(host: str, port: int | None, tree: Tree | None = None, *, drawing: str = "tidy") -> int:
    """Serve the app until interrupted, and return the exit status. With no port, take the first free one.

    Visitors open on `tree`, or else on a sample. Streamlit reads .streamlit/config.toml beside app.py, so the
    current folder does not matter.
    """
    from streamlit.web.cli import main

    global opening
    opening = Opening(tree, drawing) if tree else None
    prevent_look_ups()
    arguments = ["run", str(APP_FOLDER / "app.py"), f"--server.address={host}"]
    if "STREAMLIT_BROWSER_SERVER_ADDRESS" not in os.environ:
        arguments.append(f"--browser.serverAddress={_address_to_visit(host)}")
    if port is not None:
        arguments.append(f"--server.port={port}")
    try:
        main(arguments, prog_name="streamlit")
    except SystemExit as ending:
        return ending.code if isinstance(ending.code, int) else int(ending.code is not None)
    return 0


def prevent_look_ups() -> None:
    """Keep Streamlit from turning to outside hosts to learn this machine's addresses.

    It would for its greeting, and whenever a page from another site tries to connect.
    """
    from streamlit import net_util

    vars(net_util).update(get_external_ip=lambda: None, get_internal_ip=lambda: None)


def _address_to_visit(host: str) -> str:
    """The host itself, or for a server on every interface, the address of the first that others can reach."""
    if host not in ("0.0.0.0", "::"):
        return f"[{host}]" if ":" in host else host
    import psutil

    working = {name for name, status in psutil.net_if_stats().items() if status.isup}
    addresses = (
        str(each.address)
        for name, found in psutil.net_if_addrs().items()
        for each in found
        if name in working and each.family == socket.AF_INET
    )
    return next((each for each in addresses if not each.startswith(("127.", "169.254."))), "localhost")
