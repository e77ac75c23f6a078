"""The paper's table, in its balance-profile form: does the rounded tree have a solution within K?"""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from rgather.solvers import jit
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Ints, Rows
from rgather.solvers.min_max.fast import schedule as schedules
from rgather.solvers.min_max.fast.cap_bound import CapBound, bound_cap
from rgather.solvers.min_max.fast.kernels import columns as at
from rgather.solvers.min_max.fast.kernels import nodes as layout
from rgather.solvers.min_max.fast.kernels.states import drop_childless, fill_table, trace_back
from rgather.solvers.min_max.fast.kernels.thinning import WORK_COLUMNS
from rgather.solvers.min_max.fast.quotas import seats_enough
from rgather.solvers.min_max.fast.schedule import STEPS_A_STATE, Schedule, make_schedule, with_room
from rgather.solvers.min_max.neighbourhood import FIRST_REACH, neighbourhood
from rgather.solvers.min_max.rounding import Decision, Rounded

FIRST_WIDTH = 32
# Most YESes of a large tree are found in a quick pass before that.
QUICK_WIDTH = 8
# A table with more states than this forgets those that lead nowhere, unless it is kept for display.
FORGET_FROM = 500_000


class TooWide(Exception):
    """The answer needs more states at one node than the caller would allow."""


def decide(rounded: Rounded, budget: Budget, width: float = math.inf) -> Decision:
    """Answer exactly, or raise `TooWide` if that takes more than `width` states at one node."""
    if rounded.problem.has_capacities and len(rounded.tree) > schedules.WHOLE_TREE_UP_TO:
        with suppress(TooWide):
            # Without the capacities the table is far smaller. Its NO stands, and its YES may.
            table = settle(make_schedule(rounded, budget, capacities=False), budget, FIRST_WIDTH)
            if not table.feasible or seats_enough(rounded, table.opened(), budget):
                return table.decision()
    table = settle(make_schedule(rounded, budget), budget, width)
    return table.decision()


def settle(
    schedule: Schedule, budget: Budget, most_width: float = math.inf, remember: bool = False
) -> "Table":
    """Fill the table, narrowly at first, and more widely until it says YES or its NO is sure."""
    bound = bound_cap(schedule, budget)
    likely = bound.least + bound.price // 2
    if likely < bound.allowed:
        table = Table(schedule, replace(bound, allowed=likely), FIRST_WIDTH, budget, remember)
        if table.feasible:
            return table
    width = 4 * FIRST_WIDTH if schedule.whole else min(QUICK_WIDTH, FIRST_WIDTH)
    while width <= most_width:
        table = Table(schedule, bound, width, budget, remember)
        if table.feasible or not table.thinned:
            return table
        if not remember and _fails_near_dead_end(table, budget, 4 * most_width):
            return table
        if width == FIRST_WIDTH and not schedule.cap:
            # There are only users enough for so many facilities, and as a cap that is known from the start.
            capped = replace(schedule, cap=schedule.rounded.problem.tree.users // schedule.rounded.problem.r)
            implied = bound_cap(capped, budget)
            if implied.allowed - implied.least <= schedule.outliers:
                schedule, bound = capped, implied
        width *= 4
    raise TooWide


def _fails_near_dead_end(table: "Table", budget: Budget, width: float) -> bool:
    """Whether a small part around a thinned table's dead end has no solution, which makes its NO sure."""
    rounded = table.schedule.rounded
    if rounded.problem.outliers or rounded.problem.max_open:
        return False
    radius = FIRST_REACH * (rounded.K + 1) * rounded.t
    with suppress(TooWide):
        while part := neighbourhood(rounded.problem, table.last_vertex, radius, rounded.length):
            if decide(Rounded(part, 1.0, rounded.K), budget, width).open is None:
                return True
            radius *= 2
    return False


class Table:
    """One pass over a schedule, with at most `width` states a node. If it was thinned, only a YES is sure.

    One that need not `remember` every state may keep only those that the answer could descend from.
    """

    def __init__(
        self, schedule: Schedule, bound: CapBound, width: int, budget: Budget, remember: bool = True
    ) -> None:
        self.schedule, self._forgotten = schedule, 0
        self.tally: Rows = np.zeros((len(schedule.nodes), at.TALLY_COLUMNS), dtype=np.int64)
        self.states: Rows = np.empty((8 * len(schedule.nodes), at.STATE_COLUMNS), dtype=np.int64)
        self.cursor = cursor = np.array([0, 0, 0, schedule.top, 0], dtype=np.int64)
        pool, status = schedule.pool, at.FULL
        work: Rows = np.empty((width + 1, WORK_COLUMNS), dtype=np.int64)
        limits = schedule.rounded.K, schedule.rounded.problem.r, schedule.outliers, schedule.cap
        most_penalty = bound.allowed if bound.price else schedule.outliers
        rules = np.array([*limits, bound.price, most_penalty, schedule.most_room], dtype=np.int64)
        while status not in (at.YES, at.NO):
            rows = int(cursor[at.ROWS])
            top = int(cursor[at.TOP])
            budget.check(cursor[at.NODE] / len(schedule.nodes))
            budget.hold(rows + top // STEPS_A_STATE)
            if status == at.FULL:
                if rows == len(self.states):
                    self._make_room(remember)
                pool = with_room(pool, top, top + (top - schedule.top) // 8 + 8 * schedule.widest)
            arrays = schedule.nodes, self.tally, self.states, pool, bound.fronts, work, rules, cursor
            status = fill_table(*arrays, schedule.widest, jit.quota())
        self.feasible = status == at.YES
        self.thinned = bool(cursor[at.THINNED])

    @property
    def kept(self) -> int:
        """How many states were kept in all."""
        return int(self.cursor[at.ROWS]) + self._forgotten

    @property
    def last_vertex(self) -> int:
        """The vertex at which a NO ended."""
        return int(self.schedule.nodes[self.cursor[at.NODE], layout.VERTEX])

    def decision(self) -> Decision:
        """The table's answer."""
        if self.feasible:
            return Decision(self.opened(), self.kept)
        return Decision(None, self.kept, self.last_vertex)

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
        return self.lineage(root, min(self.rows(root), key=lambda row: int(self.states[row, at.IGNORED])))

    def opened(self, lineage: Ints | None = None) -> tuple[int, ...]:
        """The candidates that a lineage opens; by default, the answer's."""
        chosen = self.answer() if lineage is None else lineage
        nodes = self.schedule.nodes
        offered = np.flatnonzero((nodes[:, layout.KIND] == layout.FACILITY) & (chosen >= 0))
        taken = offered[self.states[chosen[offered], at.FROM_LEFT] == 1]
        return tuple(nodes[taken, layout.VERTEX].tolist())

    def _make_room(self, remember: bool) -> None:
        nodes = self.schedule.nodes
        rows = len(self.states)
        if rows > FORGET_FROM and not remember:
            workspaces = np.zeros(len(nodes), dtype=np.int64), np.zeros(rows, dtype=np.int64)
            drop_childless(nodes, self.tally, self.states, self.cursor, *workspaces)
        left = int(self.cursor[at.ROWS])
        self._forgotten += rows - left
        if 2 * left > rows:
            self.states = with_room(self.states, left, rows + 1)
