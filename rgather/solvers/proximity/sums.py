"""The least total under the proximity rule: passes with a growing reach, and a price that meets the cap."""

import math
from dataclasses import replace

import numpy as np

from rgather.model.result import Solution
from rgather.solvers.budget import Budget
from rgather.solvers.incumbent import Incumbent
from rgather.solvers.jit import Floats
from rgather.solvers.nearest_plan import longest_units, thinned_solution
from rgather.solvers.proximity.region_table import Aim, Table
from rgather.solvers.proximity.skeleton import Skeleton

# Room for the rounding of sums in floating point.
SLACK = 1 + 1e-11
STAGE = "Filling the proximity table"
# Keeps a reach away from every distance in the tree, where rounding could put a facility on either side.
# Being below 1, it also keeps two vertices' reaches safely closer than their distance.
_ODD = 1 - math.pi * 1e-7


class Sums:
    """A search for the least total of a problem without outliers. What it finds and proves goes to `best`.

    With a `radius`, the total is travel alone and no trip is longer. Past `work`, it raises `OutOfWork`.
    """

    def __init__(
        self, best: Incumbent, budget: Budget, radius: int | None = None, work: float = math.inf
    ) -> None:
        self._best, self._budget, self._radius, self._work = best, budget, radius, work
        self._uncapped = replace(best.problem, max_open=None)
        self._cap = best.problem.max_open or best.problem.tree.users
        self._skeleton = Skeleton(best.problem)
        self._reach = self._first_reach()
        self._done = 0.0

    def run(self) -> bool:
        """Whether `best` is now optimal, or empty because nothing is feasible. Only a cap can leave a gap."""
        best, many = self._best, self._cheapest(0.0)
        if not many or len(many.open) <= self._cap:
            return True
        few = best.solution
        if not few:
            skeleton = self._skeleton
            dearest = skeleton.fees.sum() + best.problem.tree.users * skeleton.diameter / skeleton.tree.scale
            few = self._cheapest(2 * float(dearest) or 1.0)
            if not few or len(few.open) > self._cap:
                return True
        # At the price where the two tie, a better solution replaces one of them, or the bound is at its best.
        while best.cost > best.lower_bound * SLACK**10:
            price = max(0.0, (few.cost - many.cost) / (len(many.open) - len(few.open)))
            found = self._cheapest(price)
            if not found or _total(found, price) * SLACK >= _total(few, price):
                return best.cost <= best.lower_bound * SLACK**10
            many, few = (found, few) if len(found.open) > self._cap else (many, found)
        return True

    def _cheapest(self, price: float) -> Solution | None:
        """The best solution with no cap and this price on each site. The reach grows until it is proven."""
        best, known = self._best, self._best.solution
        while True:
            self._budget.begin(STAGE, self._done, (self._done + 1) / 2)
            self._done = (self._done + 1) / 2
            ceiling = _total(known, price) * SLACK
            aim = Aim(True, fees=self._radius is None, site=price, radius=self._radius, ceiling=ceiling)
            table = Table(self._skeleton, aim, self._budget, self._reach)
            answer = table.fill(work=self._work)
            self._work -= table.work
            if not answer:
                return known
            bound, opened = answer
            best.prove(bound / SLACK - price * self._cap)
            if (found := self._solution(opened)) and _total(found, price) <= _total(known, price):
                known = found
            if not table.is_relaxed or _total(known, price) <= bound * SLACK:
                return known
            self._widen(opened)

    def _solution(self, opened: list[int]) -> Solution | None:
        """A solution near this open set, with no cap. It is offered to `best`, or else one within the cap."""
        found = self._measured(thinned_solution(self._uncapped, opened, self._budget))
        capped = found
        if found and len(found.open) > self._cap:
            capped = self._measured(thinned_solution(self._best.problem, opened, self._budget))
        if capped:
            self._best.offer(capped)
        return found

    def _measured(self, solution: Solution | None) -> Solution | None:
        if not solution or self._radius is None:
            return solution
        fits = longest_units(self._skeleton.tree, solution) <= self._radius
        return replace(solution, cost=solution.travel) if fits else None

    def _first_reach(self) -> Floats:
        """About as far as the users of two clusters."""
        skeleton, problem = self._skeleton, self._skeleton.problem
        wanted = min(2 * max(problem.r, problem.tree.users // self._cap), problem.tree.users)
        return skeleton.spread(1.001 * skeleton.around(wanted) + 0.5 / skeleton.tree.scale) * _ODD

    def _widen(self, opened: list[int]) -> None:
        """Double the reach where the virtual facility was used, and add a little everywhere."""
        skeleton, reach = self._skeleton, self._reach
        is_open = np.full(len(reach), math.inf)
        is_open[opened] = 0
        virtual = (skeleton.spread(is_open) > reach) & (skeleton.hub == np.arange(len(reach)))
        self._reach = -skeleton.spread(-reach * np.where(virtual, 2, 1.1)) * _ODD


def _total(solution: Solution | None, price: float) -> float:
    return solution.cost + price * len(solution.open) if solution else math.inf
