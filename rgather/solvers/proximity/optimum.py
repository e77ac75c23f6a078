"""Both proximity variants with every option: the table, and what is tried if it leaves a gap."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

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
from rgather.solvers.proximity.sums import SumSearch
from rgather.solvers.proximity.table import STAGE, CostModel, ProximityTable


def solve_proximity(problem: Problem, budget: Budget) -> Result | HandOver:
    """The least longest trip or the least sum. If a cap or outliers leave a gap, it hands over."""
    best = Incumbent(problem, "exact")
    vertices = len(problem.tree.vertices)
    is_tiny = vertices * problem.candidates.sum() <= tuning.PLAIN_PAIRS
    try:
        jit.prepare(vertices, budget)
        if is_tiny and not problem.outliers and not problem.max_open:
            budget.begin(STAGE)
            _, solution = full_pass(problem, budget)
            return best.optimal(solution)
        if not _search(best, budget):
            # The integer program may well be stopped, so it should start from a good solution and bound.
            if problem.outliers:
                _try_without_outliers(best, budget)
            _try_without_the_rule(best, budget)
            if best.cost > best.lower_bound * tuning.SLACK:
                return HandOver(best)
    except Stopped as reason:
        return best.stopped(reason)
    return best.finished()


def _search(best: Incumbent, budget: Budget) -> bool:
    """Whether the table has made `best` optimal, or shown that nothing is feasible."""
    problem = best.problem
    if not problem.is_sum:
        return least_maximum(best, budget)
    if min(problem.outliers, rooted_form(problem.tree).users.max()) > tuning.MOST_CHOICES:
        return False
    if problem.max_open or problem.outliers:
        best.start(budget)
    return SumSearch(best, budget).run()


def _try_without_outliers(best: Incumbent, budget: Budget) -> None:
    """Offer the sites that are best when all are served, so that outliers never make a plan worse."""
    problem = best.problem
    with suppress(InfeasibleError):
        everyone = Incumbent(replace(problem, outliers=0), "exact")
        _search(everyone, budget)
        if not everyone.solution:
            return
        if found := nearest_plan(problem, rooted_form(problem.tree).numbers(everyone.solution.open)):
            best.offer(found)


def _try_without_the_rule(best: Incumbent, budget: Budget) -> None:
    """Free choice of site is a relaxation: it proves a bound, and its sites often do under the rule too."""
    # Most runs need neither solver, so they do not load them.
    from rgather.solvers.min_max.methods import solve_min_max
    from rgather.solvers.min_sum.optimum import solve_min_sum

    problem = best.problem
    if problem.is_sum:
        free = solve_min_sum(replace(problem, variant="min-sum"), budget)
    else:
        free = solve_min_max(replace(problem, variant="min-max"), "ptas", tuning.RELAXATION_EPSILON, budget)
    if isinstance(free, HandOver):
        return
    best.prove(free.lower_bound)
    if found := thinned_solution(problem, rooted_form(problem.tree).numbers(free.open), budget):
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
