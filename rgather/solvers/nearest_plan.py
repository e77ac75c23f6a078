"""The solution in which everyone who is served goes to the nearest of some open facilities."""

from collections import Counter
from collections.abc import Collection, Iterable

import numpy as np

from rgather.model.nearest import Nearest, nearest_open
from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import Rooted, rooted
from rgather.solvers.budget import Budget
from rgather.solvers.solutions import build_solution


def nearest_plan(problem: Problem, opened: Collection[int], within: int = 0) -> Solution | None:
    """The cheapest one that opens exactly these, or None if they break an option or one is short of users.

    Under a maximum it serves all who have room and are within the longest trip, or `within` units if more.
    """
    tree, room = rooted(problem.tree), {f: int(problem.most_load[f]) for f in opened}
    if not 0 < len(room) <= (problem.max_open or len(room)) or {*tree.numbers(problem.must_open)} - {*room}:
        return None
    nearest, users = nearest_open(tree, room), tree.users.tolist()
    loads, served, spare = dict.fromkeys(room, 0), {}, {}
    for v in sorted(np.flatnonzero(tree.users).tolist(), key=nearest.distance.__getitem__):
        f = nearest.facility[v]
        if count := min(users[v], room[f] - loads[f]):
            loads[f] += count
            served[v], spare[v] = count, max(0, min(count, loads[f] - problem.r))
    allowed = problem.outliers - problem.tree.users + sum(loads.values())
    if allowed < 0 or min(loads.values()) < problem.r:
        return None
    if problem.is_sum:
        for v in reversed(spare):
            if not allowed or not nearest.distance[v]:
                break
            served[v] -= (gone := min(spare[v], allowed))
            allowed -= gone
    elif allowed:
        radius = max(within, _least_radius(nearest, served, spare, allowed))
        served = {v: count for v, count in served.items() if nearest.distance[v] <= radius}
    return build_solution(problem, {(v, nearest.facility[v]): count for v, count in served.items()})


def _least_radius(nearest: Nearest, served: dict[int, int], spare: dict[int, int], allowed: int) -> int:
    """The trip from the farthest vertex whose users cannot all be left out."""
    for v in reversed(served):
        allowed -= served[v]
        if allowed < 0 or spare[v] < served[v]:
            break
    return nearest.distance[v]


def thinned_solution(problem: Problem, facilities: Iterable[int], budget: Budget) -> Solution | None:
    """Open these, then close the emptiest until all have r and the cap holds. Closing never lowers a load.

    None if what is left overfills a facility, or the sites that must open starve each other.
    """
    tree, r = rooted(problem.tree), problem.r
    forced = {*tree.numbers(problem.must_open)}
    opened, users = {*facilities, *forced}, tree.users.tolist()
    while opened:
        budget.check()
        loads: Counter[int] = Counter()
        for facility, count in zip(nearest_open(tree, opened).facility, users, strict=True):
            loads[facility] += count
        # At most users / r can stay open, so there is no point in thinning many more one round at a time.
        opened = {f for f, load in loads.most_common(4 * problem.tree.users // r) if load} | forced
        free = sorted(opened - forced, key=lambda f: (loads[f], f))
        surplus = max(sum(loads[f] < r for f in free), len(opened) - (problem.max_open or len(opened)))
        starved = [f for f in sorted(forced) if loads[f] < r]
        if surplus:
            # Closing only every other one lets its neighbours fill up.
            opened.difference_update(sorted(free[: max(1, 3 * surplus // 4)])[::2])
        elif starved and free:
            opened.difference_update(free[i] for i in tree.distance(np.c_[starved], free).argmin(axis=1))
        else:
            break
    return nearest_plan(problem, opened)


def longest_units(tree: Rooted, solution: Solution) -> int:
    """The longest trip, exactly."""
    about = solution.longest_trip.distance * (1 - 1e-12)
    ends = [tree.numbers(trip[:2]) for trip in solution.assignments if trip.distance >= about]
    return int(tree.distance(*np.array(ends).T).max())
