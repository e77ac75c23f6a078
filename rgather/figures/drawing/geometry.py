"""A laid-out tree: its points, its edges' lines and its folded clusters' shapes."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rgather.figures.drawing.streets import Streets
from rgather.model.parts import Vertex

# With more vertices than this, even a roomy drawing needs all the space that it can get.
FEW = 30
# An arc is drawn as straight pieces, so many to the full circle.
_PIECES_IN_CIRCLE = 120
_PIECES_IN_BEND = 12
# Shares of the tree's depth: the longest bend of an edge, and the hole in the middle of a radial drawing.
_LONGEST_BEND = 0.12
_HOLE = 0.08
# In rows. It leaves a gap between two wedges.
_HALF_WEDGE = 0.42

Point = tuple[float, float]


def coordinates(points: Iterable[tuple[float | None, float | None]]) -> dict[str, Any]:
    """Points as a trace's x and y. (None, None) breaks a line."""
    listed = list(points)
    return {"x": [x for x, _ in listed], "y": [y for _, y in listed]}


class Fold(NamedTuple):
    """A cluster to draw in one row, from the vertex with the number `top` to this depth."""

    cluster: str
    top: int
    depth: float
    is_clade: bool


class FoldRow(NamedTuple):
    """A fold, laid out in a row of its own. `top` is the place that it starts from."""

    cluster: str
    top: int
    row: float
    depth: float
    is_clade: bool


@dataclass(frozen=True)
class Layout:
    """The drawn vertices, in preorder. All sequences are indexed by place in this order.

    `numbers` are the vertices' numbers in `Rooted`, and `parent` is the place of the nearest drawn ancestor.
    Each subtree has a band of rows to itself, and siblings' edges bend side by side before the first of them
    ends, so edges never cross. `short` edges get a band away from their parent's row, so that both ends show.
    A `roomy` layout has large markers and curved edges, and any other has square ones. An outline is a part
    of a `whole` layout.

    A map has `streets`. With `every_street`, all edges are drawn whichever vertices are, or in a close-up all
    the `near_links`. The rows and parents of a network are its spanning tree's, and are never drawn.
    """

    drawing: str
    vertices: Sequence[Vertex]
    numbers: Sequence[int]
    parent: Sequence[int]
    depth: Sequence[float]
    row: Sequence[float]
    short: Sequence[bool]
    rows: float
    roomy: bool
    streets: Streets | None = None
    every_street: bool = False
    near_links: set[int] | None = None
    folds: Sequence[FoldRow] = ()
    whole: "Layout | None" = None
    # By id, the names that differ from the vertex's own.
    derived_names: Mapping[str, str] = field(default_factory=dict, repr=False)
    _curves: dict[int, list[Point]] = field(default_factory=dict, init=False, repr=False, compare=False)

    def __len__(self) -> int:
        return len(self.numbers)

    @property
    def left_out(self) -> int:
        """How many vertices an outline does not draw."""
        return len(self.whole) - len(self) if self.whole else 0

    @property
    def large(self) -> bool:
        """Whether the drawing needs all the space that it can get."""
        return not self.roomy or len(self) > FEW

    @property
    def listed(self) -> bool:
        """Whether the drawing is a list of rows, each with room for one name at its end."""
        return self.drawing == "tidy" and not self.roomy

    @property
    def spoked(self) -> bool:
        """Whether the rows are the spokes of a wheel, with names along them."""
        return self.drawing == "radial" and not self.roomy

    @cached_property
    def tips(self) -> set[int]:
        """The places that end a row of a `listed` or `spoked` drawing."""
        if not (self.listed or self.spoked):
            return set()
        inner = {above for above, short in zip(self.parent, self.short, strict=True) if not short}
        return {*range(len(self))} - inner - {fold.top for fold in self.folds}

    @cached_property
    def folded(self) -> frozenset[str]:
        """The clusters that are folded."""
        return self.whole.folded if self.whole else frozenset(fold.cluster for fold in self.folds)

    @cached_property
    def deepest(self) -> float:
        """The greatest depth of a vertex or a fold."""
        if self.whole:
            return self.whole.deepest
        return max([*self.depth, *(fold.depth for fold in self.folds)])

    @cached_property
    def place(self) -> dict[int, int]:
        """Each drawn vertex's place, by its number in `Rooted`."""
        return {v: place for place, v in enumerate(self.numbers)}

    @cached_property
    def points(self) -> list[Point]:
        """Each vertex's position."""
        if self.streets:
            return [self.streets.spots[v] for v in self.numbers]
        return [self.project(depth, row) for depth, row in zip(self.depth, self.row, strict=True)]

    @cached_property
    def positions(self) -> NDArray[np.float64]:
        """`points` as an array, which is quicker to make for a very large tree."""
        if self.streets:
            return np.array(self.points)
        depth = np.array(self.depth)
        row = np.array(self.row)
        if self.drawing == "tidy":
            return np.column_stack([depth, -row])
        radius = depth - depth[0] + self._hole
        angle = math.tau * (row + 0.5) / self.rows
        return np.column_stack([-radius * np.cos(angle), radius * np.sin(angle)])

    def name(self, place: int) -> str:
        """What a vertex is called."""
        vertex = self.vertices[place]
        return self.derived_names.get(vertex.id) or vertex.name

    def along(self, fold: FoldRow, share: float) -> Point:
        """The point at this share of the way along a fold's row."""
        return self.project((1 - share) * self.depth[fold.top] + share * fold.depth, fold.row)

    def shape(self, fold: FoldRow) -> list[Point]:
        """A clade's wedge, as a closed outline. Any other cluster is only a line."""
        if not fold.is_clade:
            return [self.along(fold, 0), self.along(fold, 1)]
        base = self._across(fold.depth, fold.row - _HALF_WEDGE, fold.row + _HALF_WEDGE)
        return [self.along(fold, 0), *base, self.along(fold, 0)]

    def stem(self, fold: FoldRow) -> list[Point]:
        """The line from a fold's top vertex to its row."""
        return self._across(self.depth[fold.top], self.row[fold.top], fold.row)

    def band(self, near: float, far: float, first: float, last: float) -> list[Point]:
        """The outline of all that lies between two depths and two rows."""
        return [*self._across(near, first, last), *self._across(far, last, first)]

    def at_depths(self, depth: Sequence[float]) -> "Layout":
        """The same rows, with each vertex at another depth."""
        return replace(self, depth=depth)

    def curve(self, place: int) -> list[Point]:
        """The line from a vertex's parent to the vertex."""
        if place not in self._curves:
            self._curves[place] = self._trace_curve(place)
        return self._curves[place]

    def cut(self, place: int, share: float) -> tuple[list[Point], list[Point]]:
        """An edge's line in two parts, cut at this share of its drawn length from the parent."""
        return self.cut_line(self.curve(place), share)

    def cut_line(self, curve: list[Point], share: float) -> tuple[list[Point], list[Point]]:
        """As `cut`, for any edge's line."""
        xs, ys = zip(*curve, strict=True)
        if self.drawing == "tidy" and xs[-1] > xs[0]:
            # Here length is depth, and the way from row to row counts for nothing.
            travelled = np.array(xs) - xs[0]
        else:
            travelled = np.cumsum([0, *(math.dist(*pair) for pair in pairwise(curve))])
        wanted = share * travelled[-1]
        point = float(np.interp(wanted, travelled, xs)), float(np.interp(wanted, travelled, ys))
        passed = max(1, int(np.searchsorted(travelled, wanted)))
        return [*curve[:passed], point], [point, *curve[passed:]]

    def on_edge(self, place: int, share: float) -> Point:
        """The point at which `cut` parts an edge."""
        return self.cut(place, share)[1][0]

    @cached_property
    def _bend(self) -> dict[tuple[int, bool], float]:
        """The depth by which a vertex's short edges, and its others, have reached their rows."""
        bend: dict[tuple[int, bool], float] = {}
        widest = (max(self.depth) - self.depth[0]) * _LONGEST_BEND
        for place in range(1, len(self)):
            above = self.parent[place]
            group = (above, self.short[place])
            so_far = bend.get(group, self.depth[above] + widest)
            bend[group] = min(so_far, self.depth[place])
        return bend

    @cached_property
    def _hole(self) -> float:
        """The radius of the root in a radial drawing: 0, unless other vertices would lie on top of it."""
        if self.whole:
            return self.whole._hole
        crowded = any(short for short, parent in zip(self.short, self.parent, strict=True) if parent == 0)
        return _HOLE * (max(self.depth) - self.depth[0] or 1) if crowded else 0.0

    @cached_property
    def _bows(self) -> dict[int, float]:
        """How far toward the centre each short edge bows. Siblings' arcs would otherwise share one circle."""
        siblings: dict[int, list[int]] = {}
        for place in range(1, len(self)):
            if self.short[place]:
                siblings.setdefault(self.parent[place], []).append(place)
        bows = {}
        room = {0: 0.9 * self._hole}
        for above, places in sorted(siblings.items()):
            if above not in room:
                before = self.parent[above]
                room[above] = 0.3 * (self.depth[above] - self.depth[before])
            drops = [self.row[above] - self.row[place] for place in places]
            for place, drop in zip(places, drops, strict=True):
                # Growing with the square of its span keeps each bow inside the next, also where they start.
                bows[place] = room[above] * (drop / drops[0]) ** 2 if len(places) > 1 else 0.0
                room[place] = room[above] * 0.3 / len(places) ** 2
        return bows

    def project(self, depth: float, row: float) -> Point:
        """The point at this depth of this row."""
        if self.drawing == "tidy":
            return _brief(depth), round(-row, 3)
        radius = depth - self.depth[0] + self._hole
        angle = math.tau * (row + 0.5) / self.rows
        return _brief(-radius * math.cos(angle)), _brief(radius * math.sin(angle))

    def _arc_pieces(self, rows: float) -> int:
        """How many more pieces a line across so many rows needs, to look round."""
        if self.drawing != "radial":
            return 0
        return int(_PIECES_IN_CIRCLE * abs(rows) / self.rows)

    def _across(self, depth: float, first: float, last: float) -> list[Point]:
        """The line, or the arc, from one row to another at one depth."""
        pieces = 1 + self._arc_pieces(last - first)
        return [self.project(depth, first + (last - first) * piece / pieces) for piece in range(pieces + 1)]

    def _trace_curve(self, place: int) -> list[Point]:
        above = self.parent[place]
        start, end = self.points[above], self.points[place]
        if self.streets:
            return self._along_streets(self.streets, place)
        leaves_the_hub = self.drawing == "radial" and above == 0 and not self._hole
        if self.row[place] == self.row[above] or leaves_the_hub:
            return [start, end]
        if self.roomy:
            return [start, *self._s_bend(place), end]
        return [*self._across(self.depth[above], self.row[above], self.row[place]), end]

    def _along_streets(self, streets: Streets, place: int) -> list[Point]:
        """The way down from the drawn parent. An outline without every street takes the straight line."""
        if self.whole and not self.every_street:
            return [self.points[self.parent[place]], self.points[place]]
        upward = [self.points[place]]
        v = self.numbers[place]
        while v > self.numbers[self.parent[place]]:
            upward += streets.line(v)[-2::-1]
            v, _ = streets.links.ends[v]
        return upward[::-1]

    def _s_bend(self, place: int) -> list[Point]:
        """The part of a curved edge that goes from the parent's row to the vertex's."""
        above = self.parent[place]
        drop = self.row[place] - self.row[above]
        run = self._bend[above, self.short[place]] - self.depth[above]
        bow = self._bows.get(place, 0.0) if self.drawing == "radial" and not run else 0.0
        pieces = _PIECES_IN_BEND + self._arc_pieces(drop)
        points = []
        for piece in range(1, pieces + 1):
            share = piece / pieces
            eased = share * share * (3 - 2 * share)  # Smoothstep: level at both ends.
            bulge = bow * 4 * eased * (1 - eased)
            points.append(
                self.project(self.depth[above] + run * share - bulge, self.row[above] + drop * eased)
            )
        return points


def _brief(value: float) -> float:
    """Fewer digits to send, and still finer than any zoom."""
    return float(f"{value:.7g}")
