"""The paper's table, in its balance-profile form: does the rounded tree have a solution within K?"""

import math
from dataclasses import replace

import numpy as np

from rgather.solvers import jit
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Ints, Rows
from rgather.solvers.min_max.fast.cap_bound import CapBound, bound_cap
from rgather.solvers.min_max.fast.kernels import nodes as layout
from rgather.solvers.min_max.fast.kernels import states as kernel
from rgather.solvers.min_max.fast.schedule import STEPS_A_STATE, Schedule, make_schedule, with_room
from rgather.solvers.min_max.rounding import Decision, Rounded

FIRST_WIDTH = 32


class TooWide(Exception):
    """The answer needs more states at one node than the caller would allow."""


def decide(rounded: Rounded, budget: Budget, width: float = math.inf) -> Decision:
    """Answer exactly, or raise `TooWide` if that takes more than `width` states at one node."""
    table = settle(make_schedule(rounded, budget), budget, width)
    return Decision(table.opened() if table.feasible else None, table.kept)


def settle(schedule: Schedule, budget: Budget, most_width: float = math.inf) -> "Table":
    """Fill the table, narrowly at first, and more widely until it says YES or has dropped nothing."""
    bound = bound_cap(schedule, budget)
    likely = bound.least + bound.price // 2
    if likely < bound.allowed:
        table = Table(schedule, replace(bound, allowed=likely), FIRST_WIDTH, budget)
        if table.feasible:
            return table
    width = 4 * FIRST_WIDTH if schedule.whole else FIRST_WIDTH
    while width <= most_width:
        table = Table(schedule, bound, width, budget)
        if table.feasible or not table.thinned:
            return table
        if width == FIRST_WIDTH and not schedule.cap:
            # There are only users enough for so many facilities, and as a cap that is known from the start.
            capped = replace(schedule, cap=schedule.rounded.problem.tree.users // schedule.rounded.problem.r)
            implied = bound_cap(capped, budget)
            if implied.allowed - implied.least <= schedule.outliers:
                schedule, bound = capped, implied
        width *= 4
    raise TooWide


class Table:
    """One pass over a schedule, with at most `width` states a node. If it was thinned, only a YES is sure."""

    def __init__(self, schedule: Schedule, bound: CapBound, width: int, budget: Budget) -> None:
        self.schedule = schedule
        self.thinned = False
        self.tally: Rows = np.zeros((len(schedule.nodes), kernel.TALLY_COLUMNS), dtype=np.int64)
        self.states: Rows = np.empty((8 * len(schedule.nodes), kernel.STATE_COLUMNS), dtype=np.int64)
        self.cursor = cursor = np.array([0, 0, 0, schedule.top], dtype=np.int64)
        pool, status = schedule.pool, kernel.FULL
        most_penalty = bound.allowed if bound.price else schedule.outliers
        K, r = schedule.rounded.K, schedule.rounded.problem.r
        rules = K, r, schedule.outliers, schedule.cap, bound.price, most_penalty
        while status not in (kernel.YES, kernel.NO):
            rows, top = int(cursor[kernel.ROWS]), int(cursor[kernel.TOP])
            budget.check(cursor[kernel.NODE] / len(schedule.nodes))
            budget.hold(rows + top // STEPS_A_STATE)
            if status == kernel.FULL:
                self.states = with_room(self.states, rows, rows + 1)
                pool = with_room(pool, top, top + top // 8 + 8 * schedule.widest)
            elif status == kernel.TOO_WIDE:
                self._thin(width // 2)
            status = kernel.fill_table(
                schedule.nodes,
                self.tally,
                self.states,
                pool,
                bound.fronts,
                cursor,
                *rules,
                schedule.widest,
                width,
                jit.quota(),
            )
        self.feasible = status == kernel.YES

    @property
    def kept(self) -> int:
        """How many states were kept in all."""
        return int(self.cursor[kernel.ROWS])

    def rows(self, node: int) -> range:
        """The rows of `states` that belong to a node."""
        return range(self.tally[node, kernel.FIRST], self.tally[node, kernel.LAST])

    def lineage(self, node: int, state: int) -> Ints:
        """For each node, the state there that this one was made from, or -1."""
        chosen = np.full(len(self.schedule.nodes), -1, dtype=np.int64)
        chosen[node] = state
        kernel.trace_back(self.schedule.nodes, self.states, chosen)
        return chosen

    def answer(self) -> Ints:
        """The lineage of the accepted state that leaves out the fewest users."""
        root = len(self.schedule.nodes) - 1
        return self.lineage(root, min(self.rows(root), key=lambda row: int(self.states[row, kernel.IGNORED])))

    def opened(self, lineage: Ints | None = None) -> tuple[int, ...]:
        """The candidates that a lineage opens; by default, the answer's."""
        chosen, nodes = self.answer() if lineage is None else lineage, self.schedule.nodes
        offered = np.flatnonzero((nodes[:, layout.KIND] == layout.FACILITY) & (chosen >= 0))
        taken = offered[self.states[chosen[offered], kernel.FROM_LEFT] == 1]
        return tuple(self.schedule.sites[nodes[taken, layout.VERTEX]].tolist())

    def _thin(self, keep: int) -> None:
        """Keep a spread of states: by turns the cheapest of each cover, and the richest of each penalty."""
        self.thinned = True
        first = self.tally[self.cursor[kernel.NODE], kernel.FIRST]
        rows = self.states[first : self.cursor[kernel.ROWS]]
        cover, opened, area, penalty = rows[:, [kernel.COVER, kernel.OPENED, kernel.AREA, kernel.PENALTY]].T
        band = (penalty - penalty.min()) * (keep // 4) // (np.ptp(penalty) + 1)
        rank = np.minimum(
            _rank_within(cover * (opened.max() + 1) + opened, penalty, -area),
            _rank_within(2 * band + (cover < 0), -area, -cover),
        )
        best = np.sort(np.lexsort((penalty, rank))[:keep])
        self.states[first : first + keep] = rows[best]
        self.cursor[kernel.ROWS] = first + keep


def _rank_within(group: Ints, key: Ints, tie_break: Ints) -> Ints:
    order = np.lexsort((tie_break, key, group))
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order)) - np.searchsorted(group[order], group[order])
    return rank
