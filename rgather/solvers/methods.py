"""Runs the solver that the table of variants names for a method."""

from dataclasses import replace

from rgather.model.notes import Note, RunNote
from rgather.model.problem import Problem
from rgather.model.result import Result
from rgather.model.variants import VARIANTS, Solver
from rgather.solvers.budget import Budget
from rgather.solvers.incumbent import HandOver


def untidied(problem: Problem, method: str, epsilon: float, budget: Budget) -> Result:
    """The method's own result, or the integer program's if its table hands over. It is not yet verified."""
    outcome = _run(problem, method, epsilon, budget, close_gap=True)
    return _handed_over(outcome, budget) if isinstance(outcome, HandOver) else outcome


def proposal(problem: Problem, method: str, epsilon: float, budget: Budget) -> Result:
    """A good plan without the effort of a proof: as `untidied`, but a gap that prices leave stays open.

    The status is then "feasible". The integer program is asked only if the table has found no plan at all.
    """
    outcome = _run(problem, method, epsilon, budget, close_gap=False)
    if not isinstance(outcome, HandOver):
        return outcome
    best = outcome.best
    if not best.solution and not best.start(budget):
        return _handed_over(outcome, budget)
    return replace(best.finished(), status="feasible", lower_bound=min(best.lower_bound, best.cost))


def _handed_over(table: HandOver, budget: Budget) -> Result:
    from rgather.solvers.milp.optimum import solve_milp

    result = solve_milp(table.best.problem, budget, table.best)
    text = "The integer program (HiGHS) answered: with these options the table would be slower."
    return replace(result, notes=(*result.notes, Note(text, RunNote.HANDED_OVER)))


def _run(problem: Problem, method: str, epsilon: float, budget: Budget, close_gap: bool) -> Result | HandOver:
    # Each import waits for its method: SciPy alone would double the time to the first picture.
    solver = VARIANTS[problem.variant].methods[method].solver
    if solver is Solver.MILP:
        from rgather.solvers.milp.optimum import solve_milp

        return solve_milp(problem, budget)
    if solver is Solver.PROXIMITY:
        from rgather.solvers.proximity.optimum import solve_proximity

        return solve_proximity(problem, budget, close_gap)
    if solver is Solver.MIN_SUM:
        from rgather.solvers.min_sum.optimum import solve_min_sum

        return solve_min_sum(problem, budget, close_gap)
    from rgather.solvers.min_max.methods import solve_min_max

    return solve_min_max(problem, method, epsilon, budget)
