"""One pass over a schedule, which fills the table with a limited number of states at each node."""

import numpy as np

from rgather.solvers import jit
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Ints, Rows
from rgather.solvers.min_max import tuning
from rgather.solvers.min_max.fast.cap_bound import CapBound
from rgather.solvers.min_max.fast.kernels import node_layout as layout
from rgather.solvers.min_max.fast.kernels import table_layout as at
from rgather.solvers.min_max.fast.kernels.states import fill_table, mark_ancestors, trace_back
from rgather.solvers.min_max.fast.kernels.table_layout import TableArrays
from rgather.solvers.min_max.fast.kernels.thinning import RANKING_COLUMNS
from rgather.solvers.min_max.fast.schedule import Schedule, with_room
from rgather.solvers.min_max.rounding import Decision

_FIRST_STATES_PER_NODE = 8
# The pool keeps room for so many of the longest profiles, and for this share of what the pass has written.
_SPARE_PROFILES = 8
_SPARE_SHARE = 1 / 8


class TablePass:
    """A filled table, with at most `width` states a node. If it was `thinned` to that, only a YES is sure.

    One that need not `remember` every state may keep only those that the answer could descend from.
    `kernels.table_layout` describes `tally` and `states`.
    """

    def __init__(
        self, schedule: Schedule, bound: CapBound, width: int, budget: Budget, remember: bool
    ) -> None:
        count = len(schedule.nodes)
        self.schedule = schedule
        self.tally: Rows = np.zeros((count, at.TALLY_COLUMNS), dtype=np.int64)
        self.states: Rows = np.empty((_FIRST_STATES_PER_NODE * count, at.STATE_COLUMNS), dtype=np.int64)
        self._cursor = np.zeros(at.CURSOR_ENTRIES, dtype=np.int64)
        self._cursor[at.FREE_STEP] = schedule.top
        self._remember = remember
        self.feasible = self._fill(bound, width, budget)
        self.thinned = bool(self._cursor[at.THINNED])

    @property
    def nodes_finished(self) -> int:
        """After a NO, this is the node that had no state left."""
        return int(self._cursor[at.NODE])

    @property
    def dead_end(self) -> int:
        """The vertex at which a NO ended."""
        return int(self.schedule.nodes[self.nodes_finished, layout.VERTEX])

    def decision(self) -> Decision:
        """The table's answer."""
        sizes = self._sizes()
        states = int(sizes.sum())
        widest = int(sizes.max())
        if self.feasible:
            return Decision(self.opened(), states, widest)
        return Decision(None, states, widest, self.dead_end)

    def rows(self, node: int) -> range:
        """The rows of `states` that belong to a node."""
        return range(self.tally[node, at.FIRST], self.tally[node, at.LAST])

    def lineage(self, node: int, state: int) -> Ints:
        """For each node, the state there that this one was made from, or -1."""
        chosen = np.full(len(self.schedule.nodes), -1, dtype=np.int64)
        chosen[node] = state
        trace_back(self.schedule.nodes, self.states, chosen)
        return chosen

    def answer(self) -> Ints:
        """The lineage of the accepted state that leaves out the fewest users."""
        root = len(self.schedule.nodes) - 1
        best = min(self.rows(root), key=lambda row: int(self.states[row, at.IGNORED]))
        return self.lineage(root, best)

    def opened(self, lineage: Ints | None = None) -> tuple[int, ...]:
        """The candidates that a lineage opens; by default, the answer's."""
        if lineage is None:
            lineage = self.answer()
        nodes = self.schedule.nodes
        facility_nodes = np.flatnonzero((nodes[:, layout.KIND] == layout.FACILITY) & (lineage >= 0))
        opens = self.states[lineage[facility_nodes], at.FROM_LEFT] == 1
        return tuple(nodes[facility_nodes[opens], layout.VERTEX].tolist())

    def _sizes(self) -> Ints:
        """By vertex: the states of its finished table. A folded vertex has no choice of its own, so one."""
        last_node = self.schedule.last_node
        return np.where(last_node >= 0, self.tally[last_node, at.KEPT], 1)

    def _fill(self, bound: CapBound, width: int, budget: Budget) -> bool:
        schedule = self.schedule
        cursor = self._cursor
        rules = schedule.rules
        if bound.price:
            rules = rules._replace(price=bound.price, most_penalty=bound.allowed)
        ranking: Rows = np.empty((width + 1, RANKING_COLUMNS), dtype=np.int64)
        pool = schedule.pool
        status = at.FULL
        while status not in (at.YES, at.NO):
            states_used = int(cursor[at.FREE_STATE])
            top = int(cursor[at.FREE_STEP])
            budget.check(self.nodes_finished / len(schedule.nodes))
            budget.hold(states_used + top // tuning.STEPS_PER_STATE)
            if status == at.FULL:
                if states_used == len(self.states):
                    self._make_room_for_states()
                spare = _SPARE_PROFILES * schedule.longest_profile + int(_SPARE_SHARE * (top - schedule.top))
                pool = with_room(pool, top, top + spare)
            arrays = TableArrays(
                nodes=schedule.nodes,
                tally=self.tally,
                states=self.states,
                pool=pool,
                fronts=bound.fronts,
                ranking=ranking,
                cursor=cursor,
            )
            status = fill_table(arrays, rules, schedule.longest_profile, jit.quota())
        return status == at.YES

    def _make_room_for_states(self) -> None:
        rows = len(self.states)
        if rows > tuning.FORGET_FROM and not self._remember:
            self._forget_childless()
        used = int(self._cursor[at.FREE_STATE])
        if 2 * used > rows:
            self.states = with_room(self.states, used, rows + 1)

    def _forget_childless(self) -> None:
        """Drop the states that no table still in use descends from, and close the gaps."""
        in_hand = self.nodes_finished
        nodes = self.schedule.nodes[: in_hand + 1]
        tally = self.tally[: in_hand + 1]
        tally[in_hand, at.LAST] = self._cursor[at.FREE_STATE]
        is_join = nodes[:, layout.KIND] == layout.JOIN
        has_left = is_join | (nodes[:, layout.KIND] == layout.CLIMB)
        is_consumed = np.zeros(len(nodes), dtype=np.int64)
        is_consumed[nodes[np.flatnonzero(has_left[:in_hand]), layout.LEFT]] = 1
        is_consumed[nodes[np.flatnonzero(is_join[:in_hand]), layout.RIGHT]] = 1
        is_needed = np.zeros(len(self.states), dtype=np.int64)
        mark_ancestors(nodes, tally, self.states, is_consumed, is_needed)

        old_rows = np.flatnonzero(is_needed)
        kept = self.states[: len(old_rows)]
        for column in range(at.STATE_COLUMNS):  # One at a time, to need little more memory.
            kept[:, column] = self.states[old_rows, column]
        # A state's new row is its place among the old rows that are kept.
        for column in (at.FIRST, at.LAST):
            tally[:, column] = np.searchsorted(old_rows, tally[:, column])
        counts = tally[:, at.LAST] - tally[:, at.FIRST]
        for column, has_input in ((at.FROM_LEFT, has_left), (at.FROM_RIGHT, is_join)):
            points = np.repeat(has_input, counts)
            kept[points, column] = np.searchsorted(old_rows, kept[points, column])
        self._cursor[at.FREE_STATE] = len(kept)
