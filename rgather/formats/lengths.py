"""Which column of the edges holds their lengths."""

from rgather.formats.decimals import is_numeric
from rgather.formats.ends import Ends
from rgather.formats.names import is_plain_length, named, pairs, squash, tiers
from rgather.formats.reading import NONE, AmbiguousError, ReadOptions, Understood, listed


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
    return name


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
    if not fitting:
        roles = {
            name
            for role in ("users", "facility", "open_cost", "id")
            for g in tiers(role, columns)
            for name in g
        }
        if numeric := [name for name in columns[:200] if name not in roles and is_numeric(table, name)]:
            notes.append(
                f"No column is named as a length. These hold numbers and could be: {listed(numeric, 5)}."
            )
    return fitting[0] if fitting else None


def _ends_are_named(ends: Ends) -> bool:
    return ends.parental or bool(pairs(ends.columns))
