"""Follows a table's back pointers with names attached, to say which users and places a state counts."""

from typing import NamedTuple

import numpy as np

from rgather.solvers.budget import Budget
from rgather.solvers.kernels import plan as planned
from rgather.solvers.kernels import table as kernel
from rgather.solvers.min_max.profile_table import Table

# The (node, state) pairs that a state was made from.
Sources = tuple[tuple[int, int], ...]


class Group(NamedTuple):
    """Users of a vertex who are x away, or places at a facility that need users within x."""

    x: int
    vertex: int
    number: int


class Ends(NamedTuple):
    """A state's loose ends. `pairs` (user, facility, number) and `left_out` are its own node's only."""

    free: tuple[Group, ...] = ()
    owed: tuple[Group, ...] = ()
    waiting: tuple[Group, ...] = ()
    reach: int = -1
    opened: int = 0
    pairs: tuple[tuple[int, int, int], ...] = ()
    left_out: tuple[Group, ...] = ()


class Replay:
    """Works out each state's `Ends` once, when first asked."""

    def __init__(self, table: Table, budget: Budget) -> None:
        self._table, self._budget = table, budget
        self._known: dict[int, Ends] = {}

    def ends(self, node: int, state: int) -> Ends:
        """The loose ends of one of a node's states."""
        if state not in self._known:
            lineage = self._table.lineage(node, state)
            for below in np.flatnonzero(lineage >= 0).tolist():
                if lineage[below] not in self._known:
                    self._budget.check()
                    row = int(lineage[below])
                    sources = self._table.states[row, kernel.FROM_LEFT : kernel.FROM_RIGHT + 1].tolist()
                    self._known[row] = self.attempt(below, *sources)
        return self._known[state]

    def sources(self, node: int, state: int) -> Sources:
        """What one of a node's states was made from."""
        rows = self._table.states[state, kernel.FROM_LEFT : kernel.FROM_RIGHT + 1].tolist()
        return tuple(zip(self.inputs(node), rows, strict=False))

    def inputs(self, node: int) -> list[int]:
        """The nodes that feed this one."""
        kind, left, right = self._table.plan.nodes[node, [planned.KIND, planned.LEFT, planned.RIGHT]].tolist()
        return {planned.JOIN: [left, right], planned.CLIMB: [left]}.get(kind, [])

    def attempt(self, node: int, left: int, right: int = 0) -> Ends:
        """What a node makes of states whose ends are known. At a leaf, `left` is the choice made."""
        plan, K = self._table.plan, self._table.plan.rounded.K
        kind, vertex, d = plan.nodes[node, [planned.KIND, planned.VERTEX, planned.LENGTH]].tolist()
        if kind == planned.CLIMB:
            return _climb(self._known[left], d, K)
        if kind == planned.JOIN:
            return _climb(_join(self._known[left], self._known[right]), 0, K)
        if kind == planned.FACILITY:
            places = Group(K, int(plan.sites[vertex]), plan.rounded.problem.r)
            return Ends(owed=(places,), reach=K, opened=1) if left else Ends()
        homes = np.flatnonzero((plan.host == vertex) & (plan.users > 0)).tolist()
        crowd = tuple(Group(int(plan.offset[home]), home, int(plan.users[home])) for home in homes)
        given_up = sorted({group.x for group in crowd}, reverse=True)[:left]
        return Ends(
            free=crowd,
            waiting=tuple(group for group in crowd if group.x not in given_up),
            left_out=tuple(group for group in crowd if group.x in given_up),
        )


def _join(first: Ends, second: Ends) -> Ends:
    reach = max(first.reach, second.reach)
    waiting = tuple(group for group in first.waiting + second.waiting if group.x > reach)
    return Ends(
        first.free + second.free, first.owed + second.owed, waiting, reach, first.opened + second.opened
    )


def _climb(ends: Ends, d: int, K: int) -> Ends:
    """Move d up, first pairing each user and place for whom this is the last chance."""
    free: list[Group] = []
    owed, pairs = [], []
    arrivals = [(group, False) for group in ends.free] + [(group, True) for group in ends.owed]
    for (x, vertex, number), is_place in sorted(arrivals, key=lambda arrival: (arrival[0].x, arrival[1])):
        if not is_place:
            free.append(Group(x + d, vertex, number))
            continue
        while number and free and free[-1].x >= x - d:
            users = free.pop()
            taken = min(number, users.number)
            pairs.append((users.vertex, vertex, taken))
            number -= taken
            if taken < users.number:
                free.append(users._replace(number=users.number - taken))
        if number:
            owed.append(Group(x - d, vertex, number))
    waiting = tuple(group._replace(x=group.x + d) for group in ends.waiting)
    within_reach = tuple(group for group in free if group.x <= K)
    return Ends(within_reach, tuple(owed), waiting, max(-1, ends.reach - d), ends.opened, tuple(pairs))
