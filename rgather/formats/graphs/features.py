"""The features of a GeoJSON object, sorted into lines and points."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from rgather.formats.base.column_names import is_people, squash, tiers
from rgather.formats.base.content import FileTable, Record
from rgather.formats.base.limits import check_rows, check_values
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.refusals import Fault, Place, ReadError
from rgather.formats.base.understood import ReadNote, Understood
from rgather.formats.graphs.ruler import Point, system_code
from rgather.model.cells import as_number, shown

_TYPES = ("FeatureCollection", "Feature", "LineString", "MultiLineString", "GeometryCollection")
_FARTHEST = 1e15


class Feature(NamedTuple):
    """A feature's number in the file, its properties, and its lines. A point is one part of one position."""

    number: int
    about: Record
    parts: list[list[Point]]


class Layer(NamedTuple):
    """Features in one coordinate system. `crs` is as the file gives it."""

    lines: list[Feature]
    points: list[Feature]
    crs: Any = None


class _Geometry(NamedTuple):
    """One geometry, and what it inherits. Those of one feature's collection share its `number`."""

    number: int
    about: Record
    crs: Any
    kind: Any
    coordinates: Any


def is_geojson(data: object) -> bool:
    """Whether the data is a GeoJSON object, or a sequence of them."""
    first = data[0] if isinstance(data, list) and data else data
    if not isinstance(first, dict):
        return False
    if first.get("type") not in _TYPES:
        return isinstance(first.get("geometry"), dict) and "properties" in first
    return any(key in first for key in ("features", "geometry", "coordinates", "geometries"))


def read_layer(data: Any, options: ReadOptions, understood: Understood) -> Layer:
    """The lines and the points. Areas are left out."""
    lines: dict[int, Feature] = {}
    points: dict[int, Feature] = {}
    systems = {}
    left_out = 0
    for number, about, crs, kind, coordinates in _geometries(data):
        check_rows(number)
        if kind in (None, "Polygon", "MultiPolygon") or coordinates == []:
            left_out += 1
            continue
        is_multiple = kind in ("MultiPoint", "MultiLineString") and isinstance(coordinates, list)
        members = coordinates if is_multiple else [coordinates]
        if kind in ("LineString", "MultiLineString"):
            parts = [_positions(member, number, least=2) for member in members]
            lines.setdefault(number, Feature(number, about, [])).parts.extend(parts)
        elif kind in ("Point", "MultiPoint"):
            parts = [_positions([member], number) for member in members]
            points.setdefault(number, Feature(number, about, [])).parts.extend(parts)
        else:
            place = Place("feature", number)
            raise ReadError(
                f"{place} has no kind of geometry that GeoJSON knows: {shown(kind)}.", place=place
            )
        if crs:
            systems[system_code(crs)] = crs
    if not lines:
        reason = "This GeoJSON has no lines. Points can go with another file, as its table of vertices."
        raise ReadError(reason, kind=Fault.NO_TREE)
    if len(systems) > 1:
        raise ReadError("The features are in several coordinate systems. Export them in one.")
    if left_out:
        understood.note(
            ReadNote.PART_LEFT_OUT, f"Features that draw no line or point were left out ({left_out:,})."
        )
    single_points = [point for feature in points.values() for point in _single_points(feature, options)]
    return Layer(list(lines.values()), single_points, next(iter(systems.values()), None))


def read_points(data: Any) -> FileTable:
    """The features' properties as a table of vertices, with the place of each that is one point."""
    rows: dict[int, Record] = {}
    for number, about, _, kind, coordinates in _geometries(data):
        place = {}
        if kind == "MultiPoint" and isinstance(coordinates, list) and len(coordinates) == 1:
            kind, coordinates = "Point", coordinates[0]
        if kind == "Point":
            [(x, y)] = _positions([coordinates], number)
            place = {"x": x, "y": y}
        rows.setdefault(number, place | dict(about))
    return FileTable.of(list(rows.values()))


def _single_points(feature: Feature, options: ReadOptions) -> list[Feature]:
    """Each point with the feature's properties. One count of users for several cannot be shared out."""
    if len(feature.parts) > 1:
        for name, value in feature.about.items():
            if options.users:
                counts_users = squash(name) == squash(options.users)
            else:
                counts_users = bool(tiers("users", [name])) or is_people(name)
            if counts_users and as_number(value) > 0:
                place = Place("feature", feature.number)
                reason = (
                    f"{place} is a MultiPoint or a collection, with one {name!r} for {len(feature.parts):,} "
                    "points. Split it into single points, each with its own."
                )
                raise ReadError(reason, kind=Fault.BAD_VALUE, place=place)
    return [feature._replace(parts=[part]) for part in feature.parts]


def _geometries(data: Any) -> Iterator[_Geometry]:
    """Each geometry that is no collection, in the file's order."""
    items = data if isinstance(data, list) else [data]
    # Each item comes with its feature's number and properties, if it is inside one, and the nearest "crs".
    waiting: list[tuple[Any, int, Record, Any]] = [(item, 0, {}, None) for item in reversed(items)]
    features = 0
    values = 0
    while waiting:
        item, number, about, crs = waiting.pop()
        item = item if isinstance(item, dict) else {}
        crs = item.get("crs") or crs
        members = item.get("features", item.get("geometries"))
        if "geometry" in item:
            features += 1
            waiting.append((item["geometry"], features, _properties(item), crs))
        elif isinstance(members, list):
            waiting += [(member, number, about, crs) for member in reversed(members)]
        else:
            values += len(about) + 1
            check_values(values)
            if not number:  # A bare geometry is a feature of its own.
                features += 1
            kind = item.get("type", "") if item else None
            yield _Geometry(number or features, about, crs, kind, item.get("coordinates"))


def _properties(feature: Record) -> Record:
    given = feature.get("properties")
    about = given if isinstance(given, dict) else {}
    return {"id": feature["id"], **about} if "id" in feature else about


def _positions(given: object, feature: int, least: int = 1) -> list[Point]:
    """A list of positions, without their heights."""
    positions = given if isinstance(given, list) else []
    points = [
        (as_number(position[0]), as_number(position[1]))
        for position in positions
        if isinstance(position, list) and len(position) > 1
    ]
    if len(points) < max(least, len(positions)) or not all(abs(x) + abs(y) < _FARTHEST for x, y in points):
        place = Place("feature", feature)
        reason = f"{place} needs {least} or more pairs of coordinates, not {shown(given)}."
        raise ReadError(reason, kind=Fault.BAD_VALUE, place=place)
    return points
