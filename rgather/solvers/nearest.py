"""Each vertex's nearest site, by one sweep up the tree and one down, in linear time.

The functions differ in who wins a tie. `length` gives the edge above each vertex, in any measure.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rgather.model.nearest import nearest_in_order
from rgather.model.rooted import Rooted
from rgather.solvers.jit import Floats, Ints
from rgather.solvers.kernels.nearest import sweep_down, sweep_up

# Floating point holds every whole number below this.
_EXACT_BELOW = 2**53


class Sources(NamedTuple):
    """By vertex x: the least price[y] + d(x, y), that `source` y, and the `top` of the path between them."""

    cost: Floats
    source: Ints
    top: Ints


class Regions(NamedTuple):
    """By vertex: the nearest open facility, and the exact distance to it in whole units."""

    facility: Ints
    distance: NDArray[Any]


def cheapest_source(tree: Rooted, length: Floats, prices: Floats) -> Sources:
    """For each vertex, the vertex whose price and distance add up to least. The first found wins a tie."""
    return _sweep(tree, length, prices.copy(), np.arange(len(tree)), lowest_wins=False)


def cheapest_below(tree: Rooted, length: Floats, prices: Floats) -> Floats:
    """For each vertex, the least price plus distance within its own subtree."""
    cost = prices.copy()
    sweep_up(tree.parent, length, cost, np.arange(len(tree)), False)
    return cost


def nearest_site(tree: Rooted, length: Floats, sites: ArrayLike) -> tuple[Floats, Ints]:
    """Each vertex's distance to the nearest site, and that site. The earlier in `sites` wins a tie.

    Without any site they are infinity and -1.
    """
    sites = np.asarray(sites, dtype=np.int64)
    distance = np.full(len(tree), np.inf)
    distance[sites] = 0
    place = np.full(len(tree), len(sites))
    place[sites] = np.arange(len(sites))
    found = _sweep(tree, length, distance, place, lowest_wins=True)
    return found.cost, np.append(sites, -1)[found.source]


def regions(tree: Rooted, opened: Iterable[int], reverse: bool = False) -> Regions:
    """The proximity rule, exactly: a tie goes to the id that sorts first, or with `reverse` last."""
    by_id = sorted(opened, key=tree.ids.__getitem__, reverse=reverse)
    if 2 * int(tree.depth.max()) < _EXACT_BELOW:
        distance, facility = nearest_site(tree, tree.length.astype(np.float64), by_id)
        return Regions(facility, distance.astype(np.int64))
    exact = nearest_in_order(tree, by_id)
    return Regions(np.array(exact.facility), np.array(exact.distance, dtype=tree.depth.dtype))


def _sweep(tree: Rooted, length: Floats, cost: Floats, labels: Ints, lowest_wins: bool) -> Sources:
    top = np.arange(len(tree))
    sweep_up(tree.parent, length, cost, labels, lowest_wins)
    sweep_down(tree.parent, length, cost, labels, top, lowest_wins)
    return Sources(cost, labels, top)
