"""Clusters as blocks of a large tree's rows: a tinted band behind each run of one cluster's leaves."""

from collections import defaultdict
from itertools import groupby, pairwise

import numpy as np

from rgather.figures.base.theme import Trace
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.geometry import Layout, Point
from rgather.figures.drawing.routes import Routes

# Bands tell the truth only where nearly all users are at the leaves.
_SHARE_AT_TIPS = 0.9
# A cluster's name is tried at about so many of its rows, which are at most so many rows apart.
_NAME_SPOTS = 12
_MOST_ROWS_BETWEEN_SPOTS = 20
# Just under half a row, which leaves a fine line between two bands.
_HALF_BAND = 0.46
_OPACITY = 0.14
# In a list, a band is so many times as long as the tree, to go on beyond the names whatever their room.
_LENGTH_IN_LIST = 4


def bands(canvas: Canvas, routes: Routes, focus: str | None) -> tuple[list[Trace], list[Trace]]:
    """The tints, and the names of the clusters that have one."""
    layout = canvas.layout
    tips = sorted(layout.tips, key=layout.row.__getitem__)
    site_of = {
        tip: routes.cluster_at[layout.numbers[tip]] for tip in tips if layout.numbers[tip] in routes.trips
    }
    inhabited = sum(v in routes.trips for v in layout.numbers)
    if not tips or len(site_of) < _SHARE_AT_TIPS * inhabited:
        return [], []
    length = (layout.deepest - layout.depth[0]) or 1
    right = layout.depth[0] + length * (_LENGTH_IN_LIST if layout.listed else 1)
    half_height = _half_heights(layout, tips)

    by_colour = defaultdict[int, list[list[Point]]](list)
    longest_run = defaultdict[str, list[int]](list)
    for site, run in _runs(layout, tips, site_of):
        if focus in (None, site):
            left = min(layout.depth[max(0, layout.parent[tip])] for tip in run)
            first = layout.row[run[0]] - half_height[run[0]]
            last = layout.row[run[-1]] + half_height[run[-1]]
            by_colour[routes.colour[site]].append(layout.band(left, right, first, last))
            longest_run[site] = max(longest_run[site], run, key=len)
    tints = []
    for number, outlines in by_colour.items():
        colour = canvas.theme.cluster(number)
        fill = {"fill": "toself", "fillcolor": colour, "opacity": _OPACITY}
        tints.append(canvas.lines(outlines, colour, 0) | fill)
    return tints, [_names(canvas, routes, longest_run, right)]


def _half_heights(layout: Layout, tips: list[int]) -> dict[int, float]:
    """The rows that each leaf's tint reaches up and down. In an outline it covers those left out, too."""
    half_gaps = np.diff([-0.5, *(layout.row[tip] for tip in tips), layout.rows - 0.5]) / 2
    most = np.inf if layout.left_out and not layout.folds else _HALF_BAND
    halves = np.minimum(half_gaps[:-1], half_gaps[1:]).clip(_HALF_BAND, most)
    return dict(zip(tips, halves.tolist(), strict=True))


def _runs(layout: Layout, tips: list[int], site_of: dict[int, str]) -> list[tuple[str, list[int]]]:
    """Neighbouring leaves of one cluster, with no fold between them."""
    fold_rows = {fold.row for fold in layout.folds}
    folds_above = {tips[0]: 0}
    for before, tip in pairwise(tips):
        folds_above[tip] = folds_above[before]
        if layout.row[before] + 1 in fold_rows:
            folds_above[tip] += 1
    # In an outline, one leaf alone says nothing about its neighbours.
    shortest = 2 if layout.left_out else 1
    runs = []
    for (site, _), group in groupby(tips, lambda tip: (site_of.get(tip), folds_above[tip])):
        run = list(group)
        if site is not None and len(run) >= shortest:
            runs.append((site, run))
    return runs


def _names(canvas: Canvas, routes: Routes, runs: dict[str, list[int]], depth: float) -> Trace:
    """Each cluster's name at several rows, from the middle of its run outward. The first to fit shows."""
    layout = canvas.layout
    points = []
    texts = []
    for site, run in sorted(runs.items(), key=lambda item: -len(item[1])):
        name = canvas.theme.wording.site(routes.names[site], 30)
        stride = max(1, min(len(run) // _NAME_SPOTS, _MOST_ROWS_BETWEEN_SPOTS))
        middle = (len(run) - 1) / 2
        for index in sorted(range(0, len(run), stride), key=lambda index: abs(index - middle)):
            points.append(layout.project(depth, layout.row[run[index]]))
            texts.append(f"<b>{name}</b>" if layout.listed else name)
    return canvas.labels_at(points, texts, margin=True)
