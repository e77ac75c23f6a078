"""The reading options as flags, and the file that they are about."""

import os
from collections.abc import Callable
from typing import Any

import click

import rgather
from rgather.app_folder import APP_FOLDER
from rgather.cli.terminal import flag_of, print_notes
from rgather.formats import ReadError, Reading, ReadOptions
from rgather.formats.base.options import OPTIONS, Kind, Option
from rgather.formats.read import read_file

Command = Callable[..., int]

_SAMPLE = "sample:"


def reading_options(but: str = "") -> Callable[[Command], Command]:
    """Give a command a flag for each reading option, `but` for one flag that it defines itself."""
    in_order = sorted(OPTIONS.values(), key=lambda option: option.kind is Kind.REPAIR)
    flags: list[Callable[[Command], Command]] = [
        click.option(
            "--vertices",
            metavar="FILE",
            multiple=True,
            help="A second table, about the vertices or of points such as households. May be repeated.",
        ),
        click.option("--sites", metavar="FILE", help="A table with a row for each candidate site."),
    ]
    flags += [_flag(option) for option in in_order if flag_of(option.name) != but]

    def add_flags(command: Command) -> Command:
        for add_flag in reversed(flags):
            command = add_flag(command)
        return command

    return add_flags


def _flag(option: Option) -> Callable[[Command], Command]:
    if option.kind is Kind.REPAIR:
        return click.option(flag_of(option.name), is_flag=True, help=option.help)
    return click.option(flag_of(option.name), metavar=option.metavar, help=option.help)


def input_files(file: str, options: dict[str, Any]) -> list[str | None]:
    """Every file that will be read."""
    return [file, *options["vertices"], options["sites"]]


def read_input(file: str, options: dict[str, Any]) -> Reading:
    """Read a file, or a sample such as "sample:valley", with the values of the flags. Print its notes."""
    if file.startswith(_SAMPLE) and not os.path.lexists(file):
        name = file.removeprefix(_SAMPLE)
        rgather.sample(name)  # An unknown name's error lists them all.
        file = str(APP_FOLDER / "sample_trees" / f"{name}.json")
    vertices = options.pop("vertices")
    sites = options.pop("sites")
    reading = read_file(file, ReadOptions(**options), vertices, sites=sites)
    print_notes(reading.tree.notes)
    return reading


def explain_read_error(error: ReadError) -> str:
    """A reader's refusal, with the command's flags in place of the library's options."""
    return error.worded(flag_of)
