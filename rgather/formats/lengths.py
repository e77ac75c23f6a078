"""Which column of the edges holds their lengths."""

from rgather.errors import InputError
from rgather.formats.decimals import is_numeric
from rgather.formats.ends import Ends
from rgather.formats.names import is_plain_length, named, pairs, squash, tiers
from rgather.formats.reading import NONE, AmbiguousError, ReadOptions, Understood, listed

_UNITS = frozenset({"mm", "cm", "m", "km", "in", "ft", "kft", "yd", "mi"})


def length_column(ends: Ends, options: ReadOptions, understood: Understood) -> str | None:
    """The column's name, or None if every edge is to have length 1."""
    columns = [name for name in ends.table.columns if name not in ends.columns]
    understood.chose("length", None, [*columns, NONE])
    name: str | None
    if options.length == NONE:
        name = None
    elif options.length:
        name = named(options.length, ends.table.columns if options.length.isdigit() else columns, "length")
    else:
        name = _likeliest(ends, columns, understood.notes)
    understood.chose("length", name or NONE, [*columns, NONE])
    if name is not None:
        _check_one_unit(ends, columns)
    return name


def _check_one_unit(ends: Ends, columns: list[str]) -> None:
    """Refuse a table that, as OpenDSS allows, gives its lengths in several units."""
    for name in columns:
        if squash(name) in ("unit", "units", "lengthunit", "lengthunits"):
            units = [squash(str(value)) for value in ends.table.column(name)]
            rows = [row for row, unit in enumerate(units) if unit in _UNITS]
            if other := next((row for row in rows if units[row] != units[rows[0]]), None):
                raise InputError(
                    f"{ends.place(other)} has its length in {units[other]}, and an earlier one in "
                    f"{units[rows[0]]}. Convert the lengths to one unit."
                )


def _likeliest(ends: Ends, columns: list[str], notes: list[str]) -> str | None:
    table = ends.table
    # A column plainly called a length is one even if it holds rubbish, which must then be refused.
    groups = [
        [name for name in group if is_plain_length(name) or len(columns) == 1 or is_numeric(table, name)]
        for group in tiers("length", columns)
    ]
    fitting = next(filter(None, groups), [])
    fitting = [name for name in fitting if name.lower() == "length"] or fitting
    if not fitting and (not table.headed or (len(columns) == 1 and not _ends_are_named(ends))):
        fitting = [name for name in columns if is_numeric(table, name)] or columns[: not table.headed]
    if any(table.column(name) != table.column(fitting[0]) for name in fitting[1:]):
        raise AmbiguousError("Several columns could hold the lengths.", "length", fitting)
    passed = [name for group in groups for name in group if name not in fitting]
    if fitting and (squash(fitting[0]) != "length" or passed):
        rather = f", not from {listed(list(dict.fromkeys(passed)), 3)}" if passed else ""
        notes.append(f"The lengths come from {fitting[0]!r}{rather}.")
    if fitting:
        return fitting[0]
    roles = ("users", "facility", "open_cost", "id")
    free = [name for name in columns[:200] if not any(tiers(role, [name]) for role in roles)]
    if numeric := [name for name in free if is_numeric(table, name)]:
        notes.append(
            f"No column is named as a length. These hold numbers and could be: {listed(numeric, 5)}."
        )
    return None


def _ends_are_named(ends: Ends) -> bool:
    return ends.parental or bool(pairs(ends.columns))
