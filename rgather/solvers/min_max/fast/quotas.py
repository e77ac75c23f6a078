"""Gives each open facility a quota of users within a radius: r to fill it, or its capacity to seat them."""

import math
from collections.abc import Iterable

import numpy as np

from rgather.solvers.budget import Budget
from rgather.solvers.jit import Ints, Rows
from rgather.solvers.min_max.fast.kernels.gathering import fill_facilities
from rgather.solvers.min_max.fast.walker import Walker
from rgather.solvers.min_max.rounding import Rounded


def least_filling(walker: Walker, facilities: Ints, r: int, least: float) -> tuple[float, Rows]:
    """The least radius, from `least` up, at which each facility gets r users of its own."""
    return least_radius(walker, facilities, np.full(len(facilities), r), r * len(facilities), least)


def seats_enough(rounded: Rounded, opened: Iterable[int], budget: Budget) -> bool:
    """Whether these facilities have seats within K for all but the outliers."""
    problem = rounded.problem
    walker = Walker(rounded.tree, budget, rounded.length)
    facilities = np.fromiter(opened, dtype=np.int64)
    facilities = facilities[np.argsort(-walker.tree.depth[facilities], kind="stable")]
    room = problem.most_load[facilities]
    total = problem.tree.users - rounded.outliers
    return _fill(walker, facilities, room, total, float(rounded.K))[0] is not None


def least_radius(
    walker: Walker, facilities: Ints, quotas: Ints, total: int, least: float
) -> tuple[float, Rows]:
    """The least radius, from `least` up, at which `total` users can be placed within the quotas.

    Also rows of (vertex, facility, users) that place as many as that radius allows. Each answer of the
    bisection moves a bound past the radius tried, so the two bounds meet.
    """
    deepest_first = np.argsort(-walker.tree.depth[facilities], kind="stable")
    facilities, quotas = facilities[deepest_first], quotas[deepest_first]
    low, high, radius = least, math.inf, least
    while True:
        radius = min(walker.padded(radius), math.nextafter(high, 0))
        trips, longest, beyond = _fill(walker, facilities, quotas, total, radius)
        if trips is None:
            low = beyond
        else:
            high = max(least, longest)
            best = trips
        if high <= walker.padded(low):
            return high, best
        radius = 1.25 * low if high == math.inf else low + (high - low) / 3


def _fill(
    walker: Walker, order: Ints, quotas: Ints, total: int, radius: float
) -> tuple[Rows | None, float, float]:
    """Deepest facility first, deepest users first: on a tree nothing places more users."""
    n = len(walker.tree)
    free = walker.tree.users.copy()
    trips: Rows = np.empty((n + len(order), 3), dtype=np.int64)
    counts = np.array([0, quotas.sum() - total])
    extremes = np.array([0.0, math.inf])
    workspace = free, np.empty(n), trips, counts, extremes
    walker.run(fill_facilities, len(order), order, quotas, radius, *workspace, patient=True)
    return trips[: counts[0]] if counts[1] >= 0 else None, extremes[0], extremes[1]
