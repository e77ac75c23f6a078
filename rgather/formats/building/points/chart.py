"""Where a network's vertices lie, whichever of its tables says so."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from rgather.formats.base.axes import WGS84, axes_in
from rgather.formats.base.content import Content, Point
from rgather.formats.base.edge_ends import Ends
from rgather.formats.base.options import NONE, ReadOptions
from rgather.formats.building.sources import Origin, Source
from rgather.formats.maps.coordinates import located_by, locations_in
from rgather.formats.maps.systems import axes, chosen_system, may_be_degrees, system_name, system_of

# Rounding can give a vertex two places. If most have several, the columns are about something else.
_MOST_PLACES_A_VERTEX = 1.5


class Chart(NamedTuple):
    """Each vertex's place, and the name of their system if it is known.

    If the network `is_drawn`, its edges are lines that can be entered anywhere, as streets are. Otherwise
    they are links, as between the stations of a metro.
    """

    places: Mapping[str, Point]
    crs: str
    is_drawn: bool = False


def find_chart(content: Content, ends: Ends, sources: Sequence[Source]) -> Chart | None:
    """By the map's lines, a table of vertices, or columns such as from_lon in the table of edges."""
    if content.places:
        return Chart(content.places, content.crs, is_drawn=True)
    own_first = sorted(sources, key=lambda source: source.origin is not Origin.OWN)
    for source in own_first:
        locations = locations_in(source.table) if source.origin is not Origin.EDGES else []
        if locations:
            located = max(locations, key=lambda located: bool(located.crs))
            places = {name: point for name, point in zip(source.owners, located.points, strict=True) if point}
            has_shapes = bool(content.shape_key) and any(ends.table.column(content.shape_key))
            return Chart(places, located.crs or system_name(content.crs), has_shapes)
    return _by_ends(ends)


def _by_ends(ends: Ends) -> Chart | None:
    """From two pairs of coordinates in each edge's row, if they give each vertex one place."""
    pairs = axes_in(ends.other_columns)
    pairs = [pair for pair in pairs if pair.crs] or pairs
    if len(pairs) != 2:
        return None
    first, second = (located_by(ends.table, pair).points for pair in pairs)
    readings = [
        {(name, point) for name, point in zip(ends.sources + ends.targets, points, strict=True) if point}
        for points in (first + second, second + first)
    ]
    places = min(readings, key=len)
    if not places or len(places) > _MOST_PLACES_A_VERTEX * len(ends.vertices):
        return None
    return Chart(dict(sorted(places)), pairs[0].crs)


def with_system(chart: Chart, of_points: str, options: ReadOptions) -> Chart:
    """The chart with a system, where it names none but the option, its points or its numbers suggest one."""
    if system_of(chart.crs):
        return chart
    chosen = chosen_system(options)
    places = list(chart.places.values())
    points_system = system_of(of_points)
    points_are_degrees = points_system is not None and points_system.is_geographic
    if chosen == NONE:
        return chart._replace(crs="")
    if may_be_degrees(places) and (points_are_degrees or look_like_degrees(places)):
        return chart._replace(crs=WGS84)
    if points_system is not None and not points_are_degrees:
        return chart._replace(crs=chosen or of_points)
    return chart._replace(crs=chosen)


def look_like_degrees(places: Sequence[Point]) -> bool:
    """Whether they are huddled far from 0, 0, as a town's are. A drawing spreads out from there."""
    xs, ys = axes(places)
    spread = math.hypot(max(xs) - min(xs), max(ys) - min(ys))
    are_whole = all(number.is_integer() for number in xs + ys)
    is_huddled = spread < math.hypot(xs[0], ys[0]) / 10
    return may_be_degrees(places) and is_huddled and not are_whole
