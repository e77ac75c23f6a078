"""Starts the app's server."""

from rgather.app_folder import APP_FOLDER


def launch(host: str, port: int | None) -> int:
    """Serve the app until interrupted, and return the exit status. With no port, take the first free one.

    Streamlit reads .streamlit/config.toml beside app.py, so the current folder does not matter.
    """
    from streamlit.web.cli import main

    arguments = ["run", str(APP_FOLDER / "app.py"), f"--server.address={host}"]
    if port is not None:
        arguments.append(f"--server.port={port}")
    try:
        main(arguments, prog_name="streamlit")
    except SystemExit as ending:
        return ending.code if isinstance(ending.code, int) else int(ending.code is not None)
    return 0
