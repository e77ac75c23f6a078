"""Where vertices and edges go on the page."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from rgather.figures.base.outline import Places, Window, close_up, even_sample
from rgather.figures.drawing.geometry import FEW, Fold, FoldRow, Layout
from rgather.figures.drawing.rows import MOST_GATHERED, gathered_order, given_order, rows_of
from rgather.figures.drawing.streets import has_map, streets_of
from rgather.model.memo import cache_by_identity
from rgather.model.naming import derived_names, is_unnamed
from rgather.model.network import Network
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
# The outline of a larger tree stands for its edges too. A network's map has every street at any size.
_MOST_WITH_EVERY_STREET = 20_000


@cache_by_identity
def _plain_layouts(graph: Tree | Network) -> dict[str, Layout]:
    """The graph's layouts that depend on no plan, by drawing."""
    return {}


def drawings_of(graph: Tree | Network) -> Sequence[str]:
    """The drawings that a graph allows. A tree's map needs coordinates. A network has only a map."""
    if graph.loops:
        return ["map"]
    return [drawing for drawing in DRAWINGS if drawing != "map" or has_map(graph)]


def best_drawing(graph: Tree | Network, file_format: str = "") -> str:
    """The drawing to start with: the map, if the file is one, or there is one and the tree is not small."""
    if graph.loops:
        return "map"
    suits = file_format == "GeoJSON" or graph.crs or len(graph.vertices) > FEW
    return "map" if suits and has_map(graph) else "tidy"


def lay_out(
    graph: Tree | Network,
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

    A network is always a whole map, and a tree that has no map is drawn tidy.
    """
    rooted = rooted_form(graph.spanning_tree)
    if graph.loops:
        return _outlined(rooted, _plain_layout(graph, "map"), keep)
    if drawing == "map" and not has_map(graph):
        drawing = "tidy"
    wanted = range(len(rooted)) if only is None else only
    if len(wanted) > MOST_GATHERED or drawing == "map":
        cluster_at = None
    is_plain = only is None and not short and not folds
    if is_plain and (not cluster_at or len(rooted) <= ROOMY):
        layout = _plain_layout(graph, drawing)
        # A roomy drawing keeps its rows whatever the plan.
        if layout.roomy or not cluster_at:
            return _outlined(rooted, layout, keep)
    layout = _build(graph, drawing, wanted, short=short, cluster_at=cluster_at or {}, folds=folds)
    return _outlined(rooted, layout, keep)


def _plain_layout(graph: Tree | Network, drawing: str) -> Layout:
    known = _plain_layouts(graph)
    if drawing not in known:
        everything = range(len(graph.vertices))
        known[drawing] = _build(graph, drawing, everything, short=0.0, cluster_at={}, folds=())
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
    graph: Tree | Network,
    drawing: str,
    wanted: Sequence[int],
    *,
    short: float,
    cluster_at: Mapping[int, str],
    folds: Sequence[Fold],
) -> Layout:
    tree = rooted_form(graph.spanning_tree)
    found, parent = _with_forks(tree, np.array(wanted))
    numbers = found.tolist()
    depth = tree.real(tree.depth[found]).tolist()
    vertices = [tree.vertices[v] for v in numbers]

    def shorter_than(length: float) -> list[bool]:
        return [above >= 0 and own - depth[above] <= length for own, above in zip(depth, parent, strict=True)]

    # Real junctions lie too close together for many large markers.
    most_roomy = FEW if drawing == "map" and graph.crs else ROOMY
    roomy = len(numbers) <= most_roomy and not folds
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
    streets = streets_of(graph) if drawing == "map" else None
    is_whole_map = streets is not None and len(numbers) == len(tree)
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
        streets=streets,
        every_street=is_whole_map and (graph.loops > 0 or len(tree) <= _MOST_WITH_EVERY_STREET),
        folds=fold_rows,
        derived_names=derived_names(graph),
    )


def _outlined(tree: Rooted, whole: Layout, keep: Iterable[int]) -> Layout:
    if len(whole) <= MOST_DRAWN:
        return whole
    kept = np.flatnonzero(np.isin(whole.numbers, np.fromiter(keep, np.int64)))
    sample = _worth_marking(tree) if whole.every_street else even_sample(whole.positions)
    return _part(tree, whole, np.concatenate([sample, kept]))


def _worth_marking(tree: Rooted) -> Places:
    """On a map with every street: the vertices with users or candidates, or else only the latter, or none."""
    for flagged in ((tree.users > 0) | tree.facility, tree.facility):
        if flagged.sum() <= MOST_DRAWN:
            return np.flatnonzero(flagged)
    return np.zeros(0, dtype=np.int64)


def _part(tree: Rooted, whole: Layout, places: Places) -> Layout:
    """Some of a layout's vertices, each where it is in the whole."""
    every = np.array(whole.numbers)
    numbers = every[np.union1d(places, [0])]
    if whole.streets and len(whole.streets.links.edge) >= len(tree):
        # A network's lines never run from parent to child, so it needs no forks.
        parent = [-1] + [0] * (len(numbers) - 1)
    else:
        numbers, parent = _with_forks(tree, numbers)
    place = {old: new for new, old in enumerate(np.searchsorted(every, numbers).tolist())}
    return replace(
        whole,
        vertices=[whole.vertices[old] for old in place],
        numbers=numbers.tolist(),
        parent=parent,
        depth=[whole.depth[old] for old in place],
        row=[whole.row[old] for old in place],
        short=[whole.short[old] and whole.parent[old] in place for old in place],
        folds=[fold._replace(top=place[fold.top]) for fold in whole.folds if fold.top in place],
        whole=whole,
    )


def closer(graph: Tree | Network, outline: Layout, window: Window) -> Layout:
    """An outline with more of the vertices that are in this window."""
    whole = outline.whole or outline
    drawn = np.searchsorted(whole.numbers, outline.numbers)
    more = close_up(whole.positions, np.array(whole.parent), window)
    part = _part(rooted_form(graph.spanning_tree), whole, np.concatenate([drawn, more]))
    if whole.streets and whole.every_street:
        return replace(part, near_links=whole.streets.near(window))
    return part
