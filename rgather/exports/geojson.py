"""A plan for a GIS: GeoJSON (RFC 7946) with a point for each home and open site, and a line for each trip."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from rgather.errors import InputError
from rgather.figures.base.theme import Theme
from rgather.figures.base.words import conclusion
from rgather.figures.drawing.ground import in_degrees, is_on_earth
from rgather.figures.drawing.links import links_of
from rgather.figures.drawing.routes import Routes
from rgather.model.naming import vertex_name
from rgather.model.result import Assignment, Result

_Feature = dict[str, Any]
_Position = list[float]

# Seven decimals of a degree are about a centimetre.
_DECIMALS = 7
GEOJSON_NEEDS = "coordinates on every vertex, in a known coordinate system"


def result_geojson(result: Result) -> str:
    """The plan in WGS 84. Raises `InputError` without coordinates, or without their system.

    Each feature's `kind` is "site", "home" or "route", and its `facility` is the id of its open site.
    """
    graph = result.problem.graph
    if not is_on_earth(graph):
        raise InputError(f"GeoJSON needs {GEOJSON_NEEDS}.")
    features = _Features(result)
    about = {
        "type": "FeatureCollection",
        "name": graph.name or "r-gathering",
        "description": conclusion(result),
        "claim": result.claim,
        "unit": graph.unit,
    }
    encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode
    members = [f"{encode(key)}:{encode(value)}" for key, value in about.items()]
    # Routes come first, so that a viewer draws the points over them.
    lines = ",\n".join(map(encode, [*features.routes(), *features.points()]))
    members.append(f'"features":[\n{lines}\n]')
    return "{" + ",\n".join(members) + "}\n"


class _Features:
    def __init__(self, result: Result) -> None:
        self._result = result
        self._graph = result.problem.graph
        self._routes = Routes(self._graph, result.solution)
        self._links = links_of(self._graph)
        self._spots = self._positions([(vertex.x, vertex.y) for vertex in self._routes.tree.vertices])
        shapes = {link: edge.shape for link, edge in self._links.edge.items() if edge.shape}
        bends = iter(self._positions([bend for shape in shapes.values() for bend in shape]))
        self._bends = {link: [next(bends) for _ in shape] for link, shape in shapes.items()}

    def points(self) -> Iterator[_Feature]:
        """A vertex whose users split gets the site of its largest group, and its routes tell the rest."""
        loads = self._result.solution.loads
        left_out = dict(self._result.ignored)
        for v, vertex in enumerate(self._routes.tree.vertices):
            is_open = vertex.id in loads
            if not (vertex.users or is_open):
                continue
            trips = self._routes.trips.get(v, [])
            site = vertex.id if is_open else None
            if trips:
                site = trips[0].facility
            properties = {
                "kind": "site" if is_open else "home",
                **self._who_goes_where(vertex.id, vertex.users, site, trips[0].distance if trips else None),
                "split": len(trips) > 1,
                "left_out": left_out.get(vertex.id, 0),
                "open": is_open,
                "load": loads.get(vertex.id),
                "capacity": self._result.problem.capacity_of(vertex.id) if is_open else None,
                "marker-color": self._colour(vertex.id if is_open else site),
            }
            yield _feature("Point", self._spots[v], properties)

    def routes(self) -> Iterator[_Feature]:
        """Users who stay where they are have none."""
        for trip in self._result.assignments:
            if trip.vertex != trip.facility:
                properties = {
                    "kind": "route",
                    **self._who_goes_where(trip.vertex, trip.users, trip.facility, trip.distance),
                    "stroke": self._colour(trip.facility),
                }
                yield _feature("LineString", self._line(trip), properties)

    def _who_goes_where(
        self, vertex_id: str, users: int, site: str | None, distance: float | None
    ) -> _Feature:
        return {
            "vertex": vertex_id,
            "name": vertex_name(self._graph, vertex_id),
            "users": users,
            "facility": site,
            "facility_name": None if site is None else self._routes.names[site],
            "distance": distance,
        }

    def _colour(self, site: str | None) -> str:
        theme = Theme()
        return theme.colour("muted") if site is None else theme.cluster(self._routes.colour[site])

    def _line(self, trip: Assignment) -> list[_Position]:
        path = self._routes.path(trip)
        line = [self._spots[path[0]]]
        for link, there in zip(self._links.along(path), path[1:], strict=True):
            bends = self._bends.get(link, [])
            runs_forward = self._links.edge[link].target == self._routes.tree.ids[there]
            line += bends if runs_forward else reversed(bends)
            line.append(self._spots[there])
        return line

    def _positions(self, points: list[Any]) -> list[_Position]:
        degrees = in_degrees(self._graph.crs, np.array(points, dtype=np.float64).reshape(-1, 2))
        # Some files count longitude from 0 to 360.
        degrees[degrees[:, 0] > 180, 0] -= 360
        positions: list[_Position] = degrees.round(_DECIMALS).tolist()
        return positions


def _feature(kind: str, coordinates: object, properties: _Feature) -> _Feature:
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": kind, "coordinates": coordinates},
    }
