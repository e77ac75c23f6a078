"""The graph that a map's features draw: lines are edges, and points describe the vertices where they lie."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

from rgather.formats.base.column_names import named, pairs, squash, tiers
from rgather.formats.base.content import Content, FileTable, Measured, Record, Records
from rgather.formats.base.edge_ends import count_pieces, id_column
from rgather.formats.base.limits import check_rows, check_values
from rgather.formats.base.options import NONE, ReadOptions
from rgather.formats.base.refusals import AmbiguousError, Fault, Place, ReadError
from rgather.formats.base.understood import ReadNote, Understood
from rgather.formats.graphs.features import Feature, Layer, read_layer
from rgather.formats.graphs.line_splitting import with_stops
from rgather.formats.graphs.ruler import Point, Ruler, flat_length
from rgather.model.cells import as_number, as_text

# The column of lengths that were measured along the lines.
MEASURED = "geometry"
_MOST_PAIRS = 5
_SAMPLE = 20
# No one line of a network is this many degrees long.
_MOST_DEGREES = 5


class _Stretch(NamedTuple):
    """The points of a line from one vertex to the next."""

    line: Feature
    points: list[Point]


class _Drawing(NamedTuple):
    """The edges' records, and the place of each vertex by its id."""

    edges: list[Record]
    places: dict[str, Point]


def read_geojson(data: Any, options: ReadOptions, understood: Understood) -> Content:
    """The graph of a GeoJSON object, or of a list of them."""
    understood.format = "GeoJSON"
    content = layer_content(read_layer(data, options, understood), options, understood)
    return replace(content, name=as_text(data.get("name")) if isinstance(data, dict) else None)


def layer_content(layer: Layer, options: ReadOptions, understood: Understood) -> Content:
    """The lines, joined by the properties that name their ends, or else where they meet."""
    ruler = Ruler.of(layer.crs, [part for line in layer.lines for part in line.parts])
    table = FileTable.of([line.about for line in layer.lines])
    lines = [line._replace(about=row) for line, row in zip(layer.lines, table.rows, strict=True)]
    stops = {ruler.key(point.parts[0][0]) for point in layer.points}
    stretches = _stretches(lines, ruler, stops)
    drawn = [(ruler.key(points[0]), ruler.key(points[-1])) for _, points in stretches]
    if columns := _end_columns(table, drawn, options, understood):
        edges, places = _by_properties(lines, table, columns, ruler)
        note = f"The lines are joined by {columns[0]!r} and {columns[1]!r}."
    else:
        if loose := _loose(drawn, stops):
            parts = iter(with_stops([part for line in lines for part in line.parts], loose, ruler))
            lines = [line._replace(parts=[next(parts) for _ in line.parts]) for line in lines]
            stretches = _stretches(lines, ruler, stops)
        edges, places = _by_position(stretches, table, ruler, options)
        note = "The lines are joined where their ends meet."
        splits = len(stretches) - sum(len(line.parts) for line in lines)
        if splits > 0:
            note += f" Lines were split where another ends or a point lies ({splits:,})."
    understood.note(ReadNote.LINES_JOINED, note)

    content = Content.of(edges, [{"id": name, "x": x, "y": y} for name, (x, y) in places.items()])
    usable = tuple(name for name in content.edges.columns if not _is_in_degrees(name, lines, ruler))
    return replace(
        content,
        edges=replace(content.edges, columns=usable),
        measured=Measured(MEASURED, f"The lengths were measured along the lines, {ruler.how}."),
        records=_point_records(layer.points, places, ruler),
    )


def _stretches(lines: Sequence[Feature], ruler: Ruler, stops: set[Point]) -> list[_Stretch]:
    """The lines, cut wherever another one ends, or a stop lies, on a point of theirs."""
    stops = stops | {ruler.key(part[end]) for line in lines for part in line.parts for end in (0, -1)}
    stretches = []
    for line in lines:
        for part in line.parts:
            keys = [ruler.key(point) for point in part]
            cuts = [place for place, key in enumerate(keys) if key in stops]
            for start, end in pairwise(cuts):
                if len(set(keys[start : end + 1])) > 1:
                    stretches.append(_Stretch(line, part[start : end + 1]))
    return stretches


def _loose(drawn: Sequence[tuple[Point, Point]], stops: set[Point]) -> set[Point]:
    """What may lie between two points of a line: other points, and ends if the lines fall into pieces."""
    ends = {end for pair in drawn for end in pair}
    return stops | ends if count_pieces(drawn) > 1 else stops - ends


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
        understood.chose("source", source, offered)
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
        for first, second, _ in pairs(table.columns)
        if source in (first, second)
        for name in (first, second)
    ]
    others = [name for name in partners or table.columns if name != source]
    if len(others) != 1:
        raise AmbiguousError("Which property holds the other end of each line?", "target", others)
    return others[0]


def _likeliest_end_columns(table: FileTable, drawn: Sequence[tuple[Point, Point]]) -> tuple[str, str] | None:
    """A pair of properties that joins the lines at least as well as their places do."""
    surest_first = sorted(pairs(table.columns), key=lambda pair: not pair.sure)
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
    tips = [(line.parts[0][0], line.parts[-1][-1]) for line in lines]
    # A line may be drawn from its target to its source: a vertex lies where most of its lines end.
    votes: Counter[tuple[str, Point]] = Counter()
    for names, both_tips in zip(ends, tips, strict=True):
        votes.update((name, ruler.key(tip)) for name in names for tip in both_tips)

    drawing = _Drawing([], {})
    for line, (source, target), (first, last) in zip(lines, ends, tips, strict=True):
        if not source or not target:
            place = Place("feature", line.number)
            reason = f"{place} has no {columns[1] if source else columns[0]!r}: an edge needs two ends."
            raise ReadError(reason, kind=Fault.MISSING_VALUE, place=place)
        forwards = votes[source, ruler.key(first)] + votes[target, ruler.key(last)]
        backwards = votes[source, ruler.key(last)] + votes[target, ruler.key(first)]
        if backwards > forwards:
            first, last = last, first
        drawing.places.setdefault(source, first)
        drawing.places.setdefault(target, last)
        about = {name: value for name, value in line.about.items() if name not in columns}
        length = sum(map(ruler.length, line.parts))
        drawing.edges.append(about | {"source": source, "target": target, MEASURED: length})
    return drawing


def _by_position(
    stretches: Sequence[_Stretch], table: FileTable, ruler: Ruler, options: ReadOptions
) -> _Drawing:
    """An edge for each stretch. A line that was cut shares out its length property in proportion."""
    check_rows(len(stretches))
    check_values(sum(len(line.about) for line, _ in stretches))
    lengths = [ruler.length(points) for _, points in stretches]
    whole_length: dict[int, float] = {}
    for (line, _), length in zip(stretches, lengths, strict=True):
        whole_length[line.number] = whole_length.get(line.number, 0) + length
    shared = {name for group in tiers("length", table.columns) for name in group}
    shared |= {name for name in table.columns if squash(name) == squash(options.length or "")}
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
        }
        if length < whole_length[line.number]:
            for name in shared.intersection(line.about):
                edge[name] = as_number(line.about[name]) * length / whole_length[line.number]
        drawing.edges.append(edge)
    return drawing


def _is_in_degrees(name: str, lines: Sequence[Feature], ruler: Ruler) -> bool:
    """Whether a property, such as Shape_Length, was measured as if longitude and latitude were flat."""
    if not ruler.in_degrees or not tiers("length", [name]):
        return False
    for line in lines[:_SAMPLE]:
        degrees = sum(map(flat_length, line.parts))
        if not (degrees < _MOST_DEGREES and abs(as_number(line.about.get(name)) - degrees) <= degrees / 1000):
            return False
    return True


def _point_records(points: Sequence[Feature], places: Mapping[str, Point], ruler: Ruler) -> Records | None:
    """The points' properties, and the vertex of each: the one in its place, or else the one that it names."""
    if not points:
        return None
    table = FileTable.of([point.about for point in points])
    vertex_at = {ruler.key(place): name for name, place in places.items()}
    id_columns = [name for group in tiers("id", table.columns) for name in group]
    owners = []
    for point, row in zip(points, table.rows, strict=True):
        names = [name for column in id_columns if (name := as_text(row.get(column)))]
        x, y = point.parts[0][0]
        stray = f"point {names[0] if names else point.number} at {x:g}, {y:g}"
        by_name = next((name for name in names if name in places), stray)
        owners.append(vertex_at.get(ruler.key((x, y)), by_name))
    return Records(table, owners)
