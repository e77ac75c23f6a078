"""The last step of a min-max or proximity-max run."""

from dataclasses import replace

from rgather.model.notes import Note, RunNote
from rgather.model.result import Result, Tidying
from rgather.solvers.budget import Budget, Stopped
from rgather.solvers.incumbent import with_solution
from rgather.solvers.tidy.search import Search


def tidied(result: Result, budget: Budget) -> Result:
    """The result with less travel where that can be found. A limit ends the search and keeps the status."""
    try:
        budget.begin("Tidying the plan", 1.0, 1.0)
        if result.problem.is_proximity:
            return _tidied_under_proximity(result, budget)
    except Stopped as reason:
        return _cut_short(result, reason)

    search = Search(result.problem, result.solution, budget)
    try:
        search.run()
    except Stopped as reason:
        result = _cut_short(result, reason)
    result = replace(result, tidying=Tidying(result.solution, search.bound))
    return with_solution(result, search.best.solution())


def _tidied_under_proximity(result: Result, budget: Budget) -> Result:
    # Most runs never need the proximity solver, so they do not load it.
    from rgather.solvers.proximity.tidying import least_travel

    solution, bound = least_travel(result.problem, result.solution, budget)
    return with_solution(replace(result, tidying=Tidying(result.solution, bound)), solution)


def _cut_short(result: Result, reason: Stopped) -> Result:
    if result.status == "stopped":
        # Its notes give the reason already.
        return result
    text = f"Tidying ended early because {reason}. The longest trip is not affected."
    note = Note(text, RunNote.TIDYING_CUT_SHORT, cause=reason.cause, detail=reason.detail)
    return replace(result, notes=(*result.notes, note))
