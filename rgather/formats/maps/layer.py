"""A map's features, sorted into lines and points, whichever file they came from."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from rgather.formats.base.column_names import squash
from rgather.formats.base.content import FileTable, Point, Record
from rgather.formats.base.limits import check_values
from rgather.formats.base.options import NONE, ReadOptions
from rgather.formats.base.refusals import Fault, Place, ReadError
from rgather.formats.base.understood import ReadNote, Understood
from rgather.formats.maps.ruler import flat_length
from rgather.formats.maps.systems import WGS84, chosen_system, may_be_degrees

# No coordinate is this large.
FARTHEST = 1e15
# No one line of a network is this many degrees long.
MOST_DEGREES = 5


class Feature(NamedTuple):
    """A feature's number in the file, its properties, and its lines. A point is one part of one position."""

    number: int
    about: Record
    parts: list[list[Point]]
    # How much longer its lines were made, to close gaps.
    added: float = 0.0


class Layer(NamedTuple):
    """Features in the coordinate system of the name `crs`. `decimal` is as in a `FileTable`."""

    lines: list[Feature]
    points: list[Feature]
    crs: str = ""
    decimal: str | None = "."


def layer_of(table: FileTable, geometries: Any, options: ReadOptions, understood: Understood) -> Layer:
    """The layer of a table that has one of shapely's geometries, or None, for each row."""
    import shapely

    check_values(int(shapely.get_num_coordinates(geometries).sum()))
    members, row_of_each = shapely.get_parts(geometries, return_index=True)
    # The types from MULTIPOINT on have parts, and a collection can hold such.
    while (shapely.get_type_id(members) >= shapely.GeometryType.MULTIPOINT).any():
        members, outer = shapely.get_parts(members, return_index=True)
        row_of_each = row_of_each[outer]
    lines: dict[int, Feature] = {}
    points = []
    kinds = shapely.get_type_id(members).tolist()
    for part, kind, row in zip(points_of(members), kinds, row_of_each.tolist(), strict=True):
        number = table.numbers[row] if table.numbers else row + 1
        _check_finite(part, Place("feature", number))
        if part and kind == shapely.GeometryType.LINESTRING:
            lines.setdefault(row, Feature(number, table.rows[row], [])).parts.append(part)
        elif part and kind == shapely.GeometryType.POINT:
            points.append(Feature(number, table.rows[row], [part]))
    drawn = {feature.number for feature in (*lines.values(), *points)}
    check_has_lines(len(lines), len(table.rows) - len(drawn), understood)
    parts = [part for line in lines.values() for part in line.parts]
    return Layer(list(lines.values()), points, table.crs or assumed_system(parts, options), table.decimal)


def points_of(geometries: Any) -> list[list[Point]]:
    """The points of each of shapely's geometries, without their heights."""
    import shapely

    coordinates, owners = shapely.get_coordinates(geometries, return_index=True)
    points: list[list[Point]] = [[] for _ in geometries]
    for (x, y), owner in zip(coordinates.tolist(), owners.tolist(), strict=True):
        points[owner].append((x, y))
    return points


def centres_of(geometries: Any) -> list[Point | None]:
    """A point for each of shapely's geometries: for a building's outline, its centre."""
    import shapely

    with np.errstate(invalid="ignore"):
        return [points[0] if points else None for points in points_of(shapely.centroid(geometries))]


def _check_finite(points: Iterable[Point], place: Place) -> None:
    if not all(abs(x) + abs(y) < FARTHEST for x, y in points):
        raise ReadError(f"{place} has a coordinate that is no number.", kind=Fault.BAD_VALUE, place=place)


def check_has_lines(lines: int, left_out: int, understood: Understood) -> None:
    """Refuse a layer without lines, and note how many of its features draw nothing of use."""
    if not lines:
        reason = "This map has no lines. Points can go with another file, as its table of vertices."
        raise ReadError(reason, kind=Fault.NO_TREE)
    if left_out:
        note = f"Features that draw no line or point were left out ({left_out:,})."
        understood.note(ReadNote.PART_LEFT_OUT, note)


def assumed_system(lines: Sequence[Sequence[Point]], options: ReadOptions) -> str:
    """The system of lines that name none: longitude and latitude if they look it, and else the option's."""
    chosen = chosen_system(options)
    points = [point for line in lines for point in line]
    are_whole = all(x.is_integer() and y.is_integer() for x, y in points)
    are_short = all(flat_length(line) < MOST_DEGREES for line in lines)
    if chosen != NONE and may_be_degrees(points) and are_short and not are_whole:
        return WGS84
    return chosen


def table_of_points(table: FileTable, points: Sequence[Point | None], crs: str) -> FileTable:
    """The table with each row's point in two more columns: x and y, unless it has such of its own."""
    has_own = not {"x", "y"}.isdisjoint(map(squash, table.columns))
    x, y = ("geometry_x", "geometry_y") if has_own else ("x", "y")
    rows = [
        {**row, x: point[0], y: point[1]} if point else row
        for row, point in zip(table.rows, points, strict=True)
    ]
    columns = tuple(dict.fromkeys([*table.columns, x, y])) if any(points) else table.columns
    geometry = (x, y) if any(points) else None
    return FileTable(columns, rows, table.numbers, table.decimal, crs=crs, geometry=geometry)
