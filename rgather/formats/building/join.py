"""Which column of a second table names the tree's vertices."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from rgather.formats.base.column_names import TOTALS, is_quantity, is_vertex_word, named, squash, tiers
from rgather.formats.base.content import FileTable
from rgather.formats.base.decimals import is_numeric
from rgather.formats.base.edge_ends import id_column, without_point_zero
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.refusals import AmbiguousError, ReadError, listed
from rgather.formats.base.understood import ReadNote, Understood
from rgather.formats.building.vertex_data import Source
from rgather.model.cells import as_text


def join(
    table: FileTable, namings: Sequence[Mapping[str, str]], options: ReadOptions, understood: Understood
) -> Source:
    """Join on the column with the most distinct values that name vertices, under any of the `namings`."""
    understood.chose("vertex_id", None, table.columns)
    values: dict[str, set[str]] = defaultdict(set)
    for row in table.rows:
        for name, value in row.items():
            values[name].add(value if type(value) is str else as_text(value) or "")
    columns = _eligible(table, options)
    counts = {name: [_count_named(values[name], naming) for naming in namings] for name in columns}
    most = max(map(max, counts.values()), default=0)
    if not most:
        where = f"The column {columns[0]!r}" if options.vertex_id else "The table of vertices"
        examples = listed(list(namings[0])[:3])
        raise ReadError(f"{where} names no vertex of the tree, such as {examples}.", "vertex_id")
    complete = [name for name in columns if max(counts[name]) == len(values[name]) > 0]
    key = _key(table, [name for name in columns if max(counts[name]) == most], complete)
    table.check_calculated(key)
    naming = namings[counts[key].index(most)]
    understood.chose("vertex_id", key, table.columns)
    if not options.vertex_id:
        found = "1 vertex" if most == 1 else f"{most:,} vertices"
        understood.note(
            ReadNote.COLUMN_CHOSEN, f"The table of vertices is joined on {key!r}, which names {found}."
        )
    names = id_column(table, key)
    names = without_point_zero(names) if values[key].isdisjoint(naming) else names
    if names[-1] not in naming and squash(names[-1]) in TOTALS:
        understood.note(
            ReadNote.ROWS_SKIPPED, f"The last row of the table of vertices, {names.pop()!r}, was skipped."
        )
        table = replace(table, rows=table.rows[:-1])
    return Source(
        table, [naming.get(name, name) for name in names], [c for c in table.columns if c != key], "joined"
    )


def _eligible(table: FileTable, options: ReadOptions) -> list[str]:
    """The columns that may be the key. Counts of users can look like numbered vertices, and are none."""
    if options.vertex_id:
        return [named(options.vertex_id, table.columns, "vertex_id")]
    asked = {squash(name) for name in (options.users, options.facilities, options.open_cost) if name}
    amounts = {name for name in table.columns if is_quantity(name) or squash(name) in asked}
    free = [name for name in table.columns if name not in amounts or not is_numeric(table, name)]
    return free or list(table.columns)


def _count_named(values: set[str], naming: Collection[str]) -> int:
    return sum(value in naming for value in values) or sum(
        value in naming for value in without_point_zero(list(values))
    )


def _key(table: FileTable, tied: list[str], complete: list[str]) -> str:
    """One of the columns that name the most vertices. In the `complete` ones, every value names a vertex."""
    tied = next(iter(tiers("id", tied)), tied)
    first = id_column(table, tied[0])
    # Loads numbered 1, 2, 3 name more vertices than their column "bus" does, if two of them share a bus.
    if not is_vertex_word(tied[0]) and _counts_rows(first):
        tied = [*tied, *(name for name in complete if is_vertex_word(name) and name not in tied)]
    if table.headed and any(id_column(table, name) != first for name in tied[1:]):
        raise AmbiguousError("Which column of the table of vertices names the vertex?", "vertex_id", tied)
    return tied[0]


def _counts_rows(names: Sequence[str]) -> bool:
    return any(all(name == str(n) for n, name in enumerate(names, start)) for start in (0, 1))
