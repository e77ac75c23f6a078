"""`rgather app`."""

from typing import Any

import click

from rgather.cli.reading import read_input, reading_options
from rgather.cli.terminal import flag_of
from rgather.errors import InputError


@click.command()
@click.option("--port", type=click.IntRange(1, 65535), help="By default, a free one from 8501.")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.argument("file", required=False)
@reading_options()
def app(host: str, port: int | None, file: str | None, **options: Any) -> int:
    """Start the explorer in the browser, on the tree or network in FILE if one is given."""
    if file is None and (given := [name for name, value in options.items() if value]):
        raise InputError(f"{flag_of(given[0])} is about a FILE, and none is given.")
    reading = None if file is None else read_input(file, options)
    from rgather.figures.drawing.layout import best_drawing
    from rgather.ui.server.launch import launch

    if reading is None:
        return launch(host, port)
    return launch(host, port, reading.graph, drawing=best_drawing(reading.graph, reading.understood.format))
