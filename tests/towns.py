"""A made-up town on the earth, as a reader of maps would give it."""

import math
from dataclasses import replace

from rgather import Edge, Network
from rgather.generate import streets

WEST, SOUTH = 10.7, 59.9
_METRES_IN_DEGREE = 111_195


def _degrees(x, y):
    return WEST + x / _METRES_IN_DEGREE / math.cos(math.radians(SOUTH)), SOUTH + y / _METRES_IN_DEGREE


def made_up_town(size=64, sites=6, bends=True):
    """Its ids are long numbers, its candidates are named halls, and every third street is bent."""
    flat = streets(size, seed=1, sites=sites)
    ids = {vertex.id: str(42_000_000 + place) for place, vertex in enumerate(flat.vertices)}
    labels = {site: f"Hall {place + 1}" for place, site in enumerate(flat.facilities)}
    vertices = []
    for vertex in flat.vertices:
        x, y = _degrees(vertex.x, vertex.y)
        vertices.append(replace(vertex, id=ids[vertex.id], label=labels.get(vertex.id), x=x, y=y))
    edges = []
    for place, edge in enumerate(flat.edges):
        one, other = flat.vertex(edge.source), flat.vertex(edge.target)
        along = [(one.x + (other.x - one.x) * s, one.y + (other.y - one.y) * s) for s in (0.3, 0.7)]
        shape = [_degrees(x + 9, y + 9) for x, y in along]
        is_bent = bends and place % 3 == 0
        edges.append(Edge(ids[one.id], ids[other.id], edge.length, tuple(shape) if is_bent else ()))
    return Network(tuple(vertices), tuple(edges), name="A made-up town", unit="m", crs="EPSG:4326")
