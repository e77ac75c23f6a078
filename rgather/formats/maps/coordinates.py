"""The point in each row of a table."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from rgather.formats.base.axes import Axes, axes_called, axes_in
from rgather.formats.base.column_names import squash
from rgather.formats.base.content import FileTable, Point
from rgather.formats.base.decimals import readings_of
from rgather.formats.base.patterns import WKT_PLACE
from rgather.formats.maps.layer import FARTHEST, centres_of
from rgather.formats.maps.wkt import geometries_in, geometry_column, stated_system
from rgather.model.cells import as_number

# As a phone or a web map writes it: 40.41° N, or 40°24'36"N.
_WITH_COMPASS = re.compile(
    r"(?P<degrees>[\d.,]+)\s*+°?\s*+(?:(?P<minutes>[\d.,]+)['′’]\s*+)?"
    r"""(?:(?P<seconds>[\d.,]+)(?:["″”]|'')\s*+)?(?P<side>[NESW])"""
)
_PARTS_OF_A_DEGREE = {"degrees": 1, "minutes": 60, "seconds": 3600}
# Open data portals put both in one cell: (40.41, -3.70).
_BOTH_IN_NAME = re.compile(r"(?:geo)?(?:location|coordinates|coords|point(?:2d)?)\d?|gps|latlo?ng?")
_BOTH_IN_CELL = re.compile(r"[(\[]?(-?\d{1,3}\.\d+), ?(-?\d{1,3}\.\d+)[)\]]?")


class Located(NamedTuple):
    """The point of each row or None, the name of their system if it is known, and where they were found."""

    points: list[Point | None]
    crs: str
    columns: tuple[str, ...]


def has_coordinates(table: FileTable) -> bool:
    """Whether some of its columns look like coordinates."""
    if table.geometry or axes_in(table.columns):
        return True
    return bool(geometry_column(table, WKT_PLACE) or _in_one_column(table))


def locations_in(table: FileTable, x: str | None = None, y: str | None = None) -> list[Located]:
    """Each way in which the table places its rows, the surest first. `x` and `y` are columns, if chosen."""
    pairs = axes_in(table.columns)
    if table.geometry:
        pairs = [Axes(*table.geometry, table.crs)]
    if x or y:
        pairs = _chosen(x, y, pairs)
    elif column := geometry_column(table, WKT_PLACE):
        return [Located(centres_of(geometries_in(table, column)), stated_system(table, column), (column,))]
    elif not pairs:
        return _in_one_column(table)
    found = [located_by(table, axes) for axes in pairs]
    return [located for located in found if any(located.points)]


def _in_one_column(table: FileTable) -> list[Located]:
    """Both readings of a column with two numbers in each cell. Latitude usually comes first."""
    for name in table.columns:
        if not _BOTH_IN_NAME.fullmatch(squash(name)):
            continue
        cells = [_BOTH_IN_CELL.fullmatch(str(cell)) for cell in table.column(name)]
        as_written = [(float(cell[1]), float(cell[2])) if cell else None for cell in cells]
        exchanged = [(point[1], point[0]) if point else None for point in as_written]
        if any(cells):
            return [Located(points, "", (name,)) for points in (exchanged, as_written)]
    return []


def _chosen(x: str | None, y: str | None, evident: Sequence[Axes]) -> list[Axes]:
    """One chosen column is enough if it is of an evident pair, whose other column then follows."""
    for axes in evident:
        partner = {axes.x: axes.y, axes.y: axes.x}
        if {x, y} - {None} <= partner.keys():
            return [Axes(x or partner[y or ""], y or partner[x or ""], axes.crs)]
    return [axes_called(x, y)] if x and y else []


def located_by(table: FileTable, axes: Axes) -> Located:
    """The rows' points by these columns."""
    pairs = zip(_numbers(table, axes.x), _numbers(table, axes.y), strict=True)
    points = [(x, y) if abs(x) + abs(y) < FARTHEST else None for x, y in pairs]
    return Located(points, axes.crs, (axes.x, axes.y))


def _numbers(table: FileTable, name: str) -> list[float]:
    table.check_calculated(name)
    return [_coordinate(cell) for cell in table.column(name)]


def _coordinate(cell: object) -> float:
    """A coordinate, or NaN. A lone point or comma marks its decimals, since 40,415 is no whole number."""
    number = as_number(cell)
    if not isinstance(cell, str) or abs(number) < FARTHEST:
        return number
    if compass := _WITH_COMPASS.fullmatch(cell):
        degrees = sum(_coordinate(compass[part] or 0) / count for part, count in _PARTS_OF_A_DEGREE.items())
        return -degrees if compass["side"] in "SW" else degrees
    readings = readings_of(cell.removesuffix("°"))
    return as_number(readings.get(",") or readings.get("."))
