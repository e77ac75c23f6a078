"""Which column of a second table names the tree's vertices."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import chain
from unicodedata import normalize

from rgather.formats.base.column_names import TOTALS, is_quantity, is_vertex_word, named, named_as, squash
from rgather.formats.base.content import FileTable
from rgather.formats.base.decimals import is_numeric
from rgather.formats.base.edge_ends import id_column, without_point_zero
from rgather.formats.base.options import ROW_NUMBER, ReadOptions
from rgather.formats.base.refusals import AmbiguousError, Fault, ReadError, listed
from rgather.formats.base.understood import ReadNote, Understood
from rgather.formats.building.sources import Origin, Source
from rgather.formats.building.spellings import spelling
from rgather.formats.graphs.gml import NUMBER_COLUMN
from rgather.model.cells import as_text

# From a name by which a vertex may go, to its id.
Naming = Mapping[str, str]

# Columns that hold small numbers, and are about something else than a place.
_ATTRIBUTE = re.compile(
    r".*(?:group|class|type|kind|category|cluster|community|level|rank|floors?|rooms|size|score|priority"
    r"|rating|count|degree|grade|status|phases?|children|adults|members|beds|cars|storeys|years?|month)|age"
)
_PLACE = re.compile(
    r"at|.*(?:node|vertex|bus|junction|station|stop|point|manhole|near|nearest|place|site|location|town|village|zone"
    r"|id)(?:no|nr|number)?"
)


def namings_of(ids: Sequence[str], sources: Sequence[Source]) -> list[Naming]:
    """The ways in which a second table may name the vertices: by id, or by labels that do not repeat."""
    namings: list[Naming] = [{name: name for name in ids}]
    if any("_" in name for name in ids):  # Newick writes a space as an underscore.
        namings.append({name.replace("_", " "): name for name in ids})
    if not all(map(str.isascii, ids)):  # macOS stores an accent apart from its letter.
        namings += [{normalize(form, name): name for name in ids} for form in ("NFC", "NFD")]
    for source in sources:
        if source.origin is not Origin.EDGES:
            namings += _namings_by_label(source)
    return namings


def _namings_by_label(source: Source) -> list[Naming]:
    columns = [*chain.from_iterable(named_as("label", source.columns)), NUMBER_COLUMN, "id (data)", "id"]
    namings: list[Naming] = []
    for column in columns:
        if column in source.columns:
            rows = zip(id_column(source.table, column), source.owners, strict=True)
            labelled = [(label, owner) for label, owner in rows if label]
            naming = dict(labelled)
            if len(naming) == len(labelled):
                namings.append(naming)
    return namings


def join(table: FileTable, namings: Sequence[Naming], options: ReadOptions, understood: Understood) -> Source:
    """Join on the column with the most distinct values that name vertices, under any of the `namings`."""
    ids_by_row = _ids_by_row(table, namings[0])
    offered = [*table.columns, ROW_NUMBER] if ids_by_row else list(table.columns)
    understood.chose("vertex_id", None, offered)
    if options.vertex_id == ROW_NUMBER and ids_by_row:
        understood.chose("vertex_id", ROW_NUMBER, offered)
        return Source(table, ids_by_row, table.columns, Origin.JOINED)

    values = _distinct_values(table)
    if options.merge_spellings:
        namings = [*namings, *(_with_other_spellings(naming, values) for naming in namings)]
    columns = _eligible(table, options)
    best_naming = {
        column: max(namings, key=lambda naming: _count_named(values[column], naming)) for column in columns
    }
    counts = {column: _count_named(values[column], best_naming[column]) for column in columns}
    most = max(counts.values(), default=0)
    if not most:
        where = f"The column {columns[0]!r}" if options.vertex_id else "The table of vertices"
        reason = f"{where} names no vertex of the tree, such as {listed(list(namings[0])[:3])}."
        candidates = [ROW_NUMBER] if ids_by_row else []
        raise ReadError(reason, "vertex_id", kind=Fault.UNKNOWN_VERTEX, candidates=candidates)
    tied = [column for column in columns if counts[column] == most]
    fitting = [column for column in columns if 2 * counts[column] > len(values[column])]
    key = _key(table, tied, fitting)
    if not options.vertex_id and table.headed:
        _check_no_chance_match(table, key, counts, has_row_for_each=bool(ids_by_row))

    table.check_calculated(key)
    understood.chose("vertex_id", key, offered)
    if not options.vertex_id:
        found = "1 vertex" if most == 1 else f"{most:,} vertices"
        note = f"The table of vertices is joined on {key!r}, which names {found}."
        understood.note(ReadNote.COLUMN_CHOSEN, note, option="vertex_id", column=key)
    return _joined_on(table, key, best_naming[key], understood)


def _joined_on(table: FileTable, key: str, naming: Naming, understood: Understood) -> Source:
    names = id_column(table, key)
    if naming.keys().isdisjoint(names):
        names = without_point_zero(names)
    if names[-1] not in naming and squash(names[-1]) in TOTALS:
        total = names.pop()
        understood.note(
            ReadNote.ROWS_SKIPPED, f"The last row of the table of vertices, {total!r}, was skipped."
        )
        table = table.only(range(len(names)))
    owners = [naming.get(name, name) for name in names]
    return Source(table, owners, [name for name in table.columns if name != key], Origin.JOINED)


def _ids_by_row(table: FileTable, ids: Collection[str]) -> list[str]:
    """The vertex of each row, if the ids count the rows from 0 or from 1, as networkD3's do."""
    for start in (0, 1):
        if len(ids) == len(table.rows) and all(str(start + row) in ids for row in range(len(ids))):
            return [str(start + row) for row in range(len(ids))]
    return []


def _distinct_values(table: FileTable) -> dict[str, set[str]]:
    values: dict[str, set[str]] = defaultdict(set)
    for row in table.rows:
        for column, value in row.items():
            values[column].add(value if type(value) is str else as_text(value) or "")
    return values


def _with_other_spellings(naming: Naming, values: Mapping[str, set[str]]) -> Naming:
    by_spelling = {spelling(name): vertex for name, vertex in naming.items()}
    spellings = {text: spelling(text) for text in chain.from_iterable(values.values())}
    others = {text: by_spelling[plain] for text, plain in spellings.items() if plain in by_spelling}
    return {**others, **naming}


def _eligible(table: FileTable, options: ReadOptions) -> list[str]:
    """The columns that may be the key. Counts of users can look like numbered vertices, and are none."""
    if options.vertex_id:
        return [named(options.vertex_id, table.columns, "vertex_id")]
    asked = {squash(name) for name in (options.users, options.facilities, options.open_cost) if name}
    amounts = {name for name in table.columns if is_quantity(name) or squash(name) in asked}
    free = [name for name in table.columns if name not in amounts or not is_numeric(table, name)]
    return free or list(table.columns)


def _count_named(values: set[str], naming: Collection[str]) -> int:
    as_given = sum(value in naming for value in values)
    return as_given or sum(value in naming for value in without_point_zero(list(values)))


def _key(table: FileTable, tied: list[str], fitting: list[str]) -> str:
    """One of the columns that name the most vertices. In the `fitting` ones, most values name a vertex."""
    tied = next(iter(named_as("id", tied)), tied)
    first = id_column(table, tied[0])
    # Loads numbered 1, 2, 3 name more vertices than their column "bus" does, if two of them share a bus.
    may_be_chance = are_row_numbers(first) or _is_any_number(table, tied[0])
    if may_be_chance and not is_vertex_word(tied[0]):
        tied = [*tied, *(name for name in fitting if is_vertex_word(name) and name not in tied)]
    if table.headed and any(id_column(table, name) != first for name in tied[1:]):
        raise AmbiguousError("Which column of the table of vertices names the vertex?", "vertex_id", tied)
    return tied[0]


def are_row_numbers(names: Sequence[str]) -> bool:
    """Whether they run 1, 2, 3, or so from 0."""
    return any(all(name == str(number) for number, name in enumerate(names, start)) for start in (0, 1))


def _is_any_number(table: FileTable, column: str) -> bool:
    """Whether the column holds numbers, under a name that speaks of no id and no place."""
    return not named_as("id", [column]) and not _PLACE.fullmatch(squash(column)) and is_numeric(table, column)


def _check_no_chance_match(
    table: FileTable, key: str, counts: Mapping[str, int], has_row_for_each: bool
) -> None:
    """Ask about a key of numbers, if its name speaks of no place and a column of names matches nothing."""
    if not _is_any_number(table, key):
        return
    unmatched = [column for column, count in counts.items() if not count and not is_numeric(table, column)]
    could_be_in_order = has_row_for_each and counts[key] < len(table.rows)
    if not unmatched or not (could_be_in_order or _ATTRIBUTE.fullmatch(squash(key))):
        return
    question = (
        f"Only the numbers in {key!r} match vertices, perhaps by chance. Do they name each row's vertex"
    )
    if has_row_for_each:
        raise AmbiguousError(f"{question}, or does the row number?", "vertex_id", [ROW_NUMBER, key])
    raise AmbiguousError(f"{question}?", "vertex_id", [key])
