"""A value in each row of a table, and from those one at each vertex, which may have several rows or none."""

from collections.abc import Sequence
from typing import Any

from rgather.formats.base.column_names import named
from rgather.formats.base.content import FileTable
from rgather.formats.base.decimals import plain_numbers
from rgather.formats.base.edge_ends import id_column
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.refusals import AmbiguousError, Fault, ReadError
from rgather.formats.base.understood import ReadNote, Understood
from rgather.formats.building.scaled_users import check_whole, scaled
from rgather.formats.building.sources import Origin, Source
from rgather.formats.building.spellings import spelling
from rgather.model.assemble import ATTRIBUTES
from rgather.model.cells import CellError, Column, is_missing

# What a vertex without a row has. For any other role it has None.
EMPTY = {"users": 0, "facility": False, "open_cost": 0.0}
_MOST_OFFERED = 20


def read_column(
    role: str, name: str, source: Source, options: ReadOptions, understood: Understood
) -> Sequence[Any]:
    """The role's value in each row, from this column."""
    table = source.table
    is_scaled = role == "users" and bool(options.scale_users)
    if role == "label":
        table.check_calculated(name)
        values = table.column(name)
    else:
        whole = role in ("users", "capacity") and not is_scaled
        values = plain_numbers(table, name, options, understood, whole)
    if role in ("users", "open_cost") and source.origin is not Origin.POINTS:
        words = [value for value in values if isinstance(value, str) and is_missing(value)]
        if words:
            understood.note(ReadNote.VALUES_READ_AS, f"In {name!r}, {words[0]!r} was read as 0.")
    column = Column(name, values, source.subject)
    if is_scaled:
        column = scaled(column, options, understood)
    elif role == "users":
        check_whole(column, table)
    try:
        return ATTRIBUTES[role](column)
    except CellError as error:
        raise table.refusal(error) from None


def marked_rows(mark: str, table: FileTable) -> list[bool]:
    """For each row, whether it fits a value of the option `facilities` such as "kind=school|hall"."""
    wanted, _, values = mark.partition("=")
    name = named(wanted, table.columns, "facilities")
    cells = id_column(table, name)
    kinds = {value.strip().casefold() for value in values.split("|")}
    if kinds.isdisjoint(map(str.casefold, cells)):
        candidates = [f"{name}={cell}" for cell in dict.fromkeys(cells) if cell][:_MOST_OFFERED]
        reason = f"No row has {values!r} as its {name!r}."
        raise AmbiguousError(reason, "facilities", candidates, kind=Fault.BAD_OPTION)
    return [cell.casefold() in kinds for cell in cells]


def values_by_vertex(
    role: str,
    source: Source,
    values: Sequence[Any],
    ids: Sequence[str],
    options: ReadOptions,
    understood: Understood,
) -> list[Any]:
    """The role's value at each of the `ids`."""
    if role in ("users", "facility"):
        account_for_unmatched(role, source, values, ids, options, understood)
    by_vertex: dict[str, Any] = {}
    repeated = None
    for row, (owner, value) in enumerate(zip(source.owners, values, strict=True)):
        if by_vertex.get(owner) is None:
            by_vertex[owner] = value
        else:
            by_vertex[owner] = _combined(role, by_vertex[owner], value, source, row)
            repeated = owner
    if repeated is not None and role == "users":
        note = f"A vertex with several rows, such as {repeated!r}, has the users of them all."
        understood.note(ReadNote.ROWS_ADDED_UP, note)
    return [by_vertex.get(vertex, EMPTY.get(role)) for vertex in ids]


def _combined(role: str, earlier: Any, value: Any, source: Source, row: int) -> Any:
    """The value of a vertex that has one from an `earlier` row too."""
    if source.origin is Origin.OWN and (role in ("users", "facility") or value != earlier):
        fault = "describes a vertex that an earlier row describes"
    elif role == "open_cost" and value and earlier not in (0, value):
        fault = "has another opening cost than an earlier row"
    elif role == "capacity" and value not in (None, earlier):
        fault = "has another capacity than an earlier row"
    elif role == "capacity":
        return earlier
    elif role == "users":
        return earlier + value
    else:
        return earlier or value
    raise ReadError(
        f"{source.subject(row)} {fault}.", kind=Fault.REPEATED_VERTEX, place=source.table.place(row)
    )


def account_for_unmatched(
    role: str,
    source: Source,
    values: Sequence[Any],
    ids: Sequence[str],
    options: ReadOptions,
    understood: Understood,
) -> None:
    """Refuse rows that would lose users or a facility because they name no vertex, or say what was lost."""
    known = set(ids)
    rows = [row for row, owner in enumerate(source.owners) if owner not in known and values[row]]
    if not rows:
        return
    lost = sum(values[row] for row in rows)
    what = "Users" if role == "users" else "Candidate facilities"
    if options.skip_unmatched:
        note = f"{what} in rows that name no vertex were left out ({lost:,} of {sum(values):,})."
        understood.note(ReadNote.REPAIRED, note, option="skip_unmatched", count=lost)
    elif options.largest_piece:
        note = f"{what} outside the largest piece were left out ({lost:,})."
        understood.note(ReadNote.REPAIRED, note, option="largest_piece", count=lost)
    else:
        raise _refusal(role, source, rows, ids)


def _refusal(role: str, source: Source, rows: Sequence[int], ids: Sequence[str]) -> ReadError:
    first = rows[0]
    has = "users" if role == "users" else "a facility"
    reason = f"{source.subject(first)} has {has}, but is not connected: no edge names that vertex."
    repairs = {"skip_unmatched": f"leaves out such rows ({len(rows):,} of {len(source.owners):,})"}
    by_spelling = {spelling(vertex): vertex for vertex in ids}
    twin = by_spelling.get(spelling(source.owners[first]))
    if twin and source.origin is Origin.JOINED:
        reason += f" It and {twin!r} differ only in spelling."
        repairs = {"merge_spellings": "takes such ids as one vertex"} | repairs
    place = source.table.place(first)
    return ReadError(
        reason, kind=Fault.UNKNOWN_VERTEX, place=place, repairs=repairs, vertex=source.owners[first]
    )
