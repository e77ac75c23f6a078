"""From a solver's numbered trips to a `Solution`."""

import math
from collections.abc import Mapping

import numpy as np

from rgather.problem import Problem
from rgather.result import Assignment, Outlier, Solution
from rgather.rooted import rooted

# Users sent, by (vertex, facility), both numbered as in `Rooted`.
Trips = Mapping[tuple[int, int], int]


def build_solution(problem: Problem, trips: Trips) -> Solution:
    """Measure and name the trips. Users without one are outliers."""
    tree = rooted(problem.tree)
    ids = tree.ids
    rows = sorted((vertex, facility, users) for (vertex, facility), users in trips.items() if users)
    starts, ends, counts = np.array(rows, dtype=np.int64).T
    units = tree.distance(starts, ends)
    assignments = tuple(
        Assignment(ids[vertex], ids[facility], users, distance)
        for (vertex, facility, users), distance in zip(rows, tree.real(units).tolist(), strict=True)
    )
    left = tree.users.copy()
    np.subtract.at(left, starts, counts)
    ignored = tuple(Outlier(ids[vertex], int(left[vertex])) for vertex in np.flatnonzero(left))
    opened = set(ends.tolist())
    if problem.is_sum:
        travel = sum(unit * users for unit, users in zip(units.tolist(), counts.tolist(), strict=True))
        cost = math.fsum([travel / tree.scale, *(tree.vertices[facility].open_cost for facility in opened)])
    else:
        cost = int(units.max()) / tree.scale
    return Solution(cost, tuple(sorted(ids[facility] for facility in opened)), assignments, ignored)
