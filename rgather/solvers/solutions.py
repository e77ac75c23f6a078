"""From a solver's numbered trips to a `Solution`."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from rgather.model.nearest import nearest_open
from rgather.model.problem import Problem
from rgather.model.result import Assignment, Outlier, Solution
from rgather.model.rooted import Rooted, rooted_form

# Users sent, by (vertex, facility), both numbered as in `Rooted`.
Trips = Mapping[tuple[int, int], int]


def named_trips(tree: Rooted, trips: Trips) -> tuple[Assignment, ...]:
    """Numbered trips with their ids and lengths."""
    rows = sorted(trip for trip, users in trips.items() if users)
    distances = tree.real(tree.distance(*np.array(rows, dtype=np.int64).reshape(-1, 2).T)).tolist()
    return tuple(
        Assignment(tree.ids[vertex], tree.ids[facility], trips[vertex, facility], distance)
        for (vertex, facility), distance in zip(rows, distances, strict=True)
    )


def build_solution(problem: Problem, trips: Trips) -> Solution:
    """Measure and name the trips. Users without one are outliers."""
    tree = rooted_form(problem.tree)
    starts, ends, counts = np.array([(*trip, users) for trip, users in trips.items() if users], np.int64).T
    ids = tree.ids
    units = tree.distance(starts, ends)
    left = tree.users.copy()
    np.subtract.at(left, starts, counts)
    ignored = tuple(Outlier(ids[vertex], int(left[vertex])) for vertex in np.flatnonzero(left))
    opened = set(ends.tolist())
    if problem.is_sum:
        travel = sum(unit * users for unit, users in zip(units.tolist(), counts.tolist(), strict=True))
        cost = math.fsum([travel / tree.scale, *(tree.vertices[facility].open_cost for facility in opened)])
    else:
        cost = int(units.max()) / tree.scale
    return Solution(
        cost, tuple(sorted(ids[facility] for facility in opened)), named_trips(tree, trips), ignored
    )


def nearest_solution(problem: Problem, opened: Iterable[int]) -> Solution:
    """The solution that sends everyone to the nearest of these facilities. Loads are not checked."""
    tree = rooted_form(problem.tree)
    facility = nearest_open(tree, opened).facility
    return build_solution(problem, {(v, facility[v]): users for v, users in enumerate(tree.users.tolist())})
