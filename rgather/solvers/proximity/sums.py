"""The least total under the proximity rule: passes with a growing reach, and a price that meets a count."""

import math
from dataclasses import replace

import numpy as np

from rgather.model.result import Solution
from rgather.solvers.budget import Budget
from rgather.solvers.incumbent import Incumbent
from rgather.solvers.jit import Floats
from rgather.solvers.meter import Meter, OutOfWork
from rgather.solvers.nearest_plan import longest_units, nearest_plan, thinned
from rgather.solvers.prices import PricedPlan, Prices, PriceSearch
from rgather.solvers.proximity import tuning
from rgather.solvers.proximity.folded import FoldedTree
from rgather.solvers.proximity.table import STAGE, CostModel, ProximityTable

# Keeps a reach away from every distance in the tree, where rounding could put a facility on either side.
# Being below 1, it also keeps two vertices' reaches safely closer than their distance.
_IRRATIONAL = 1 - math.pi * 1e-7


class SumSearch:
    """A search for the least total. What it finds and proves goes to `best`.

    It puts a price on outliers if there may be any, and else on sites (see `rgather.solvers.prices`). With a
    `radius`, the total is travel alone and no trip is longer.
    """

    def __init__(
        self, best: Incumbent, budget: Budget, radius: int | None = None, meter: Meter | None = None
    ) -> None:
        self._best = best
        self._budget = budget
        self._radius = radius
        self._meter = meter or Meter()
        problem = best.problem
        users = problem.tree.users
        self._unlimited = problem
        if problem.max_open or problem.outliers:
            self._unlimited = replace(problem, max_open=None, outliers=users if problem.outliers else 0)
        self._cap = problem.max_open or users
        self._folded = FoldedTree(problem)
        self._reach = self._first_reach()
        self._done = 0.0

    def run(self) -> bool:
        """Whether `best` is now optimal, or empty because nothing is feasible.

        A price may leave a gap, and the meter may run out.
        """
        best = self._best
        folded = self._folded
        outliers = best.problem.outliers
        most_travel = best.problem.tree.users * folded.diameter / folded.tree.scale
        prohibitive = 2 * float(folded.fees.sum() + most_travel) or 1.0
        highest = Prices(outlier=prohibitive) if outliers else Prices(site=prohibitive)
        search = PriceSearch(highest)
        prices: Prices | None = Prices()
        if outliers:
            prices = Prices(outlier=best.solution.longest_trip.distance) if best.solution else highest
        has_seen_too_many = False
        has_seen_few_enough = False
        while prices is not None:
            found = self._cheapest(prices)
            if isinstance(found, OutOfWork):
                return False
            if not found or best.cost <= best.lower_bound * tuning.AGREEMENT:
                return True
            plan = self._priced(found)
            if not plan.is_within_limits and prices == highest and not best.solution:
                return True
            if outliers and len(found.open) > self._cap:
                return False
            search.record(prices, plan)
            if plan.is_within_limits:
                has_seen_few_enough = True
            else:
                has_seen_too_many = True
                if best.solution and not has_seen_few_enough:
                    search.add(self._priced(best.solution))
            if has_seen_too_many or not prices.outlier:
                prices = search.next_prices()
            else:
                prices = Prices(outlier=tuning.PRICE_FALL * min(prices.outlier, found.longest_trip.distance))
        return False

    def _priced(self, solution: Solution) -> PricedPlan:
        if outliers := self._best.problem.outliers:
            return PricedPlan(
                solution.cost, extra_outliers=sum(row.users for row in solution.ignored) - outliers
            )
        return PricedPlan(solution.cost, extra_sites=len(solution.open) - self._cap)

    def _total(self, solution: Solution | None, prices: Prices) -> float:
        if not solution:
            return math.inf
        left_out = sum(row.users for row in solution.ignored)
        return solution.cost + prices.site * len(solution.open) + prices.outlier * left_out

    def _cheapest(self, prices: Prices) -> Solution | OutOfWork | None:
        """The best solution with prices in place of the counts. The reach grows until it is proven."""
        best = self._best
        outliers = best.problem.outliers
        known = best.solution
        model = CostModel(
            is_sum=True,
            counts_fees=self._radius is None,
            site_price=prices.site,
            outlier_price=prices.outlier if outliers else math.inf,
            radius=self._radius,
        )
        while True:
            self._budget.begin(STAGE, self._done, (self._done + 1) / 2)
            self._done = (self._done + 1) / 2
            model = model._replace(ceiling=self._total(known, prices) * tuning.SLACK)
            table = ProximityTable(self._folded, model, self._budget, self._reach)
            cheapest = table.fill_metered(self._meter)
            if isinstance(cheapest, OutOfWork):
                return cheapest
            if cheapest is None:
                return known
            best.prove(cheapest.cost / tuning.SLACK - prices.site * self._cap - prices.outlier * outliers)
            found = self._solution_near(cheapest.opened, prices.outlier)
            if self._total(found, prices) <= self._total(known, prices):
                known = found
            if not table.is_relaxed or self._total(known, prices) <= cheapest.cost * tuning.SLACK:
                return known
            self._widen(cheapest.opened)

    def _solution_near(self, opened: list[int], outlier_price: float) -> Solution | None:
        """A solution near this open set, at this price. One that keeps to the counts is offered to `best`."""
        problem = self._best.problem
        opened = thinned(self._unlimited, opened, self._budget)
        found = self._measured(nearest_plan(self._unlimited, opened, outlier_price * self._folded.tree.scale))
        valid = found
        if problem.outliers or len(opened) > self._cap:
            valid = self._measured(nearest_plan(problem, thinned(problem, opened, self._budget)))
        if valid:
            self._best.offer(valid)
        return found

    def _measured(self, solution: Solution | None) -> Solution | None:
        """With a radius, a solution must keep to it, and costs its travel."""
        if not solution or self._radius is None:
            return solution
        if longest_units(self._folded.tree, solution) > self._radius:
            return None
        return replace(solution, cost=solution.travel)

    def _first_reach(self) -> Floats:
        """As far as the users of one cluster and a few vertices more, which mostly makes one pass enough."""
        folded = self._folded
        users = folded.problem.tree.users
        cluster = max(folded.problem.r, users // self._cap)
        at_spare_homes = tuning.SPARE_HOMES * users // int(np.count_nonzero(folded.tree.users))
        spare = max(cluster // 3, min(cluster, at_spare_homes))
        radius = folded.radius_with(min(cluster + spare, users))
        # Just past that radius, so that the vertices at it are in reach, even if it is 0.
        return folded.spread(1.001 * radius + 0.5 / folded.tree.scale) * _IRRATIONAL

    def _widen(self, opened: list[int]) -> None:
        """Double the reach where the virtual facility was used, and add a little everywhere."""
        folded = self._folded
        to_open = np.full(len(folded.tree), math.inf)
        to_open[opened] = 0
        is_hub = folded.hub == np.arange(len(folded.tree))
        used_virtual = is_hub & (folded.spread(to_open) > self._reach)
        wanted = self._reach * np.where(used_virtual, tuning.REACH_GROWTH_WHERE_USED, tuning.REACH_GROWTH)
        # Each reach is raised to any other less the distance between them.
        self._reach = -folded.spread(-wanted) * _IRRATIONAL
