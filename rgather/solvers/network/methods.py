"""Runs a method on a network, and writes out what it found."""

from dataclasses import replace

from rgather.model.notes import Note, RunNote, find_note
from rgather.model.problem import Problem
from rgather.model.result import Result, Status, Tidying
from rgather.model.variants import VARIANTS, Solver
from rgather.solvers.budget import Budget, Stopped
from rgather.solvers.conflicts import no_solution, refuse_plain_conflicts
from rgather.solvers.incumbent import with_ties
from rgather.solvers.network.instance import NetworkInstance
from rgather.solvers.network.search import FittingSearch

# A plan counts as optimal if its cost and the bound agree but for rounding.
_AGREEMENT = 1 + 1e-11


def solve_network(problem: Problem, method: str, epsilon: float, tidy: bool, budget: Budget) -> Result:
    """The result, which is not yet verified. Raises `Stopped` if a limit strikes before there is a plan."""
    refuse_plain_conflicts(problem)
    search = FittingSearch(NetworkInstance(problem), method, epsilon, budget)
    stop = None
    try:
        if VARIANTS[problem.variant].methods[method].solver is Solver.MILP:
            search.start_greedily()
        else:
            search.run()
        if method == "milp" or not search.valid_plan:
            from rgather.solvers.network.integer_program import make_optimal

            method = "milp"
            make_optimal(search, budget)
    except Stopped as reason:
        stop = reason
        search.finish_quickly()
    if not search.valid_plan:
        raise stop or no_solution(problem)

    result = _result(search, method, stop)
    if tidy and not stop:
        result = _tidied(search, result)
    return with_ties(result)


def _result(search: FittingSearch, method: str, stop: Stopped | None) -> Result:
    instance, plan = search.instance, search.valid_plan
    assert plan
    solution = instance.solution(plan)
    status: Status = "feasible"
    bound = float(instance.paths.real(search.bound))
    if instance.cost(plan) <= search.bound * _AGREEMENT:
        status = "optimal"
        bound = solution.cost
    notes = []
    if stop:
        status = "stopped"
        notes.append(stop.note)
    if status == "feasible":
        text = (
            "On a network with cycles only the lower bound is proven, and the plan is often nearer to the "
            "optimum than that. The method milp finds the optimum, given time."
        )
        notes.append(Note(text, RunNote.NETWORK_SEARCH, trees=search.trees_solved))
    on_tree = None if method == "milp" else search.on_tree
    if on_tree and (capped := find_note(on_tree.notes, RunNote.EPSILON_CAPPED)):
        notes.append(capped)
    return Result(instance.problem, method, status, solution, bound, notes=tuple(notes), on_tree=on_tree)


def _tidied(search: FittingSearch, before: Result) -> Result:
    notes = []
    try:
        search.tidy()
    except Stopped as reason:
        search.finish_quickly()
        text = f"Tidying ended early because {reason}. The longest trip is not affected."
        notes.append(Note(text, RunNote.TIDYING_CUT_SHORT, cause=reason.cause, detail=reason.detail))
    result = _result(search, before.method, stop=None)
    return replace(result, notes=(*result.notes, *notes), tidying=Tidying(before.solution))
