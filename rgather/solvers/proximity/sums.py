"""The least total under the proximity rule: passes with a growing reach, and prices for the counts."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from rgather.errors import InfeasibleError
from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import rooted_form
from rgather.solvers.branching import BranchAndBound, Pins, Priced, first_outlier_price
from rgather.solvers.budget import Budget
from rgather.solvers.incumbent import Incumbent
from rgather.solvers.jit import Floats
from rgather.solvers.meter import Meter, OutOfWork
from rgather.solvers.nearest_plan import longest_units, nearest_plan, thinned
from rgather.solvers.prices import Limits, Prices
from rgather.solvers.proximity import tuning
from rgather.solvers.proximity.folded import FoldedTree
from rgather.solvers.proximity.table import STAGE, Cheapest, CostModel, ProximityTable, useful_choices

# Keeps a reach away from every distance in the tree, where rounding could put a facility on either side.
# Being below 1, it also keeps two vertices' reaches safely closer than their distance.
_IRRATIONAL = 1 - math.pi * 1e-7


def least_sum(
    best: Incumbent,
    budget: Budget,
    most_tables: int = 0,
    radius: int | None = None,
    meter: Meter | None = None,
) -> bool:
    """Whether `best` is now optimal, or empty because nothing is feasible.

    If prices leave a gap, it branches for up to `most_tables`. With a `radius`, the total is travel alone and
    no trip is longer. The search also ends when the `meter` runs out.
    """
    problem = best.problem
    first = _prices_from_serving_all(best, budget) if problem.outliers else Prices()
    if has_too_many_choices(problem):
        return False
    search = _search_for(best, budget, radius, meter)
    return search.price(first) or (most_tables > 0 and search.branch(most_tables))


def has_too_many_choices(problem: Problem) -> bool:
    """Whether one vertex would need entries for so many numbers of outliers that the table is too slow."""
    crowd = int(rooted_form(problem.tree).users.max())
    return problem.is_sum and min(useful_choices(problem), crowd) > tuning.MOST_CHOICES


def _search_for(
    best: Incumbent, budget: Budget, radius: int | None = None, meter: Meter | None = None
) -> BranchAndBound:
    table = PricedTable(best, budget, radius, meter or Meter())
    return BranchAndBound(best, table, table.limits, tuning.AGREEMENT, budget)


def _prices_from_serving_all(best: Incumbent, budget: Budget) -> Prices:
    """Solve without outliers, which is far quicker. That gives a good plan, and a guess at both prices."""
    problem = best.problem
    tree = rooted_form(problem.tree)
    site_price = 0.0
    with suppress(InfeasibleError):
        all_served = Incumbent(replace(problem, outliers=0), "exact")
        search = _search_for(all_served, budget)
        search.price(Prices())
        site_price = search.root.prices.site
        if all_served.solution and (found := nearest_plan(problem, tree.numbers(all_served.solution.open))):
            best.offer(found)
    if best.solution:
        sites = tree.numbers(best.solution.open)
    else:
        sites = thinned(problem, np.flatnonzero(problem.candidates), budget)
    return Prices(site_price, first_outlier_price(problem, frozenset(sites)))


class PricedTable:
    """The table as a relaxation, with prices in place of the cap and of the number of outliers."""

    stage = STAGE

    def __init__(self, best: Incumbent, budget: Budget, radius: int | None, meter: Meter) -> None:
        self._best = best
        self._budget = budget
        self._radius = radius
        self._meter = meter
        problem = best.problem
        self._tree = rooted_form(problem.tree)
        cap_binds = problem.most_open < problem.tree.users // problem.r
        self.limits = Limits(problem.most_open if cap_binds else 0, problem.outliers)
        self._pins = Pins()
        self._folded = FoldedTree(problem)
        self._unlimited = _without_limits(problem)
        self._reach = self._first_reach()

    def cheapest(self, pins: Pins, prices: Prices) -> Priced | OutOfWork | None:
        """The reach grows until a real plan costs no more than the table says."""
        best = self._best
        if not self._pin(pins):
            return None
        worth = self.limits.worth(prices)
        model = CostModel(
            is_sum=True,
            counts_fees=self._radius is None,
            site_price=prices.site,
            outlier_price=prices.outlier if self.limits.outliers else math.inf,
            radius=self._radius,
        )
        known = best.solution if best.solution and pins.allow(self._sites(best.solution)) else None
        while True:
            model = model._replace(ceiling=(best.cost + worth) * tuning.SLACK)
            table = ProximityTable(self._folded, model, self._budget, self._reach)
            cheapest = table.fill_metered(self._meter)
            if not isinstance(cheapest, Cheapest):
                return cheapest
            least = cheapest.cost
            if pins == Pins():
                best.prove(least / tuning.SLACK - worth)
            found = self._priced_solution(cheapest.opened, prices.outlier)
            if _total(found, prices) <= _total(known, prices):
                known = found
            if not table.is_relaxed or _total(known, prices) <= least * tuning.SLACK:
                break
            self._widen(cheapest.opened)
        if not known:
            return None
        plan = self.limits.plan(known.cost, len(known.open), _left_out(known))
        return Priced(plan, self._sites(known), least / tuning.SLACK - worth)

    def try_sites(self, sites: frozenset[int]) -> None:
        """`cheapest` has tried every open set that it returned."""

    def _pin(self, pins: Pins) -> bool:
        """Fold the tree for these pins, unless they plainly leave no solution."""
        if pins == self._pins:
            return True
        problem = self._best.problem
        ids = self._tree.ids
        must_open = (*problem.must_open, *(ids[site] for site in pins.forced))
        must_close = (*problem.must_close, *(ids[site] for site in pins.barred))
        try:
            pinned = replace(problem, must_open=must_open, must_close=must_close)
        except InfeasibleError:
            return False
        self._pins = pins
        self._folded = FoldedTree(pinned)
        self._unlimited = _without_limits(pinned)
        return True

    def _sites(self, solution: Solution) -> frozenset[int]:
        return frozenset(self._tree.numbers(solution.open))

    def _priced_solution(self, opened: list[int], outlier_price: float) -> Solution | None:
        """A solution near this open set, at this price. One that keeps to the limits is offered to `best`."""
        problem = self._best.problem
        opened = thinned(self._unlimited, opened, self._budget)
        found = self._measured(nearest_plan(self._unlimited, opened, outlier_price * self._tree.scale))
        valid = found
        if problem.outliers or len(opened) > problem.most_open:
            valid = self._measured(nearest_plan(problem, thinned(problem, opened, self._budget)))
        if valid:
            self._best.offer(valid)
        return found

    def _measured(self, solution: Solution | None) -> Solution | None:
        """With a radius, a solution must keep to it, and costs its travel."""
        if not solution or self._radius is None:
            return solution
        if longest_units(self._tree, solution) > self._radius:
            return None
        return replace(solution, cost=solution.travel)

    def _first_reach(self) -> Floats:
        """As far as the users of one cluster and a few vertices more, which mostly makes one pass enough."""
        folded = self._folded
        users = folded.problem.tree.users
        cluster = max(folded.problem.r, users // (folded.problem.max_open or users))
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


def _without_limits(problem: Problem) -> Problem:
    if not problem.max_open and not problem.outliers:
        return problem
    return replace(problem, max_open=None, outliers=problem.tree.users if problem.outliers else 0)


def _left_out(solution: Solution) -> int:
    return sum(outlier.users for outlier in solution.ignored)


def _total(solution: Solution | None, prices: Prices) -> float:
    if not solution:
        return math.inf
    return solution.cost + prices.site * len(solution.open) + prices.outlier * _left_out(solution)
