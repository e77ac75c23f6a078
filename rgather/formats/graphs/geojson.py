"""GeoJSON: lines are edges, and points describe the vertices at which they lie."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

from rgather.errors import InputError
from rgather.formats.base.column_names import named, pairs, squash, tiers
from rgather.formats.base.content import Content, FileTable
from rgather.formats.base.edge_ends import id_column
from rgather.formats.base.limits import check_rows, check_values
from rgather.formats.base.options import NONE, ReadOptions
from rgather.formats.base.refusals import AmbiguousError
from rgather.formats.base.understood import ReadNote, Understood
from rgather.formats.graphs.ruler import Point, Ruler, points_of
from rgather.model.cells import as_number, as_text, shown
from rgather.model.tree import Pieces

# The column of lengths that were measured along the lines.
MEASURED = "geometry"
_TYPES = ("FeatureCollection", "Feature", "LineString", "MultiLineString", "GeometryCollection")

Record = Mapping[str, Any]


class _Feature(NamedTuple):
    number: int
    about: Record
    parts: list[list[Point]]


def is_geojson(data: object) -> bool:
    """Whether the data is a GeoJSON object, or a sequence of them."""
    first = data[0] if isinstance(data, list) and data else data
    if not isinstance(first, dict):
        return False
    if first.get("type") not in _TYPES:
        return isinstance(first.get("geometry"), dict) and "properties" in first
    return any(key in first for key in ("features", "geometry", "coordinates", "geometries"))


def read_geojson(data: Any, options: ReadOptions, understood: Understood) -> Content:
    """The lines, joined by the properties that name their ends, or else where they meet."""
    understood.format = "GeoJSON"
    lines, points = _features(data, understood)
    about = data if isinstance(data, dict) else {}
    ruler = Ruler.of(about.get("crs"), [part for line in lines for part in line.parts])
    table = FileTable.of([line.about for line in lines])
    lines = [line._replace(about=row) for line, row in zip(lines, table.rows, strict=True)]
    stops = {ruler.key(point.parts[0][0]) for point in points}
    stretches = list(_stretches(lines, ruler, stops))
    drawn = [(ruler.key(part[0]), ruler.key(part[-1])) for _, part in stretches]
    columns = _end_columns(table, drawn, options, understood)
    if columns:
        edges, places = _by_properties(lines, table, columns, ruler)
        understood.note(ReadNote.LINES_JOINED, f"The lines are joined by {columns[0]!r} and {columns[1]!r}.")
    else:
        if loose := _loose(drawn, stops):
            parts = iter(ruler.through([part for line in lines for part in line.parts], loose))
            lines = [line._replace(parts=[next(parts) for _ in line.parts]) for line in lines]
            stretches = list(_stretches(lines, ruler, stops))
        edges, places = _by_position(stretches, table, ruler, options)
        split = len(stretches) - sum(len(line.parts) for line in lines)
        cut = f" Lines were split where another ends or a point lies ({split:,})." if split > 0 else ""
        understood.note(ReadNote.LINES_JOINED, f"The lines are joined where their ends meet.{cut}")
    vertices = [{"id": name, "x": x, "y": y} for name, (x, y) in places.items()]
    content = Content.of(edges, vertices, name=as_text(about.get("name")))
    usable = tuple(name for name in content.edges.columns if not _is_in_degrees(name, lines, ruler))
    return replace(
        content,
        edges=replace(content.edges, columns=usable),
        measured=(MEASURED, f"The lengths were measured along the lines, {ruler.how}."),
        records=_described(points, places, ruler),
    )


def read_points(data: Any) -> FileTable:
    """The features' properties as a table of vertices."""
    rows: list[Record] = []
    for about, geometry in _flattened(data):
        place = (
            points_of([geometry.get("coordinates")], len(rows) + 1)[0]
            if geometry.get("type") == "Point"
            else ()
        )
        rows.append(dict(zip("xy", place, strict=False)) | dict(about))
    return FileTable.of(rows)


def _flattened(data: Any) -> Iterator[tuple[Record, Record]]:
    """Each geometry with its properties."""
    items = data if isinstance(data, list) else [data]
    waiting: list[tuple[Any, Record]] = [(item, {}) for item in reversed(items)]
    values = 0
    while waiting:
        item, about = waiting.pop()
        item = item if isinstance(item, dict) else {}
        if "geometry" in item:
            about = given if isinstance(given := item.get("properties"), dict) else {}
            waiting.append((item.get("geometry"), {"id": item["id"], **about} if "id" in item else about))
        elif isinstance(inner := item.get("features", item.get("geometries")), list):
            waiting += [(each, about) for each in reversed(inner)]
        else:
            check_values(values := values + len(about) + 1)
            yield about, item


def _features(data: Any, understood: Understood) -> tuple[list[_Feature], list[_Feature]]:
    lines, points, others = [], [], 0
    for number, (about, geometry) in enumerate(_flattened(data), start=1):
        check_rows(number)
        kind = geometry.get("type")
        given = geometry.get("coordinates")
        if kind in ("MultiPoint", "Polygon", "MultiPolygon") or not geometry or given == []:
            others += 1
        elif kind in ("LineString", "MultiLineString"):
            parts = given if kind == "MultiLineString" and isinstance(given, list) else [given]
            lines.append(_Feature(number, about, [points_of(part, number, least=2) for part in parts]))
        elif kind == "Point":
            points.append(_Feature(number, about, [points_of([given], number)]))
        else:
            raise InputError(
                f"Feature {number:,} has no kind of geometry that GeoJSON knows: {shown(geometry)}."
            )
    if not lines:
        raise InputError(
            "This GeoJSON has no lines. Points can go with another file, as its table of vertices."
        )
    if others:
        understood.note(
            ReadNote.PART_LEFT_OUT, f"Features that draw no line or point were left out ({others:,})."
        )
    return lines, points


def _stretches(
    lines: Sequence[_Feature], ruler: Ruler, stops: set[Point]
) -> Iterator[tuple[_Feature, list[Point]]]:
    """The lines, cut wherever another one ends on a point of theirs."""
    stops = stops | {ruler.key(part[end]) for line in lines for part in line.parts for end in (0, -1)}
    for line in lines:
        for part in line.parts:
            cuts = [place for place, point in enumerate(part) if ruler.key(point) in stops]
            for start, end in pairwise(cuts):
                if len({ruler.key(point) for point in part[start : end + 1]}) > 1:
                    yield line, part[start : end + 1]


def _loose(drawn: Sequence[tuple[Point, Point]], stops: set[Point]) -> set[Point]:
    """What may lie between two points of a line: other points, and ends if the lines fall into pieces."""
    ends = {end for pair in drawn for end in pair}
    return stops | ends if _count_pieces(drawn) > 1 else stops - ends


def _count_pieces(ends: Sequence[tuple[Hashable, Hashable]]) -> int:
    index = {end: place for place, end in enumerate({end for pair in ends for end in pair})}
    pieces = Pieces(len(index))
    return len(index) - sum(pieces.join(index[one], index[other]) for one, other in ends)


def _end_columns(
    table: FileTable, drawn: Sequence[tuple[Point, Point]], options: ReadOptions, understood: Understood
) -> tuple[str, str] | None:
    """The properties that name the ends, if they join the lines at least as well as their places do."""
    offered = [NONE, *table.columns]
    columns = None
    if options.source and options.source != NONE:
        source = named(options.source, table.columns, "source")
        understood.chose("source", source, offered)
        partners = [name for pair in pairs(table.columns) if source in pair[:2] for name in pair[:2]]
        others = [name for name in partners or table.columns if name != source]
        wanted = None if options.target == NONE else options.target
        if not wanted and len(others) != 1:
            raise AmbiguousError("Which property holds the other end of each line?", "target", others)
        columns = source, named(wanted, table.columns, "target") if wanted else others[0]
    for pair in () if options.source else sorted(pairs(table.columns), key=lambda pair: not pair.sure)[:5]:
        ends = list(zip(id_column(table, pair.source), id_column(table, pair.target), strict=True))
        # The two termini of a whole route are often on each of its lines.
        distinct = len(set(ends)) == len(ends) or len(set(ends)) >= len(set(drawn))
        if all(map(all, ends)) and distinct and _count_pieces(ends) <= _count_pieces(drawn):
            columns = pair.source, pair.target
            break
    understood.chose("source", columns[0] if columns else NONE, offered)
    if columns or options.target == NONE:
        understood.chose("target", columns[1] if columns else NONE, table.columns)
    return columns


def _by_properties(
    lines: Sequence[_Feature], table: FileTable, columns: tuple[str, str], ruler: Ruler
) -> tuple[list[Record], dict[str, Point]]:
    ends = list(zip(*(id_column(table, name) for name in columns), strict=True))
    tips = [(line.parts[0][0], line.parts[-1][-1]) for line in lines]
    # A line may be drawn from its target to its source: a vertex lies where most of its lines end.
    votes = Counter(
        (name, ruler.key(tip)) for pair, two in zip(ends, tips, strict=True) for name in pair for tip in two
    )
    places: dict[str, Point] = {}
    edges: list[Record] = []
    for line, pair, two in zip(lines, ends, tips, strict=True):
        if not all(pair):
            raise InputError(
                f"Feature {line.number:,} has no {columns[bool(pair[0])]!r}: an edge needs two ends."
            )
        ways = (list(zip(pair, way, strict=True)) for way in (two, two[::-1]))
        for name, tip in max(ways, key=lambda way: sum(votes[name, ruler.key(tip)] for name, tip in way)):
            places.setdefault(name, tip)
        about = {name: value for name, value in line.about.items() if name not in columns}
        edges.append(
            about | {"source": pair[0], "target": pair[1], MEASURED: sum(map(ruler.length, line.parts))}
        )
    return edges, places


def _by_position(
    stretches: Sequence[tuple[_Feature, list[Point]]], table: FileTable, ruler: Ruler, options: ReadOptions
) -> tuple[list[Record], dict[str, Point]]:
    """A line that was cut shares out its length property in proportion."""
    lengths = [ruler.length(part) for _, part in stretches]
    totals: dict[int, float] = {}
    for (line, _), length in zip(stretches, lengths, strict=True):
        totals[line.number] = totals.get(line.number, 0) + length
    shared = {name for group in tiers("length", table.columns) for name in group}
    shared |= {name for name in table.columns if squash(name) == squash(options.length or "")}
    ids: dict[Point, str] = {}
    places: dict[str, Point] = {}
    edges: list[Record] = []
    check_rows(len(stretches))
    check_values(sum(len(line.about) for line, _ in stretches))
    for (line, part), length in zip(stretches, lengths, strict=True):
        source, target = (ids.setdefault(ruler.key(tip), f"n{len(ids) + 1}") for tip in (part[0], part[-1]))
        places.setdefault(source, part[0])
        places.setdefault(target, part[-1])
        edge = {**line.about, "source": source, "target": target, MEASURED: length}
        for name in shared.intersection(line.about) if length < totals[line.number] else ():
            edge[name] = as_number(line.about[name]) * length / totals[line.number]
        edges.append(edge)
    return edges, places


def _is_in_degrees(name: str, lines: Sequence[_Feature], ruler: Ruler) -> bool:
    """Whether a property, such as Shape_Length, was measured as if longitude and latitude were flat."""
    if not ruler.in_degrees or not tiers("length", [name]):
        return False
    flat = [sum(map(Ruler().length, line.parts)) for line in lines[:20]]
    return (
        all(
            abs(as_number(line.about.get(name)) - size) <= 1e-3 * size
            for line, size in zip(lines, flat, strict=False)
        )
        and max(flat) < 5
    )


def _described(
    points: Sequence[_Feature], places: Mapping[str, Point], ruler: Ruler
) -> tuple[FileTable, list[str]] | None:
    """The points' properties, and the vertex of each: the one in its place, or else the one that it names."""
    if not points:
        return None
    table = FileTable.of([point.about for point in points])
    at = {ruler.key(place): name for name, place in places.items()}
    keys = [name for group in tiers("id", table.columns) for name in group]
    owners = []
    for point, row in zip(points, table.rows, strict=True):
        names = [name for key in keys if (name := as_text(row.get(key)))]
        place = point.parts[0][0]
        stray = f"point {names[0] if names else point.number} at {place[0]:g}, {place[1]:g}"
        owners.append(at.get(ruler.key(place)) or next((name for name in names if name in places), stray))
    return table, owners
