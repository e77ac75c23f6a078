"""Follows a table's back pointers with names attached, to say which users and places a state counts."""

import numpy as np

from rgather.solvers.budget import Budget
from rgather.solvers.min_max import recurrence
from rgather.solvers.min_max.fast.kernels import columns as at
from rgather.solvers.min_max.fast.kernels import nodes as layout
from rgather.solvers.min_max.fast.profile_table import Table
from rgather.solvers.min_max.recurrence import Group, State

# The (node, state) pairs that a state was made from.
Sources = tuple[tuple[int, int], ...]


class Replay:
    """Works out each state's `State` once, when first asked."""

    def __init__(self, table: Table, budget: Budget) -> None:
        self._table, self._budget = table, budget
        self._known: dict[int, State] = {}

    def ends(self, node: int, state: int) -> State:
        """The loose ends of one of a node's states."""
        if state not in self._known:
            lineage = self._table.lineage(node, state)
            for below in np.flatnonzero(lineage >= 0).tolist():
                if lineage[below] not in self._known:
                    self._budget.check()
                    row = int(lineage[below])
                    sources = self._table.states[row, at.FROM_LEFT : at.FROM_RIGHT + 1].tolist()
                    self._known[row] = self.attempt(below, *sources)
        return self._known[state]

    def sources(self, node: int, state: int) -> Sources:
        """What one of a node's states was made from."""
        rows = self._table.states[state, at.FROM_LEFT : at.FROM_RIGHT + 1].tolist()
        return tuple(zip(self.inputs(node), rows, strict=False))

    def inputs(self, node: int) -> list[int]:
        """The nodes that feed this one."""
        kind, left, right = self._table.schedule.nodes[
            node, [layout.KIND, layout.LEFT, layout.RIGHT]
        ].tolist()
        return {layout.JOIN: [left, right], layout.CLIMB: [left]}.get(kind, [])

    def attempt(self, node: int, left: int, right: int = 0) -> State:
        """What a node makes of states whose ends are known. At a leaf, `left` is the choice made."""
        schedule = self._table.schedule
        state = self._step(node, left, right)
        if not schedule.most_room:
            return state
        # Seats are paired late, so who waits, and how far a spare seat reaches, show only on pairing now.
        K = schedule.rounded.K
        seatless = recurrence.climb(state, K + 1, K).left_out
        waiting = tuple(group._replace(x=-1 - group.x) for group in seatless)
        if node == len(schedule.nodes) - 1:
            ignored = state.ignored + sum(group.number for group in waiting)
            return state._replace(waiting=(), reach=-1, ignored=ignored, left_out=state.left_out + waiting)
        return state._replace(waiting=waiting, reach=_spare_reach(state, K))

    def _step(self, node: int, left: int, right: int) -> State:
        schedule, K = self._table.schedule, self._table.schedule.rounded.K
        kind, vertex, d = schedule.nodes[node, [layout.KIND, layout.VERTEX, layout.LENGTH]].tolist()
        if kind == layout.CLIMB:
            return recurrence.climb(self._known[left], d, K)
        if kind == layout.JOIN:
            return recurrence.join(self._known[left], self._known[right], K)
        if kind == layout.FACILITY:
            r = schedule.rounded.problem.r
            room = int(schedule.nodes[node, layout.ROOM])
            if left and schedule.most_room:
                return recurrence.seated_facility(vertex, r, K, room)
            return recurrence.facility(vertex, r, K) if left else State()
        homes = np.flatnonzero((schedule.folded_into == vertex) & (schedule.users > 0)).tolist()
        groups = tuple(Group(int(schedule.offset[home]), home, int(schedule.users[home])) for home in homes)
        if schedule.most_room:
            return recurrence.standing_users(groups, K)
        return recurrence.users(groups, [*sorted({group.x for group in groups}, reverse=True), -1][left])


def _spare_reach(state: State, K: int) -> int:
    """How much further the nearest seat reaches that no standing user needs, or -1."""
    spare, reach = 0, -1
    for x, change in recurrence.balance(state.seats, state.standing):
        spare += change
        reach = max(reach, K - x) if spare > 0 else -1
    return reach
