"""`rgather solve`."""

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

import rgather
from rgather.cli.reading import input_files, read_input, reading_options
from rgather.cli.saving import OUTPUT_PATH, check_outputs, save
from rgather.cli.statuses import STOPPED
from rgather.cli.terminal import (
    flag_of,
    print_notes,
    print_out,
    progress_line,
    stop_on_interrupt,
)
from rgather.errors import InputError
from rgather.exports import records
from rgather.exports.files import EXPORTS
from rgather.formats.write import csv_bytes
from rgather.model.settings import DEFAULTS, SETTINGS, Settings

_NUMBER = re.compile(r"\s*[-+]?[\d.]+\s*")
_WHOLE_NUMBER = re.compile(r"\s*\d{1,99}\s*")


def _setting_options(command: Callable[..., int]) -> Callable[..., int]:
    for name in reversed(SETTINGS):
        command = _setting_option(name)(command)
    return command


def _setting_option(name: str) -> Callable[[Callable[..., int]], Callable[..., int]]:
    """The flag for one setting. It has no default of its own, so that we can tell what was given."""
    setting = SETTINGS[name]
    flag = flag_of(name)
    if name == "r":
        return click.option("-r", type=int, metavar=setting.metavar, help=setting.help)
    if name == "capacity":
        text = f"{setting.help} Or the column with each site's own."
        return click.option(flag, metavar="N|COLUMN|none", help=text)
    text = setting.help
    if DEFAULTS[name]:
        text += f"  [default: {DEFAULTS[name]}]"
    if setting.kind is bool:
        return click.option(f"{flag}/{flag_of('no_' + name)}", default=None, help=text)
    if setting.kind is tuple:
        return click.option(flag, multiple=True, metavar=setting.metavar, help=text)
    return click.option(flag, type=setting.kind, metavar=setting.metavar, help=text)


def _output_options(command: Callable[..., int]) -> Callable[..., int]:
    for name, export in reversed(EXPORTS.items()):
        command = click.option(flag_of(name), type=OUTPUT_PATH, metavar="OUT", help=export.help)(command)
    return command


@click.command()
@_setting_options
@click.option("--within", type=float, metavar="D", help="In place of -r: the largest r with no trip over D.")
@click.option("--json", "as_json", is_flag=True, help="Print the whole result as JSON.")
@_output_options
@click.option(
    "--records",
    "records_path",
    type=OUTPUT_PATH,
    metavar="OUT",
    help="Write the households' rows, each with its site and distance.",
)
@click.argument("file")
@reading_options(but="--capacity")
def solve(file: str, as_json: bool, within: float | None, records_path: Path | None, **options: Any) -> int:
    """Solve r-gathering on the tree in FILE, or sample:NAME. Ctrl-C ends the run with its best solution."""
    given = _settings(options, within)
    outputs = {name: path for name in EXPORTS if (path := options.pop(name))}
    check_outputs([path for path in (*outputs.values(), records_path) if path], input_files(file, options))
    reading = read_input(file, options)
    tree = reading.graph
    if records_path and reading.households is None:
        raise InputError(f"--records needs {records.NEEDS}.")
    for name in outputs:
        if not EXPORTS[name].suits(tree):
            raise InputError(f"{flag_of(name)} needs {EXPORTS[name].needs}.")
    with stop_on_interrupt() as stop, progress_line() as progress:
        if within is None:
            result = rgather.solve(tree, **given, progress=progress, stop=stop)
        else:
            result = rgather.largest_r(tree, within, **given, progress=progress, stop=stop)
    print_notes(result.notes)
    try:
        for name, path in outputs.items():
            save(path, EXPORTS[name].content(result))
        if records_path:
            save(records_path, csv_bytes(records.result_records(result, reading.households)))
    finally:  # A file that cannot be written does not cost the answer, nor a closed pipe the files.
        print_out(json.dumps(result.to_dict(), indent=2) if as_json else result.summary())
    return STOPPED if result.status == "stopped" else 0


def _settings(options: dict[str, Any], within: float | None) -> dict[str, Any]:
    """Take the solver's settings out of the options, and check them. A column of capacities stays."""
    given = {name: value for name in SETTINGS if (value := options.pop(name)) is not None}
    if ("r" in given) == (within is not None):
        raise InputError("Give either -r N, or --within D to find the largest r.")
    capacity = given.get("capacity")
    if capacity is None or not _NUMBER.fullmatch(capacity):
        options["capacity"] = given.pop("capacity", None)
    elif _WHOLE_NUMBER.fullmatch(capacity):
        given["capacity"] = int(capacity)
    settings = Settings(**given)
    if "epsilon" in given and within is not None:
        raise InputError("--within is exact, and takes no --epsilon.")
    if "epsilon" in given and settings.why_not("epsilon"):
        raise InputError(
            f"{settings.variant} by the method {settings.method_used} takes no --epsilon; "
            "only min-max by ptas or textbook does."
        )
    return given
