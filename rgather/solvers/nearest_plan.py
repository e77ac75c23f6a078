"""The solution in which everyone who is served goes to the nearest of some open facilities."""

from collections.abc import Collection, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rgather.model.nearest import nearest_in_order
from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import Rooted, rooted_form
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Ints
from rgather.solvers.kernels.nearest import spread_keys
from rgather.solvers.solutions import build_solution


def regions(tree: Rooted, opened: Iterable[int], reverse: bool = False) -> tuple[Ints, NDArray[Any]]:
    """`nearest_open` as arrays, and by a kernel where distance and rank fit in one machine word.

    With `reverse`, a tie goes to the id that sorts last.
    """
    order = sorted(opened, key=tree.ids.__getitem__, reverse=reverse)
    if (beyond := (2 * int(tree.depth.max()) + 1) * len(order)) >= 2**62:
        facility, distance = nearest_in_order(tree, order)
        return np.array(facility), np.array(distance, dtype=tree.depth.dtype)
    keys = np.full(len(tree), beyond)
    keys[order] = np.arange(len(order))
    spread_keys(keys, tree.parent, tree.length * len(order))
    return np.array(order)[keys % len(order)], keys // len(order)


def nearest_plan(problem: Problem, opened: Collection[int], within: float = 0) -> Solution | None:
    """The cheapest one that opens exactly these, or None if they break an option or one is short of users.

    Nobody who has room is left out to save a trip of `within` units or less, nor under a maximum one that is
    no longer than the longest.
    """
    tree = rooted_form(problem.tree)
    sites = list(opened)
    if not 0 < len(sites) <= (problem.max_open or len(sites)):
        return None
    if problem.forced[sites].sum() < len(problem.must_open):
        return None
    facility, distance = regions(tree, sites)
    loads = np.minimum(_loads(tree, facility), problem.most_load)
    allowed = problem.outliers - problem.tree.users + int(loads.sum())
    if allowed < 0 or loads[sites].min() < problem.r:
        return None
    homes = np.flatnonzero(tree.users)
    served = tree.users[homes]
    if problem.outliers:
        homes = homes[distance[homes].argsort(kind="stable")]
        served = _served(problem, tree.users[homes], facility[homes], distance[homes], allowed, within)
    trips = zip(homes.tolist(), facility[homes].tolist(), strict=True)
    return build_solution(problem, dict(zip(trips, served.tolist(), strict=True)))


def _served(
    problem: Problem, users: Ints, facility: Ints, distance: NDArray[Any], allowed: int, within: float
) -> Ints:
    """For vertices by rising trip: each facility takes its nearest, and then the farthest are left out."""
    order = facility.argsort(kind="stable")
    before = users[order].cumsum() - users[order]
    nearer = np.empty_like(users)
    nearer[order] = before - before[facility[order].searchsorted(facility[order])]
    served = np.clip(problem.most_load[facility] - nearer, 0, users)
    spare = np.clip(nearer + served - problem.r, 0, served) * (distance > within)
    farther = spare[::-1].cumsum()[::-1] - spare
    kept: Ints = served - np.clip(allowed - farther, 0, spare)
    if problem.is_sum:
        return kept
    return np.where(distance <= max(within, distance[kept > 0].max()), served, 0)


def thinned_solution(problem: Problem, facilities: Iterable[int], budget: Budget) -> Solution | None:
    """The solution for `thinned`. None if that overfills a facility, or forced sites starve each other."""
    return nearest_plan(problem, thinned(problem, facilities, budget))


def thinned(problem: Problem, facilities: Iterable[int], budget: Budget) -> list[int]:
    """Open these, then close the emptiest until all have r and the cap holds. Closing never lowers a load."""
    tree = rooted_form(problem.tree)
    r = problem.r
    forced = np.flatnonzero(problem.forced)
    free = np.setdiff1d(np.fromiter(facilities, dtype=np.int64), forced)
    while len(free):
        budget.check()
        loads = _loads(tree, regions(tree, [*forced.tolist(), *free.tolist()])[0])
        # At most users / r can stay open, so there is no point in thinning many more one round at a time.
        free = free[loads[free].argsort(kind="stable")][-(4 * problem.tree.users // r) :]
        free = free[loads[free] > 0]
        count = len(forced) + len(free)
        starved = forced[loads[forced] < r]
        if surplus := max(int((loads[free] < r).sum()), count - (problem.max_open or count)):
            # Closing only every other one lets its neighbours fill up.
            free = np.setdiff1d(free, np.sort(free[: max(1, 3 * surplus // 4)])[::2])
        elif len(starved) and len(free):
            free = np.setdiff1d(free, regions(tree, free.tolist())[0][starved])
        else:
            break
    return [*forced.tolist(), *free.tolist()]


def _loads(tree: Rooted, facility: Ints) -> Ints:
    return np.bincount(facility, tree.users, len(tree)).astype(np.int64)


def longest_units(tree: Rooted, solution: Solution) -> int:
    """The longest trip, exactly."""
    about = solution.longest_trip.distance * (1 - 1e-12)
    ends = [tree.numbers(trip[:2]) for trip in solution.assignments if trip.distance >= about]
    return int(tree.distance(*np.array(ends).T).max())
