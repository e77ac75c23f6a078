"""A graph as a map: a spot for each vertex, and a line for each edge."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from rgather.figures.base.outline import Window
from rgather.figures.drawing.ground import Plane, Points, on_plane
from rgather.figures.drawing.links import links_of
from rgather.figures.drawing.sketch import sketched
from rgather.model.memo import cache_by_identity
from rgather.model.naming import is_road_map
from rgather.model.network import Network
from rgather.model.rooted import Rooted, rooted_form
from rgather.model.tree import Tree

Point = tuple[float, float]

# In radians. Points that each turn by it spread evenly, as a sunflower's seeds do.
_GOLDEN_ANGLE = 2.4
# Vertices on one spot are parted by a share of the map's size, which is larger if they have large markers.
_MOST_WITH_LARGE_MARKERS = 60
_LARGE_NUDGE = 0.05
_SMALL_NUDGE = 0.004
_NUDGE_AMONG_STREETS = 0.0002
# Coordinates are cut to so many digits of the map's size, which is finer than any zoom.
_DIGITS = 5
# How far an edge bows out from a shorter one between the same ends, as a share of their distance.
_BOW = 0.15
# A stroke goes back over so many points to reach an edge that is not drawn yet, and ends at about this many.
_MOST_RETRACED = 6
_LONGEST_STROKE = 300


class Streets:
    """Vertices go by their numbers in `Rooted`, and edges by theirs in `Links`.

    `unit` is that of the spots, or None if the map is not to scale.
    """

    def __init__(self, graph: Tree | Network) -> None:
        tree = rooted_form(graph.spanning_tree)
        self.links = links_of(graph)
        self.is_road_map = is_road_map(graph)
        shapes = dict[int, tuple[Point, ...]]()
        if not has_map(graph):
            plane = Plane(sketched(self.links, len(tree)), None)
        else:
            for link, edge in self.links.edge.items():
                runs_down = tree.number[edge.source] == self.links.ends[link][0]
                shapes[link] = edge.shape if runs_down else edge.shape[::-1]
            bends = [bend for shape in shapes.values() for bend in shape]
            plane = on_plane(graph, np.array([*_given_spots(tree), *bends], dtype=np.float64))
        self.unit = plane.unit

        size = float(np.ptp(plane.points, axis=0).max()) or 1.0
        rounded = plane.points.round(_DIGITS - math.floor(math.log10(size)))
        points = [(x, y) for x, y in rounded.tolist()]
        self.spots = _parted(points[: len(tree)], size * self._nudge(len(tree)))
        self.corners: list[Point] = [tuple(corner.tolist()) for corner in (rounded.min(0), rounded.max(0))]
        later_points = iter(points[len(tree) :])
        self._bends = {link: [next(later_points) for _ in shape] for link, shape in shapes.items() if shape}

    def _nudge(self, vertices: int) -> float:
        if vertices <= _MOST_WITH_LARGE_MARKERS:
            return _LARGE_NUDGE
        return _NUDGE_AMONG_STREETS if self.is_road_map else _SMALL_NUDGE

    def line(self, link: int) -> list[Point]:
        """An edge's line, from the first of its `ends` to the second."""
        ends = self.links.ends[link]
        start, end = (self.spots[v] for v in ends)
        if link in self._bends:
            return [start, *self._bends[link], end]
        closes_loop = link >= len(self.spots)
        if closes_loop and self.links.between(*ends) != link:
            return [start, _beside_middle(start, end), end]
        return [start, end]

    @cached_property
    def _boxes(self) -> Points:
        """The lowest and the highest corner around each edge, in the order of `links.edge`."""
        lines = [self.line(link) for link in self.links.edge]
        points = np.array([point for line in lines for point in line])
        starts = np.cumsum([0, *map(len, lines[:-1])])
        return np.array([np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)])

    def near(self, window: Window) -> set[int]:
        """The edges in a window, and in as much again on each side, so that it can be panned."""
        low = np.array([window.left, window.bottom])
        high = np.array([window.right, window.top])
        rim = high - low
        lowest, highest = self._boxes
        overlaps = ((lowest <= high + rim) & (highest >= low - rim)).all(axis=1)
        return set(np.array(list(self.links.edge))[overlaps].tolist())

    @cached_property
    def every_stroke(self) -> list[list[Point]]:
        """The `strokes` of the whole map."""
        return list(self.strokes(self.links.edge))

    def strokes(self, links: Iterable[int], retrace: bool = True) -> Iterator[list[Point]]:
        """These edges joined into few lines, since a browser is slow with very many.

        Lines may `retrace` an edge, which does not show unless they are dashed.
        """
        undrawn = set(links)
        meeting = defaultdict(list)
        for link in sorted(undrawn):
            for v in self.links.ends[link]:
                meeting[v].append(link)

        for start in sorted(meeting, key=lambda v: len(meeting[v])):
            # A depth-first walk. Each step has the vertex reached, and the line that led there.
            steps = [(start, [self.spots[start]])]
            stroke = list[Point]()
            way_back = list[Point]()
            while steps:
                here, came_by = steps[-1]
                while meeting[here] and meeting[here][-1] not in undrawn:
                    meeting[here].pop()
                if not meeting[here]:
                    way_back += came_by[-2::-1]
                    steps.pop()
                    continue
                is_far_back = len(way_back) > (_MOST_RETRACED if retrace else 0)
                if stroke and (is_far_back or len(stroke) > _LONGEST_STROKE):
                    yield stroke
                    stroke = []
                link = meeting[here].pop()
                undrawn.remove(link)
                there, line = self._from(here, link)
                stroke += [*way_back, *line[1:]] if stroke else line
                way_back = []
                steps.append((there, line))
            if stroke:
                yield stroke

    def _from(self, here: int, link: int) -> tuple[int, list[Point]]:
        """An edge's other end, and its line to there."""
        upper, lower = self.links.ends[link]
        if here == upper:
            return lower, self.line(link)
        return upper, self.line(link)[::-1]


@cache_by_identity
def streets_of(graph: Tree | Network) -> Streets:
    """The graph's `Streets`, built once and kept for as long as the graph lives."""
    return Streets(graph)


@cache_by_identity
def has_map(graph: Tree | Network) -> bool:
    """Whether all of a tree's vertices have coordinates, or most of a network's."""
    located = sum(vertex.x is not None and vertex.y is not None for vertex in graph.vertices)
    return located > len(graph.vertices) / 2 if graph.loops else located == len(graph.vertices)


def _given_spots(tree: Rooted) -> list[Point]:
    """The file's coordinates. A vertex without any takes those of the one above it."""
    own = {v: (at.x, at.y) for v, at in enumerate(tree.vertices) if at.x is not None and at.y is not None}
    spots = [next(iter(own.values()))]
    for v, parent in enumerate(tree.parent.tolist()[1:], start=1):
        spots.append(own.get(v, spots[parent]))
    return spots


def _parted(spots: list[Point], nudge: float) -> list[Point]:
    """Vertices that share a spot spiral out from it."""
    earlier = Counter[Point]()
    parted = []
    for x, y in spots:
        radius = nudge * math.sqrt(earlier[x, y])
        angle = _GOLDEN_ANGLE * earlier[x, y]
        parted.append((x + radius * math.cos(angle), y + radius * math.sin(angle)))
        earlier[x, y] += 1
    return parted


def _beside_middle(start: Point, end: Point) -> Point:
    way = complex(*end) - complex(*start)
    point = complex(*start) + way * complex(0.5, _BOW)
    return point.real, point.imag
