"""What a run of the command needs around it: its output files, Ctrl-C and a line of progress."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import click

from rgather.cli.statuses import CLOSED_PIPE
from rgather.errors import InputError
from rgather.solvers.budget import Progress


def check_outputs(outputs: Sequence[Path], inputs: Sequence[str | None]) -> None:
    """Refuse before a long run what would fail, or destroy a file, after it."""
    taken = {os.path.realpath(name) for name in inputs if name}
    for path in outputs:
        if not path.parent.is_dir():
            raise InputError(f"Cannot write {path}: there is no folder {path.parent}.")
        if os.path.realpath(path) in taken:
            raise InputError(f"Cannot write {path}: this run already reads or writes that file.")
        taken.add(os.path.realpath(path))


def save(path: Path, content: bytes) -> None:
    """Write a file, or say why not."""
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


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
    shown, width = "", 70

    def show(progress: Progress) -> None:
        nonlocal shown
        line = f"{progress.fraction:4.0%} {progress.stage}"[:width]
        if line != shown:
            shown = line
            click.echo(f"\r{line:<{width}}", err=True, nl=False)

    try:
        yield show if sys.stderr and sys.stderr.isatty() else None
    finally:
        if shown:
            click.echo(f"\r{'':<{width}}\r", err=True, nl=False)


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
