"""The least longest trip under the proximity rule: passes that each allow trips up to a radius."""

import math
from enum import Enum, auto
from fractions import Fraction

from rgather.model.result import Solution
from rgather.model.rooted import rooted_form
from rgather.solvers.budget import Budget
from rgather.solvers.incumbent import Incumbent
from rgather.solvers.min_max.three_approx import best_or_rest
from rgather.solvers.nearest_plan import longest_units, nearest_plan
from rgather.solvers.prices import PricedPlan, Prices, PriceSearch
from rgather.solvers.proximity import tuning
from rgather.solvers.proximity.folded import FoldedTree
from rgather.solvers.proximity.table import STAGE, Cheapest, CostModel, ProximityTable

# A bound in floating point is lowered by this factor before it is trusted to the last unit.
_ROUNDING = 1 + 1e-12


class _NoSolution(Enum):
    PROVEN = auto()
    NONE_FOUND = auto()


class _Decider:
    """Says whether a radius allows a solution, by passes that count the outliers, or else the sites."""

    def __init__(self, folded: FoldedTree, budget: Budget) -> None:
        self._folded = folded
        self._budget = budget
        self._problem = folded.problem
        # With both limits, a site costs this many outliers. The price for one radius is a guess for the next.
        self._prices = Prices()

    def solution_within(self, radius: int) -> Solution | _NoSolution:
        """A solution with no longer trip."""
        problem = self._problem
        counting = CostModel(is_sum=True, counts_travel=False, counts_fees=False, radius=radius)
        if not problem.outliers:
            cheapest = self._fill(counting._replace(site_price=1.0, ceiling=problem.most_open))
            return self._solution(cheapest) if cheapest else _NoSolution.PROVEN

        cap = problem.most_open
        stride = Prices(site=self._prices.site / 2) if self._prices.site else None
        search = PriceSearch(highest=Prices(site=problem.outliers + 1), stride=stride)
        prices: Prices | None = self._prices
        while prices is not None:
            ceiling = (problem.outliers + prices.site * cap) * _ROUNDING
            cheapest = self._fill(
                counting._replace(site_price=prices.site, outlier_price=1.0, ceiling=ceiling)
            )
            self._prices = prices
            if not cheapest:
                return _NoSolution.PROVEN
            sites = len(cheapest.opened)
            left_out = round(cheapest.cost - prices.site * sites)
            if sites <= cap and left_out <= problem.outliers:
                return self._solution(cheapest)
            search.record(prices, PricedPlan(left_out, extra_sites=sites - cap))
            prices = search.next_prices()
        return _NoSolution.NONE_FOUND

    def _fill(self, model: CostModel) -> Cheapest | None:
        return ProximityTable(self._folded, model, self._budget).fill()

    def _solution(self, cheapest: Cheapest) -> Solution:
        solution = nearest_plan(self._problem, cheapest.opened)
        assert solution
        return solution


def least_maximum(best: Incumbent, budget: Budget) -> bool:
    """Whether `best` is now optimal, or empty because nothing is feasible.

    A pass has one cost to spend on trips, sites or outliers. So a cap beside outliers is priced, which may
    leave a gap.
    """
    problem = best.problem
    folded = FoldedTree(problem)
    # A bound without the proximity rule holds with it. For a large r it costs more than the table does.
    homes = int((folded.tree.users > 0).sum())
    if problem.r * homes**2 <= tuning.THREE_APPROX_WORTH * len(folded.kept) * problem.tree.users:
        best.prove(best_or_rest(problem, budget).lower_bound / _ROUNDING)
    if problem.outliers or problem.max_open:
        return _bisect(best, _Decider(folded, budget), budget)
    _raise_the_radius(best, folded, budget)
    return True


def _raise_the_radius(best: Incumbent, folded: FoldedTree, budget: Budget) -> None:
    """Allow longer and longer trips. The first pass that finds a solution finds the best."""
    scale = folded.tree.scale
    # Without a bound, start well below the radius within which every hub has r users.
    likely = best.lower_bound or folded.radius_with(best.problem.r)[folded.kept].max() / 4
    start = _units(likely, scale)
    radius = start - 1
    stride = start // tuning.FIRST_STRIDE_PARTS + 2
    done = 0.0
    while radius < folded.diameter:
        budget.begin(STAGE, done, (1 + done) / 2)
        done = (1 + done) / 2
        radius += stride
        stride = max(2 * stride, folded.diameter // tuning.LEAST_STRIDE_PARTS)
        model = CostModel(is_sum=False, radius=radius, floor=best.lower_bound)
        if cheapest := ProximityTable(folded, model, budget).fill():
            found = nearest_plan(best.problem, cheapest.opened)
            assert found
            best.offer(found)
            return
        best.prove(radius / scale)


def _bisect(best: Incumbent, decider: _Decider, budget: Budget) -> bool:
    """Seek the least radius with a solution, and say if every question had an answer."""
    tree = rooted_form(best.problem.tree)
    low = _units(best.lower_bound / _ROUNDING, tree.scale)
    high = longest_units(tree, best.solution) if best.solution else 2 * int(tree.depth.max()) + 1
    least_possible = low
    done = 0.0
    refusals = 0
    while low < high:
        share = (1 - done) / 5
        budget.begin(STAGE, done, done + share)
        done += share
        radius = high - 1 if refusals == tuning.REFUSALS_IN_A_ROW else (low + high) // 2
        answer = decider.solution_within(radius)
        if isinstance(answer, Solution):
            best.offer(answer)
            high = longest_units(tree, answer)
            refusals = 0
            continue
        low = radius + 1
        refusals += 1
        if answer is _NoSolution.PROVEN:
            least_possible = low
            best.prove(low / tree.scale)
    return least_possible >= high


def _units(length: float, scale: int) -> int:
    return math.floor(Fraction(length) * scale)
