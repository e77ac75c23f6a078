"""`rgather anonymise`."""

from collections.abc import Hashable, Sequence
from pathlib import Path

import click

from rgather.anonymity.records import load, read_records, records_csv
from rgather.anonymity.release import NOT_HIDDEN, release_within
from rgather.cli.saving import OUTPUT_PATH, check_outputs, save
from rgather.cli.terminal import print_notes, print_out, progress_line
from rgather.errors import InputError
from rgather.solvers.budget import Budget


@click.command()
@click.argument("data")
@click.option("-k", type=int, required=True, metavar="K", help="The fewest records that may look alike.")
@click.option(
    "--hierarchy",
    "choices",
    multiple=True,
    required=True,
    metavar="COLUMN=FILE",
    help="A column to treat, and a file, ranges, ranges:WIDTH, prefixes or flat. Repeat for several.",
)
@click.option("--csv", "output", type=OUTPUT_PATH, metavar="OUT", help="Write the records.")
@click.option("--seed", type=int, default=0, help="Chooses which records climb, where only some must.")
@click.option("--encoding", metavar="NAME", help="The encoding of DATA, such as cp1250.")
@click.argument("more_choices", nargs=-1, metavar="")
def anonymise(
    data: str,
    k: int,
    choices: tuple[str, ...],
    more_choices: tuple[str, ...],
    output: Path | None,
    seed: int,
    encoding: str | None,
) -> int:
    """Make the records in DATA k-anonymous, by publishing broader values where they would stand out."""
    hierarchies = _hierarchies([*choices, *more_choices])
    check_outputs([output] if output else [], [data, *hierarchies.values()])
    records = read_records(load(Path(data)), Path(data).name, encoding)
    print_notes(records.notes)
    with progress_line() as progress:
        release = release_within(records.frame, hierarchies, k, seed, Budget(progress=progress))
    if output:
        save(output, records_csv(release.records, records.delimiter))
    else:
        print_notes(["Nothing was written. Add --csv OUT for the records."])
    print_out(release.summary())
    print_notes([NOT_HIDDEN])
    return 0


def _hierarchies(choices: Sequence[str]) -> dict[Hashable, str]:
    hierarchies: dict[Hashable, str] = {}
    for choice in choices:
        column, _, source = choice.partition("=")
        if not column or not source:
            raise InputError(f"--hierarchy needs COLUMN=FILE, such as age=ranges, not {choice!r}.")
        if column in hierarchies:
            raise InputError(f"--hierarchy names the column {column!r} twice.")
        hierarchies[column] = source
    return hierarchies
