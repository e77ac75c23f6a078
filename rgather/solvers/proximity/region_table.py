"""One pass of the proximity recurrence, from the leaves to the root."""

import math
import sys
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rgather.solvers.budget import Budget
from rgather.solvers.jit import Floats, Rows, quota
from rgather.solvers.proximity.kernels import entries as kernel
from rgather.solvers.proximity.kernels.climbing import climb
from rgather.solvers.proximity.kernels.distances import ROOM, SURE, candidates_in_reach
from rgather.solvers.proximity.skeleton import Skeleton

# What one step of the walk costs in Python, counted in entries.
_STEP_WORK = 300


class OutOfWork(Exception):
    """A pass has done all the work that it was allowed."""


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

    @classmethod
    def room_for(cls, count: int) -> "Entries":
        """Space to write this many."""
        return cls(np.empty((count, 4), dtype=np.int64), np.empty(count))

    def first(self, count: int) -> "Entries":
        """A view of the first ones."""
        return Entries(self.rows[:count], self.costs[:count])


class Table:
    """G[v][f][t]: the least cost below v when f is its nearest open facility and t users there go to f.

    Given a `reach` for each vertex, one virtual facility takes the place of all beyond it. That flatters
    them, so the pass gives a lower bound. Two vertices' reaches may differ by at most their distance.
    """

    def __init__(self, skeleton: Skeleton, aim: Aim, budget: Budget, reach: Floats | None = None) -> None:
        self._skeleton, self._budget, self._aim = skeleton, budget, aim
        problem, size = skeleton.problem, len(skeleton.tree)
        self._r, self._virtual, self._ceiling = problem.r, size, min(aim.ceiling, sys.float_info.max)
        self._most_load = int(skeleton.rows[:size, ROOM].max())
        radius = skeleton.diameter if aim.radius is None else min(aim.radius, skeleton.diameter)
        self._exact, farthest = skeleton.exact(radius), skeleton.farthest_facility(radius)
        self._reach = farthest if reach is None else np.minimum(farthest, reach)
        relaxed = (self._reach < farthest) & ~problem.forced
        self.is_relaxed = bool(relaxed[skeleton.kept].any())
        self._spare = problem.outliers if aim.is_sum and aim.travel else 0
        self._set_costs(radius, relaxed)

        candidates = int(problem.candidates.sum())
        self._way, self._away = np.full((size + 1, 3), -1, dtype=np.int64), np.zeros(size + 1)
        self._near, self._finished = np.empty(candidates, np.int64), np.empty(2 * candidates + 2, np.int64)
        self._steps: Rows = np.empty((2 * candidates, 4), dtype=np.int64)
        self._own, self._climbed, self._joined = (Entries.room_for(candidates + 1) for _ in range(3))
        self._unions: Rows = np.empty((size, 2), dtype=np.int64)
        self._recent, self._state = np.zeros(4096, dtype=np.int64), np.zeros(5, dtype=np.int64)
        self._way[size, SURE], self._held, self._work = 0, 0, 0
        self.recorded: dict[int, Entries] = {}

    def _set_costs(self, radius: int, relaxed: NDArray[np.bool_]) -> None:
        """A hub's users pay base + slope x distance, or else `at_home` or `beyond`."""
        skeleton, aim = self._skeleton, self._aim
        if aim.is_sum:
            base, slope = skeleton.travel * aim.travel, skeleton.users * float(aim.travel)
            at_home = base + skeleton.fees * aim.fees + aim.site
        else:
            base, slope = skeleton.longest, (skeleton.users > 0) * 1.0
            at_home = base
        usable = skeleton.problem.candidates & (skeleton.longest_units <= radius)
        self._at_home = np.where(usable, at_home, math.inf)
        beyond = np.full(len(base), math.inf)
        beyond[relaxed] = base[relaxed] + slope[relaxed] * np.minimum(self._reach[relaxed], aim.outlier)
        far = relaxed[skeleton.hub] & (skeleton.to_hub * (1 + 1e-12) > self._reach[skeleton.hub])
        np.minimum.at(beyond, skeleton.hub[far], self._at_home[far])
        columns = skeleton.users, base, slope, beyond, self._reach, skeleton.problem.forced
        rows = zip(*(column[skeleton.kept].tolist() for column in columns), strict=True)
        self._hubs = dict(zip(skeleton.kept, rows, strict=True))

    @property
    def work(self) -> int:
        """How much has been done, counted in entries. It is the same on every machine."""
        return self._work + int(self._state[kernel.WORK])

    def fill(self, record: Collection[int] = (), work: float = math.inf) -> tuple[float, list[int]] | None:
        """The least cost and its open facilities, or None if the limits leave no solution."""
        children, done = self._skeleton.children, 0
        stack = [(0, iter(children[0]))]
        joined: dict[int, Entries] = {}
        while True:
            v, pending = stack[-1]
            if (child := next(pending, None)) is not None:
                stack.append((child, iter(children[child])))
                continue
            stack.pop()
            if v not in joined:
                joined[v] = self._keep(self._own_entries(v, self._look_around(v)))
            if not len((entries := joined.pop(v)).costs):
                return None
            if v in record:
                self.recorded[v] = self._keep(entries)
            if not stack:
                return self._answer(entries)
            parent = stack[-1][0]
            near = self._look_around(parent)
            so_far = joined.get(parent) or self._keep(self._own_entries(parent, near), copy=False)
            if not len(so_far.costs):
                return None
            joined[parent] = self._keep(self._join(parent, so_far, self._climb(v, entries, so_far)))
            self._held -= len(entries.costs) + len(so_far.costs)
            if self.work > work:
                raise OutOfWork
            self._budget.check(None if (done := done + 1) % 32 else done / len(children))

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

    def _keep(self, entries: Entries, copy: bool = True) -> Entries:
        self._held += len(entries.costs)
        self._work += len(entries.costs)
        self._budget.hold(self._held + len(self._unions) // 4)
        return Entries(entries.rows.copy(), entries.costs.copy()) if copy else entries

    def _look_around(self, v: int) -> int:
        """Find the facilities that v may go to, and return their number. A forced site goes to itself."""
        skeleton, (*_, reach, forced) = self._skeleton, self._hubs[v]
        if forced:
            self._near[0], self._way[v], self._away[v] = v, (0, v, v), 0.0
            return 1
        count, visits = candidates_in_reach(
            v, reach, self._most_load, skeleton.rows, skeleton.length, skeleton.to_candidate,
            self._way, self._away, self._near,
        )  # fmt: skip
        self._work += _STEP_WORK + visits // 4
        return count

    def _own_entries(self, v: int, near: int) -> Entries:
        (users, base, slope, beyond, *_), aim = self._hubs[v], self._aim
        if (most := near * (min(users, self._spare) + 1) + 1) > len(self._own.costs):
            self._budget.hold(self._held + most)
            self._own = Entries.room_for(most)
        own = self._own
        count = kernel.own_entries(
            v, users, base, slope, self._near[:near], self._skeleton.rows, self._exact, self._way, self._away,
            self._at_home, self._r, aim.floor, self._ceiling, aim.outlier, self._spare, *own,
        )  # fmt: skip
        if beyond <= self._ceiling:
            own.rows[count], own.costs[count] = (self._virtual, self._r, 0, 0), beyond
            count += 1
        return own.first(count)

    def _climb(self, child: int, entries: Entries, wanted: Entries) -> Entries:
        if (most := len(entries.costs) + 2 * len(wanted.costs)) > len(self._climbed.costs):
            self._climbed = Entries.room_for(2 * most)
        margin = self._reach[child] - self._skeleton.length[child]
        count = climb(
            child, float(margin), *entries, wanted.rows, self._skeleton.rows, self._exact, self._way,
            self._away, self._r, self._finished, self._steps, *self._climbed,
        )  # fmt: skip
        return self._climbed.first(count)

    def _join(self, v: int, left: Entries, right: Entries) -> Entries:
        aim, state = self._aim, self._state
        state[: kernel.UNIONS] = 0
        while len(right.costs):
            status = kernel.join(
                v, *left, *right, self._skeleton.rows, self._way, self._r, int(aim.is_sum), self._ceiling,
                aim.outlier, *self._joined, self._unions, self._recent, state, quota(),
            )  # fmt: skip
            if status == kernel.DONE:
                break
            self._budget.check()
            if status == kernel.NO_ROOM_FOR_UNIONS:
                self._budget.hold(self._held + len(self._unions) // 2)
                self._unions = np.concatenate((self._unions, self._unions))
            elif status == kernel.NO_ROOM_FOR_ROWS:
                self._budget.hold(self._held + 2 * len(self._joined.costs))
                rows, costs = self._joined
                self._joined = Entries(np.concatenate((rows, rows)), np.concatenate((costs, costs)))
        return self._joined.first(state[kernel.WRITTEN])
