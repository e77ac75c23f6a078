"""The last step of a min-max or proximity-max run."""

from dataclasses import replace

from rgather.model.result import Result, Solution, Status, Tidying
from rgather.solvers.budget import Budget, Stopped
from rgather.solvers.incumbent import Incumbent
from rgather.solvers.tidy.search import Search


def tidied(result: Result, budget: Budget) -> Result:
    """The result with less travel where that can be found. A limit ends the search and keeps the status."""
    before, search = result.solution, None
    try:
        budget.begin("Tidying the plan", 1.0, 1.0)
        if result.problem.is_proximity:
            from rgather.solvers.proximity.tidying import least_travel

            solution, bound = least_travel(result.problem, before, budget)
            return _with_solution(replace(result, tidying=Tidying(before, bound)), solution)
        search = Search(result.problem, before, budget)
        search.run()
    except Stopped as reason:
        if result.status != "stopped":
            note = f"Tidying ended early because {reason}. The longest trip is not affected."
            result = replace(result, notes=(*result.notes, note))
        if search is None:
            return result
    return _with_solution(replace(result, tidying=Tidying(before, search.bound)), search.solution())


def _with_solution(result: Result, solution: Solution) -> Result:
    """The longest trip may have shrunk to the lower bound, and other users may be tied."""
    if solution is result.solution:
        return result
    if solution.cost <= result.lower_bound:
        status: Status = "stopped" if result.status == "stopped" else "optimal"
        result = replace(result, lower_bound=solution.cost, status=status)
    if result.problem.is_proximity:
        old, new = (Incumbent(result.problem, result.method).optimal(s) for s in (result.solution, solution))
        notes = tuple(note for note in result.notes if note not in old.notes)
        result = replace(result, ties=new.ties, notes=notes + new.notes)
    return replace(result, solution=solution)
