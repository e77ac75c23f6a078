"""From the loads of the open facilities to the trips of least total length."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from rgather.model.nearest import nearest_open
from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import Rooted, rooted_form
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Rows
from rgather.solvers.solutions import build_solution

# Pairs of a vertex and a number: of its users who need a place, or of its facility's places that need a user.
_Pile = list[tuple[int, int]]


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
    waiting_at: dict[int, _Pile] = {}
    places_at: dict[int, _Pile] = {}
    for v in reversed(tree.subtree(top)):
        waiting = waiting_at.pop(v, [])
        places = places_at.pop(v, [])
        if users[v]:
            waiting.append((v, users[v]))
        if v in loads:
            places.append((v, loads[v]))
        while waiting and places:
            vertex, count = waiting.pop()
            facility, room = places.pop()
            trips[vertex, facility] = min(count, room)
            if count > room:
                waiting.append((vertex, count - room))
            elif room > count:
                places.append((facility, room - count))
        if waiting:
            _add_to_pile(waiting_at, parents[v], waiting)
        elif places:
            _add_to_pile(places_at, parents[v], places)
    above = parents[top]
    return Routing(trips, leaving=dict(waiting_at.get(above, [])), owed=dict(places_at.get(above, [])))


def _add_to_pile(piles: dict[int, _Pile], v: int, items: _Pile) -> None:
    """Copying the shorter list keeps a deep tree near linear."""
    pile = piles.get(v, [])
    if len(pile) < len(items):
        pile, items = items, pile
    pile += items
    piles[v] = pile


def solution_with_loads(
    problem: Problem, loads: Mapping[int, int], left_out: Mapping[int, int] = {}, budget: Budget | None = None
) -> Solution:
    """The cheapest solution with these loads and these users left out, by vertex."""
    trips = route(rooted_form(problem.tree), loads, left_out=left_out).trips
    rows = np.array([(vertex, facility, users) for (vertex, facility), users in trips.items()])
    return solution_without_detours(problem, rows, budget)


def solution_without_detours(problem: Problem, rows: Rows, budget: Budget | None = None) -> Solution:
    """Rows of (vertex, facility, users) as a solution, improved until nobody makes a needless detour."""
    plan = _Plan(problem, rows)
    # With capacities, a move may make room at a facility that was full, and so give others a nearer one.
    trips_by_loads: dict[tuple[int, ...], Counter[tuple[int, int]]] = {}
    while plan.undo_detours() and problem.has_capacities:
        if budget:
            budget.check()
        loads = tuple(plan.loads.values())
        if earlier := trips_by_loads.get(loads):
            plan.repeat_moves_since(earlier)
            trips_by_loads.clear()
        trips_by_loads[loads] = plan.trips.copy()
    if problem.outliers and problem.is_sum:
        plan.serve_outliers_at_sites()
    return build_solution(problem, plan.trips)


class _Plan:
    """Users by (vertex, facility), and the `loads` that they add up to."""

    def __init__(self, problem: Problem, rows: Rows) -> None:
        self._r = problem.r
        self._tree = rooted_form(problem.tree)
        self.trips = Counter[tuple[int, int]]()
        self.loads = Counter[int]()
        for vertex, facility, users in rows.tolist():
            self.trips[vertex, facility] += users
            self.loads[facility] += users
        self._capacity = {facility: int(problem.most_load[facility]) for facility in self.loads}
        self._left_out = self._tree.users.copy()
        np.subtract.at(self._left_out, rows[:, 0], rows[:, 2])

    def _room(self, facility: int) -> int:
        return self._capacity[facility] - self.loads[facility]

    def _send(self, vertex: int, facility: int, users: int) -> None:
        self.trips[vertex, facility] += users
        self.loads[facility] += users

    def undo_detours(self) -> bool:
        """Move users whom their facility can spare to the nearest one with room. Say if any could."""
        with_room = [facility for facility in self.loads if self._room(facility) > 0]
        if not with_room:
            return False
        nearest = nearest_open(self._tree, with_room)
        elsewhere = [
            (vertex, facility)
            for (vertex, facility), users in self.trips.items()
            if users and facility != nearest.facility[vertex]
        ]
        if not elsewhere:
            return False
        distances = self._tree.distance(*zip(*elsewhere, strict=True)).tolist()
        detours_to = defaultdict(list)
        for (vertex, facility), distance in zip(elsewhere, distances, strict=True):
            if distance > nearest.distance[vertex]:
                detours_to[facility].append(vertex)

        pending = list(detours_to)
        any_could_move = False
        while pending:
            facility = pending.pop()
            while self.loads[facility] > self._r and detours_to[facility]:
                any_could_move = True
                vertex = detours_to[facility].pop()
                closer = nearest.facility[vertex]
                moved = min(self.loads[facility] - self._r, self.trips[vertex, facility], self._room(closer))
                self._send(vertex, facility, -moved)
                self._send(vertex, closer, moved)
                # The closer one may now have users to spare itself.
                pending.append(closer)
                if moved and self.trips[vertex, facility]:
                    detours_to[facility].append(vertex)
        return any_could_move

    def repeat_moves_since(self, earlier: Counter[tuple[int, int]]) -> None:
        """The same loads again mean that crowds trade places through a few free seats, so trade them all."""
        shrunk = earlier - self.trips
        times = min((self.trips[trip] // fewer for trip, fewer in shrunk.items()), default=0)
        for trip, users in self.trips.items():
            self.trips[trip] = users + times * (users - earlier[trip])

    def serve_outliers_at_sites(self) -> None:
        """To serve a user at no distance costs nothing."""
        nearest = nearest_open(self._tree, self.loads)
        for vertex in np.flatnonzero(self._left_out).tolist():
            if nearest.distance[vertex] == 0:
                facility = nearest.facility[vertex]
                self._send(vertex, facility, min(int(self._left_out[vertex]), self._room(facility)))
