"""The `rgather` command."""

import io
import json
import os
import re
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NoReturn

import click

import rgather
from rgather.app_folder import APP_FOLDER
from rgather.errors import InfeasibleError, InputError, LimitError, RGatherError
from rgather.formats import ReadError, Reading, ReadOptions, write
from rgather.formats.read import read_file
from rgather.formats.reading import REPAIRS
from rgather.model.result import Result
from rgather.model.settings import DEFAULTS, SETTINGS, Settings
from rgather.terminal import check_outputs, progress_line, save, stop_on_interrupt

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
_NUMBER = re.compile(r"\s*[-+]?[\d.]+\s*")
_OUTPUT = click.Path(dir_okay=False, writable=True, readable=False, path_type=Path)


def _flag(option: str) -> str:
    return f"--{option.replace('_', '-')}"


def _reading_options(but: str = "") -> Callable[[Callable[..., int]], Callable[..., int]]:
    def add(command: Callable[..., int]) -> Callable[..., int]:
        for flag, (metavar, text) in reversed(_READING.items()):
            command = command if flag == but else click.option(flag, metavar=metavar, help=text)(command)
        for flag, text in reversed(_REPAIRS.items()):
            command = click.option(flag, is_flag=True, help=text)(command)
        return command

    return add


def _setting_options(command: Callable[..., int]) -> Callable[..., int]:
    for name, about in reversed(SETTINGS.items()):
        flag = "-r" if name == "r" else _flag(name)
        text = about.help + (f"  [default: {DEFAULTS[name]}]" if DEFAULTS[name] and name != "r" else "")
        form: dict[str, Any] = {"type": about.kind, "metavar": about.metavar}
        if name == "capacity":
            text, form = f"{text} Or the column with each site's own.", {"metavar": "N|COLUMN|none"}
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
@click.argument("file", required=False)
@_reading_options()
def app(host: str, port: int | None, file: str | None, **options: Any) -> int:
    """Start the explorer in the browser, on the tree in FILE if one is given."""
    if file is None and (given := [name for name, value in options.items() if value]):
        raise InputError(f"{_flag(given[0])} is about a FILE, and none is given.")
    reading = None if file is None else _read(file, options)
    from rgather.figures.layout import best_drawing
    from rgather.ui.launch import launch

    if reading is None:
        return launch(host, port)
    return launch(host, port, reading.tree, drawing=best_drawing(reading.tree, reading.understood.format))


@commands.command()
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.argument("file")
@_reading_options()
def info(file: str, as_json: bool, **reading: Any) -> int:
    """Say what the tree in FILE holds, and how it was read."""
    tree = _read(file, reading).tree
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
@click.option("--within", type=float, metavar="D", help="In place of -r: the largest r with no trip over D.")
@click.option("--json", "as_json", is_flag=True, help="Print the whole result as JSON.")
@click.option("--html", type=_OUTPUT, metavar="OUT", help="Write a walkthrough that works offline.")
@click.option("--csv", type=_OUTPUT, metavar="OUT", help="Write who goes where.")
@click.option("--sites-csv", type=_OUTPUT, metavar="OUT", help="Write a row for each open site.")
@click.option("--xlsx", type=_OUTPUT, metavar="OUT", help="Write both tables as an Excel workbook.")
@click.option("--graphml", type=_OUTPUT, metavar="OUT", help="Write the tree with its clusters.")
@click.argument("file")
@_reading_options(but="--capacity")
def solve(file: str, as_json: bool, within: float | None, **options: Any) -> int:
    """Solve r-gathering on the tree in FILE, or sample:NAME. Ctrl-C ends the run with its best solution."""
    given = _settings(options, within)
    outputs = [(path, writer) for name, writer in _WRITERS.items() if (path := options.pop(name))]
    check_outputs([path for path, _ in outputs], [file, options["vertices"]])
    tree = _read(file, options).tree
    with stop_on_interrupt() as stop, progress_line() as progress:
        if within is None:
            result = rgather.solve(tree, **given, progress=progress, stop=stop)
        else:
            result = rgather.largest_r(tree, within, **given, progress=progress, stop=stop)
    _notes(result.notes)
    try:
        for path, writer in outputs:
            save(path, writer(result))
    finally:  # A file that cannot be written does not cost the answer, nor a closed pipe the files.
        _print(json.dumps(result.to_dict(), indent=2) if as_json else result.summary())
    return STOPPED if result.status == "stopped" else 0


def _settings(options: dict[str, Any], within: float | None) -> dict[str, Any]:
    """Take the solver's settings out of the options, and check them. A column of capacities stays."""
    given = {name: value for name in SETTINGS if (value := options.pop(name)) is not None}
    if ("r" in given) == (within is not None):
        raise InputError("Give either -r N, or --within D to find the largest r.")
    if (capacity := given.pop("capacity", None)) and _NUMBER.fullmatch(capacity):
        given["capacity"] = int(capacity) if capacity.strip().isdecimal() and len(capacity) < 99 else capacity
    else:
        options["capacity"] = capacity
    settings = Settings(**given)
    if "epsilon" in given and within is not None:
        raise InputError("--within is exact, and takes no --epsilon.")
    if "epsilon" in given and settings.why_not("epsilon"):
        raise InputError(
            f"{settings.variant} by the method {settings.method_used} takes no --epsilon; "
            "only min-max by ptas or textbook does."
        )
    return given


def _handout(result: Result) -> bytes:
    from rgather.handout import handout_html

    return handout_html(result).encode()


_WRITERS: dict[str, Callable[[Result], bytes]] = {
    "html": _handout,
    "csv": lambda result: write.csv_bytes(write.result_csv(result)),
    "sites_csv": lambda result: write.csv_bytes(write.sites_csv(result)),
    "xlsx": write.result_xlsx,
    "graphml": lambda result: write.result_graphml(result).encode(),
}


def _read(file: str, options: dict[str, Any]) -> Reading:
    if file.startswith(_SAMPLE) and not os.path.lexists(file):
        rgather.sample(name := file.removeprefix(_SAMPLE))  # An unknown name's error lists them all.
        file = str(APP_FOLDER / "sample_trees" / f"{name}.json")
    vertices = options.pop("vertices")
    reading = read_file(file, ReadOptions(**options), vertices)
    _notes(reading.tree.notes)
    return reading


def _print(text: str) -> None:
    try:
        click.echo(text)
    except BrokenPipeError:
        raise click.exceptions.Exit(CLOSED_PIPE) from None


def _notes(notes: Sequence[str]) -> None:
    for note in notes:
        click.echo(f"Note: {note}", err=True)


def _explain(error: Exception) -> tuple[str, int]:
    """The message and the exit status."""
    if isinstance(error, ReadError) and error.option:
        flag, message = _flag(error.option), str(error)
        for option in (error.option, *REPAIRS):
            message = re.sub(f"[Tt]he option {option} ", f"{_flag(option)} ", message)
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
