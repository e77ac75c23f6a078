"""Where vertices and edges go on the page."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from weakref import WeakKeyDictionary

import numpy as np

from rgather.model.parts import Vertex
from rgather.model.rooted import Rooted, rooted
from rgather.model.tree import Tree

DRAWINGS = {"tidy": "Tree", "radial": "Radial", "map": "Map"}
# A larger tree is drawn as an outline: an even sample of its vertices, and the forks between them.
MOST_DRAWN = 2_400
_SAMPLE = 450
# Up to here there is room for large markers with numbers in them.
ROOMY = 60

Point = tuple[float, float]


@dataclass(frozen=True)
class Layout:
    """The drawn vertices, in preorder. All sequences are indexed by place in this order.

    `numbers` are the vertices' numbers in `Rooted`, and `parent` is the place of the nearest drawn ancestor.
    Each subtree has a band of rows to itself, and siblings' edges bend side by side before the first of them
    ends, so edges never cross. `short` edges get a band away from their parent's row, so that both ends show.
    """

    drawing: str
    vertices: Sequence[Vertex]
    numbers: Sequence[int]
    parent: Sequence[int]
    depth: Sequence[float]
    row: Sequence[float]
    short: Sequence[bool]
    left_out: int
    _curves: dict[int, list[Point]] = field(default_factory=dict, init=False, repr=False, compare=False)

    def __len__(self) -> int:
        return len(self.numbers)

    @property
    def roomy(self) -> bool:
        """Whether there is room for large markers."""
        return len(self) <= ROOMY and self.rows <= 20

    @cached_property
    def rows(self) -> float:
        """How many rows the drawing has."""
        return max(self.row) + 1

    @cached_property
    def place(self) -> dict[int, int]:
        """Each drawn vertex's place, by its number in `Rooted`."""
        return {v: place for place, v in enumerate(self.numbers)}

    @cached_property
    def points(self) -> list[Point]:
        """Each vertex's position."""
        if self.drawing == "map":
            return _map_points(self.vertices)
        return [self._project(depth, row) for depth, row in zip(self.depth, self.row, strict=True)]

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

    def _trace_curve(self, place: int) -> list[Point]:
        above = self.parent[place]
        start, end = self.points[above], self.points[place]
        drop = self.row[place] - self.row[above]
        radial = self.drawing == "radial"
        if self.drawing == "map" or not drop or (radial and above == 0 and not self._hole):
            return [start, end]
        pieces = 12 if len(self) <= 300 else 1
        if radial:
            pieces += int(120 * abs(drop) / self.rows)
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
) -> Layout:
    """Lay out the tree, or `only` some vertices (by `Rooted` number, ascending) and the forks between them.

    An outline of a large tree always has the vertices in `keep`. Edges up to the length `short` are drawn
    so that their ends stay apart even if they shrink to nothing.
    """
    hung = rooted(tree)
    if only is not None or short or len(hung) > MOST_DRAWN:
        return _build(hung, drawing, range(len(hung)) if only is None else only, keep, short)
    known = _whole.setdefault(hung, {})
    if drawing not in known:
        known[drawing] = _build(hung, drawing, range(len(hung)), (), 0.0)
    return known[drawing]


def subtree(tree: Tree, vertex_id: str) -> range:
    """The numbers of a vertex and all below it, for `lay_out(only=...)`."""
    hung = rooted(tree)
    top = hung.number[vertex_id]
    return range(top, top + int(hung.size[top]))


def _build(tree: Rooted, drawing: str, wanted: Sequence[int], keep: Iterable[int], short: float) -> Layout:
    chosen = np.array(wanted)
    if len(chosen) > MOST_DRAWN:
        spread = chosen[:: math.ceil(len(chosen) / _SAMPLE)]
        chosen = np.union1d(spread, np.intersect1d(chosen, np.fromiter(keep, np.int64)))
    # In preorder, the forks between neighbours are all the forks, and each is the parent of the later one.
    numbers = np.union1d(chosen, tree.common_ancestor(chosen[:-1], chosen[1:]))
    parent = [-1, *np.searchsorted(numbers, tree.common_ancestor(numbers[:-1], numbers[1:])).tolist()]
    depth = tree.real(tree.depth[numbers]).tolist()
    if len(numbers) <= ROOMY:
        short = max(short, 0.04 * (max(depth) - depth[0]))
    is_short = [above >= 0 and own - depth[above] <= short for own, above in zip(depth, parent, strict=True)]
    vertices = [tree.vertices[v] for v in numbers.tolist()]
    rows, left_out = _rows(parent, is_short), max(0, len(wanted) - len(numbers))
    return Layout(drawing, vertices, numbers.tolist(), parent, depth, rows, is_short, left_out)


def _rows(parent: Sequence[int], short: Sequence[bool]) -> list[float]:
    """A row for each vertex that has only short edges below it; any other is centred on its long ones."""
    children: list[list[int]] = [[] for _ in parent]
    for place in sorted(range(1, len(parent)), key=lambda place: not short[place]):
        children[parent[place]].append(place)
    row, taken = [0.0] * len(parent), 0
    stack = [(0, False)]
    while stack:
        place, finished = stack.pop()
        if not finished:
            stack += [(place, True), *((child, False) for child in reversed(children[place]))]
        elif long := [child for child in children[place] if not short[child]]:
            row[place] = (row[long[0]] + row[long[-1]]) / 2
        else:
            row[place], taken = taken, taken + 1
    return row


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
