"""The solution in which everyone who is served goes to the nearest of some open facilities."""

from collections.abc import Collection, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import Rooted, rooted_form
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Ints
from rgather.solvers.nearest import regions
from rgather.solvers.solutions import solution_from_rows

# At most users / r sites can stay open. Thinning begins with this many times that, the fullest.
_STARTING_SURPLUS = 4
# Each round of thinning looks at this share of the sites that are too many, and closes half of those.
_SHARE_PER_ROUND = 0.75
# A trip's length as a float is off by less than this share.
_ROUNDING = 1e-12


def nearest_plan(problem: Problem, opened: Collection[int], within: float = 0) -> Solution | None:
    """The cheapest one that opens exactly these, or None if they break an option or one is short of users.

    Nobody who has room is left out to save a trip of `within` units or less, nor under a maximum one that is
    no longer than the longest.
    """
    tree = rooted_form(problem.tree)
    sites = list(opened)
    if not sites or (problem.max_open and len(sites) > problem.max_open):
        return None
    if problem.forced[sites].sum() < len(problem.must_open):
        return None
    facility, distance = regions(tree, sites)
    loads = np.minimum(_loads(tree, facility), problem.most_load)
    without_room = problem.tree.users - int(loads.sum())
    if without_room > problem.outliers or loads[sites].min() < problem.r:
        return None
    homes = np.flatnonzero(tree.users)
    served = tree.users[homes]
    if problem.outliers:
        homes = homes[distance[homes].argsort(kind="stable")]
        spare_outliers = problem.outliers - without_room
        served = _served(problem, tree.users[homes], facility[homes], distance[homes], spare_outliers, within)
    return solution_from_rows(problem, np.column_stack((homes, facility[homes], served)))


def _served(
    problem: Problem, users: Ints, facility: Ints, distance: NDArray[Any], spare_outliers: int, within: float
) -> Ints:
    """For vertices by rising trip: each facility takes its nearest, and then the farthest are left out."""
    ahead_in_queue = earlier_in_group(users, facility)
    with_room = np.clip(problem.most_load[facility] - ahead_in_queue, 0, users)
    # A facility needs its first r users.
    dispensable = np.clip(ahead_in_queue + with_room - problem.r, 0, with_room)
    dispensable[distance <= within] = 0
    dispensable_farther = dispensable[::-1].cumsum()[::-1] - dispensable
    kept: Ints = with_room - np.clip(spare_outliers - dispensable_farther, 0, dispensable)
    if problem.is_sum:
        return kept
    longest = max(within, distance[kept > 0].max())
    return np.where(distance <= longest, with_room, 0)


def earlier_in_group(users: Ints, group: Ints) -> Ints:
    """For each row, the users in all earlier rows of the same group."""
    order = group.argsort(kind="stable")
    before = users[order].cumsum() - users[order]
    group_start = group[order].searchsorted(group[order])
    earlier = np.empty_like(users)
    earlier[order] = before - before[group_start]
    return earlier


def thinned_solution(problem: Problem, facilities: Iterable[int], budget: Budget) -> Solution | None:
    """The solution for `thinned`. None if that overfills a facility, or forced sites starve each other."""
    return nearest_plan(problem, thinned(problem, facilities, budget))


def thinned(problem: Problem, facilities: Iterable[int], budget: Budget) -> list[int]:
    """Open these, then close the emptiest until all have r and the cap holds. Closing never lowers a load."""
    tree = rooted_form(problem.tree)
    r = problem.r
    forced = np.flatnonzero(problem.forced)
    free = np.setdiff1d(np.fromiter(facilities, dtype=np.int64), forced)
    most_kept = _STARTING_SURPLUS * problem.tree.users // r
    while len(free):
        budget.check()
        loads = _loads(tree, regions(tree, [*forced.tolist(), *free.tolist()]).facility)
        emptiest_first = free[loads[free].argsort(kind="stable")]
        free = emptiest_first[-most_kept:]
        free = free[loads[free] > 0]
        surplus = int((loads[free] < r).sum())
        if problem.max_open:
            surplus = max(surplus, len(forced) + len(free) - problem.max_open)
        starved = forced[loads[forced] < r]
        if surplus:
            emptiest = np.sort(free[: max(1, int(_SHARE_PER_ROUND * surplus))])
            # Closing only every other one lets its neighbours fill up.
            free = np.setdiff1d(free, emptiest[::2])
        elif len(starved) and len(free):
            rivals = regions(tree, free.tolist()).facility[starved]
            free = np.setdiff1d(free, rivals)
        else:
            break
    return [*forced.tolist(), *free.tolist()]


def _loads(tree: Rooted, facility: Ints) -> Ints:
    return np.bincount(facility, tree.users, len(tree)).astype(np.int64)


def longest_units(tree: Rooted, solution: Solution) -> int:
    """The longest trip, exactly."""
    nearly_longest = solution.longest_trip.distance * (1 - _ROUNDING)
    trips = [trip for trip in solution.assignments if trip.distance >= nearly_longest]
    homes = tree.numbers(trip.vertex for trip in trips)
    sites = tree.numbers(trip.facility for trip in trips)
    return int(tree.distance(homes, sites).max())
