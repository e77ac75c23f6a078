"""Geometry as well-known text (WKT) in a column: of a CSV file, a GeoDataFrame or an OSMnx graph."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from rgather.formats.base.content import BENDS, Content, FileTable, Point
from rgather.formats.base.edge_ends import Ends, id_column
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.patterns import WKT_LINE
from rgather.formats.base.refusals import Fault, Place, ReadError
from rgather.formats.base.understood import Understood
from rgather.formats.maps.layer import FARTHEST, assumed_system, layer_of, points_of
from rgather.formats.maps.lines import layer_content, runs_backwards, voted_places
from rgather.formats.maps.ruler import Ruler
from rgather.formats.maps.systems import system_name
from rgather.model.cells import as_number, is_missing, shown

_SRID = re.compile(r"SRID=(\d+);", re.IGNORECASE)
_SAMPLE = 100


def geometry_column(table: FileTable, kind: re.Pattern[str]) -> str | None:
    """The first column that holds WKT of this kind, or shapely's geometries, whose text is WKT."""
    for row in table.rows[:_SAMPLE]:
        for name, value in row.items():
            if (isinstance(value, str) or hasattr(value, "wkt")) and kind.match(str(value)):
                return name
    return None


def stated_system(table: FileTable, column: str) -> str:
    """The table's system, or else the one that PostGIS writes before each geometry."""
    marks = (_SRID.match(str(row.get(column))) for row in table.rows[:_SAMPLE])
    return system_name(table.crs or next((mark[1] for mark in marks if mark), ""))


def geometries_in(table: FileTable, column: str, strict: bool = True) -> Any:
    """Shapely's geometry for each row, or None. If `strict`, text that is no WKT is refused."""
    import shapely

    texts = [None if is_missing(cell) else _SRID.sub("", str(cell), count=1) for cell in table.column(column)]
    with np.errstate(invalid="ignore", over="ignore"):
        try:
            geometries = shapely.from_wkt(np.array(texts, dtype=object), on_invalid="ignore")
        except NotImplementedError:
            reason = f"The column {column!r} has curves. Export the layer with straight segments."
            raise ReadError(reason, kind=Fault.BAD_VALUE) from None
    for row, (text, geometry) in enumerate(zip(texts, geometries, strict=True)):
        if strict and text is not None and geometry is None:
            place = table.place(row) or Place("feature", row + 1)
            reason = f"{place} has {shown(text)} as its {column!r}, which is no whole geometry in WKT."
            raise ReadError(reason, kind=Fault.BAD_VALUE, place=place)
    return geometries


def read_line_table(table: FileTable, options: ReadOptions, understood: Understood) -> Content:
    """The graph that a table's column of lines draws."""
    column = geometry_column(table, WKT_LINE)
    if column is None:
        return Content(table)
    rows = [{name: cell for name, cell in row.items() if name != column} for row in table.rows]
    properties = replace(table, rows=rows, crs=stated_system(table, column))
    layer = layer_of(properties, geometries_in(table, column), options, understood)
    return layer_content(layer, options, understood)


def with_drawn_edges(ends: Ends, content: Content, options: ReadOptions) -> tuple[Ends, Content]:
    """Where edges with named ends have a column of lines, their bends and the places of their vertices.

    OSMnx gives no line to a straight street, and says by its "crs" that the graph is a map.
    """
    column = geometry_column(ends.table, WKT_LINE)
    if content.own_file or content.places or not (column or content.crs):
        return ends, content
    lines: list[list[Point]] = [[] for _ in ends.sources]
    if column:
        lines = _whole_lines(geometries_in(ends.table, column, strict=False))
    declared = _declared_places(content.vertices)
    crs = system_name(content.crs) or stated_system(ends.table, column or "")
    drawn = [(pair, line) for pair, line in zip(ends.pairs, lines, strict=True) if line and all(pair)]
    crs = crs or assumed_system([line for _, line in drawn], options)
    ruler = Ruler.of(crs, [*declared.values(), *(line[0] for _, line in drawn)])
    voted = voted_places([pair for pair, _ in drawn], [line for _, line in drawn], ruler)
    places = declared if _agree(declared, voted, ruler) else voted

    rows = []
    for row, (source, target), line in zip(ends.table.rows, ends.pairs, lines, strict=True):
        if line and source and runs_backwards(line, places[source], places[target]):
            line.reverse()
        rows.append({**row, BENDS: line[1:-1]})
    ends = replace(ends, table=replace(ends.table, rows=rows))
    return ends, replace(content, places=places, crs=ruler.crs, shape_key=BENDS)


def _whole_lines(geometries: Any) -> list[list[Point]]:
    """The points of each line, with the parts of one that has several put end to end."""
    import shapely

    has_parts = shapely.get_type_id(geometries) == shapely.GeometryType.MULTILINESTRING
    geometries[has_parts] = shapely.line_merge(geometries[has_parts])
    lines = points_of(geometries)
    return [line if len(line) > 1 and _are_numbers(line) else [] for line in lines]


def _are_numbers(points: Sequence[Point]) -> bool:
    return all(abs(x) + abs(y) < FARTHEST for x, y in points)


def _declared_places(vertices: FileTable | None) -> dict[str, Point]:
    if vertices is None:
        return {}
    points = [(as_number(row.get("x")), as_number(row.get("y"))) for row in vertices.rows]
    named = zip(id_column(vertices, "id"), points, strict=True)
    return {name: point for name, point in named if _are_numbers([point])}


def _agree(declared: dict[str, Point], voted: dict[str, Point], ruler: Ruler) -> bool:
    """Whether the vertices' own x and y are where their lines end, and so on the same map."""
    if not voted.keys() <= declared.keys():
        return False
    same = sum(ruler.key(declared[name]) == ruler.key(point) for name, point in voted.items())
    return 2 * same >= len(voted)
