"""The independent check that every answer passes. It shares no tree or graph code with the solvers."""

import math
from collections.abc import Iterator

from rgather.errors import VerificationError
from rgather.model.plan_rules import capacity, counting_faults, proximity_fault
from rgather.model.problem import Problem
from rgather.model.result import Result, Solution
from rgather.model.variants import METHODS
from rgather.model.verify_distances import NetworkDistances, TreeDistances

_TOLERANCE = 1e-9


def verify(result: Result) -> None:
    """Raise `VerificationError` unless the solution is valid and its cost, bound and status agree."""
    verify_solution(result.problem, result.solution)
    verify_claims(result)


def verify_solution(problem: Problem, solution: Solution, *, allow_detours: bool = False) -> None:
    """Raise `VerificationError` unless the solution obeys the problem's rules and costs what it says.

    A solver may not send anyone past a nearer site without need. A user's own plan may: `allow_detours`.
    """
    _raise_first(counting_faults(problem, solution))
    _raise_first(_trip_faults(problem, solution, allow_detours))
    _raise_first(_cost_faults(problem, solution))


def verify_claims(result: Result) -> None:
    """Raise `VerificationError` unless the cost, the bound, the status and the trace agree."""
    _raise_first(_claim_faults(result))


def _raise_first(faults: Iterator[str]) -> None:
    fault = next(faults, None)
    if fault is not None:
        raise VerificationError(f"The answer failed its check: {fault}.")


def _at_most(first: float, second: float) -> bool:
    return first <= second * (1 + _TOLERANCE)


def _promised_factor(result: Result) -> float | None:
    if result.status == "optimal":
        return 1.0
    if result.status == "approximate":
        return METHODS[result.method].factor or 1 + (result.epsilon or 0)
    return None


def _claim_faults(result: Result) -> Iterator[str]:
    cost = result.cost
    bound = result.lower_bound
    if not (bound >= 0 and _at_most(bound, cost)):
        yield f"the lower bound {bound} is not between 0 and the cost {cost}"
    factor = _promised_factor(result)
    if factor is not None and not _at_most(cost, factor * bound):
        yield f"the cost {cost} is not within {factor} times the lower bound {bound}"
    for probe in result.trace:
        if not probe.feasible and not _at_most(probe.b, cost):
            yield f"the search said NO at {probe.b}, above the cost {cost}"


def _trip_faults(problem: Problem, solution: Solution, allow_detours: bool) -> Iterator[str]:
    index = problem.tree.index
    loads = solution.loads
    distances = NetworkDistances(problem.network) if problem.network else TreeDistances(problem.tree)
    starts = [index[trip.vertex] for trip in solution.assignments]
    ends = [index[trip.facility] for trip in solution.assignments]
    trip_units = distances.between(starts, ends)
    # Only the proximity rule sends users to a facility that is full.
    available = sorted(solution.open)
    if not problem.is_proximity:
        available = [site for site in available if loads[site] < capacity(problem, site)]
    keys = distances.nearest_keys([index[site] for site in available]) if available else []

    for trip, start, units in zip(solution.assignments, starts, trip_units, strict=True):
        distance = units / distances.scale
        if not math.isclose(trip.distance, distance, rel_tol=_TOLERANCE):
            yield f"{trip.vertex!r} is {distance} from {trip.facility!r}, not {trip.distance}"
        if not available:
            continue
        nearest_units, place = divmod(keys[start], len(available))
        if trip.facility == available[place]:
            continue
        if problem.is_proximity:
            yield proximity_fault(problem, trip.vertex, trip.facility, available[place])
        is_needed = loads[trip.facility] <= problem.r
        if not allow_detours and not is_needed and not _at_most(distance, nearest_units / distances.scale):
            yield f"{trip.vertex!r} makes a needless detour to {trip.facility!r}"


def _cost_faults(problem: Problem, solution: Solution) -> Iterator[str]:
    if problem.is_sum:
        cost = solution.travel + math.fsum(problem.tree.vertex(site).open_cost for site in solution.open)
    else:
        cost = solution.longest_trip.distance
    if not math.isclose(solution.cost, cost, rel_tol=_TOLERANCE):
        yield f"the cost is {cost}, not {solution.cost}"
