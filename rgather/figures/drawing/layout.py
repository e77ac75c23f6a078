"""Where vertices and edges go on the page."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from rgather.figures.base.outline import Places, Window, close_up, even_sample
from rgather.figures.drawing.geometry import FEW, Fold, Layout, Point, Wedge
from rgather.figures.drawing.rows import MOST_GATHERED, gathered_order, given_order, rows_of
from rgather.model.memo import cache_by_identity
from rgather.model.naming import is_unnamed
from rgather.model.parts import Vertex
from rgather.model.rooted import Rooted, rooted_form
from rgather.model.tree import Tree

DRAWINGS = {"tidy": "Tree", "radial": "Radial", "map": "Map"}
# A larger tree is drawn as an outline: an even sample of its vertices, and the forks between them.
MOST_DRAWN = 2_400
# Up to here there is room for large markers with numbers in them.
ROOMY = 60
ROOMY_ROWS = 20

_whole: WeakKeyDictionary[Rooted, dict[str, Layout]] = WeakKeyDictionary()


@cache_by_identity
def drawings_of(tree: Tree) -> Sequence[str]:
    """The drawings that this tree allows: a map needs coordinates on every vertex."""
    located = all(vertex.x is not None and vertex.y is not None for vertex in tree.vertices)
    return [drawing for drawing in DRAWINGS if located or drawing != "map"]


def best_drawing(tree: Tree, file_format: str = "") -> str:
    """The drawing to start with: the map, if the file is one, or there is one and the tree is not small."""
    suits = file_format == "GeoJSON" or (len(tree.vertices) > FEW and "map" in drawings_of(tree))
    return "map" if suits else "tidy"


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
    so that their ends stay apart even if they shrink to nothing. Unless the tree is small or huge, the
    vertices that `cluster_at` puts in one cluster get neighbouring rows.
    """
    rooted = rooted_form(tree)
    known = _whole.setdefault(rooted, {})
    if len(rooted if only is None else only) > MOST_GATHERED:
        cluster_at = None
    if only is None and not short and not folds and (not cluster_at or len(rooted) <= ROOMY):
        if drawing not in known:
            known[drawing] = _build(rooted, drawing, range(len(rooted)), 0.0, {}, ())
        layout = known[drawing]
        if layout.roomy or not cluster_at:
            return _outlined(rooted, layout, keep)
    wanted = range(len(rooted)) if only is None else only
    return _outlined(rooted, _build(rooted, drawing, wanted, short, cluster_at or {}, folds), keep)


def subtree(tree: Tree, vertex_id: str) -> range:
    """The numbers of a vertex and all below it, for `lay_out(only=...)`."""
    rooted = rooted_form(tree)
    return rooted.subtree(rooted.number[vertex_id])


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
    numbers = found.tolist()
    depth = tree.real(tree.depth[found]).tolist()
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
    rooted = zip(folds, tops, row[len(numbers) :], strict=True)
    wedges = [Wedge(fold.cluster, top, own, fold.depth) for fold, top, own in rooted]
    spots = _map_points(vertices) if drawing == "map" else []
    rows = max(row) + 1
    row = row[: len(numbers)]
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
    return _part(rooted_form(tree), whole, np.concatenate([drawn, more]))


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
