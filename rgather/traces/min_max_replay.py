"""Follows a table's back pointers with names attached, to say which users and places a state counts."""

import numpy as np

from rgather.solvers.budget import Budget
from rgather.solvers.min_max import recurrence
from rgather.solvers.min_max.fast.kernels import node_layout as layout
from rgather.solvers.min_max.fast.kernels import table_layout as at
from rgather.solvers.min_max.fast.table_pass import TablePass
from rgather.solvers.min_max.recurrence import Group, State

# The (node, state) pairs that a state was made from.
Sources = tuple[tuple[int, int], ...]


class Replay:
    """Works out the `State` of the plain recurrence for each row of a fast table, when first asked."""

    def __init__(self, table: TablePass, budget: Budget) -> None:
        self._table = table
        self._schedule = table.schedule
        self._budget = budget
        self._known: dict[int, State] = {}

    def ends(self, node: int, state: int) -> State:
        """The loose ends of one of a node's states."""
        if state not in self._known:
            lineage = self._table.lineage(node, state)
            for below in np.flatnonzero(lineage >= 0).tolist():
                row = int(lineage[below])
                if row not in self._known:
                    self._budget.check()
                    self._known[row] = self.attempt(below, *self.made_from(below, row))
        return self._known[state]

    def made_from(self, node: int, state: int) -> tuple[int, ...]:
        """The try that made a state: a state of each input, or at a leaf the choice made."""
        left, right = self._table.states[state, [at.FROM_LEFT, at.FROM_RIGHT]].tolist()
        if self._schedule.nodes[node, layout.KIND] == layout.JOIN:
            return left, right
        return (left,)

    def sources(self, node: int, state: int) -> Sources:
        """What one of a node's states was made from. A leaf's have no source."""
        return tuple(zip(self.inputs(node), self.made_from(node, state), strict=False))

    def inputs(self, node: int) -> list[int]:
        """The nodes that feed this one."""
        nodes = self._schedule.nodes
        both = [int(nodes[node, layout.LEFT]), int(nodes[node, layout.RIGHT])]
        return both[: layout.count_inputs(nodes, node)]

    def attempt(self, node: int, left: int, right: int = 0) -> State:
        """What a node makes of states whose ends are known. At a leaf, `left` is the choice made."""
        state = self._step(node, left, right)
        if not self._schedule.rules.largest_capacity:
            return state
        # Seats are paired late, so who waits, and how far a spare seat reaches, show only on pairing now.
        K = self._schedule.rules.K
        seatless = recurrence.climb(state, K + 1, K).left_out
        waiting = tuple(group._replace(x=-1 - group.x) for group in seatless)
        is_root = node == len(self._schedule.nodes) - 1
        if is_root:
            ignored = state.ignored + recurrence.headcount(waiting)
            return state._replace(waiting=(), reach=-1, ignored=ignored, left_out=state.left_out + waiting)
        return state._replace(waiting=waiting, reach=_spare_reach(state, K))

    def _step(self, node: int, left: int, right: int) -> State:
        rules = self._schedule.rules
        row = self._schedule.nodes[node].tolist()
        if row[layout.KIND] == layout.CLIMB:
            return recurrence.climb(self._known[left], row[layout.LENGTH], rules.K)
        if row[layout.KIND] == layout.JOIN:
            return recurrence.join(self._known[left], self._known[right], rules.K)
        if row[layout.KIND] == layout.USERS:
            return self._users(row[layout.VERTEX], distances_left_out=left)
        if not left:  # The facility stays closed.
            return State()
        if rules.largest_capacity:
            return recurrence.seated_facility(row[layout.VERTEX], rules.r, rules.K, row[layout.CAPACITY])
        return recurrence.facility(row[layout.VERTEX], rules.r, rules.K)

    def _users(self, vertex: int, distances_left_out: int) -> State:
        """The users at and folded into a vertex. Those at so many of the farthest distances are left out."""
        users, _, folded_into, offset = self._schedule.folding
        homes = np.flatnonzero((folded_into == vertex) & (users > 0)).tolist()
        groups = tuple(Group(int(offset[home]), home, int(users[home])) for home in homes)
        if self._schedule.rules.largest_capacity:
            return recurrence.standing_users(groups, self._schedule.rules.K)
        farthest_first = sorted({group.x for group in groups}, reverse=True)
        if distances_left_out == len(farthest_first):
            return recurrence.users(groups, beyond=-1)
        return recurrence.users(groups, beyond=farthest_first[distances_left_out])


def _spare_reach(state: State, K: int) -> int:
    """How much further the nearest seat reaches that no standing user needs, or -1."""
    spare = 0
    reach = -1
    for x, change in recurrence.balance(state.seats, state.standing):
        spare += change
        reach = max(reach, K - x) if spare > 0 else -1
    return reach
