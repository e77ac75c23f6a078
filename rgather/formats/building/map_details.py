"""What a graph needs to be drawn as a map: its coordinate system, its unit and its streets' names."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import median

from rgather.formats.base.column_names import squash
from rgather.formats.base.content import Point
from rgather.formats.base.edge_ends import Ends
from rgather.formats.building.points.chart import Chart
from rgather.formats.maps.plane import Plane
from rgather.formats.maps.systems import WGS84, converted
from rgather.model.parts import Edge

_METRES_IN = {"m": 1.0, "km": 1000.0, "ft": 0.3048, "mi": 1609.344}
# How the name of a column of lengths ends, without its punctuation.
_UNIT_IN_NAME = {
    "km": r".*(?:km|kilomet(?:er|re)s?)",
    "m": r".*met(?:er|re)s?|(?:.*(?:length|len|distance|dist|lange)(?:in)?)?m",
    "ft": r".*feet|(?:.*(?:length|len|distance|dist))?ft",
    "mi": r".*miles?|(?:.*(?:length|len|distance|dist))?mi",
    "min": r".*minutes|(?:.*time)?mins?",
    "s": r".*seconds|.*times(?:ecs?)?",
}
# How much longer than its drawn line an edge may be, and so still show its unit.
_STRETCH = (0.9, 1.45)
_SAMPLE = 200
_STREET_NAME = re.compile(r"(?:street|road|st|full|gnis)?name|street|road|strasse|nombre|nom")
# OSMnx writes the names of a street that has several as a list.
_FIRST_LISTED = re.compile(r"""\[(['"])(.*?)\1[,\]]""")


def length_unit(column: str, edges: Sequence[Edge], chart: Chart) -> str:
    """The unit of the lengths: by their column's name, or else by how they compare with the map's."""
    plain = re.sub(r"[\W_]", "", column.lower().replace("ä", "a"))
    for unit, pattern in _UNIT_IN_NAME.items():
        if re.fullmatch(pattern, plain):
            return unit
    places = chart.places
    drawn = [edge for edge in edges[:_SAMPLE] if edge.source in places and edge.target in places]
    if not drawn or not chart.crs or not re.search(r"len|dist|lang|long|geometry", plain):
        return ""
    plane = Plane.around(places[drawn[0].source], chart.crs)
    lines = plane.lines([[places[edge.source], *edge.shape, places[edge.target]] for edge in drawn])
    ratios = [edge.length / line.length for edge, line in zip(drawn, lines, strict=True) if line.length > 0]
    if not ratios or not plane.in_metres:
        return ""
    least, most = _STRETCH
    return next((unit for unit, metres in _METRES_IN.items() if least <= median(ratios) * metres <= most), "")


def with_code(chart: Chart, edges: list[Edge]) -> tuple[Chart, list[Edge]]:
    """The map in longitude and latitude, if its own system has no code by which others would know it."""
    if not chart.crs or chart.crs.startswith("EPSG:"):
        return chart, edges
    points: list[Point] = [*chart.places.values(), *(bend for edge in edges for bend in edge.shape)]
    moved = iter(converted(points, chart.crs, WGS84))
    places = {name: next(moved) for name in chart.places}
    edges = [replace(edge, shape=tuple(next(moved) for _ in edge.shape)) for edge in edges]
    return chart._replace(places=places, crs=WGS84), edges


def street_labels(ends: Ends, lies_on: Mapping[str, Edge]) -> dict[str, str]:
    """For each junction its streets, as in "Mill Lane & High Street", and for a place on one, that street."""
    column = next((name for name in ends.other_columns if _STREET_NAME.fullmatch(squash(name))), None)
    if column is None:
        return {}
    streets_at: dict[str, set[str]] = defaultdict(set)
    street_between = {}
    for pair, cell in zip(ends.pairs, ends.table.column(column), strict=True):
        if street := _street(cell):
            street_between[pair] = street
            for end in pair:
                streets_at[end].add(street)
    labels = {vertex: " & ".join(sorted(streets)[:2]) for vertex, streets in streets_at.items()}
    for vertex, edge in lies_on.items():
        if street := street_between.get((edge.source, edge.target), ""):
            labels[vertex] = street
    return labels


def _street(cell: object) -> str:
    if not isinstance(cell, str | list):
        return ""
    listed = _FIRST_LISTED.match(str(cell))
    return listed[2] if listed else str(cell).strip()
