"""Runs one of min-max's methods, and writes out what it found."""

from rgather.model.notes import Note, RunNote
from rgather.model.problem import Problem
from rgather.model.result import Result, Status
from rgather.model.variants import METHODS
from rgather.solvers import jit
from rgather.solvers.budget import Budget, Stopped
from rgather.solvers.min_max.exact import exact
from rgather.solvers.min_max.fallback import fallback_solution
from rgather.solvers.min_max.fast.float_tree import TOLERANCE
from rgather.solvers.min_max.oracle import Oracle
from rgather.solvers.min_max.overtime import Overtime
from rgather.solvers.min_max.ptas import ptas

# A cost this near its bound has met it. That is twice the gap at which `exact` ends.
_MEETS_BOUND = 1 + 8 * TOLERANCE


def solve_min_max(problem: Problem, method: str, epsilon: float, budget: Budget) -> Result:
    """Kumabe and Maehara's PTAS ("ptas", "textbook"), its first step alone ("three-approx"), or "exact"."""
    uses_epsilon = METHODS[method].factor is None
    notes = []
    if uses_epsilon and epsilon > 1:
        text = f"ε = {epsilon:g} was run as 1: the guarantee's proof needs ε ≤ 1."
        notes.append(Note(text, RunNote.EPSILON_CAPPED, asked=epsilon))
        epsilon = 1.0

    oracle = Oracle(problem, budget, plain=method == "textbook")
    overtime = Overtime(budget)
    status: Status = "approximate"
    try:
        jit.prepare(len(problem.tree.vertices), budget)
        if uses_epsilon:
            ptas(oracle, epsilon)
        elif method == "exact":
            exact(oracle)
        else:
            oracle.three_approximation()
    except Stopped as reason:
        status = "stopped"
        notes.append(reason.note)
        overtime.begin()
    if uses_epsilon and oracle.has_postponed:
        text = (
            "Some probes needed a very large table, so the search asked beside them, "
            "and only until the guarantee was proven."
        )
        notes.append(Note(text, RunNote.ENDED_EARLY))

    solution = oracle.best.solution(overtime) if oracle.best else fallback_solution(problem, overtime)
    bound = oracle.lower_bound
    if solution.cost <= bound * _MEETS_BOUND:
        bound = solution.cost
        if status != "stopped":
            status = "optimal"
    return Result(
        problem=problem,
        method=method,
        status=status,
        solution=solution,
        lower_bound=bound,
        epsilon=epsilon if uses_epsilon else None,
        start=oracle.start,
        trace=tuple(oracle.trace),
        notes=tuple(notes),
    )
