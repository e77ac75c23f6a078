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
    outcome = _run(problem, method, epsilon, budget)
    if not isinstance(outcome, HandOver):
        return outcome
    from rgather.solvers.milp.optimum import solve_milp

    result = solve_milp(problem, budget, outcome.best)
    text = "The integer program (HiGHS) answered: with these options the table would be slower."
    return replace(result, notes=(*result.notes, Note(text, RunNote.HANDED_OVER)))


def _run(problem: Problem, method: str, epsilon: float, budget: Budget) -> Result | HandOver:
    # Each import waits for its method: SciPy alone would double the time to the first picture.
    solver = VARIANTS[problem.variant].methods[method].solver
    if solver is Solver.MILP:
        from rgather.solvers.milp.optimum import solve_milp

        return solve_milp(problem, budget)
    if solver is Solver.PROXIMITY:
        from rgather.solvers.proximity.optimum import solve_proximity

        return solve_proximity(problem, budget)
    if solver is Solver.MIN_SUM:
        from rgather.solvers.min_sum.optimum import solve_min_sum

        return solve_min_sum(problem, budget)
    from rgather.solvers.min_max.methods import solve_min_max

    return solve_min_max(problem, method, epsilon, budget)
