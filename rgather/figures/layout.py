"""Where vertices and edges go on the page."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from rgather.figures.outline import Places, Window, close_up, even_sample
from rgather.figures.rows import gathered_order, given_order, rows_of
from rgather.model.naming import is_unnamed
from rgather.model.parts import Vertex
from rgather.model.rooted import Rooted, rooted
from rgather.model.tree import Tree

DRAWINGS = {"tidy": "Tree", "radial": "Radial", "map": "Map"}
# A larger tree is drawn as an outline: an even sample of its vertices, and the forks between them.
MOST_DRAWN = 2_400
# Up to here there is room for large markers with numbers in them.
ROOMY = 60
ROOMY_ROWS = 20

Point = tuple[float, float]


class Fold(NamedTuple):
    """A cluster to draw as a wedge, from the vertex with the number `top` to this depth."""

    cluster: str
    top: int
    depth: float


class Wedge(NamedTuple):
    """A fold with a row of its own. `top` is the place that it hangs from."""

    cluster: str
    top: int
    row: float
    depth: float


@dataclass(frozen=True)
class Layout:
    """The drawn vertices, in preorder. All sequences are indexed by place in this order.

    `numbers` are the vertices' numbers in `Rooted`, and `parent` is the place of the nearest drawn ancestor.
    Each subtree has a band of rows to itself, and siblings' edges bend side by side before the first of them
    ends, so edges never cross. `short` edges get a band away from their parent's row, so that both ends show.
    A `roomy` layout has large markers and curved edges, and any other has square ones. An outline is a part
    of a `whole` layout.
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
    spots: Sequence[Point] = ()
    wedges: Sequence[Wedge] = ()
    whole: "Layout | None" = None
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
        return not self.roomy or len(self) > ROOMY // 2

    @property
    def listed(self) -> bool:
        """Whether the drawing is a list of rows, each with room for one name at its end."""
        return self.drawing == "tidy" and not self.roomy

    @cached_property
    def tips(self) -> set[int]:
        """The places that end a row of a `listed` drawing."""
        inner = {above for above, short in zip(self.parent, self.short, strict=True) if not short}
        return {*range(len(self))} - inner - {wedge.top for wedge in self.wedges} if self.listed else set()

    @cached_property
    def folded(self) -> frozenset[str]:
        """The clusters that are drawn as wedges."""
        return self.whole.folded if self.whole else frozenset(wedge.cluster for wedge in self.wedges)

    @cached_property
    def deepest(self) -> float:
        """The greatest depth of a vertex or a wedge."""
        return self.whole.deepest if self.whole else max([*self.depth, *(w.depth for w in self.wedges)])

    @cached_property
    def place(self) -> dict[int, int]:
        """Each drawn vertex's place, by its number in `Rooted`."""
        return {v: place for place, v in enumerate(self.numbers)}

    @cached_property
    def points(self) -> list[Point]:
        """Each vertex's position."""
        if self.drawing == "map":
            return list(self.spots)
        return [self._project(depth, row) for depth, row in zip(self.depth, self.row, strict=True)]

    @cached_property
    def positions(self) -> NDArray[np.float64]:
        """`points` as an array, which is quicker to make for a very large tree."""
        if self.drawing == "map":
            return np.array(self.spots)
        depth, row = np.array(self.depth), np.array(self.row)
        if self.drawing == "tidy":
            return np.column_stack([depth, -row])
        radius, angle = depth - depth[0] + self._hole, math.tau * (row + 0.5) / self.rows
        return np.column_stack([-radius * np.cos(angle), radius * np.sin(angle)])

    def along(self, wedge: Wedge, share: float) -> Point:
        """A point on the line from a wedge's point to the middle of its base."""
        return self._project((1 - share) * self.depth[wedge.top] + share * wedge.depth, wedge.row)

    def shape(self, wedge: Wedge) -> list[Point]:
        """A wedge's closed outline."""
        base = self._across(wedge.depth, wedge.row - 0.42, wedge.row + 0.42)
        return [self.along(wedge, 0), *base, self.along(wedge, 0)]

    def stem(self, wedge: Wedge) -> list[Point]:
        """The line from the vertex that a wedge hangs from to the wedge."""
        return self._across(self.depth[wedge.top], self.row[wedge.top], wedge.row)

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
        curve = self.curve(place)
        along = np.cumsum([0, *(math.dist(*pair) for pair in pairwise(curve))])
        if self.drawing == "tidy" and curve[-1][0] > curve[0][0]:
            along = np.array([x - curve[0][0] for x, _ in curve])
        x, y = (float(np.interp(share * along[-1], along, axis)) for axis in zip(*curve, strict=True))
        at = max(1, int(np.searchsorted(along, share * along[-1])))
        return [*curve[:at], (x, y)], [(x, y), *curve[at:]]

    @cached_property
    def _bend(self) -> dict[tuple[int, bool], float]:
        """The depth by which a vertex's short edges, and its others, have reached their rows."""
        bend: dict[tuple[int, bool], float] = {}
        widest = (max(self.depth) - self.depth[0]) * 0.12
        for place in range(1, len(self)):
            group = (self.parent[place], self.short[place])
            bend[group] = min(bend.get(group, self.depth[group[0]] + widest), self.depth[place])
        return bend

    @cached_property
    def _hole(self) -> float:
        """The radius of the root in a radial drawing: 0, unless other vertices would lie on top of it."""
        if self.whole:
            return self.whole._hole
        crowded = any(short for short, parent in zip(self.short, self.parent, strict=True) if parent == 0)
        return 0.08 * (max(self.depth) - self.depth[0] or 1) if crowded else 0.0

    @cached_property
    def _bows(self) -> dict[int, float]:
        """How far toward the centre each short edge bows. Siblings' arcs would otherwise share one circle."""
        siblings: dict[int, list[int]] = {}
        for place in range(1, len(self)):
            if self.short[place]:
                siblings.setdefault(self.parent[place], []).append(place)
        bows, room = {}, {0: 0.9 * self._hole}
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

    def _project(self, depth: float, row: float) -> Point:
        if self.drawing == "tidy":
            return _brief(depth), round(-row, 3)
        radius, angle = depth - self.depth[0] + self._hole, math.tau * (row + 0.5) / self.rows
        return _brief(-radius * math.cos(angle)), _brief(radius * math.sin(angle))

    def _across(self, depth: float, first: float, last: float) -> list[Point]:
        """The line, or the arc, from one row to another at one depth."""
        pieces = 1 + (self.drawing == "radial") * int(120 * abs(last - first) / self.rows)
        return [self._project(depth, first + (last - first) * piece / pieces) for piece in range(pieces + 1)]

    def _trace_curve(self, place: int) -> list[Point]:
        above = self.parent[place]
        start, end = self.points[above], self.points[place]
        drop = self.row[place] - self.row[above]
        radial = self.drawing == "radial"
        if self.drawing == "map" or not drop or (radial and above == 0 and not self._hole):
            return [start, end]
        if not self.roomy:
            return [*self._across(self.depth[above], self.row[above], self.row[place]), end]
        pieces = 12 + radial * int(120 * abs(drop) / self.rows)
        top, run = self.depth[above], self._bend[above, self.short[place]] - self.depth[above]
        shares = [piece / pieces for piece in range(1, pieces + 1)]
        bow = self._bows.get(place, 0.0) if radial and not run else 0.0
        turns = [s * s * (3 - 2 * s) for s in shares]
        bend = [
            self._project(top + run * s - bow * 4 * turn * (1 - turn), self.row[above] + drop * turn)
            for s, turn in zip(shares, turns, strict=True)
        ]
        return [start, *bend, end]


_whole: WeakKeyDictionary[Rooted, dict[str, Layout]] = WeakKeyDictionary()


def drawings_of(tree: Tree) -> list[str]:
    """The drawings that this tree allows: a map needs coordinates on every vertex."""
    located = all(vertex.x is not None and vertex.y is not None for vertex in tree.vertices)
    return [drawing for drawing in DRAWINGS if located or drawing != "map"]


def lay_out(
    tree: Tree,
    drawing: str = "tidy",
    *,
    only: Sequence[int] | None = None,
    keep: Iterable[int] = (),
    short: float = 0.0,
    cluster_at: Mapping[int, str] | None = None,
    folds: Sequence[Fold] = (),
) -> Layout:
    """Lay out the tree, or `only` some vertices (by `Rooted` number, ascending) and the forks between them.

    An outline of a large tree always has the vertices in `keep`. Edges up to the length `short` are drawn
    so that their ends stay apart even if they shrink to nothing. Unless the tree is small, vertices that
    `cluster_at` puts in one cluster get neighbouring rows.
    """
    hung = rooted(tree)
    known = _whole.setdefault(hung, {})
    if only is None and not short and not folds and (not cluster_at or len(hung) <= ROOMY):
        if drawing not in known:
            known[drawing] = _build(hung, drawing, range(len(hung)), 0.0, {}, ())
        layout = known[drawing]
        if layout.roomy or not cluster_at:
            return _outlined(hung, layout, keep)
    wanted = range(len(hung)) if only is None else only
    return _outlined(hung, _build(hung, drawing, wanted, short, cluster_at or {}, folds), keep)


def subtree(tree: Tree, vertex_id: str) -> range:
    """The numbers of a vertex and all below it, for `lay_out(only=...)`."""
    hung = rooted(tree)
    top = hung.number[vertex_id]
    return range(top, top + int(hung.size[top]))


def _with_forks(tree: Rooted, chosen: Places) -> tuple[Places, list[int]]:
    """The vertices with the forks between them, and each one's parent by its place among those."""
    # In preorder, the forks between neighbours are all the forks, and each is the parent of the later one.
    numbers = np.union1d(chosen, tree.common_ancestor(chosen[:-1], chosen[1:]))
    return numbers, [-1, *np.searchsorted(numbers, tree.common_ancestor(numbers[:-1], numbers[1:])).tolist()]


def _build(
    tree: Rooted,
    drawing: str,
    wanted: Sequence[int],
    short: float,
    cluster_at: Mapping[int, str],
    folds: Sequence[Fold],
) -> Layout:
    found, parent = _with_forks(tree, np.array(wanted))
    numbers, depth = found.tolist(), tree.real(tree.depth[found]).tolist()
    vertices = [tree.vertices[v] for v in numbers]

    def shorter_than(length: float) -> list[bool]:
        return [above >= 0 and own - depth[above] <= length for own, above in zip(depth, parent, strict=True)]

    roomy = len(numbers) <= ROOMY and not folds
    if roomy:
        is_short = shorter_than(max(short, 0.04 * (max(depth) - depth[0])))
        row = rows_of(given_order(parent), is_short)
        roomy = max(row) < ROOMY_ROWS
    # A wedge takes a row as one more child of its cluster's top.
    tops = np.searchsorted(found, [fold.top for fold in folds]).tolist()
    if not roomy:
        # A fork with nothing of its own to show needs no row to show it in.
        bare = [not vertex.users and is_unnamed(vertex) for vertex in vertices]
        is_short = [flag and not bare[above] for flag, above in zip(shorter_than(short), parent, strict=True)]
        clusters = {place: cluster_at[v] for place, v in enumerate(numbers) if v in cluster_at}
        row = rows_of(gathered_order(parent + tops, clusters), is_short + [False] * len(tops))
    hung = zip(folds, tops, row[len(numbers) :], strict=True)
    wedges = [Wedge(fold.cluster, top, own, fold.depth) for fold, top, own in hung]
    spots = _map_points(vertices) if drawing == "map" else []
    rows, row = max(row) + 1, row[: len(numbers)]
    return Layout(drawing, vertices, numbers, parent, depth, row, is_short, rows, roomy, spots, wedges)


def _outlined(tree: Rooted, whole: Layout, keep: Iterable[int]) -> Layout:
    if len(whole) <= MOST_DRAWN:
        return whole
    kept = np.flatnonzero(np.isin(whole.numbers, np.fromiter(keep, np.int64)))
    return _part(tree, whole, np.concatenate([even_sample(whole.positions), kept]))


def _part(tree: Rooted, whole: Layout, places: Places) -> Layout:
    """Some of a layout's vertices, each where it is in the whole."""
    every = np.array(whole.numbers)
    numbers, parent = _with_forks(tree, every[np.union1d(places, [0])])
    place = {old: new for new, old in enumerate(np.searchsorted(every, numbers).tolist())}
    return replace(
        whole,
        vertices=[whole.vertices[old] for old in place],
        numbers=numbers.tolist(),
        parent=parent,
        depth=[whole.depth[old] for old in place],
        row=[whole.row[old] for old in place],
        short=[whole.short[old] and whole.parent[old] in place for old in place],
        spots=[whole.spots[old] for old in place] if whole.spots else [],
        wedges=[wedge._replace(top=place[wedge.top]) for wedge in whole.wedges if wedge.top in place],
        whole=whole,
    )


def closer(tree: Tree, outline: Layout, window: Window) -> Layout:
    """An outline with more of the vertices that are in this window."""
    whole = outline.whole or outline
    drawn = np.searchsorted(whole.numbers, outline.numbers)
    more = close_up(whole.positions, np.array(whole.parent), window)
    return _part(rooted(tree), whole, np.concatenate([drawn, more]))


def _map_points(vertices: Sequence[Vertex]) -> list[Point]:
    """The file's coordinates. Vertices that share a spot spiral out from it."""
    given = [(vertex.x or 0.0, vertex.y or 0.0) for vertex in vertices]
    nudge = (float(np.ptp(given, axis=0).max()) or 1.0) * (0.05 if len(given) <= ROOMY else 0.004)
    earlier: dict[Point, int] = {}
    points = []
    for x, y in given:
        turn = earlier[x, y] = earlier.get((x, y), -1) + 1
        radius = nudge * math.sqrt(turn)
        points.append((x + radius * math.cos(2.4 * turn), y + radius * math.sin(2.4 * turn)))
    return points


def _brief(value: float) -> float:
    """Fewer digits to send, and still finer than any zoom."""
    return float(f"{value:.7g}")
