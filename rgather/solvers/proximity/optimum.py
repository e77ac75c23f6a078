"""Both proximity variants with every option: the table, and what is tried if it leaves a gap."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

import numpy as np

from rgather.errors import InfeasibleError
from rgather.model.problem import Problem
from rgather.model.result import Result, Solution
from rgather.model.rooted import rooted_form
from rgather.solvers import jit
from rgather.solvers.budget import Budget, Stopped
from rgather.solvers.conflicts import no_solution
from rgather.solvers.incumbent import HandOver, Incumbent
from rgather.solvers.nearest_plan import nearest_plan, thinned_solution
from rgather.solvers.proximity import tuning
from rgather.solvers.proximity.folded import FoldedTree
from rgather.solvers.proximity.maxima import least_maximum
from rgather.solvers.proximity.sums import has_too_many_choices, least_sum
from rgather.solvers.proximity.table import STAGE, CostModel, ProximityTable


def solve_proximity(problem: Problem, budget: Budget, close_gap: bool = True) -> Result | HandOver:
    """The least longest trip or the least sum. It hands over a gap that it would be slow to close.

    Without `close_gap`, that is any gap that the best prices leave.
    """
    best = Incumbent(problem, "exact")
    vertices = len(problem.tree.vertices)
    is_tiny = vertices * problem.candidates.sum() <= tuning.PLAIN_PAIRS
    try:
        jit.prepare(vertices, budget)
        if is_tiny and not problem.outliers and not problem.max_open:
            budget.begin(STAGE)
            _, solution = full_pass(problem, budget)
            return best.optimal(solution)
        if _search(best, budget, close_gap):
            return best.finished()
        if has_too_many_choices(problem):
            _try_without_the_rule(best, budget)
    except Stopped as reason:
        return best.stopped(reason)
    return best.finished() if best.cost <= best.lower_bound * tuning.SLACK else HandOver(best)


def _search(best: Incumbent, budget: Budget, close_gap: bool) -> bool:
    """Whether the table has made `best` optimal, or shown that nothing is feasible."""
    problem = best.problem
    if problem.max_open or problem.outliers:
        best.start(budget)
    if not problem.is_sum:
        if problem.outliers and (problem.max_open or not best.solution):
            _try_without_outliers(best, budget)
        return least_maximum(best, budget)
    users = rooted_form(problem.tree).users
    trips = int(np.count_nonzero(users) * problem.candidates.sum())
    most_tables = min(max(trips // tuning.TRIPS_PER_TABLE, tuning.FEWEST_TABLES), tuning.MOST_TABLES)
    return least_sum(best, budget, most_tables if close_gap else 0)


def _try_without_outliers(best: Incumbent, budget: Budget) -> None:
    """Offer the sites that are best when all are served, which is far quicker to find."""
    problem = best.problem
    with suppress(InfeasibleError):
        everyone = Incumbent(replace(problem, outliers=0), "exact")
        _search(everyone, budget, close_gap=False)
        if not everyone.solution:
            return
        if found := nearest_plan(problem, rooted_form(problem.tree).numbers(everyone.solution.open)):
            best.offer(found)


def _try_without_the_rule(best: Incumbent, budget: Budget) -> None:
    """Min-sum is a relaxation: it proves a bound, and its sites often do under the rule too.

    The integer program may well be stopped, so it should start from those if the table could give none.
    """
    # Most runs never need min-sum, so they do not load it.
    from rgather.solvers.min_sum.optimum import solve_min_sum

    problem = best.problem
    free = solve_min_sum(replace(problem, variant="min-sum"), budget, close_gap=False)
    reached = free.best if isinstance(free, HandOver) else free
    best.prove(reached.lower_bound)
    if not reached.solution:
        return
    if found := thinned_solution(problem, rooted_form(problem.tree).numbers(reached.solution.open), budget):
        best.offer(found)


def full_pass(
    problem: Problem, budget: Budget, record: Collection[int] = ()
) -> tuple[ProximityTable, Solution]:
    """The table as the paper has it, with nothing folded or left out. It knows no cap and no outliers."""
    table = ProximityTable(FoldedTree(problem, plain=True), CostModel(problem.is_sum), budget)
    cheapest = table.fill(record)
    solution = nearest_plan(problem, cheapest.opened) if cheapest else None
    if not solution:
        raise no_solution(problem)
    return table, solution
