"""One pass of the proximity recurrence, from the leaves to the root."""

import math
import sys
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rgather.solvers.budget import Budget, OutOfWork
from rgather.solvers.jit import Floats, Rows, quota
from rgather.solvers.proximity.kernels import entries as kernel
from rgather.solvers.proximity.kernels.distances import ROOM, SURE
from rgather.solvers.proximity.kernels.filling import take_steps
from rgather.solvers.proximity.skeleton import Skeleton


class Aim(NamedTuple):
    """What a pass minimises: the longest trip, or with `is_sum` a total.

    The total counts `travel` and opening costs (`fees`) if told to, and a price for each open `site` and each
    `outlier`. No trip may be longer than `radius` units, and no cost above `ceiling`. Costs below `floor`
    count as equal.
    """

    is_sum: bool
    travel: bool = True
    fees: bool = True
    site: float = 0.0
    outlier: float = math.inf
    radius: int | None = None
    floor: float = 0.0
    ceiling: float = math.inf


class Entries(NamedTuple):
    """Rows of (facility, count, open set), and their costs. See `kernels.entries`."""

    rows: Rows
    costs: Floats


class Table:
    """G[v][f][t]: the least cost below v when f is its nearest open facility and t users there go to f.

    Given a `reach` for each vertex, one virtual facility takes the place of all beyond it. That flatters
    them, so the pass gives a lower bound. Two vertices' reaches may differ by at most their distance.
    """

    def __init__(self, skeleton: Skeleton, aim: Aim, budget: Budget, reach: Floats | None = None) -> None:
        self._skeleton, self._budget, self._aim = skeleton, budget, aim
        problem = skeleton.problem
        size = len(skeleton.tree)
        self._r = problem.r
        self._virtual = size
        self._ceiling = min(aim.ceiling, sys.float_info.max)
        radius = skeleton.diameter if aim.radius is None else min(aim.radius, skeleton.diameter)
        self._exact = skeleton.exact(radius)
        farthest = skeleton.farthest_facility(radius)
        self._reach = farthest if reach is None else np.minimum(farthest, reach)
        relaxed = (self._reach < farthest) & ~problem.forced
        self.is_relaxed = bool(relaxed[skeleton.kept].any())
        self._prices = self._hub_costs(radius, relaxed)
        self._unions: Rows = np.empty((size, 2), dtype=np.int64)
        self._state = np.zeros(kernel.HELD + 1, dtype=np.int64)
        self.recorded: dict[int, Entries] = {}

    def _hub_costs(self, radius: int, relaxed: NDArray[np.bool_]) -> tuple[Floats, Floats, Floats, Floats]:
        """A hub's users pay base + slope x distance, or else `at_home` or `beyond`."""
        skeleton, aim = self._skeleton, self._aim
        if aim.is_sum:
            base = skeleton.travel * aim.travel
            slope = skeleton.users * float(aim.travel)
            at_home = base + skeleton.fees * aim.fees + aim.site
        else:
            base = skeleton.longest
            slope = (skeleton.users > 0) * 1.0
            at_home = base
        usable = skeleton.problem.candidates & (skeleton.longest_units <= radius)
        at_home = np.where(usable, at_home, math.inf)
        beyond = np.full(len(base), math.inf)
        beyond[relaxed] = base[relaxed] + slope[relaxed] * np.minimum(self._reach[relaxed], aim.outlier)
        far = relaxed[skeleton.hub] & (skeleton.to_hub * (1 + 1e-12) > self._reach[skeleton.hub])
        np.minimum.at(beyond, skeleton.hub[far], at_home[far])
        return base, slope.astype(np.float64), at_home, beyond

    @property
    def work(self) -> int:
        """How much has been done, counted in entries. It is the same on every machine."""
        return int(self._state[kernel.WORK])

    def fill(self, record: Collection[int] = (), work: float = math.inf) -> tuple[float, list[int]] | None:
        """The least cost and its open facilities, or None if the limits leave no solution."""
        skeleton, state, budget, aim = self._skeleton, self._state, self._budget, self._aim
        problem = skeleton.problem
        steps = skeleton.steps
        size = len(skeleton.tree)
        sites = int(problem.candidates.sum())
        starts = np.full(size, -1)
        forced = problem.forced.astype(np.int64)
        most_load = int(skeleton.rows[:size, ROOM].max())
        spare = problem.outliers if aim.is_sum and aim.travel else 0
        way = np.full((size + 1, 3), -1, dtype=np.int64)
        away = np.zeros(size + 1)
        way[size, SURE] = 0
        near = np.empty(sites, np.int64)
        finished = np.empty(2 * sites + 2, np.int64)
        windows = np.empty((2 * sites, 4), np.int64)
        recent = np.zeros(4096, np.int64)
        rows = np.empty((sites + 1, 4), np.int64)
        costs = np.empty(sites + 1)
        copied = 0
        last_steps = (
            {v: step for step, v in enumerate(steps[:, 0].tolist(), 1) if v in record} if record else {}
        )
        for v, last in sorted((last_steps | {0: len(steps)}).items(), key=lambda item: item[1]):
            while state[kernel.STEP] < last:
                budget.hold(copied + len(rows) // 2 + len(self._unions) // 4)
                budget.check(state[kernel.STEP] / len(steps))
                status = take_steps(
                    last, quota(), steps, starts, state, rows, costs, self._unions,
                    skeleton.rows, self._exact, skeleton.length, skeleton.to_candidate,
                    skeleton.users, forced, self._reach, *self._prices,
                    self._r, most_load, spare, int(aim.is_sum), aim.floor, self._ceiling, aim.outlier,
                    way, away, near, finished, windows, recent,
                )  # fmt: skip
                if self.work > work:
                    raise OutOfWork
                if status == kernel.EMPTY:
                    return None
                if status == kernel.NO_ROOM_FOR_UNIONS:
                    self._unions = np.concatenate((self._unions, self._unions))
                elif status == kernel.NO_ROOM_FOR_ROWS:
                    rows = np.concatenate((rows, rows))
                    costs = np.concatenate((costs, costs))
            top = slice(starts[v], state[kernel.HELD])
            table = Entries(rows[top].copy(), costs[top].copy())
            copied += len(table.costs)
            if v in record:
                self.recorded[v] = table
        return self._answer(table)

    def opened(self, open_set: int) -> list[int]:
        """The numbers of the facilities that an entry opens in its part."""
        facilities, pending = [], [open_set]
        while pending:
            if (open_set := pending.pop()) > self._virtual:
                pending += self._unions[open_set - self._virtual - 1].tolist()
            elif open_set:
                facilities.append(open_set - 1)
        return sorted(facilities)

    def _answer(self, entries: Entries) -> tuple[float, list[int]] | None:
        counts = entries.rows[:, kernel.COUNT]
        costs = np.where((counts >= self._r) | (counts == kernel.ANY), entries.costs, math.inf)
        if costs[best := costs.argmin()] == math.inf:
            return None
        return float(costs[best]), self.opened(int(entries.rows[best, kernel.OPEN]))
