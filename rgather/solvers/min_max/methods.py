"""Runs one of min-max's methods, and writes out what it found."""

from rgather.model.problem import Problem
from rgather.model.result import Result, Status
from rgather.model.variants import METHODS
from rgather.solvers import jit
from rgather.solvers.budget import Budget, Stopped
from rgather.solvers.min_max.assignment import place
from rgather.solvers.min_max.exact import exact
from rgather.solvers.min_max.fast.walker import TOLERANCE
from rgather.solvers.min_max.oracle import Oracle
from rgather.solvers.min_max.ptas import ptas
from rgather.solvers.min_max.three_approx import fallback_sites


def solve_min_max(problem: Problem, method: str, epsilon: float, budget: Budget) -> Result:
    """Kumabe and Maehara's PTAS ("ptas", "textbook"), its first step alone ("three-approx"), or "exact"."""
    approximates, notes = METHODS[method].factor is None, []
    if approximates and epsilon > 1:
        notes.append(f"ε = {epsilon:g} was run as 1: the guarantee's proof needs ε ≤ 1.")
        epsilon = 1.0
    oracle = Oracle(problem, budget, plain=method == "textbook")
    status: Status = "approximate"
    try:
        jit.prepare(len(problem.tree.vertices), budget)
        if approximates:
            ptas(oracle, epsilon)
        elif method == "exact":
            exact(oracle)
        else:
            oracle.three_approximation()
    except Stopped as reason:
        status = "stopped"
        notes.append(reason.note)
    if oracle.went_around and approximates:
        notes.append(
            "Some probes needed a very large table, so the search asked beside them, "
            "and only until the guarantee was proven."
        )
    solution = (oracle.best or place(problem, fallback_sites(problem), Budget())).solution()
    bound = oracle.lower_bound
    if solution.cost <= bound * (1 + 8 * TOLERANCE):
        bound = solution.cost
        status = "stopped" if status == "stopped" else "optimal"
    accuracy = epsilon if approximates else None
    trace = tuple(oracle.trace)
    return Result(problem, method, status, solution, bound, accuracy, oracle.start, trace, notes=tuple(notes))
