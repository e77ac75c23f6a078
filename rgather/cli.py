"""The `rgather` command."""

import io
import json
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn

import click

import rgather
from rgather.errors import InfeasibleError, InputError, LimitError, RGatherError
from rgather.formats import ReadError, write
from rgather.model.result import Result
from rgather.model.settings import DEFAULTS, SETTINGS, Settings
from rgather.solvers.budget import Progress

BUG, BAD_INPUT, INFEASIBLE, STOPPED, INTERRUPTED, CLOSED_PIPE = 1, 2, 3, 4, 130, 141

_READING = {
    "--vertices": ("FILE", "A second table, about the vertices."),
    "--length": ("COLUMN|none", "The edges' lengths."),
    "--users": ("COLUMN|rows|leaves|all", "The users at each vertex."),
    "--facilities": ("COLUMN|all|internal|leaves", "The candidate facilities."),
    "--source": ("COLUMN", "One end of each edge, or the parent."),
    "--target": ("COLUMN", "The other end, or the child."),
    "--vertex-id": ("COLUMN", "What names the vertex in the second table."),
    "--open-cost": ("COLUMN|none", "The opening costs."),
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
}
_OUTPUT = click.Path(dir_okay=False, writable=True, readable=False, path_type=Path)


def _reading_options(command: Callable[..., int]) -> Callable[..., int]:
    for flag, (metavar, text) in reversed(_READING.items()):
        command = click.option(flag, metavar=metavar, help=text)(command)
    text = "Keep a minimum spanning tree of a graph with cycles. Distances change."
    return click.argument("file")(click.option("--spanning-tree", is_flag=True, help=text)(command))


def _setting_options(command: Callable[..., int]) -> Callable[..., int]:
    for name, about in reversed(SETTINGS.items()):
        flag = "-r" if name == "r" else f"--{name.replace('_', '-')}"
        text = about.help + (f"  [default: {DEFAULTS[name]}]" if DEFAULTS[name] and name != "r" else "")
        form: dict[str, Any] = {"type": about.kind, "metavar": about.metavar, "required": name == "r"}
        if about.kind is bool:
            flag, form = f"{flag}/--no-{flag[2:]}", {"default": None}
        elif about.kind is tuple:
            form = {"multiple": True, "metavar": about.metavar}
        command = click.option(flag, help=text, **form)(command)
    return command


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(rgather.__version__, prog_name="rgather", message="%(prog)s %(version)s")
def commands() -> None:
    """Solve and explore r-gathering on weighted trees.

    Exit status: 0 solved, 2 bad input or past a limit, 3 no solution exists, 4 stopped.
    """


@commands.command()
@click.option("--port", type=click.IntRange(1, 65535), help="By default, a free one from 8501.")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
def app(host: str, port: int | None) -> int:
    """Start the explorer in the browser."""
    from rgather.ui.launch import launch

    return launch(host, port)


@commands.command()
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@_reading_options
def info(file: str, as_json: bool, **reading: Any) -> int:
    """Say what the tree in FILE holds, and how it was read."""
    tree = _read(file, reading)
    facts = {
        "vertices": len(tree.vertices),
        "edges": len(tree.edges),
        "total_length": tree.total_length,
        "users": tree.users,
        "facilities": len(tree.facilities),
    }
    if as_json:
        _print(json.dumps({**facts, "notes": tree.notes}, indent=2))
    else:
        _print("\n".join(f"{name.replace('_', ' '):<13}{value:.10g}" for name, value in facts.items()))
    return 0


@commands.command()
@_setting_options
@click.option("--json", "as_json", is_flag=True, help="Print the whole result as JSON.")
@click.option("--html", type=_OUTPUT, metavar="OUT", help="Write a walkthrough that works offline.")
@click.option("--csv", type=_OUTPUT, metavar="OUT", help="Write who goes where.")
@click.option("--graphml", type=_OUTPUT, metavar="OUT", help="Write the tree with its clusters.")
@_reading_options
def solve(file: str, as_json: bool, **options: Any) -> int:
    """Solve r-gathering on the tree in FILE. Ctrl-C ends the run with its best solution."""
    given = {name: value for name in SETTINGS if (value := options.pop(name)) is not None}
    settings = Settings(**given)
    writers = {"html": _handout, "csv": write.result_csv, "graphml": write.result_graphml}
    outputs = [(path, writer) for name, writer in writers.items() if (path := options.pop(name))]
    _check_outputs([path for path, _ in outputs], [file, options["vertices"]])
    if "epsilon" in given and settings.why_not("epsilon"):
        raise InputError(
            f"{settings.variant} by the method {settings.method_used} takes no --epsilon; "
            "only min-max by ptas or textbook does."
        )
    tree = _read(file, options)
    with _stop_on_interrupt() as stop, _progress_line() as progress:
        result = rgather.solve(tree, **given, progress=progress, stop=stop)
    _notes(result.notes)
    try:
        for path, writer in outputs:
            _save(path, writer(result))
    finally:  # A file that cannot be written does not cost the answer, nor a closed pipe the files.
        _print(json.dumps(result.to_dict(), indent=2) if as_json else result.summary())
    return STOPPED if result.status == "stopped" else 0


def _handout(result: Result) -> str:
    from rgather.handout import handout_html

    return handout_html(result)


def _read(file: str, options: dict[str, Any]) -> rgather.Tree:
    tree = rgather.read_tree(file, **options)
    _notes(tree.notes)
    return tree


def _print(text: str) -> None:
    try:
        click.echo(text)
    except BrokenPipeError:
        raise click.exceptions.Exit(CLOSED_PIPE) from None


def _notes(notes: Sequence[str]) -> None:
    for note in notes:
        click.echo(f"Note: {note}", err=True)


def _check_outputs(outputs: Sequence[Path], inputs: Sequence[str | None]) -> None:
    """Refuse before a long run what would fail, or destroy a file, after it."""
    taken = {os.path.realpath(name) for name in inputs if name}
    for path in outputs:
        if not path.parent.is_dir():
            raise InputError(f"Cannot write {path}: there is no folder {path.parent}.")
        if os.path.realpath(path) in taken:
            raise InputError(f"Cannot write {path}: this run already reads or writes that file.")
        taken.add(os.path.realpath(path))


def _save(path: Path, text: str) -> None:
    try:
        path.write_text(text, encoding="utf-8", newline="")
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


@contextmanager
def _stop_on_interrupt() -> Iterator[Callable[[], bool]]:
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
def _progress_line() -> Iterator[Callable[[Progress], None] | None]:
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


def _explain(error: Exception) -> tuple[str, int]:
    """The message and the exit status."""
    if isinstance(error, ReadError) and error.option:
        flag = f"--{error.option.replace('_', '-')}"
        message = str(error).replace(f"the option {error.option} ", f"{flag} ")
        return message if flag in message else f"{message} Use {flag}.", BAD_INPUT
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
