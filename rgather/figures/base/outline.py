"""Which vertices stand for a tree that is too large to draw whole."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

# How many vertices are drawn: of the whole tree, of a zoomed view, and for edges that only cross that view.
_SAMPLE = 450
_CLOSE_UP = 900
_PASSING = 80

Places = NDArray[np.int64]


class Window(NamedTuple):
    """The part of a drawing that is in view."""

    left: float
    right: float
    bottom: float
    top: float


def even_sample(points: NDArray[np.float64]) -> Places:
    """Places from all over the tree, with those at the drawing's four sides."""
    return np.concatenate([_thinned(np.arange(len(points)), _SAMPLE), points.argmin(0), points.argmax(0)])


def close_up(points: NDArray[np.float64], parent: Places, window: Window) -> Places:
    """The places in the window, or as many as can be drawn, then those nearest to it and edges through it."""
    low = np.array([window.left, window.bottom])
    high = np.array([window.right, window.top])
    # How far each point lies outside the window, in the window's own width or height.
    away = (np.maximum(low - points, points - high) / (high - low)).max(axis=1)
    inside = np.flatnonzero(away <= 0)
    if len(inside) > 2 * _CLOSE_UP:
        return _thinned(inside, _CLOSE_UP)
    near = np.argsort(away)[: max(len(inside), _CLOSE_UP)]

    parent_or_root = np.maximum(parent, 0)
    edge_starts = points[parent_or_root]
    overlaps = (np.minimum(points, edge_starts) <= high) & (np.maximum(points, edge_starts) >= low)
    passing = np.flatnonzero(overlaps.all(axis=1) & (away > 0))
    heights = points[passing, 1]
    in_visible_row = (window.bottom <= heights) & (heights <= window.top)
    along_rows = _thinned(passing[in_visible_row], _CLOSE_UP)
    across_rows = _thinned(passing[~in_visible_row], _PASSING)

    chosen = np.concatenate([near, along_rows, across_rows])
    return np.concatenate([chosen, parent_or_root[chosen]])


def _thinned(places: Places, most: int) -> Places:
    stride = max(1, math.ceil(len(places) / most))
    return places[::stride]
