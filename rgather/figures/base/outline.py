"""Which vertices stand for a tree that is too large to draw whole."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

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
    away = (np.maximum(low - points, points - high) / (high - low)).max(axis=1)
    inside = np.flatnonzero(away <= 0)
    if len(inside) > 2 * _CLOSE_UP:
        return _thinned(inside, _CLOSE_UP)
    near = np.argsort(away)[: max(len(inside), _CLOSE_UP)]
    above = points[np.maximum(parent, 0)]
    meets = (np.minimum(points, above) <= high) & (np.maximum(points, above) >= low)
    passing = np.flatnonzero(meets.all(axis=1) & (away > 0))
    level = (low[1] <= points[passing, 1]) & (points[passing, 1] <= high[1])
    chosen = np.concatenate([near, _thinned(passing[level], _CLOSE_UP), _thinned(passing[~level], _PASSING)])
    return np.concatenate([chosen, np.maximum(parent[chosen], 0)])


def _thinned(places: Places, most: int) -> Places:
    return places[:: math.ceil(len(places) / most) or 1]
