"""Where a graph lies on the ground: its coordinates as longitude and latitude, and as a plane to draw on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rgather.formats.maps.systems import WGS84, converted, system_of
from rgather.model.graph import Graph
from rgather.model.memo import cache_by_identity

# A row for each point.
Points = NDArray[np.float64]

_METRES_IN_DEGREE = 111_195
# Lengths fit the coordinates if the median edge is this many times as long as the straight line.
_LEAST_DETOUR = 0.95
_MOST_DETOUR = 1.3


@cache_by_identity
def is_located(graph: Graph) -> bool:
    """Whether every vertex has coordinates."""
    return all(vertex.x is not None and vertex.y is not None for vertex in graph.vertices)


@cache_by_identity
def is_on_earth(graph: Graph) -> bool:
    """Whether `in_degrees` can place every vertex."""
    if not is_located(graph):
        return False
    return _are_degrees(in_degrees(graph.crs, np.array([(vertex.x, vertex.y) for vertex in graph.vertices])))


def in_degrees(crs: str, points: Points) -> Points:
    """Longitude and latitude in WGS 84. They are not finite where the system is unknown or does not reach."""
    if system_of(crs) is None:
        return np.full(points.shape, np.nan)
    return np.array(converted(points.tolist(), crs, WGS84), dtype=np.float64).reshape(-1, 2)


def _are_degrees(points: Points) -> bool:
    return bool((np.abs(points) <= (360, 90)).all())


class Plane(NamedTuple):
    """Points with one scale for both axes. Their `unit` is None if distances there mean nothing."""

    points: Points
    unit: str | None


def on_plane(graph: Graph, points: Points) -> Plane:
    """Points in the graph's coordinates, ready to draw. Those on the earth come in metres, north up."""
    degrees = in_degrees(graph.crs, points)
    if _are_degrees(degrees):
        return Plane(_METRES_IN_DEGREE * _unstretched(degrees), "m")
    if not is_located(graph):
        return Plane(points, None)
    own = np.array([(vertex.x, vertex.y) for vertex in graph.vertices], dtype=np.float64)
    if _lengths_fit(graph, own):
        return Plane(points, graph.unit)
    # A file may not say that it is in degrees, but lengths in metres or kilometres give it away.
    if _are_degrees(points):
        metres = _METRES_IN_DEGREE * _unstretched(own)
        if _lengths_fit(graph, metres) or _lengths_fit(graph, metres / 1000):
            return Plane(_METRES_IN_DEGREE * _unstretched(points), "m")
    return Plane(points, None)


def _unstretched(degrees: Points) -> Points:
    """From the first point, in degrees of latitude. The scale is true at the middle latitude."""
    longitude, latitude = degrees.T
    # The short way round, for a map that crosses the date line.
    east = (longitude - longitude[0] + 180) % 360 - 180
    middle = (latitude.min() + latitude.max()) / 2
    return np.column_stack([east * np.cos(np.radians(middle)), latitude - latitude[0]])


def _lengths_fit(graph: Graph, spots: Points) -> bool:
    """Whether the edges are about as long as they look between these spots, one for each vertex."""
    sources = spots[[graph.index[edge.source] for edge in graph.edges]]
    targets = spots[[graph.index[edge.target] for edge in graph.edges]]
    straight = np.linalg.norm(sources - targets, axis=1)
    lengths = np.array([edge.length for edge in graph.edges])
    apart = straight > 0
    if not apart.any():
        return False
    quarter, median = np.quantile(lengths[apart] / straight[apart], [0.25, 0.5])
    return bool(quarter >= _LEAST_DETOUR and median <= _MOST_DETOUR)
