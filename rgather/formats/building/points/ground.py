"""The nearest place on a network to each point, and the network with a vertex at each of those."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from rgather.formats.base.content import Point
from rgather.formats.building.points.chart import Chart
from rgather.formats.building.repairs import Draft
from rgather.formats.maps.plane import Plane
from rgather.model.parts import Edge, check_size

# In metres: how far a point may move without the option `snap`, and how close two places are to be one.
_LEAST_REACH = 500.0
_SAME_PLACE = 0.2


class Attached(NamedTuple):
    """A network with the vertex of each point, each vertex's place, and the edge on which a new one lies."""

    draft: Draft
    vertices: list[str]
    places: dict[str, Point]
    lies_on: dict[str, Edge]


class _Stop(NamedTuple):
    """A vertex on a line, so far from the line's start."""

    along: float
    vertex: str


class Ground:
    """A connected network on its map. Points are in the chart's coordinates, and distances the plane's."""

    def __init__(self, draft: Draft, chart: Chart) -> None:
        import shapely

        self.draft = draft
        self.chart = chart
        places = chart.places
        self._ids = [name for name in draft.ids if name in places]
        self.plane = Plane.around(places[self._ids[0]], chart.crs)
        corners = self.plane.flat([places[name] for name in self._ids])
        self._vertex_index = shapely.STRtree(shapely.points(corners))
        self._index = self._vertex_index
        # The places in `draft.edges` of the edges that a point can go to.
        self._lines: list[int] = []
        if chart.is_drawn:
            edges = enumerate(draft.edges)
            self._lines = [
                number for number, edge in edges if edge.source in places and edge.target in places
            ]
        if self._lines:
            courses = [self._course(draft.edges[number]) for number in self._lines]
            self._index = shapely.STRtree(self.plane.lines(courses))

        west, south, east, north = shapely.total_bounds(self._index.geometries)
        diagonal = math.hypot(east - west, north - south)
        # How far a point may lie from the network and still plainly belong to it.
        self.reach = max(_LEAST_REACH, diagonal / 10) if self.plane.in_metres else diagonal / 2
        self.same_place = _SAME_PLACE if self.plane.in_metres else diagonal * 1e-6

    def _course(self, edge: Edge) -> list[Point]:
        return [self.chart.places[edge.source], *edge.shape, self.chart.places[edge.target]]

    def distances(self, points: Sequence[Point], to_vertices: bool = False) -> np.ndarray:
        """How far each point is from the network, or from its nearest vertex."""
        import shapely

        index = self._vertex_index if to_vertices else self._index
        flat = self.plane.flat(points)
        finite = np.flatnonzero(np.isfinite(flat).all(axis=1))
        found, gaps = index.query_nearest(
            shapely.points(flat[finite]), all_matches=False, return_distance=True
        )
        distances = np.full(len(points), math.inf)
        distances[finite[found[0]]] = gaps
        return distances

    def attach(self, points: Sequence[Point], are_sites: Sequence[bool]) -> Attached:
        """Give each point a vertex, cutting a line where need be. No two sites share one."""
        import shapely

        spots = shapely.points(self.plane.flat(points))
        _, nearest = self._index.query_nearest(spots, all_matches=False)
        draft = replace(self.draft, ids=list(self.draft.ids), edges=list(self.draft.edges))
        attached = Attached(draft, [""] * len(points), dict(self.chart.places), {})
        new_ids = _unused_ids(draft.ids)
        if self._lines:
            alongs = shapely.line_locate_point(self._index.geometries[nearest], spots)
            by_line = defaultdict(list)
            for point, (line, along) in enumerate(zip(nearest.tolist(), alongs.tolist(), strict=True)):
                by_line[line].append((along, point))
            for line in sorted(by_line):
                self._cut(line, sorted(by_line[line]), attached, new_ids)
        else:
            attached.vertices[:] = [self._ids[number] for number in nearest]
        _part_sites(attached, are_sites, new_ids)
        check_size(len(draft.ids))
        return attached

    def _cut(
        self, line: int, points: Sequence[tuple[float, int]], attached: Attached, new_ids: Iterator[str]
    ) -> None:
        """Put vertices on one line for its `points`, each given with how far along it lies, in order."""
        import shapely

        edge = self.draft.edges[self._lines[line]]
        corners = shapely.get_coordinates(self._index.geometries[line])
        marks = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(corners, axis=0).T))])
        whole = float(marks[-1])
        stops = [_Stop(0.0, edge.source)]
        for along, point in points:
            if whole - along <= min(self.same_place, along):
                attached.vertices[point] = edge.target
                continue
            if along - stops[-1].along > self.same_place:
                vertex = next(new_ids)
                stops.append(_Stop(along, vertex))
                x, y = (float(np.interp(along, marks, axis)) for axis in corners.T)
                attached.draft.ids.append(vertex)
                attached.places[vertex] = self.plane.on_map(x, y)
                attached.lies_on[vertex] = edge
            attached.vertices[point] = stops[-1].vertex
        if len(stops) == 1:
            return

        pieces = []
        bend_marks = marks[1:-1]
        for start, end in pairwise([*stops, _Stop(whole, edge.target)]):
            first = np.searchsorted(bend_marks, start.along, side="right")
            last = np.searchsorted(bend_marks, end.along, side="left")
            length = edge.length * (end.along - start.along) / whole
            pieces.append(Edge(start.vertex, end.vertex, length, edge.shape[first:last]))
        attached.draft.edges[self._lines[line]] = pieces[0]
        attached.draft.edges.extend(pieces[1:])


def _unused_ids(ids: Sequence[str]) -> Iterator[str]:
    taken = set(ids)
    return (f"n{number}" for number in count(1) if f"n{number}" not in taken)


def _part_sites(attached: Attached, are_sites: Sequence[bool], new_ids: Iterator[str]) -> None:
    """A vertex holds one site. So a second gets a vertex of its own in that place, no distance away."""
    taken = set()
    for point, vertex in enumerate(attached.vertices):
        if not are_sites[point]:
            continue
        if vertex in taken:
            twin = next(new_ids)
            attached.vertices[point] = twin
            attached.places[twin] = attached.places[vertex]
            attached.draft.ids.append(twin)
            attached.draft.edges.append(Edge(vertex, twin, 0.0))
        taken.add(vertex)
