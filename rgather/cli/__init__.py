"""The `rgather` command: its subcommands, and how an error becomes a message and an exit status."""

import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

import click

import rgather
from rgather.cli import anonymise, app, info, solve
from rgather.cli.reading import explain_read_error
from rgather.cli.statuses import BAD_INPUT, BUG, INFEASIBLE, INTERRUPTED
from rgather.errors import InfeasibleError, InputError, LimitError, RGatherError
from rgather.formats import ReadError


@click.group(
    commands=[anonymise.anonymise, app.app, info.info, solve.solve],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(rgather.__version__, prog_name="rgather", message="%(prog)s %(version)s")
def commands() -> None:
    """Solve and explore r-gathering on weighted trees.

    Exit status: 0 solved, 2 bad input or past a limit, 3 no solution exists, 4 stopped.
    """


def _explain(error: Exception) -> tuple[str, int]:
    """The message and the exit status."""
    if isinstance(error, ReadError):
        return explain_read_error(error), BAD_INPUT
    if isinstance(error, InputError | LimitError):
        return str(error), BAD_INPUT
    if isinstance(error, InfeasibleError):
        return f"There is no solution. {error}", INFEASIBLE
    if isinstance(error, MemoryError):
        return "The machine ran out of memory.", BAD_INPUT
    if isinstance(error, OSError):
        return str(error), BAD_INPUT
    cause = str(error) if isinstance(error, RGatherError) else repr(error)
    return f"This is a bug in rgather; please report it. {cause}", BUG


def run(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    try:
        return int(commands.main(arguments, prog_name="rgather", standalone_mode=False))
    except click.ClickException as error:
        error.show()
        return BAD_INPUT
    except click.Abort:
        return INTERRUPTED
    except Exception as error:
        message, status = _explain(error)
        click.echo(f"Error: {message}", err=True)
        return status


def main() -> NoReturn:
    """The entry point."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    status = run()
    try:
        if sys.stdout:
            sys.stdout.flush()
    except OSError:  # Already reported. Python would try again as it leaves, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(status)
