"""Between a solver's numbered trips and a `Solution`."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rgather.model.nearest import nearest_open
from rgather.model.problem import Problem
from rgather.model.result import Assignment, Outlier, Solution
from rgather.model.rooted import Rooted, rooted_form
from rgather.solvers.jit import Rows

# Users sent, by (vertex, facility), both numbered as in `Rooted`.
Trips = Mapping[tuple[int, int], int]


def trip_rows(trips: Trips) -> Rows:
    """The same trips as rows of (vertex, facility, users)."""
    rows = [(vertex, facility, users) for (vertex, facility), users in trips.items()]
    return np.array(rows, dtype=np.int64).reshape(-1, 3)


def named_trips(tree: Rooted, trips: Trips) -> tuple[Assignment, ...]:
    """Numbered trips with their ids and lengths."""
    rows = _in_order(trip_rows(trips))
    return _named(tree, rows, tree.distance(rows[:, 0], rows[:, 1]))


def _in_order(rows: Rows) -> Rows:
    """The trips that somebody makes, by vertex and then by facility."""
    made = rows[rows[:, 2] != 0]
    homes, sites, _ = made.T
    in_order: Rows = made[np.argsort(homes * (1 + sites.max(initial=0)) + sites, kind="stable")]
    return in_order


def _named(tree: Rooted, rows: Rows, units: NDArray[Any]) -> tuple[Assignment, ...]:
    homes, sites, users = rows.T.tolist()
    home_ids = [tree.ids[v] for v in homes]
    site_ids = [tree.ids[v] for v in sites]
    return tuple(map(Assignment, home_ids, site_ids, users, tree.real(units).tolist()))


def numbered_trips(tree: Rooted, solution: Solution) -> Rows:
    """A solution's trips as rows of (vertex, facility, users)."""
    number = tree.number
    rows = [(number[trip.vertex], number[trip.facility], trip.users) for trip in solution.assignments]
    return np.array(rows, dtype=np.int64)


def build_solution(problem: Problem, trips: Trips) -> Solution:
    """Measure and name the trips. Users without one are outliers."""
    return solution_from_rows(problem, trip_rows(trips))


def solution_from_rows(problem: Problem, rows: Rows) -> Solution:
    """The same, from rows of (vertex, facility, users) in which no vertex and facility come twice."""
    tree = rooted_form(problem.tree)
    rows = _in_order(rows)
    homes, sites, users = rows.T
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
        assignments=_named(tree, rows, units),
        ignored=tuple(Outlier(tree.ids[v], int(left_out[v])) for v in np.flatnonzero(left_out)),
    )


def nearest_solution(problem: Problem, opened: Iterable[int]) -> Solution:
    """The solution that sends everyone to the nearest of these facilities. Loads are not checked."""
    tree = rooted_form(problem.tree)
    facility = nearest_open(tree, opened).facility
    return build_solution(problem, {(v, facility[v]): users for v, users in enumerate(tree.users.tolist())})
