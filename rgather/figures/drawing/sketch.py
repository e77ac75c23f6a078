"""Positions for a network that has none, so that distances on the page are about those along its edges.

Pivot MDS (Brandes and Pich, 2006) gives the rough shape. A small network is then improved by stress
majorisation (Gansner, Koren and North, 2004).
"""

import numpy as np
from numpy.typing import NDArray

from rgather.figures.drawing.ground import Points
from rgather.figures.drawing.links import Links

_PIVOTS = 30
_MOST_IMPROVED = 400
_ROUNDS = 100


def sketched(links: Links, size: int) -> Points:
    """A point for each vertex, by number. The root lies to the left."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    if size == 1:
        return np.zeros((1, 2))
    shortest = sorted({links.between(*ends) for ends in links.ends.values()})
    lengths = np.array([links.edge[link].length for link in shortest])
    # Roots even out the lengths, and the 1 keeps the ends of the shortest edges apart.
    drawn_lengths = 1 + np.sqrt(lengths / (lengths.mean() or 1))
    upper, lower = np.array([links.ends[link] for link in shortest], dtype=np.int32).T
    matrix = csr_array((drawn_lengths, (upper, lower)), shape=(size, size))

    is_small = size <= _MOST_IMPROVED
    pivots = np.linspace(0, size - 1, size if is_small else _PIVOTS).round().astype(int)
    distance = dijkstra(matrix, directed=False, indices=pivots)
    points = _main_axes(distance)
    # Twins, such as two leaves of one fork, would stay on one spot.
    points += np.random.default_rng(0).uniform(-0.3, 0.3, points.shape)
    if is_small:
        points = _with_less_stress(points, distance)
    mirrored: Points = points * np.where(points[0] > points.mean(axis=0), -1, 1)
    return mirrored


def _main_axes(distance: NDArray[np.float64]) -> Points:
    """Classical scaling, from a row of distances for each pivot."""
    squares = distance.T**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    axes, weights, _ = np.linalg.svd(centred, full_matrices=False)
    points: Points = axes[:, :2] * np.sqrt(weights[:2])
    return points * float(distance.max() / np.ptp(points, axis=0).max())


def _with_less_stress(points: Points, distance: NDArray[np.float64]) -> Points:
    """Each round moves every point to where the others would have it, the nearest counting most."""
    weight = np.divide(1, distance**2, out=np.zeros_like(distance), where=distance > 0)
    spots = points[:, 0] + 1j * points[:, 1]
    for _ in range(_ROUNDS):
        offset = spots[:, None] - spots
        direction = offset / np.maximum(np.abs(offset), np.finfo(float).tiny)
        wanted = (weight * (spots + distance * direction)).sum(axis=1) / weight.sum(axis=1)
        spots = (spots + wanted) / 2
    return np.column_stack([spots.real, spots.imag])
