"""Gives each open facility a quota of users within a radius: r to fill it, or its capacity to seat them."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from rgather.solvers.budget import Budget
from rgather.solvers.jit import Ints, Rows
from rgather.solvers.min_max import tuning
from rgather.solvers.min_max.fast.float_tree import FloatTree
from rgather.solvers.min_max.kernels.deepest_first import (
    LONGEST_TRIP,
    MAY_STAY_EMPTY,
    NEXT_RADIUS,
    TRIPS_MADE,
    QuotaJob,
    fill_facilities,
)
from rgather.solvers.min_max.rounding import Rounded


class _Attempt(NamedTuple):
    """The trips made within one radius, or None if they were too few.

    No larger radius below `next_radius` would change anything.
    """

    trips: Rows | None
    longest_trip: float
    next_radius: float


def least_filling(floats: FloatTree, facilities: Ints, r: int, least: float) -> tuple[float, Rows]:
    """The least radius, from `least` up, at which each facility gets r users of its own."""
    return least_radius(floats, facilities, np.full(len(facilities), r), r * len(facilities), least)


def seats_enough(rounded: Rounded, opened: Iterable[int], budget: Budget) -> bool:
    """Whether these facilities have seats within K for all but the outliers."""
    floats = FloatTree(rounded.tree, budget, rounded.length)
    facilities = np.fromiter(opened, dtype=np.int64)
    facilities = facilities[_deepest_first(floats, facilities)]
    room = rounded.problem.most_load[facilities]
    to_seat = rounded.problem.tree.users - rounded.outliers
    return _attempt(floats, facilities, room, to_seat, rounded.K).trips is not None


def least_radius(
    floats: FloatTree, facilities: Ints, quotas: Ints, total: int, least: float
) -> tuple[float, Rows]:
    """The least radius, from `least` up, at which `total` users can be placed within the quotas.

    Also rows of (vertex, facility, users) that place as many as that radius allows. Each attempt moves a
    bound past the radius tried, so the two bounds meet.
    """
    order = _deepest_first(floats, facilities)
    facilities = facilities[order]
    quotas = quotas[order]
    low, high = least, math.inf
    radius = least
    while True:
        just_under_high = math.nextafter(high, 0)
        attempt = _attempt(floats, facilities, quotas, total, min(floats.padded(radius), just_under_high))
        if attempt.trips is None:
            low = attempt.next_radius
        else:
            high = max(least, attempt.longest_trip)
            best = attempt.trips
        if high <= floats.padded(low):
            return high, best
        if high == math.inf:  # noqa: SIM108
            radius = tuning.RADIUS_GROWTH * low
        else:
            radius = low + (high - low) / tuning.BRACKET_PARTS


def _deepest_first(floats: FloatTree, facilities: Ints) -> Ints:
    return np.argsort(-floats.tree.depth[facilities], kind="stable")


def _attempt(floats: FloatTree, facilities: Ints, quotas: Ints, total: int, radius: float) -> _Attempt:
    """Try to place `total` users at the facilities, which are sorted deepest first."""
    tree = floats.tree
    job = QuotaJob(
        facilities=facilities,
        quotas=quotas,
        radius=float(radius),
        free=tree.users.copy(),
        # Each trip uses up its vertex or its facility.
        trips=np.empty((len(tree) + len(facilities), 3), dtype=np.int64),
        counts=np.zeros(2, dtype=np.int64),
        radii=np.zeros(2),
        distance=np.empty(len(tree)),
    )
    job.counts[MAY_STAY_EMPTY] = quotas.sum() - total
    job.radii[NEXT_RADIUS] = math.inf
    floats.run(fill_facilities, job, len(facilities))
    trips = None
    if job.counts[MAY_STAY_EMPTY] >= 0:
        trips = job.trips[: job.counts[TRIPS_MADE]]
    return _Attempt(trips, job.radii[LONGEST_TRIP], job.radii[NEXT_RADIUS])
