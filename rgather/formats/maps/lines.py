"""The graph that a map's features draw: lines are edges, and points describe the vertices where they lie."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from rgather.formats.base.column_names import end_pairs, is_people, named, named_as, squash
from rgather.formats.base.content import BENDS, Content, FileTable, Measured, Point, Record, Records
from rgather.formats.base.decimals import plain_numbers
from rgather.formats.base.edge_ends import count_pieces, id_column
from rgather.formats.base.limits import check_rows, check_values
from rgather.formats.base.options import NONE, ReadOptions
from rgather.formats.base.refusals import AmbiguousError, Fault, Place, ReadError
from rgather.formats.base.understood import ReadNote, Understood
from rgather.formats.maps.layer import MOST_DEGREES, Feature, Layer, table_of_points
from rgather.formats.maps.ruler import Ruler, flat_length
from rgather.formats.maps.stretches import (
    Stretch,
    cut,
    joined,
    shared_points,
    snap_to_offer,
    tips_of,
    with_gaps_closed,
)
from rgather.model.cells import as_number, as_text

# The column of lengths that were measured along the lines.
MEASURED = "geometry"
_MOST_PAIRS = 5
_SAMPLE = 20


class _Drawing(NamedTuple):
    """The edges' records, and the place of each vertex by its id."""

    edges: list[Record]
    places: dict[str, Point]


def layer_content(layer: Layer, options: ReadOptions, understood: Understood) -> Content:
    """The lines, joined by the properties that name their ends, or else where they meet."""
    ruler = Ruler.of(layer.crs, [point for line in layer.lines for part in line.parts for point in part])
    table = replace(FileTable.of([line.about for line in layer.lines]), decimal=layer.decimal)
    lines = [line._replace(about=row) for line, row in zip(layer.lines, table.rows, strict=True)]
    stops = {ruler.key(point.parts[0][0]) for point in layer.points}
    crossings = shared_points(lines, ruler) if options.network else set()
    stretches = cut(lines, ruler, stops | crossings)
    if options.snap:
        understood.chose("snap", str(options.snap), ())
    find_snap = None
    if columns := _end_columns(table, tips_of(stretches, ruler), options, understood):
        edges, places = _by_properties(lines, table, columns, ruler)
        note = f"The lines are joined by {columns[0]!r} and {columns[1]!r}."
    else:
        stretches = with_gaps_closed(joined(stretches, stops, ruler), ruler, options, understood)
        find_snap = partial(snap_to_offer, stretches, ruler)
        edges, places = _by_position(stretches, _whole_lengths(lines, table, options), ruler)
        note = "The lines are joined where their ends meet."
        splits = len(stretches) - sum(len(line.parts) for line in lines)
        if splits > 0:
            note += f" Lines were split where another meets them or a point lies ({splits:,})."
    understood.note(ReadNote.LINES_JOINED, note)

    content = Content.of(edges, [{"id": name, "x": x, "y": y} for name, (x, y) in places.items()])
    usable = tuple(name for name in content.edges.columns if not _is_in_degrees(name, lines, ruler))
    return replace(
        content,
        edges=replace(content.edges, columns=usable, decimal=layer.decimal),
        measured=Measured(MEASURED, f"The lengths were measured along the lines, {ruler.how}."),
        records=_point_records(layer.points, places, ruler, options),
        crs=ruler.crs,
        shape_key=BENDS,
        places=places,
        find_snap=find_snap,
    )


def _end_columns(
    table: FileTable, drawn: Sequence[tuple[Point, Point]], options: ReadOptions, understood: Understood
) -> tuple[str, str] | None:
    """The properties that name the ends, or None to join the lines by their places."""
    offered = [NONE, *table.columns]
    columns = None
    if not options.source:
        columns = _likeliest_end_columns(table, drawn)
    elif options.source != NONE:
        source = named(options.source, table.columns, "source")
        understood.chose("source", source, offered)  # So that it is kept if the target is asked for.
        columns = source, _target_column(table, source, options)
    source, target = columns or (NONE, NONE)
    understood.chose("source", source, offered)
    if columns or options.target == NONE:
        understood.chose("target", target, table.columns)
    return columns


def _target_column(table: FileTable, source: str, options: ReadOptions) -> str:
    if options.target and options.target != NONE:
        return named(options.target, table.columns, "target")
    partners = [
        name
        for first, second, _ in end_pairs(table.columns)
        if source in (first, second)
        for name in (first, second)
    ]
    others = [name for name in partners or table.columns if name != source]
    if len(others) != 1:
        raise AmbiguousError("Which property holds the other end of each line?", "target", others)
    return others[0]


def _likeliest_end_columns(table: FileTable, drawn: Sequence[tuple[Point, Point]]) -> tuple[str, str] | None:
    """A pair of properties that joins the lines at least as well as their places do."""
    surest_first = sorted(end_pairs(table.columns), key=lambda pair: not pair.sure)
    for source, target, _ in surest_first[:_MOST_PAIRS]:
        ends = list(zip(id_column(table, source), id_column(table, target), strict=True))
        # The two termini of a whole route are often on each of its lines.
        are_distinct = len(set(ends)) >= min(len(ends), len(set(drawn)))
        if all(map(all, ends)) and are_distinct and count_pieces(ends) <= count_pieces(drawn):
            return source, target
    return None


def _by_properties(
    lines: Sequence[Feature], table: FileTable, columns: tuple[str, str], ruler: Ruler
) -> _Drawing:
    ends = list(zip(id_column(table, columns[0]), id_column(table, columns[1]), strict=True))
    courses = [[point for part in line.parts for point in part] for line in lines]
    drawing = _Drawing([], voted_places(ends, courses, ruler))
    for line, (source, target), course in zip(lines, ends, courses, strict=True):
        if not source or not target:
            place = Place("feature", line.number)
            reason = f"{place} has no {columns[1] if source else columns[0]!r}: an edge needs two ends."
            raise ReadError(reason, kind=Fault.MISSING_VALUE, place=place)
        if runs_backwards(course, drawing.places[source], drawing.places[target]):
            course.reverse()
        about = {name: value for name, value in line.about.items() if name not in columns}
        length = sum(map(ruler.length, line.parts))
        drawing.edges.append(
            about | {"source": source, "target": target, MEASURED: length, BENDS: course[1:-1]}
        )
    return drawing


def voted_places(
    ends: Sequence[tuple[str, str]], lines: Sequence[Sequence[Point]], ruler: Ruler
) -> dict[str, Point]:
    """Where each vertex lies: where most of its lines end, as one may be drawn from target to source."""
    votes: Counter[tuple[str, Point]] = Counter()
    for names, line in zip(ends, lines, strict=True):
        votes.update((name, ruler.key(tip)) for name in names for tip in (line[0], line[-1]))
    places: dict[str, Point] = {}
    for (source, target), line in zip(ends, lines, strict=True):
        first, last = line[0], line[-1]
        forwards = votes[source, ruler.key(first)] + votes[target, ruler.key(last)]
        backwards = votes[source, ruler.key(last)] + votes[target, ruler.key(first)]
        if backwards > forwards:
            first, last = last, first
        places.setdefault(source, first)
        places.setdefault(target, last)
    return places


def runs_backwards(line: Sequence[Point], source: Point, target: Point) -> bool:
    """Whether the line was drawn from the target to the source."""
    forwards = math.dist(line[0], source) + math.dist(line[-1], target)
    return math.dist(line[0], target) + math.dist(line[-1], source) < forwards


def _whole_lengths(
    lines: Sequence[Feature], table: FileTable, options: ReadOptions
) -> dict[str, dict[int, float]]:
    """For each property that may be the length, its value by the number of each line."""
    names = {name for group in named_as("length", table.columns) for name in group}
    names |= {name for name in table.columns if squash(name) == squash(options.length or "")}
    numbers = [line.number for line in lines]
    return {
        name: dict(
            zip(numbers, map(as_number, plain_numbers(table, name, options, Understood())), strict=True)
        )
        for name in names
    }


def _by_position(
    stretches: Sequence[Stretch], whole_lengths: Mapping[str, Mapping[int, float]], ruler: Ruler
) -> _Drawing:
    """An edge for each stretch. A line that was cut shares out its length property in proportion."""
    check_rows(len(stretches))
    check_values(sum(len(line.about) for line, _ in stretches))
    lengths = [ruler.length(points) for _, points in stretches]
    drawn_length: dict[int, float] = {}
    for (line, _), length in zip(stretches, lengths, strict=True):
        drawn_length[line.number] = drawn_length.get(line.number, -line.added) + length
    drawing = _Drawing([], {})
    ids: dict[Point, str] = {}

    def vertex_at(point: Point) -> str:
        name = ids.setdefault(ruler.key(point), f"n{len(ids) + 1}")
        drawing.places.setdefault(name, point)
        return name

    for (line, points), length in zip(stretches, lengths, strict=True):
        edge = {
            **line.about,
            "source": vertex_at(points[0]),
            "target": vertex_at(points[-1]),
            MEASURED: length,
            BENDS: points[1:-1],
        }
        whole = drawn_length[line.number]
        if whole > 0 and length != whole:
            for name in whole_lengths.keys() & line.about.keys():
                edge[name] = whole_lengths[name][line.number] * length / whole
        drawing.edges.append(edge)
    return drawing


def _is_in_degrees(name: str, lines: Sequence[Feature], ruler: Ruler) -> bool:
    """Whether a property, such as Shape_Length, was measured as if longitude and latitude were flat."""
    if not ruler.in_degrees or not named_as("length", [name]):
        return False
    for line in lines[:_SAMPLE]:
        degrees = sum(map(flat_length, line.parts))
        if not (degrees < MOST_DEGREES and abs(as_number(line.about.get(name)) - degrees) <= degrees / 1000):
            return False
    return True


def _point_records(
    points: Sequence[Feature], places: Mapping[str, Point], ruler: Ruler, options: ReadOptions
) -> Records | None:
    """The points' properties, and the vertex of each: the one in its place, or else the one that it names."""
    if not points:
        return None
    table = FileTable.of([point.about for point in points])
    vertex_at = {ruler.key(place): name for name, place in places.items()}
    id_columns = [name for group in named_as("id", table.columns) for name in group]
    owners = []
    for point, row in zip(points, table.rows, strict=True):
        names = [name for column in id_columns if (name := as_text(row.get(column)))]
        x, y = point.parts[0][0]
        stray = f"point {names[0] if names else point.number} at {x:g}, {y:g}"
        by_name = next((name for name in names if name in places), stray)
        owners.append(vertex_at.get(ruler.key((x, y)), by_name))
    if places.keys() >= set(owners) or not _has_users_or_sites(table, options):
        return Records(table, owners)
    numbered = replace(table, numbers=[point.number for point in points])
    return Records(
        table, owners, table_of_points(numbered, [point.parts[0][0] for point in points], ruler.crs)
    )


def _has_users_or_sites(table: FileTable, options: ReadOptions) -> bool:
    """Whether points beside the lines matter. Those with only a name may be a map's captions."""
    if options.users or options.facilities or options.snap:
        return True
    roles = ("users", "facility", "capacity")
    return any(named_as(role, table.columns) for role in roles) or any(map(is_people, table.columns))
