"""The reading options as flags, and the file that they are about."""

import os
import re
from collections.abc import Callable
from typing import Any

import click

import rgather
from rgather.app_folder import APP_FOLDER
from rgather.cli.terminal import flag_of, print_notes
from rgather.formats import ReadError, Reading, ReadOptions
from rgather.formats.base.reading import REPAIRS
from rgather.formats.read import read_file

_READING = {
    "--vertices": ("FILE", "A second table, about the vertices."),
    "--length": ("COLUMN|none", "The edges' lengths."),
    "--users": ("COLUMN|rows|leaves|all", "The users at each vertex."),
    "--facilities": ("COLUMN|all|internal|leaves", "The candidate facilities."),
    "--source": ("COLUMN", "One end of each edge, or the parent."),
    "--target": ("COLUMN", "The other end, or the child."),
    "--vertex-id": ("COLUMN", "What names the vertex in the second table."),
    "--open-cost": ("COLUMN|none", "The opening costs."),
    "--capacity": ("COLUMN|none", "The most users that each site may serve."),
    "--label": ("COLUMN|none", "The vertices' labels."),
    "--x": ("COLUMN|none", "The horizontal coordinate."),
    "--y": ("COLUMN|none", "The vertical coordinate."),
    "--root": ("ID", "The vertex to hang the tree from."),
    "--sheet": ("NAME", "The workbook's sheet of edges."),
    "--vertex-sheet": ("NAME|none", "The workbook's sheet of vertices."),
    "--tree": ("N|NAME", "Which tree of several, counted from 1."),
    "--encoding": ("NAME", "The text's encoding, such as cp1250."),
    "--header": ("yes|no", "Whether the table of edges has a header."),
    "--decimal": ("point|comma", "The decimal mark in numbers such as 1,250."),
    "--levels": ("A,B,...|indents|none", "The columns of a hierarchy's levels, or an outline's indents."),
    "--leave-out": ("COLUMN=VALUE|none", "The edges that are out of service."),
}
_REPAIRS = {
    "--spanning-tree": "Keep a minimum spanning tree of a graph with cycles. Distances change.",
    "--largest-piece": "Keep only the largest piece of a network that is not connected.",
    "--negative-to-zero": "Set negative lengths to 0.",
    "--common-root": "Hang the several roots of a hierarchy from one new root.",
}
_SAMPLE = "sample:"


def reading_options(but: str = "") -> Callable[[Callable[..., int]], Callable[..., int]]:
    def add(command: Callable[..., int]) -> Callable[..., int]:
        for flag, (metavar, text) in reversed(_READING.items()):
            command = command if flag == but else click.option(flag, metavar=metavar, help=text)(command)
        for flag, text in reversed(_REPAIRS.items()):
            command = click.option(flag, is_flag=True, help=text)(command)
        return command

    return add


def read_input(file: str, options: dict[str, Any]) -> Reading:
    if file.startswith(_SAMPLE) and not os.path.lexists(file):
        rgather.sample(name := file.removeprefix(_SAMPLE))  # An unknown name's error lists them all.
        file = str(APP_FOLDER / "sample_trees" / f"{name}.json")
    vertices = options.pop("vertices")
    reading = read_file(file, ReadOptions(**options), vertices)
    print_notes(reading.tree.notes)
    return reading


def explain_read_error(error: ReadError) -> str:
    """A reader's refusal, with the command's flags in place of the library's options."""
    if not error.option:
        return str(error)
    flag, message = flag_of(error.option), str(error)
    for option in (error.option, *REPAIRS):
        message = re.sub(f"[Tt]he option {option} ", f"{flag_of(option)} ", message)
    return message if flag in message else f"{message} Use {flag}."
