"""The least total under the proximity rule: passes with a growing reach, and a price that meets a count."""

import math
from dataclasses import replace

import numpy as np

from rgather.model.result import Solution
from rgather.solvers.budget import Budget
from rgather.solvers.incumbent import Incumbent
from rgather.solvers.jit import Floats
from rgather.solvers.nearest_plan import longest_units, nearest_plan, thinned
from rgather.solvers.proximity.region_table import Aim, Table
from rgather.solvers.proximity.skeleton import Skeleton

# Room for the rounding of sums in floating point.
SLACK = 1 + 1e-11
STAGE = "Filling the proximity table"
# Keeps a reach away from every distance in the tree, where rounding could put a facility on either side.
# Being below 1, it also keeps two vertices' reaches safely closer than their distance.
_ODD = 1 - math.pi * 1e-7


# How many prices are tried before the search gives up on a proof.
_MOST_PRICES = 24


class Sums:
    """A search for the least total. What it finds and proves goes to `best`.

    It puts a price on outliers if there may be any, and else on sites. The least priced total, less the price
    of as many as are allowed, is a lower bound. With a `radius`, the total is travel alone and no trip is
    longer. Past `work`, the search raises `OutOfWork`.
    """

    def __init__(
        self, best: Incumbent, budget: Budget, radius: int | None = None, work: float = math.inf
    ) -> None:
        self._best, self._budget, self._radius, self._work = best, budget, radius, work
        problem, users = best.problem, best.problem.tree.users
        self._free = problem
        if problem.max_open or problem.outliers:
            self._free = replace(problem, max_open=None, outliers=users if problem.outliers else 0)
        self._cap = problem.max_open or users
        self._allowed = problem.outliers or self._cap
        self._skeleton = Skeleton(problem)
        self._reach = self._first_reach()
        self._done = 0.0

    def run(self) -> bool:
        """Whether `best` is now optimal, or empty because nothing is feasible. A price may leave a gap."""
        best, skeleton, outliers = self._best, self._skeleton, self._best.problem.outliers
        travel = best.problem.tree.users * skeleton.diameter / skeleton.tree.scale
        prohibitive = 2 * float(skeleton.fees.sum() + travel) or 1.0
        price = 0.0 if not outliers else best.solution.longest_trip.distance if best.solution else prohibitive
        many: Solution | None = None
        few: Solution | None = None
        for _ in range(_MOST_PRICES):
            if not (found := self._cheapest(price)) or best.cost <= best.lower_bound * SLACK**10:
                return True
            if self._count(found) <= self._allowed:
                before, few = few, found
            elif price == prohibitive and not best.solution:
                return True
            else:
                before, many, few = many, found, few or best.solution
            stuck = many and before and self._total(found, price) * SLACK >= self._total(before, price)
            if stuck or (outliers and len(found.open) > self._cap):
                break
            if many and few:
                # At the price where the two tie, a better solution replaces one, or the bound is at its best.
                price = max(0.0, (few.cost - many.cost) / (self._count(many) - self._count(few)))
            else:
                price = prohibitive if many else 0.85 * min(price, found.longest_trip.distance)
        return False

    def _count(self, solution: Solution) -> int:
        return sum(row.users for row in solution.ignored) if self._free.outliers else len(solution.open)

    def _total(self, solution: Solution | None, price: float) -> float:
        return solution.cost + price * self._count(solution) if solution else math.inf

    def _cheapest(self, price: float) -> Solution | None:
        """The best solution with a price in place of the count. The reach grows until it is proven."""
        best, known = self._best, self._best.solution
        aim = Aim(True, fees=self._radius is None, radius=self._radius)
        aim = aim._replace(outlier=price) if self._free.outliers else aim._replace(site=price)
        while True:
            self._budget.begin(STAGE, self._done, (self._done + 1) / 2)
            self._done = (self._done + 1) / 2
            aim = aim._replace(ceiling=self._total(known, price) * SLACK)
            table = Table(self._skeleton, aim, self._budget, self._reach)
            answer = table.fill(work=self._work)
            self._work -= table.work
            if not answer:
                return known
            bound, opened = answer
            best.prove(bound / SLACK - price * self._allowed)
            found = self._solution(opened, price)
            known = min(found, known, key=lambda solution: self._total(solution, price))
            if not table.is_relaxed or self._total(known, price) <= bound * SLACK:
                return known
            self._widen(opened)

    def _solution(self, opened: list[int], price: float) -> Solution | None:
        """A solution near this open set, at this price. One that keeps to the counts is offered to `best`."""
        problem, tree = self._best.problem, self._skeleton.tree
        opened = thinned(self._free, opened, self._budget)
        found = valid = self._measured(nearest_plan(self._free, opened, price * tree.scale))
        if problem.outliers or len(opened) > self._cap:
            valid = self._measured(nearest_plan(problem, thinned(problem, opened, self._budget)))
        if valid:
            self._best.offer(valid)
        return found

    def _measured(self, solution: Solution | None) -> Solution | None:
        if not solution or self._radius is None:
            return solution
        fits = longest_units(self._skeleton.tree, solution) <= self._radius
        return replace(solution, cost=solution.travel) if fits else None

    def _first_reach(self) -> Floats:
        """As far as the users of one cluster and a few vertices more, which mostly makes one pass enough."""
        skeleton, users = self._skeleton, self._skeleton.problem.tree.users
        cluster = max(skeleton.problem.r, users // self._cap)
        few = 4 * users // np.count_nonzero(skeleton.tree.users)
        wanted = min(cluster + max(cluster // 3, min(cluster, int(few))), users)
        return skeleton.spread(1.001 * skeleton.around(wanted) + 0.5 / skeleton.tree.scale) * _ODD

    def _widen(self, opened: list[int]) -> None:
        """Double the reach where the virtual facility was used, and add a little everywhere."""
        skeleton, reach = self._skeleton, self._reach
        is_open = np.full(len(reach), math.inf)
        is_open[opened] = 0
        virtual = (skeleton.spread(is_open) > reach) & (skeleton.hub == np.arange(len(reach)))
        self._reach = -skeleton.spread(-reach * np.where(virtual, 2, 1.1)) * _ODD
