"""The least longest trip under the proximity rule: passes that each allow trips up to a radius."""

import math
from dataclasses import replace
from fractions import Fraction

from rgather.model.result import Solution
from rgather.solvers.budget import Budget
from rgather.solvers.incumbent import Incumbent
from rgather.solvers.min_max.three_approx import best_or_rest
from rgather.solvers.nearest_plan import longest_units, nearest_plan
from rgather.solvers.proximity import tuning
from rgather.solvers.proximity.folded import FoldedTree
from rgather.solvers.proximity.table import STAGE, CostModel, ProximityTable

# A bound in floating point is lowered by this factor before it is trusted to the last unit.
_ROUNDING = 1 + 1e-12


def least_maximum(best: Incumbent, budget: Budget) -> bool:
    """Whether `best` is now optimal, or empty because nothing is feasible.

    A pass has one cost to spend on trips, sites or outliers. So a cap beside outliers may leave a gap.
    """
    problem = best.problem
    folded = FoldedTree(problem)
    # A bound without the proximity rule holds with it. For a large r it costs more than the table does.
    homes = int((folded.tree.users > 0).sum())
    if problem.r * homes**2 <= tuning.THREE_APPROX_WORTH * len(folded.kept) * problem.tree.users:
        best.prove(best_or_rest(problem, budget).lower_bound / _ROUNDING)
    counting = CostModel(is_sum=True, counts_travel=False, counts_fees=False)
    if problem.outliers:
        counting = counting._replace(outlier_price=1.0, ceiling=problem.outliers)
    elif problem.max_open:
        counting = counting._replace(site_price=1.0, ceiling=problem.max_open)
    else:
        _raise_the_radius(best, folded, budget)
        return True
    found = _bisect(best, folded, counting, budget)
    return not found or best.cost <= found.cost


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


def _bisect(best: Incumbent, folded: FoldedTree, counting: CostModel, budget: Budget) -> Solution | None:
    """The solution with the least radius at which the count is within its ceiling. It may pass the cap."""
    problem = best.problem
    tree = folded.tree
    found = best.start(budget)
    uncapped = replace(problem, max_open=None)
    low = _units(best.lower_bound / _ROUNDING, tree.scale)
    high = longest_units(tree, found) if found else folded.diameter + 1
    done = 0.0
    refusals = 0
    while low < high:
        share = (1 - done) / 5
        budget.begin(STAGE, done, done + share)
        done += share
        radius = high - 1 if refusals == tuning.REFUSALS_IN_A_ROW else (low + high) // 2
        if cheapest := ProximityTable(folded, counting._replace(radius=radius), budget).fill():
            found = nearest_plan(uncapped, cheapest.opened)
            assert found
            high = longest_units(tree, found)
            refusals = 0
            if len(found.open) <= problem.most_open:
                best.offer(found)
        else:
            low = radius + 1
            refusals += 1
            best.prove(low / tree.scale)
    return found


def _units(length: float, scale: int) -> int:
    return math.floor(Fraction(length) * scale)
