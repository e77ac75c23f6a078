"""What a run of the command needs around it: printing, Ctrl-C and a line of progress."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import click

from rgather.cli.statuses import CLOSED_PIPE
from rgather.solvers.budget import Progress

_LINE_WIDTH = 70


@contextmanager
def stop_on_interrupt() -> Iterator[Callable[[], bool]]:
    """The first Ctrl-C asks the solver to stop. A second ends the process, even inside compiled code."""
    asked = threading.Event()

    def ask(*_: object) -> None:
        asked.set()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    if threading.current_thread() is not threading.main_thread():
        yield asked.is_set
        return
    before = signal.signal(signal.SIGINT, ask)
    try:
        yield asked.is_set
    finally:
        signal.signal(signal.SIGINT, before)


@contextmanager
def progress_line() -> Iterator[Callable[[Progress], None] | None]:
    """One line on a terminal, rewritten as the run goes and wiped at its end."""
    shown = ""

    def show(progress: Progress) -> None:
        nonlocal shown
        line = f"{progress.fraction:4.0%} {progress.stage}"[:_LINE_WIDTH]
        if line != shown:
            shown = line
            click.echo(f"\r{line:<{_LINE_WIDTH}}", err=True, nl=False)

    try:
        yield show if sys.stderr and sys.stderr.isatty() else None
    finally:
        if shown:
            click.echo(f"\r{'':<{_LINE_WIDTH}}\r", err=True, nl=False)


def flag_of(option: str) -> str:
    """The command's flag for an argument of the library."""
    return f"--{option.replace('_', '-')}"


def print_out(text: str) -> None:
    """Print a result."""
    try:
        click.echo(text)
    except BrokenPipeError:
        raise click.exceptions.Exit(CLOSED_PIPE) from None


def print_notes(notes: Sequence[str]) -> None:
    """Print notes where they do not mix with the result."""
    for note in notes:
        click.echo(f"Note: {note}", err=True)
