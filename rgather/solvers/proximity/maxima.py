"""The least longest trip under the proximity rule."""

import math
from dataclasses import replace
from fractions import Fraction

from rgather.model.result import Solution
from rgather.solvers.budget import Budget
from rgather.solvers.incumbent import Incumbent
from rgather.solvers.min_max.three_approx import best_or_rest
from rgather.solvers.nearest_plan import longest_units, nearest_plan
from rgather.solvers.proximity.region_table import Aim, Table
from rgather.solvers.proximity.skeleton import Skeleton
from rgather.solvers.proximity.sums import STAGE


def least_maximum(best: Incumbent, budget: Budget) -> bool:
    """Whether `best` is now optimal, or empty because nothing is feasible.

    A pass has one cost to spend on trips, sites or outliers. So a cap beside outliers may leave a gap.
    """
    problem = best.problem
    skeleton = Skeleton(best.problem)
    # A bound without the proximity rule holds with it. For a large r it costs more than the table does.
    homes = int((skeleton.tree.users > 0).sum())
    if problem.r * homes**2 <= 200 * len(skeleton.kept) * problem.tree.users:
        best.prove(best_or_rest(problem, budget).lower_bound / (1 + 1e-12))
    if problem.outliers:
        aim = Aim(True, travel=False, fees=False, outlier=1.0, ceiling=problem.outliers)
    elif problem.max_open:
        aim = Aim(True, travel=False, fees=False, site=1.0, ceiling=problem.max_open)
    else:
        _raise_the_radius(best, skeleton, budget)
        return True
    found = _bisect(best, skeleton, aim, budget)
    return not found or best.cost <= found.cost


def _raise_the_radius(best: Incumbent, skeleton: Skeleton, budget: Budget) -> None:
    """Allow longer and longer trips. The first pass that finds a solution finds the best."""
    scale, done = skeleton.tree.scale, 0.0
    likely = best.lower_bound or skeleton.around(best.problem.r)[skeleton.kept].max() / 4
    radius = (start := _units(likely, scale)) - 1
    stride = start // 5 + 2
    while radius < skeleton.diameter:
        budget.begin(STAGE, done, done := (1 + done) / 2)
        radius = radius + stride
        stride = max(2 * stride, skeleton.diameter >> 16)
        if answer := Table(skeleton, Aim(False, radius=radius, floor=best.lower_bound), budget).fill():
            found = nearest_plan(best.problem, answer[1])
            assert found
            best.offer(found)
            return
        best.prove(radius / scale)


def _bisect(best: Incumbent, skeleton: Skeleton, aim: Aim, budget: Budget) -> Solution | None:
    """The solution with the least radius at which the count that `aim` minimises is within its ceiling."""
    problem = best.problem
    tree = skeleton.tree
    found = best.start(budget)
    uncapped = replace(problem, max_open=None)
    low = _units(best.lower_bound / (1 + 1e-12), tree.scale)
    high = longest_units(tree, found) if found else skeleton.diameter + 1
    done, refusals = 0.0, 0
    while low < high:
        budget.begin(STAGE, done, done := done + (1 - done) / 5)
        # Lengths may have dozens of digits, so after a few NOs it asks whether anything at all is better.
        radius = high - 1 if refusals == 3 else (low + high) // 2
        if answer := Table(skeleton, aim._replace(radius=radius), budget).fill():
            found = nearest_plan(uncapped, answer[1])
            assert found
            high = longest_units(tree, found)
            refusals = 0
            if len(found.open) <= (problem.max_open or len(found.open)):
                best.offer(found)
        else:
            low = radius + 1
            refusals = refusals + 1
            best.prove(low / tree.scale)
    return found


def _units(length: float, scale: int) -> int:
    return math.floor(Fraction(length) * scale)
