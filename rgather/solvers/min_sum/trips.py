"""From the loads of the open facilities to the trips of least total length."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from rgather.model.nearest import nearest_open
from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import Rooted, rooted_form
from rgather.solvers.jit import Rows
from rgather.solvers.solutions import build_solution


class Routing(NamedTuple):
    """Users by (vertex, facility), and what is left at the top: users by vertex, or places by facility."""

    trips: dict[tuple[int, int], int]
    leaving: dict[int, int]
    owed: dict[int, int]


def route(tree: Rooted, loads: Mapping[int, int], top: int = 0, left_out: Mapping[int, int] = {}) -> Routing:
    """Pair users with places as low as possible in top's subtree, so that no edge is crossed both ways."""
    trips: dict[tuple[int, int], int] = {}
    parents = tree.parent.tolist()
    users = tree.users.tolist()
    for v, count in left_out.items():
        users[v] -= count
    free: dict[int, list[tuple[int, int]]] = {}
    owed: dict[int, list[tuple[int, int]]] = {}
    for v in range(top + int(tree.size[top]) - 1, top - 1, -1):
        waiting = free.pop(v, [])
        places = owed.pop(v, [])
        if users[v]:
            waiting.append((v, users[v]))
        if v in loads:
            places.append((v, loads[v]))
        while waiting and places:
            (vertex, count), (facility, room) = waiting.pop(), places.pop()
            trips[vertex, facility] = min(count, room)
            if count > room:
                waiting.append((vertex, count - room))
            elif room > count:
                places.append((facility, room - count))
        if rest := waiting or places:
            _pile(free if waiting else owed, parents[v], rest)
    return Routing(trips, dict(free.get(parents[top], [])), dict(owed.get(parents[top], [])))


def solution_with_loads(
    problem: Problem, loads: Mapping[int, int], left_out: Mapping[int, int] = {}
) -> Solution:
    """The cheapest solution with these loads and these users left out, by vertex."""
    trips = route(rooted_form(problem.tree), loads, left_out=left_out).trips
    return solution_without_detours(problem, np.array([(*trip, users) for trip, users in trips.items()]))


def solution_without_detours(problem: Problem, rows: Rows) -> Solution:
    """Rows of (vertex, facility, users) as a solution, improved until nobody makes a needless detour."""
    tree = rooted_form(problem.tree)
    trips = Counter[tuple[int, int]]()
    loads = Counter[int]()
    for vertex, facility, users in rows.tolist():
        trips[vertex, facility] += users
        loads[facility] += users
    most = {facility: int(problem.most_load[facility]) for facility in loads}
    # A move may make room at a facility that was full, and so give others a nearer one.
    seen: dict[tuple[int, ...], Counter[tuple[int, int]]] = {}
    while _undo_detours(problem, trips, loads, most) and problem.has_capacities:
        # The same loads again mean that crowds trade places through a few free seats, so trade them all.
        if before := seen.get(key := tuple(loads.values())):
            times = min((trips[trip] // fewer for trip, fewer in (before - trips).items()), default=0)
            trips.update({trip: times * (users - before[trip]) for trip, users in trips.items()})
            seen.clear()
        seen[key] = trips.copy()
    if problem.outliers and problem.is_sum:
        # To serve a user at no distance costs nothing.
        left = tree.users.copy()
        nearest = nearest_open(tree, loads)
        np.subtract.at(left, rows[:, 0], rows[:, 2])
        for vertex in np.flatnonzero(left).tolist():
            facility = nearest.facility[vertex]
            users = (
                0 if nearest.distance[vertex] else min(int(left[vertex]), most[facility] - loads[facility])
            )
            trips[vertex, facility] += users
            loads[facility] += users
    return build_solution(problem, trips)


def _undo_detours(
    problem: Problem, trips: Counter[tuple[int, int]], loads: Counter[int], most: Mapping[int, int]
) -> bool:
    """Move users whom their facility can spare to the nearest one with room. Say if any moved."""
    tree = rooted_form(problem.tree)
    with_room = [facility for facility in loads if loads[facility] < most[facility]]
    if not with_room:
        return False
    nearest = nearest_open(tree, with_room)
    away = [trip for trip in trips if trip[1] != nearest.facility[trip[0]] and trips[trip]]
    detours = defaultdict(list)
    distances = tree.distance(*zip(*away, strict=True)).tolist() if away else []
    for (vertex, facility), distance in zip(away, distances, strict=True):
        if distance > nearest.distance[vertex]:
            detours[facility].append(vertex)
    pending = list(detours)
    any_moved = False
    while pending:
        facility = pending.pop()
        while loads[facility] > problem.r and detours[facility]:
            vertex = detours[facility].pop()
            closer, any_moved = nearest.facility[vertex], True
            moved = min(loads[facility] - problem.r, trips[vertex, facility], most[closer] - loads[closer])
            trips[vertex, facility] -= moved
            trips[vertex, closer] += moved
            loads[facility] -= moved
            loads[closer] += moved
            pending.append(closer)
            if moved and trips[vertex, facility]:
                detours[facility].append(vertex)
    return any_moved


def _pile(piles: dict[int, list[tuple[int, int]]], v: int, items: list[tuple[int, int]]) -> None:
    """Add to v's pile. Copying the shorter list keeps a deep tree near linear."""
    pile = piles.get(v, [])
    if len(pile) < len(items):
        pile, items = items, pile
    pile += items
    piles[v] = pile
