"""The solutions along a binary search. A result keeps only their open facilities."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from rgather.model.result import Result, Solution
from rgather.solvers.min_max.assignment import solution_for


@dataclass(frozen=True, eq=False)
class SearchRecord:
    """A result, with the untidied solutions of its start, each YES and its end, by open facilities."""

    result: Result
    plans: Mapping[tuple[str, ...], Solution]


def on_its_tree(result: Result) -> Result:
    """On a network, the result on the spanning tree behind the plan, if there is one. Else the result."""
    return result.on_tree or result


def untidied(result: Result) -> Result:
    """The result as it stood before tidying."""
    if result.tidying is None:
        return result
    before = result.tidying.before
    # Tidying may happen to shorten the longest trip, right down to the lower bound.
    status = result.status
    if status == "optimal" and before.cost > result.cost:
        status = "feasible" if result.problem.network else "approximate"
    return replace(result, solution=before, status=status, tidying=None)


def record_search(result: Result) -> SearchRecord:
    """Assign the users again to each set of facilities that the search found, on its tree."""
    result = on_its_tree(result)
    found = untidied(result).solution
    plans = {found.open: found}
    for step in (result.start, *result.trace):
        if step and step.open and step.open not in plans:
            plans[step.open] = solution_for(result.problem, step.open)
    return SearchRecord(result, plans)
