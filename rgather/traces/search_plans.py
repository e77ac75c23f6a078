"""The solutions along a binary search. A result keeps only their open facilities."""

from collections.abc import Mapping
from dataclasses import dataclass

from rgather.model.result import Result, Solution
from rgather.solvers.min_max.assignment import solution_for


@dataclass(frozen=True, eq=False)
class SearchRecord:
    """A result, with the solution of its start and of each YES, by open facilities."""

    result: Result
    plans: Mapping[tuple[str, ...], Solution]


def record_search(result: Result) -> SearchRecord:
    """Assign the users again to each set of facilities that the search found."""
    plans = {result.open: result.solution}
    for step in (result.start, *result.trace):
        if step and step.open and step.open not in plans:
            plans[step.open] = solution_for(result.problem, step.open)
    return SearchRecord(result, plans)
