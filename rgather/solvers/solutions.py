"""Between a solver's numbered trips and a `Solution`."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from rgather.model.nearest import nearest_open
from rgather.model.problem import Problem
from rgather.model.result import Assignment, Outlier, Solution
from rgather.model.rooted import Rooted, rooted_form
from rgather.solvers.jit import Rows

# Users sent, by (vertex, facility), both numbered as in `Rooted`.
Trips = Mapping[tuple[int, int], int]


def named_trips(tree: Rooted, trips: Trips) -> tuple[Assignment, ...]:
    """Numbered trips with their ids and lengths."""
    pairs = sorted(pair for pair, users in trips.items() if users)
    homes, sites = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    distances = tree.real(tree.distance(homes, sites)).tolist()
    return tuple(
        Assignment(tree.ids[vertex], tree.ids[facility], trips[vertex, facility], distance)
        for (vertex, facility), distance in zip(pairs, distances, strict=True)
    )


def numbered_trips(tree: Rooted, solution: Solution) -> Rows:
    """A solution's trips as rows of (vertex, facility, users)."""
    number = tree.number
    rows = [(number[trip.vertex], number[trip.facility], trip.users) for trip in solution.assignments]
    return np.array(rows, dtype=np.int64)


def build_solution(problem: Problem, trips: Trips) -> Solution:
    """Measure and name the trips. Users without one are outliers."""
    tree = rooted_form(problem.tree)
    rows = [(vertex, facility, users) for (vertex, facility), users in trips.items() if users]
    homes, sites, users = np.array(rows, dtype=np.int64).T
    units = tree.distance(homes, sites)
    left_out = tree.users.copy()
    np.subtract.at(left_out, homes, users)
    opened = set(sites.tolist())
    if problem.is_sum:
        # Python's integers cannot overflow.
        travel = sum(length * count for length, count in zip(units.tolist(), users.tolist(), strict=True))
        fees = [tree.vertices[facility].open_cost for facility in opened]
        cost = math.fsum([travel / tree.scale, *fees])
    else:
        cost = int(units.max()) / tree.scale
    return Solution(
        cost=cost,
        open=tuple(sorted(tree.ids[facility] for facility in opened)),
        assignments=named_trips(tree, trips),
        ignored=tuple(Outlier(tree.ids[v], int(left_out[v])) for v in np.flatnonzero(left_out)),
    )


def nearest_solution(problem: Problem, opened: Iterable[int]) -> Solution:
    """The solution that sends everyone to the nearest of these facilities. Loads are not checked."""
    tree = rooted_form(problem.tree)
    facility = nearest_open(tree, opened).facility
    return build_solution(problem, {(v, facility[v]): users for v, users in enumerate(tree.users.tolist())})
