"""The independent check that every answer passes. It shares no tree code with the solvers."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from rgather.errors import VerificationError
from rgather.model.exact_numbers import whole_units
from rgather.model.problem import Problem
from rgather.model.result import Result, Solution
from rgather.model.tree import Tree
from rgather.model.variants import METHODS

_TOLERANCE = 1e-9


def verify(result: Result) -> None:
    """Raise `VerificationError` unless the solution is valid and its cost, bound and status agree."""
    verify_solution(result.problem, result.solution)
    _raise_first(_claim_faults(result))


def verify_solution(problem: Problem, solution: Solution) -> None:
    """Raise `VerificationError` unless the solution obeys the problem's rules and costs what it says."""
    _raise_first(_counting_faults(problem, solution))
    _raise_first(_distance_faults(problem, solution))


def _raise_first(faults: Iterator[str]) -> None:
    for fault in faults:
        raise VerificationError(f"The answer failed its check: {fault}.")


def _at_most(first: float, second: float) -> bool:
    return first <= second * (1 + _TOLERANCE)


def _claim_faults(result: Result) -> Iterator[str]:
    cost, bound = result.cost, result.lower_bound
    if not (bound >= 0 and _at_most(bound, cost)):
        yield f"the lower bound {bound} is not between 0 and the cost {cost}"
    guarantee = 1.0
    if result.status == "approximate":
        guarantee = METHODS[result.method].factor or 1 + (result.epsilon or 0)
    if result.status in ("optimal", "approximate") and not _at_most(cost, guarantee * bound):
        yield f"the cost {cost} is not within {guarantee} times the lower bound {bound}"
    for probe in result.trace:
        if not probe.feasible and not _at_most(probe.b, cost):
            yield f"the search said NO at {probe.b}, above the cost {cost}"


def _capacity(problem: Problem, facility: str) -> float:
    limits = problem.tree.vertex(facility).capacity, problem.capacity, math.inf
    return next(limit for limit in limits if limit is not None)


def _counting_faults(problem: Problem, solution: Solution) -> Iterator[str]:
    placed: Counter[str] = Counter()
    served = [(trip.vertex, trip.users) for trip in solution.assignments]
    for vertex_id, users in (*served, *solution.ignored):
        if users < 1:
            yield f"a row for {vertex_id!r} has {users} users"
        placed[vertex_id] += users
    if dict(placed) != {vertex.id: vertex.users for vertex in problem.tree.vertices if vertex.users}:
        yield "users are lost or invented"
    in_use = {trip.facility for trip in solution.assignments}
    if not in_use or sorted(in_use) != sorted(solution.open) or not in_use <= set(problem.tree.facilities):
        yield "the open facilities are not the candidates in use"
    for facility, load in solution.loads.items():
        if load < problem.r:
            yield f"{facility!r} serves {load} users, fewer than r = {problem.r}"
        if load > _capacity(problem, facility):
            yield f"{facility!r} serves {load} users, more than its capacity"
    if not set(problem.must_open) <= in_use or in_use & set(problem.must_close):
        yield "a site that must open is closed, or the reverse"
    if sum(row.users for row in solution.ignored) > problem.outliers:
        yield f"more than {problem.outliers} users are left out"
    if problem.max_open is not None and len(solution.open) > problem.max_open:
        yield f"more than {problem.max_open} facilities are open"


def _distance_faults(problem: Problem, solution: Solution) -> Iterator[str]:
    tree, trips, loads = problem.tree, solution.assignments, solution.loads
    metric = _Metric(tree)
    index = tree.index
    starts = [index[trip.vertex] for trip in trips]
    distances = metric.between(starts, [index[trip.facility] for trip in trips])
    # Only the proximity rule sends users to a facility that is full.
    by_id = sorted(f for f in solution.open if problem.is_proximity or loads[f] < _capacity(problem, f))
    nearest = metric.nearest([index[facility] for facility in by_id])
    for trip, start, units in zip(trips, starts, distances, strict=True):
        distance = units / metric.scale
        if not math.isclose(trip.distance, distance, rel_tol=_TOLERANCE):
            yield f"{trip.vertex!r} is {distance} from {trip.facility!r}, not {trip.distance}"
        least, place = divmod(nearest[start], max(1, len(by_id)))
        if not by_id or trip.facility == by_id[place]:
            continue
        if problem.is_proximity:
            yield f"{trip.vertex!r} does not go to its nearest open facility, {by_id[place]!r}"
        if loads[trip.facility] > problem.r and not _at_most(distance, least / metric.scale):
            yield f"{trip.vertex!r} makes a needless detour to {trip.facility!r}"
    if problem.is_sum:
        cost = solution.travel + math.fsum(tree.vertex(facility).open_cost for facility in solution.open)
    else:
        cost = solution.longest_trip.distance
    if not math.isclose(solution.cost, cost, rel_tol=_TOLERANCE):
        yield f"the cost is {cost}, not {solution.cost}"


class _Metric:
    """Exact distances, from a breadth-first walk that starts at the first vertex."""

    def __init__(self, tree: Tree) -> None:
        units, self.scale = whole_units([edge.length for edge in tree.edges])
        count = len(tree.vertices)
        index = tree.index
        around: list[dict[int, int]] = [{} for _ in range(count)]
        for edge, unit in zip(tree.edges, units, strict=True):
            source, target = index[edge.source], index[edge.target]
            around[source][target] = around[target][source] = unit
        order = [0]
        parent = [0] * count
        hops = [0] * count
        depth = [0] * count
        for vertex in order:
            for other, unit in around[vertex].items():
                if other != parent[vertex]:
                    parent[other], hops[other], depth[other] = vertex, hops[vertex] + 1, depth[vertex] + unit
                    order.append(other)
        self.order = order
        self.parent = parent
        self.hops = np.array(hops)
        self.depth = depth

    def between(self, starts: list[int], ends: list[int]) -> list[int]:
        """The distance of each pair, by jumps of 1, 2, 4... edges towards their common ancestor."""
        jumps = [np.array(self.parent)]
        for _ in range(int(self.hops.max()).bit_length() - 1):
            jumps.append(jumps[-1][jumps[-1]])
        gap = self.hops[starts] - self.hops[ends]
        low = np.where(gap > 0, starts, ends)
        high = np.where(gap > 0, ends, starts)
        for bit, jump in enumerate(jumps):
            low = np.where(abs(gap) >> bit & 1, jump[low], low)
        for jump in reversed(jumps):
            apart = jump[low] != jump[high]
            low = np.where(apart, jump[low], low)
            high = np.where(apart, jump[high], high)
        tops = np.where(low == high, low, jumps[0][low]).tolist()
        depth = self.depth
        return [depth[a] + depth[b] - 2 * depth[top] for a, b, top in zip(starts, ends, tops, strict=True)]

    def nearest(self, facilities: list[int]) -> list[int]:
        """For each vertex, the least of distance * len(facilities) + place in the list."""
        parent = self.parent
        count = len(facilities)
        step = [(depth - self.depth[above]) * count for depth, above in zip(self.depth, parent, strict=True)]
        best = [(2 * max(self.depth) + 1) * count] * len(parent)
        for place, vertex in enumerate(facilities):
            best[vertex] = place
        for vertex in reversed(self.order):
            if (offer := best[vertex] + step[vertex]) < best[parent[vertex]]:
                best[parent[vertex]] = offer
        for vertex in self.order:
            if (offer := best[parent[vertex]] + step[vertex]) < best[vertex]:
                best[vertex] = offer
        return best
