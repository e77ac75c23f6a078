"""From the loads of the open facilities to the trips of least total length."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from rgather.model.nearest import nearest_open
from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import Rooted, rooted
from rgather.solvers.solutions import build_solution


class Routing(NamedTuple):
    """Users by (vertex, facility), and what is left at the top: users by vertex, or places by facility."""

    trips: dict[tuple[int, int], int]
    leaving: dict[int, int]
    owed: dict[int, int]


def route(tree: Rooted, loads: Mapping[int, int], top: int = 0) -> Routing:
    """Pair users with places as low as possible in top's subtree, so that no edge is crossed both ways."""
    trips: dict[tuple[int, int], int] = {}
    parents, users = tree.parent.tolist(), tree.users.tolist()
    free: dict[int, list[tuple[int, int]]] = {}
    owed: dict[int, list[tuple[int, int]]] = {}
    for v in range(top + int(tree.size[top]) - 1, top - 1, -1):
        waiting, places = free.pop(v, []), owed.pop(v, [])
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


def solution_with_loads(problem: Problem, loads: Mapping[int, int]) -> Solution:
    """The cheapest solution with these loads, improved until nobody makes a needless detour."""
    tree = rooted(problem.tree)
    trips = Counter(route(tree, loads).trips)
    nearest = nearest_open(tree, loads)
    away = [trip for trip in trips if trip[1] != nearest.facility[trip[0]]]
    detours = defaultdict(list)
    distances = tree.distance(*zip(*away, strict=True)).tolist() if away else []
    for (vertex, facility), distance in zip(away, distances, strict=True):
        if distance > nearest.distance[vertex]:
            detours[facility].append(vertex)
    spare = {facility: load - problem.r for facility, load in loads.items()}
    pending = list(detours)
    while pending:
        facility = pending.pop()
        while spare[facility] and detours[facility]:
            vertex = detours[facility].pop()
            moved, closer = min(spare[facility], trips[vertex, facility]), nearest.facility[vertex]
            trips[vertex, facility] -= moved
            trips[vertex, closer] += moved
            spare[facility] -= moved
            spare[closer] += moved
            pending.append(closer)
            if trips[vertex, facility]:
                detours[facility].append(vertex)
    return build_solution(problem, trips)


def _pile(piles: dict[int, list[tuple[int, int]]], v: int, items: list[tuple[int, int]]) -> None:
    """Add to v's pile. Copying the shorter list keeps a deep tree near linear."""
    pile = piles.get(v, [])
    if len(pile) < len(items):
        pile, items = items, pile
    pile += items
    piles[v] = pile
