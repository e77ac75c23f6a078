"""Clusters as blocks of a large tree's rows: folded to a wedge, or as a tinted band behind their leaves."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import groupby, pairwise

import numpy as np

from rgather.figures.base.theme import Trace
from rgather.figures.base.words import cluster_label, count
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.geometry import Fold, Point, coordinates
from rgather.figures.drawing.routes import Routes

# Bands tell the truth only where nearly all users are at the leaves.
_SHARE_AT_TIPS = 0.9
_NAME_SPOTS = 12
# Just under half a row, which leaves a fine line between two bands.
_HALF_BAND = 0.46


def fold_away(
    routes: Routes, folded: Collection[str], wanted: Sequence[int], pointed: Iterable[int]
) -> tuple[list[int], list[Fold]]:
    """Those `wanted` vertices that folding these clusters leaves, and the folds. `pointed` vertices stay."""
    tree = routes.tree
    solution = routes.solution
    within = set(wanted)
    # A cluster is folded only if it is there whole, and is more than one vertex.
    reaches = {f: v for f, v in routes.reach.items() if f in folded and v[1:] and within.issuperset(v)}
    folds = [Fold(f, reach[0], float(tree.real(tree.depth[reach].max()))) for f, reach in reaches.items()]
    needed = {*pointed, *(fold.top for fold in folds), *tree.numbers(row.vertex for row in solution.ignored)}
    needed.update(v for f, reach in routes.reach.items() if f not in reaches for v in reach)
    covered = {v for reach in reaches.values() for v in reach}
    for v, parent in enumerate(tree.parent.tolist()):
        # Side branches that nobody uses go with the cluster that they hang from.
        if parent in covered and v not in needed:
            covered.add(v)
    return [v for v in wanted if v in needed or v not in covered], folds


def wedges(canvas: Canvas, routes: Routes, focus: str | None, lit: str | None) -> list[Trace]:
    """The folded clusters, with their names and counts. A click on one reports ("cluster", its facility)."""
    layout, theme, loads = canvas.layout, canvas.theme, routes.solution.loads
    if not layout.wedges:
        return []
    shapes = defaultdict(list)
    glow = []
    for wedge in layout.wedges:
        colour = theme.cluster(routes.colour[wedge.cluster])
        shapes[colour if focus in (None, wedge.cluster) else theme.colour("edge")].append(layout.shape(wedge))
        if wedge.cluster == lit:
            glow.append(layout.shape(wedge))
    spots = [(wedge, share) for wedge in layout.wedges for share in (0.3, 0.5, 0.7, 0.85, 1)]
    names = {wedge: routes.names[wedge.cluster] for wedge in layout.wedges}
    labels = [f"{cluster_label(name)} · {loads[wedge.cluster]:,}" for wedge, name in names.items()]
    tips = [f"<b>{cluster_label(names[w], 48)}</b><br>{count(loads[w.cluster], 'user')}" for w, _ in spots]
    key = {"symbol": "triangle-left", "size": 12 * theme.size, "color": theme.colour("muted")}
    filled = {"fill": "toself", "meta": {"avoid": True}}
    return [
        canvas.lines(glow, theme.colour("glow"), 9 * theme.size),
        *(canvas.lines(each, colour, 1) | filled | {"fillcolor": colour} for colour, each in shapes.items()),
        canvas.labels_at([layout.along(wedge, 1) for wedge in names], labels, tips=[1] * len(names)),
        canvas.lines([], theme.colour("paper"), 0)
        | coordinates(layout.along(*spot) for spot in spots)
        | {"hoverinfo": "text", "hovertext": tips, "customdata": [["cluster", w.cluster] for w, _ in spots]},
        canvas.key("Cluster · users", marker=key),
    ]


def bands(canvas: Canvas, routes: Routes, focus: str | None) -> tuple[list[Trace], list[Trace]]:
    """A tint behind each run of one cluster's leaves, and the names of the clusters that have a run."""
    layout, theme = canvas.layout, canvas.theme
    tips = sorted(layout.tips, key=layout.row.__getitem__)
    owner = {p: routes.cluster_at[v] for p in tips if (v := layout.numbers[p]) in routes.trips}
    inhabited = sum(v in routes.trips for v in layout.numbers)
    if not tips or len(owner) < _SHARE_AT_TIPS * inhabited:
        return [], []
    # In a list it goes on beyond the names, however much room they are given.
    right = layout.depth[0] + (4 if layout.listed else 1) * (layout.deepest - layout.depth[0] or 1)
    # In an outline, a leaf also stands for the rows that are left out on either side of it.
    gaps = np.diff([-0.5, *(layout.row[place] for place in tips), layout.rows - 0.5]) / 2
    widest = np.inf if layout.left_out and not layout.wedges else _HALF_BAND
    half = np.minimum(gaps[:-1], gaps[1:]).clip(_HALF_BAND, widest)
    reach = dict(zip(tips, half.tolist(), strict=True))
    boxes = defaultdict[int, list[list[Point]]](list)
    runs = defaultdict[str, list[int]](list)
    for facility, run in _runs(canvas, tips, owner):
        if focus in (None, facility):
            left = min(layout.depth[max(0, layout.parent[place])] for place in run)
            first = layout.row[run[0]] - reach[run[0]]
            last = layout.row[run[-1]] + reach[run[-1]]
            boxes[routes.colour[facility]].append(layout.band(left, right, first, last))
            runs[facility] = max(runs[facility], run, key=len)
    tints = [
        canvas.lines(each, theme.cluster(c), 0)
        | {"fill": "toself", "fillcolor": theme.cluster(c), "opacity": 0.14}
        for c, each in boxes.items()
    ]
    style = "<b>{}</b>" if layout.listed else "{}"
    spots = [
        (layout.project(right, layout.row[place]), style.format(cluster_label(routes.names[facility], 30)))
        for facility, run in sorted(runs.items(), key=lambda item: -len(item[1]))
        for place in _middle_out(run)
    ]
    return tints, [canvas.labels_at([p for p, _ in spots], [text for _, text in spots], margin=True)]


def _runs(canvas: Canvas, tips: list[int], owner: dict[int, str]) -> list[tuple[str, list[int]]]:
    """Neighbouring leaves of one cluster. In an outline, one leaf alone says nothing about its neighbours."""
    layout = canvas.layout
    wedge_rows = {wedge.row for wedge in layout.wedges}
    blocks = [0]
    for before, _ in pairwise(tips):
        blocks.append(blocks[-1] + (layout.row[before] + 1 in wedge_rows))
    block = dict(zip(tips, blocks, strict=True))
    runs = [(key[0], list(run)) for key, run in groupby(tips, lambda p: (owner.get(p, ""), block[p]))]
    return [(facility, run) for facility, run in runs if facility and (run[1:] or not layout.left_out)]


def _middle_out(run: list[int]) -> list[int]:
    """Rows at which to try a cluster's name."""
    step = max(1, min(len(run) // _NAME_SPOTS, 20))
    return [run[i] for i in sorted(range(0, len(run), step), key=lambda i: abs(2 * i + 1 - len(run)))]
