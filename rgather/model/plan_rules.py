"""The rules that every plan obeys, for the verifier and for a plan that a user brings.

Each check yields a `Note` for each fault. Its kind is the `PlanRule`, and its text has no full stop.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from enum import StrEnum

from rgather.errors import PlanError
from rgather.model.notes import Note
from rgather.model.problem import Problem
from rgather.model.solution import Solution


class PlanRule(StrEnum):
    """What a plan must do. A rule equals its value, which is public."""

    USERS = "users"  # Each vertex's users appear exactly once, as served or as left out.
    CANDIDATES = "candidates"  # The open facilities are the candidates that serve someone.
    AT_LEAST_R = "r"
    CAPACITY = "capacity"
    MUST_OPEN = "must_open"
    MUST_CLOSE = "must_close"
    OUTLIERS = "outliers"
    MAX_OPEN = "max_open"
    PROXIMITY = "proximity"


def refuse(faults: Iterable[Note]) -> None:
    """Raise `PlanError` for the first fault, if there is any."""
    fault = next(iter(faults), None)
    if fault is not None:
        raise PlanError(f"This plan breaks a rule: {fault}.", fault.kind, fault.facts)


def capacity(problem: Problem, facility: str) -> float:
    """The most users that a facility may serve, worked out apart from the solvers' arrays."""
    limits = (problem.tree.vertex(facility).capacity, problem.capacity, math.inf)
    return next(limit for limit in limits if limit is not None)


def site_faults(problem: Problem, opened: Collection[str]) -> Iterator[Note]:
    """What is wrong with this choice of open sites, whoever goes there."""
    for site in sorted(set(opened) - set(problem.tree.facilities)):
        yield Note(f"{_name(problem, site)} is not a candidate facility", PlanRule.CANDIDATES, site=site)
    for site in sorted(set(problem.must_open) - set(opened)):
        yield Note(f"{_name(problem, site)} must open, and is closed", PlanRule.MUST_OPEN, site=site)
    for site in sorted(set(problem.must_close) & set(opened)):
        yield Note(f"{_name(problem, site)} must stay closed, and is open", PlanRule.MUST_CLOSE, site=site)
    if problem.max_open is not None and len(opened) > problem.max_open:
        text = f"{len(opened):,} facilities are open, and at most {problem.max_open:,} may be"
        yield Note(text, PlanRule.MAX_OPEN, count=len(opened), limit=problem.max_open)


def counting_faults(problem: Problem, solution: Solution) -> Iterator[Note]:
    """What is wrong with a plan, distances aside."""
    yield from _user_faults(problem, solution)
    in_use = {trip.facility for trip in solution.assignments}
    if not in_use:
        yield Note("no facility is open", PlanRule.CANDIDATES)
    if sorted(in_use) != sorted(solution.open):
        yield Note("the open facilities are not the candidates in use", PlanRule.CANDIDATES)
    yield from site_faults(problem, solution.open)
    for site, load in solution.loads.items():
        limit = capacity(problem, site)
        if load < problem.r:
            text = f"{_name(problem, site)} serves {_users(load)}, fewer than r = {problem.r:,}"
            yield Note(text, PlanRule.AT_LEAST_R, site=site, count=load, limit=problem.r)
        if load > limit:
            text = f"{_name(problem, site)} serves {_users(load)}, more than its capacity of {limit:,}"
            yield Note(text, PlanRule.CAPACITY, site=site, count=load, limit=limit)
    if solution.left_out > problem.outliers:
        text = f"it leaves out {_users(solution.left_out)}, and outliers allows {problem.outliers:,}"
        yield Note(text, PlanRule.OUTLIERS, count=solution.left_out, limit=problem.outliers)


def _user_faults(problem: Problem, solution: Solution) -> Iterator[Note]:
    placed: defaultdict[str, int] = defaultdict(int)
    served = [(trip.vertex, trip.users) for trip in solution.assignments]
    for vertex_id, users in (*served, *solution.ignored):
        if users < 1:
            text = f"a row for {_name(problem, vertex_id)} has {users} users"
            yield Note(text, PlanRule.USERS, vertex=vertex_id, count=users)
        placed[vertex_id] += users
    present = {vertex.id: vertex.users for vertex in problem.tree.vertices if vertex.users}
    if placed == present:
        return
    for vertex_id in sorted({*present, *placed}):
        users = present.get(vertex_id, 0)
        if placed[vertex_id] != users:
            text = (
                f"{_name(problem, vertex_id)} has {_users(users)}, and the plan lists {placed[vertex_id]:,}"
            )
            yield Note(text, PlanRule.USERS, vertex=vertex_id, count=placed[vertex_id], limit=users)


def proximity_fault(problem: Problem, vertex: str, site: str, nearest: str) -> Note:
    """The fault of a trip to another site than the nearest open one."""
    text = (
        f"{_name(problem, vertex)} goes to {_name(problem, site)}, "
        f"and not to its nearest open facility, {_name(problem, nearest)}"
    )
    return Note(text, PlanRule.PROXIMITY, vertex=vertex, site=site, nearest=nearest)


def _name(problem: Problem, vertex_id: str) -> str:
    return problem.names([vertex_id]) if vertex_id in problem.tree.index else repr(vertex_id)


def _users(count: int) -> str:
    return "1 user" if count == 1 else f"{count:,} users"
