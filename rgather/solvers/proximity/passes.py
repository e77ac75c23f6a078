"""r-gathering where everyone goes to the nearest open facility, exactly (Kumabe and Maehara, section 3.2).

Each open facility serves a connected region, so a subtree is summed up by the facility that serves its top
vertex and the number of users that it sends there. A tie goes to the id that sorts first.
"""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

from rgather.errors import InfeasibleError
from rgather.model.problem import Problem
from rgather.model.result import Result, Solution
from rgather.model.rooted import rooted_form
from rgather.solvers import jit
from rgather.solvers.budget import Budget, HandOver, Stopped
from rgather.solvers.conflicts import no_solution
from rgather.solvers.incumbent import Incumbent
from rgather.solvers.nearest_plan import nearest_plan, thinned_solution
from rgather.solvers.proximity.maxima import least_maximum
from rgather.solvers.proximity.region_table import Aim, Table
from rgather.solvers.proximity.skeleton import Skeleton
from rgather.solvers.proximity.sums import SLACK, STAGE, Sums

# Up to this many (vertex, candidate) pairs, one pass over all of them beats looking for limits.
PLAIN_PAIRS = 400
# Under a sum the table tries each number of outliers at a vertex. With more, the integer program is quicker.
_MOST_CHOICES = 30


def solve_proximity(problem: Problem, budget: Budget) -> Result:
    """The least longest trip or the least sum, in time about O(vertices x candidates x r²) at most.

    Raises `HandOver` with what it has found if a cap or outliers leave a gap.
    """
    best = Incumbent(problem, "exact")
    size = len(problem.tree.vertices)
    try:
        jit.prepare(size, budget)
        if size * problem.candidates.sum() <= PLAIN_PAIRS and not problem.outliers and not problem.max_open:
            budget.begin(STAGE)
            return best.optimal(full_pass(problem, budget)[1])
        if not _search(best, budget):
            # The integer program may well be stopped, so it should start from a good solution and bound.
            if problem.outliers:
                _try_without_outliers(best, budget)
            _try_without_the_rule(best, budget)
            if best.cost > best.lower_bound * SLACK:
                raise HandOver(best)
    except Stopped as reason:
        return best.stopped(reason)
    return best.finished()


def _search(best: Incumbent, budget: Budget) -> bool:
    """Whether the table has made `best` optimal, or shown that nothing is feasible."""
    problem = best.problem
    if not problem.is_sum:
        return least_maximum(best, budget)
    if min(problem.outliers, rooted_form(problem.tree).users.max()) > _MOST_CHOICES:
        return False
    if problem.max_open or problem.outliers:
        best.start(budget)
    return Sums(best, budget).run()


def _try_without_outliers(best: Incumbent, budget: Budget) -> None:
    """Offer the sites that are best when all are served, so that outliers never make a plan worse."""
    with suppress(InfeasibleError):
        _search(everyone := Incumbent(replace(best.problem, outliers=0), "exact"), budget)
        opened = rooted_form(best.problem.tree).numbers(everyone.solution.open if everyone.solution else ())
        if found := nearest_plan(best.problem, opened):
            best.offer(found)


def _try_without_the_rule(best: Incumbent, budget: Budget) -> None:
    """Free choice of site is a relaxation: it proves a bound, and its sites often do under the rule too."""
    from rgather.solvers.min_max.methods import solve_min_max
    from rgather.solvers.min_sum.optimum import solve_min_sum

    problem = best.problem
    with suppress(HandOver):
        if problem.is_sum:
            free = solve_min_sum(replace(problem, variant="min-sum"), budget)
        else:
            free = solve_min_max(replace(problem, variant="min-max"), "ptas", 0.1, budget)
        best.prove(free.lower_bound)
        if found := thinned_solution(problem, rooted_form(problem.tree).numbers(free.open), budget):
            best.offer(found)


def full_pass(problem: Problem, budget: Budget, record: Collection[int] = ()) -> tuple[Table, Solution]:
    """The table as the paper has it, with nothing folded or left out. It knows no cap and no outliers."""
    table = Table(Skeleton(problem, plain=True), Aim(problem.is_sum), budget)
    if not (answer := table.fill(record)) or not (solution := nearest_plan(problem, answer[1])):
        raise no_solution(problem)
    return table, solution
