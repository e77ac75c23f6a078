"""Follows a table's back pointers with names attached, to say which users and places a state counts."""

import numpy as np

from rgather.solvers.budget import Budget
from rgather.solvers.min_max import recurrence
from rgather.solvers.min_max.fast.kernels import nodes as layout
from rgather.solvers.min_max.fast.kernels import states as kernel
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
                    sources = self._table.states[row, kernel.FROM_LEFT : kernel.FROM_RIGHT + 1].tolist()
                    self._known[row] = self.attempt(below, *sources)
        return self._known[state]

    def sources(self, node: int, state: int) -> Sources:
        """What one of a node's states was made from."""
        rows = self._table.states[state, kernel.FROM_LEFT : kernel.FROM_RIGHT + 1].tolist()
        return tuple(zip(self.inputs(node), rows, strict=False))

    def inputs(self, node: int) -> list[int]:
        """The nodes that feed this one."""
        kind, left, right = self._table.schedule.nodes[
            node, [layout.KIND, layout.LEFT, layout.RIGHT]
        ].tolist()
        return {layout.JOIN: [left, right], layout.CLIMB: [left]}.get(kind, [])

    def attempt(self, node: int, left: int, right: int = 0) -> State:
        """What a node makes of states whose ends are known. At a leaf, `left` is the choice made."""
        schedule, K = self._table.schedule, self._table.schedule.rounded.K
        kind, vertex, d = schedule.nodes[node, [layout.KIND, layout.VERTEX, layout.LENGTH]].tolist()
        if kind == layout.CLIMB:
            return recurrence.climb(self._known[left], d, K)
        if kind == layout.JOIN:
            return recurrence.join(self._known[left], self._known[right], K)
        if kind == layout.FACILITY:
            r = schedule.rounded.problem.r
            return recurrence.facility(int(schedule.sites[vertex]), r, K) if left else State()
        homes = np.flatnonzero((schedule.folded_into == vertex) & (schedule.users > 0)).tolist()
        groups = tuple(Group(int(schedule.offset[home]), home, int(schedule.users[home])) for home in homes)
        return recurrence.users(groups, [*sorted({group.x for group in groups}, reverse=True), -1][left])
