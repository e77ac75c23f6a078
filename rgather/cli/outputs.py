"""The files that `rgather solve` can write."""

from collections.abc import Callable
from typing import NamedTuple

import click

from rgather.cli.saving import OUTPUT_PATH
from rgather.cli.terminal import flag_of
from rgather.formats import write
from rgather.model.result import Result


class Output(NamedTuple):
    """A flag's help, and what makes the content of its file."""

    help: str
    write: Callable[[Result], bytes]


def _handout(result: Result) -> bytes:
    from rgather.handout import handout_html

    return handout_html(result).encode()


OUTPUTS = {
    "html": Output("Write a walkthrough that works offline.", _handout),
    "csv": Output("Write who goes where.", lambda result: write.csv_bytes(write.result_csv(result))),
    "sites_csv": Output(
        "Write a row for each open site.", lambda result: write.csv_bytes(write.sites_csv(result))
    ),
    "xlsx": Output("Write both tables as an Excel workbook.", write.result_xlsx),
    "graphml": Output(
        "Write the tree with its clusters.", lambda result: write.result_graphml(result).encode()
    ),
}


def output_options(command: Callable[..., int]) -> Callable[..., int]:
    """Give a command a flag for each output."""
    for name, output in reversed(OUTPUTS.items()):
        command = click.option(flag_of(name), type=OUTPUT_PATH, metavar="OUT", help=output.help)(command)
    return command
