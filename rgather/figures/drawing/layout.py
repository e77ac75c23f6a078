"""Where vertices and edges go on the page."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from rgather.figures.base.outline import Places, Window, close_up, even_sample
from rgather.figures.drawing.geometry import FEW, Fold, FoldRow, Layout, Point
from rgather.figures.drawing.rows import MOST_GATHERED, gathered_order, given_order, rows_of
from rgather.model.memo import cache_by_identity
from rgather.model.naming import derived_names, is_unnamed
from rgather.model.parts import Vertex
from rgather.model.rooted import Rooted, rooted_form
from rgather.model.tree import Tree

DRAWINGS = {"tidy": "Tree", "radial": "Radial", "map": "Map"}
# A larger tree is drawn as an outline: an even sample of its vertices, and the forks between them.
MOST_DRAWN = 2_400
# Up to here there is room for large markers with numbers in them.
ROOMY = 60
ROOMY_ROWS = 20

# In a roomy drawing, an edge under this share of the tree's depth gets a row, so that both its ends show.
_SHORT_SHARE = 0.04
# In radians. Points that each turn by it spread evenly, as a sunflower's seeds do.
_GOLDEN_ANGLE = 2.4

# Each tree's layouts that depend on no plan, by drawing.
_plain_layouts: WeakKeyDictionary[Rooted, dict[str, Layout]] = WeakKeyDictionary()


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
    wanted = range(len(rooted)) if only is None else only
    if len(wanted) > MOST_GATHERED:
        cluster_at = None
    is_plain = only is None and not short and not folds
    if is_plain and (not cluster_at or len(rooted) <= ROOMY):
        layout = _plain_layout(rooted, drawing)
        # A roomy drawing keeps its rows whatever the plan.
        if layout.roomy or not cluster_at:
            return _outlined(rooted, layout, keep)
    layout = _build(rooted, drawing, wanted, short=short, cluster_at=cluster_at or {}, folds=folds)
    return _outlined(rooted, layout, keep)


def _plain_layout(tree: Rooted, drawing: str) -> Layout:
    known = _plain_layouts.setdefault(tree, {})
    if drawing not in known:
        known[drawing] = _build(tree, drawing, range(len(tree)), short=0.0, cluster_at={}, folds=())
    return known[drawing]


def subtree(tree: Tree, vertex_id: str) -> range:
    """The numbers of a vertex and all below it, for `lay_out(only=...)`."""
    rooted = rooted_form(tree)
    return rooted.subtree(rooted.number[vertex_id])


def _with_forks(tree: Rooted, chosen: Places) -> tuple[Places, list[int]]:
    """The vertices with the forks between them, and each one's parent by its place among those."""
    # In preorder, the forks between neighbours are all the forks, and each is the parent of the later one.
    numbers = np.union1d(chosen, tree.common_ancestor(chosen[:-1], chosen[1:]))
    parents = tree.common_ancestor(numbers[:-1], numbers[1:])
    return numbers, [-1, *np.searchsorted(numbers, parents).tolist()]


def _build(
    tree: Rooted,
    drawing: str,
    wanted: Sequence[int],
    *,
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
        is_short = shorter_than(max(short, _SHORT_SHARE * (max(depth) - depth[0])))
        row = rows_of(given_order(parent), is_short)
        roomy = max(row) < ROOMY_ROWS
    # A fold takes a row as one more child of its cluster's top.
    tops = np.searchsorted(found, [fold.top for fold in folds]).tolist()
    if not roomy:
        # A fork with nothing of its own to show needs no row to show it in.
        bare = [not vertex.users and is_unnamed(vertex) for vertex in vertices]
        is_short = [flag and not bare[above] for flag, above in zip(shorter_than(short), parent, strict=True)]
        clusters = {place: cluster_at[v] for place, v in enumerate(numbers) if v in cluster_at}
        row = rows_of(gathered_order(parent + tops, clusters), is_short + [False] * len(tops))
    fold_rows = [
        FoldRow(fold.cluster, top, own_row, fold.depth, fold.is_clade)
        for fold, top, own_row in zip(folds, tops, row[len(numbers) :], strict=True)
    ]
    return Layout(
        drawing=drawing,
        vertices=vertices,
        numbers=numbers,
        parent=parent,
        depth=depth,
        row=row[: len(numbers)],
        short=is_short,
        rows=max(row) + 1,
        roomy=roomy,
        spots=_map_points(vertices) if drawing == "map" else [],
        folds=fold_rows,
        derived_names=derived_names(tree),
    )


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
        folds=[fold._replace(top=place[fold.top]) for fold in whole.folds if fold.top in place],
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
    size = float(np.ptp(given, axis=0).max()) or 1.0
    nudge = size * (0.05 if len(given) <= ROOMY else 0.004)
    earlier = Counter[Point]()
    points = []
    for x, y in given:
        radius = nudge * math.sqrt(earlier[x, y])
        angle = _GOLDEN_ANGLE * earlier[x, y]
        points.append((x + radius * math.cos(angle), y + radius * math.sin(angle)))
        earlier[x, y] += 1
    return points
