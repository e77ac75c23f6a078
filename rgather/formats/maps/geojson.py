"""GeoJSON, as a map's lines or as a table of points."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from rgather.formats.base.column_names import is_people, named_as, squash
from rgather.formats.base.content import Content, FileTable, Point, Record
from rgather.formats.base.limits import check_rows, check_values
from rgather.formats.base.options import NONE, ReadOptions
from rgather.formats.base.refusals import Fault, Place, ReadError
from rgather.formats.base.understood import Understood
from rgather.formats.maps.layer import FARTHEST, Feature, Layer, check_has_lines, table_of_points
from rgather.formats.maps.lines import layer_content
from rgather.formats.maps.systems import WGS84, chosen_system, may_be_degrees, system_name
from rgather.model.cells import as_number, as_text, shown

_TYPES = ("FeatureCollection", "Feature", "LineString", "MultiLineString", "GeometryCollection")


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


def read_geojson(data: Any, options: ReadOptions, understood: Understood) -> Content:
    """The graph of a GeoJSON object, or of a list of them."""
    understood.format = "GeoJSON"
    content = layer_content(_read_layer(data, options, understood), options, understood)
    return replace(content, name=as_text(data.get("name")) if isinstance(data, dict) else None)


def _read_layer(data: Any, options: ReadOptions, understood: Understood) -> Layer:
    """The lines and the points. Areas are left out."""
    lines: dict[int, Feature] = {}
    points: dict[int, Feature] = {}
    systems = set()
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
        systems.add(system_name(crs))
    check_has_lines(len(lines), left_out, understood)
    single_points = [point for feature in points.values() for point in _single_points(feature, options)]
    crs = _one_system(systems) or _default_system(list(lines.values()), options)
    return Layer(list(lines.values()), single_points, crs)


def _one_system(names: set[str]) -> str:
    stated = names - {""}
    if len(stated) > 1:
        raise ReadError("The features are in several coordinate systems. Export them in one.")
    return next(iter(stated), "")


def _default_system(lines: list[Feature], options: ReadOptions) -> str:
    """Longitude and latitude, as the standard says, if the coordinates can be."""
    chosen = chosen_system(options)
    in_range = all(may_be_degrees(part) for line in lines for part in line.parts)
    return WGS84 if in_range and chosen != NONE else chosen


def read_points(data: Any) -> FileTable:
    """The features' properties as a table, with the place of each that is one point or one area."""
    rows: dict[int, Record] = {}
    points: dict[int, Point | None] = {}
    systems = set()
    for number, about, crs, kind, coordinates in _geometries(data):
        rows.setdefault(number, about)
        points.setdefault(number, _place(kind, coordinates, number))
        systems.add(system_name(crs))
    table = replace(FileTable.of(list(rows.values())), numbers=list(rows))
    return table_of_points(table, list(points.values()), _one_system(systems))


def _place(kind: Any, coordinates: Any, number: int) -> Point | None:
    """A point, or the centre of a building's outline."""
    if not isinstance(coordinates, list) or not coordinates:
        return None
    if kind == "MultiPolygon" or (kind == "MultiPoint" and len(coordinates) == 1):
        return _place(kind.removeprefix("Multi"), coordinates[0], number)
    if kind == "Point":
        return _positions([coordinates], number)[0]
    if kind != "Polygon":
        return None
    import shapely

    centre = shapely.Polygon(_positions(coordinates[0], number, least=4)).centroid
    return centre.x, centre.y


def _single_points(feature: Feature, options: ReadOptions) -> list[Feature]:
    """Each point with the feature's properties. One count of users for several cannot be shared out."""
    if len(feature.parts) > 1:
        for name, value in feature.about.items():
            if options.users:
                counts_users = squash(name) == squash(options.users)
            else:
                counts_users = bool(named_as("users", [name])) or is_people(name)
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
    if len(points) < max(least, len(positions)) or not all(abs(x) + abs(y) < FARTHEST for x, y in points):
        place = Place("feature", feature)
        reason = f"{place} needs {least} or more pairs of coordinates, not {shown(given)}."
        raise ReadError(reason, kind=Fault.BAD_VALUE, place=place)
    return points
