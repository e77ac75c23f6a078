"""The edges with their lengths, and the repairs of lengths that are missing or negative."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from rgather.formats.base.column_names import squash
from rgather.formats.base.content import BENDS, Content
from rgather.formats.base.decimals import plain_numbers
from rgather.formats.base.durations import seconds
from rgather.formats.base.edge_ends import Ends
from rgather.formats.base.options import NONE, ReadOptions
from rgather.formats.base.refusals import Fault, ReadError
from rgather.formats.base.root_marks import mark_roots, note_placeholders
from rgather.formats.base.understood import ReadNote, Understood
from rgather.formats.building.lengths import length_column
from rgather.model.assemble import make_edges
from rgather.model.cells import NO, CellError, Column, as_number, is_missing
from rgather.model.exact_numbers import NEGLIGIBLE
from rgather.model.node_link import network_edges, read_shape
from rgather.model.parts import Edge

# A number that is not 0, although it may be too small for a float to tell.
_NEGATIVE_EXPONENT = re.compile(r"[0.]*[1-9][\d.]*[eE]-\d+")
_TWO_WAY = NO | {"0", "0.0", "b", "both"}


class EdgeList(NamedTuple):
    """The `edges`, and the `ends` that they came from, with each root marked."""

    ends: Ends
    edges: list[Edge]
    # The length in each root's own row, where there is one. None if the edges have no lengths.
    above_roots: dict[str, float] | None


def read_edges(ends: Ends, content: Content, options: ReadOptions, understood: Understood) -> EdgeList:
    """An edge for each row that is no root's."""
    column = length_column(ends, content, options, understood)
    values = None if column is None else _numbers(ends, column, options, understood)
    _note_one_way(ends, understood)
    if ends.parental and not content.is_network:  # In a network, an edge may end where it starts.
        ends = mark_roots(ends, values, understood)
    if content.vertices is None and not content.own_file:
        note_placeholders(ends, understood)
    rows = [row for row, source in enumerate(ends.sources) if source]
    edge_ends = ends.only(rows)
    if column is None or values is None:
        return EdgeList(ends, _edges(edge_ends, None, content, options, understood), None)

    lengths = Column(column, [values[row] for row in rows], edge_ends.subject)
    lengths = _without_negative(lengths, edge_ends, options, understood)
    lengths = _without_missing(lengths, edge_ends, content, options, understood)
    _note_tiny(lengths, understood)
    above_roots = {
        child: as_number(value)
        for (parent, child), value in zip(ends.pairs, values, strict=True)
        if not parent and as_number(value) > 0
    }
    try:
        return EdgeList(ends, _edges(edge_ends, lengths, content, options, understood), above_roots)
    except CellError as error:
        raise edge_ends.table.refusal(error) from None


def _edges(
    ends: Ends, lengths: Column | None, content: Content, options: ReadOptions, understood: Understood
) -> list[Edge]:
    pairs = ends.pairs
    shapes = ends.table.column(content.shape_key)
    if content.is_network and lengths:
        return network_edges(pairs, lengths, shapes)
    if not content.shape_key:
        return make_edges(pairs, lengths, understood.notes)
    numbers = lengths.lengths() if lengths else [1.0] * len(pairs)
    bends = [tuple(shape or ()) if content.shape_key == BENDS else read_shape(shape) for shape in shapes]
    drawn = [Edge(*pair, length, shape) for pair, length, shape in zip(pairs, numbers, bends, strict=True)]
    if options.network and lengths:
        return _each_course_once(drawn)
    first_drawn = {edge: edge for edge in reversed(drawn)}
    return [first_drawn[edge] for edge in make_edges(pairs, lengths, understood.notes)]


def _each_course_once(edges: Sequence[Edge]) -> list[Edge]:
    """The shorter direction of each street. Two ways round a block both stay, for the houses on them."""
    shortest: dict[frozenset[object], Edge] = {}
    for edge in edges:
        course = frozenset((edge.source, edge.target, *edge.shape))
        if course not in shortest or edge.length < shortest[course].length:
            shortest[course] = edge
    return list(shortest.values())


def _numbers(ends: Ends, column: str, options: ReadOptions, understood: Understood) -> list[Any]:
    """The column's values, in seconds if they are times, and in the open direction of a one-way edge."""
    values = _in_seconds(plain_numbers(ends.table, column, options, understood), column, understood)
    name = squash(column)
    reverse_names = (f"reverse{name}", f"{name}reverse", f"rev{name}", f"{name}rev", f"r{name}")
    reverse = next((other for other in ends.other_columns if squash(other) in reverse_names), None)
    if reverse is None:
        return values
    # pgRouting closes a direction by giving it a negative cost.
    one_way = 0
    for row, backward in enumerate(plain_numbers(ends.table, reverse, options, understood)):
        if as_number(values[row]) < 0 <= as_number(backward):
            values[row] = backward
            one_way += 1
        elif as_number(backward) < 0:
            one_way += 1
    if one_way:
        note = (
            f"One-way edges ({one_way:,}) count as two-way, with the length of the open direction "
            f"from {column!r} or {reverse!r}."
        )
        understood.note(ReadNote.ONE_WAY, note, count=one_way)
    return values


def _in_seconds(values: list[Any], column: str, understood: Understood) -> list[Any]:
    times = {value: seconds(value) for value in values if isinstance(value, str) and ":" in value}
    times = {text: time for text, time in times.items() if time is not None}
    if not times:
        return values
    example = max(times, key=lambda text: times[text] or 0)
    note = f"The times in {column!r} were read in seconds: {example} is {times[example]:,.10g}."
    understood.note(ReadNote.LENGTHS_DERIVED, note, unit="seconds")
    return [times.get(value, value) if isinstance(value, str) else value for value in values]


def _note_one_way(ends: Ends, understood: Understood) -> None:
    column = next((name for name in ends.other_columns if squash(name) in ("oneway", "isoneway")), None)
    if column is None:
        return
    marks = [str(value).lower() for value in ends.table.column(column) if not is_missing(value)]
    # Beside B for both, as in Geofabrik's shapefiles, F is forwards and not false.
    two_way = _TWO_WAY - {"f"} if "b" in marks else _TWO_WAY
    if count := sum(mark not in two_way for mark in marks):
        understood.note(ReadNote.ONE_WAY, f"One-way edges ({count:,}) count as two-way.", count=count)


def _without_negative(lengths: Column, ends: Ends, options: ReadOptions, understood: Understood) -> Column:
    """The lengths with 0 for each negative one, as neighbour joining leaves them."""
    numbers = [as_number(value) for value in lengths.values]
    rows = [row for row, number in enumerate(numbers) if number < 0]
    if not rows:
        return lengths
    extent = f"{len(rows):,}, down to {min(numbers[row] for row in rows):g}"
    if not options.negative_to_zero:
        raise ReadError(
            f"{ends.subject(rows[0])} has {numbers[rows[0]]:g} as its {lengths.name!r}, "
            "but a length must not be negative.",
            kind=Fault.NEGATIVE_LENGTH,
            place=ends.table.place(rows[0]),
            repairs={"negative_to_zero": f"sets each negative length to 0 ({extent})"},
        )
    note = f"Negative lengths were set to 0 ({extent}), so distances change."
    understood.note(ReadNote.REPAIRED, note, option="negative_to_zero", count=len(rows))
    return _with_zeros(lengths, rows)


def _without_missing(
    lengths: Column, ends: Ends, content: Content, options: ReadOptions, understood: Understood
) -> Column:
    rows = [row for row, value in enumerate(lengths.values) if is_missing(value)]
    if not rows:
        return lengths
    extent = f"{len(rows):,} of {len(lengths.values):,}"
    if not options.missing_to_zero:
        raise ReadError(
            f"{ends.subject(rows[0])} has no {lengths.name!r}: the value is missing. Fill it in, or take "
            "the lengths from elsewhere.",
            "length",
            kind=Fault.MISSING_VALUE,
            place=ends.table.place(rows[0]),
            candidates=(content.measured.column, NONE) if content.measured else (),
            repairs={"missing_to_zero": f"sets each missing length to 0 ({extent})"},
        )
    note = f"Missing lengths were set to 0 ({extent}), so trips along those edges come out too short."
    understood.note(ReadNote.REPAIRED, note, option="missing_to_zero", count=len(rows))
    return _with_zeros(lengths, rows)


def _with_zeros(lengths: Column, rows: Sequence[int]) -> Column:
    values = list(lengths.values)
    for row in rows:
        values[row] = 0.0
    return replace(lengths, values=values)


def _note_tiny(lengths: Column, understood: Understood) -> None:
    small = [value for value in lengths.values if as_number(value) < NEGLIGIBLE]
    tiny = [value for value in small if as_number(value) > 0 or _NEGATIVE_EXPONENT.fullmatch(str(value))]
    if tiny:
        note = f"Lengths under {NEGLIGIBLE:g} count as 0 ({len(tiny):,}, such as {tiny[0]})."
        understood.note(ReadNote.TINY_LENGTHS, note, count=len(tiny))
