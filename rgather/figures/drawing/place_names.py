"""A few names of streets or places on a map of roads, to find one's way by."""

import math
from collections import defaultdict

from rgather.figures.base.theme import Trace
from rgather.figures.drawing.axes import Extent
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.geometry import Point

_MOST_NAMES = 14


def place_names(canvas: Canvas) -> list[Trace]:
    """Labels of vertices that are no candidates, in grey. One that many vertices share is a street's."""
    layout = canvas.layout
    if not (layout.streets and layout.streets.is_road_map and layout.large):
        return []
    points_of = defaultdict[str, list[Point]](list)
    for vertex, point in zip(layout.vertices, layout.points, strict=True):
        if vertex.label and not vertex.facility:
            points_of[vertex.label].append(point)
    extent = Extent.of(layout.points)
    middle = ((extent.left + extent.right) / 2, (extent.bottom + extent.top) / 2)
    # There is most room towards the map's edge.
    spot = {name: max(points, key=lambda at: math.dist(at, middle)) for name, points in points_of.items()}

    shared = [name for name, points in points_of.items() if len(points) > 1]
    names = sorted(shared, key=lambda name: -len(points_of[name]))[:_MOST_NAMES] or _far_apart(spot, middle)
    texts = [canvas.theme.wording.name(name) for name in names]
    trace = canvas.labels_at([spot[name] for name in names], texts)
    return [trace | {"textfont": canvas.theme.font(11, "muted") | {"style": "italic"}}]


def _far_apart(spot: dict[str, Point], middle: Point) -> list[str]:
    """Each next name is the farthest from the middle and from those before it."""
    room = {name: math.dist(point, middle) for name, point in spot.items()}
    names: list[str] = []
    while room and len(names) < _MOST_NAMES:
        chosen = max(room, key=room.__getitem__)
        names.append(chosen)
        del room[chosen]
        for name in room:
            room[name] = min(room[name], math.dist(spot[name], spot[chosen]))
    return names
