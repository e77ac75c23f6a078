"""The best min-max assignment to a given set of open facilities."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from rgather.errors import InfeasibleError
from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import rooted
from rgather.model.verify import verify_solution
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Ints, Rows
from rgather.solvers.min_max.detours import fewest_detours
from rgather.solvers.min_max.fast.kernels.gathering import fill_facilities
from rgather.solvers.min_max.fast.walker import Walker, radius_serving
from rgather.solvers.solutions import build_solution


@dataclass(frozen=True)
class Placement:
    """Open facilities and their least cost, with just enough kept to write out the solution later."""

    problem: Problem
    open: Ints
    cost: float
    nearest: Ints
    served: Ints
    fillers: Rows

    @property
    def open_ids(self) -> tuple[str, ...]:
        """The ids of the open facilities."""
        ids = rooted(self.problem.tree).ids
        return tuple(sorted(ids[facility] for facility in self.open.tolist()))

    def solution(self) -> Solution:
        """Everyone goes to the nearest open facility, except where another needs them to reach r."""
        trips = fewest_detours(self.problem, self.nearest, self.served, self.fillers, self.cost)
        return build_solution(self.problem, trips)


def solution_for(problem: Problem, open_ids: Iterable[str]) -> Solution:
    """The verified best solution that opens exactly these candidates."""
    solution = assign(problem, rooted(problem.tree).numbers(open_ids))
    verify_solution(problem, solution)
    return solution


def assign(problem: Problem, opened: Iterable[int]) -> Solution:
    """The best solution that opens exactly the candidates with these numbers."""
    return place(problem, opened, Budget()).solution()


def place(problem: Problem, opened: Iterable[int], budget: Budget) -> Placement:
    """Find the least radius at which everyone is served and each of these facilities gets r users."""
    tree, r = rooted(problem.tree), problem.r
    facilities = np.unique(np.fromiter(opened, dtype=np.int64))
    if not 0 < len(facilities) * r <= problem.tree.users:
        raise InfeasibleError(
            f"{len(facilities):,} open facilities with r = {r:,} users each cannot serve "
            f"the tree's {problem.tree.users:,} users."
        )
    walker = Walker(tree, budget)
    distance, nearest = walker.nearest(facilities)
    radius = radius_serving(distance, tree.users, problem.outliers)
    loads = np.bincount(nearest, tree.users * (distance <= radius), minlength=len(tree))
    fillers: Rows = np.empty((0, 3), dtype=np.int64)
    if loads[facilities].min() < r:
        radius, fillers = _least_filling(walker, facilities, r, radius)
    served = tree.users * (distance <= walker.padded(radius))
    return Placement(problem, facilities, walker.real(radius), nearest, served, fillers)


def _least_filling(walker: Walker, facilities: Ints, r: int, least: float) -> tuple[float, Rows]:
    """Bisect on the radius. Each answer moves a bound past the radius tried, so the two bounds meet."""
    deepest_first = facilities[np.argsort(-walker.tree.depth[facilities], kind="stable")]
    low, high, radius = least, math.inf, least
    while True:
        trips, longest, beyond = _fill(walker, deepest_first, r, walker.padded(radius))
        if trips is None:
            low = beyond
        else:
            high, best = max(least, longest), trips
        if high <= walker.padded(low):
            return high, best
        radius = 1.25 * low if high == math.inf else low + (high - low) / 3


def _fill(walker: Walker, order: Ints, r: int, radius: float) -> tuple[Rows | None, float, float]:
    """Deepest facility first, deepest users first: on a tree this fills them all if anything does."""
    n, free = len(walker.tree), walker.tree.users.copy()
    trips: Rows = np.empty((n + len(order), 3), dtype=np.int64)
    filled, extremes = np.zeros(2, dtype=np.int64), np.array([0.0, math.inf])
    walker.run(
        fill_facilities,
        len(order),
        order,
        r,
        radius,
        free,
        np.empty(n),
        trips,
        filled,
        extremes,
        patient=True,
    )
    return trips[: filled[0]] if filled[1] == len(order) else None, extremes[0], extremes[1]
