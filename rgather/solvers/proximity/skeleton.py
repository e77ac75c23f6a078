"""The vertices that need a table, with the rest of the tree folded into them, as arrays for the kernels."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rgather.model.problem import Problem
from rgather.model.rooted import rooted_form
from rgather.solvers.jit import Floats, Ints, Rows
from rgather.solvers.proximity.kernels.distances import DIGIT_BITS, spread
from rgather.solvers.proximity.kernels.entries import UNLIMITED


class Skeleton:
    """A branch with fewer than r users cannot fill a facility by itself, nor can one without a candidate.

    So all of it goes wherever its `hub` goes, the nearest vertex above that is kept, even if that facility is
    in the branch. `users` counts a hub's own users and those folded into it. `travel` and `longest` are the
    sum and the longest of their trips to the hub, or to a candidate folded into it, in whole units.

    With `plain`, or with outliers, nothing is folded and no facility is sure of the users on the way to it.
    """

    def __init__(self, problem: Problem, plain: bool = False) -> None:
        self.problem = problem
        self.tree = (tree := rooted_form(problem.tree))
        self.plain = plain or problem.outliers > 0
        self.length = tree.real(tree.length)
        self.diameter = 2 * int(tree.depth.max())
        numbers = np.arange(len(tree))
        ends = np.arange(len(tree)) + tree.size

        def below(values: NDArray[Any]) -> Ints:
            before = np.concatenate(([0], np.cumsum(values)))
            return np.asarray(before[ends] - before[:-1])

        users = below(tree.users)
        kept = (users >= problem.r) & (below(problem.candidates) > 0) | (below(problem.forced) > 0)
        kept |= self.plain
        self._fold(np.flatnonzero(~kept).tolist(), users.tolist())
        self.kept: list[int] = np.flatnonzero(kept).tolist()
        self.to_hub = tree.real(tree.depth - tree.depth[self.hub])
        self.to_candidate = self.spread(np.where(problem.candidates, 0.0, math.inf), both_ways=False)
        self.fees = np.array([vertex.open_cost for vertex in tree.vertices], dtype=np.float64)

        rank = np.empty(len(tree), dtype=np.int64)
        rank[sorted(range(len(tree)), key=tree.ids.__getitem__)] = numbers
        by_depth = rank.argsort()
        order = by_depth[tree.depth[by_depth].argsort(kind="stable")].argsort()
        room = np.where(problem.most_load < problem.tree.users, problem.most_load, UNLIMITED)
        columns = tree.parent, ends, self.users * (not self.plain), self.hub, room, order
        self.rows: Rows = np.vstack((np.column_stack(columns), (0, 0, 0, 0, UNLIMITED, 0)))
        self._depths = self._digits(rank, tree.depth.astype(self.longest_units.dtype))
        self.steps = self._steps()

    def _steps(self) -> Rows:
        """Rows of (v, child) from the leaves up. The largest child goes first, so few tables wait."""
        tree = self.tree
        inner = np.array(self.kept[1:], dtype=np.int64)
        inner = inner[np.argsort(-tree.size[inner], kind="stable")]
        waiting: dict[int, list[tuple[int, int]]] = {}
        for step in zip(tree.parent[inner].tolist(), inner.tolist(), strict=True):
            waiting.setdefault(step[0], []).append(step)
        steps = []
        pending = waiting.get(0, [(0, -1)])
        while pending:
            steps.append(step := pending.pop())
            if (child := step[1]) >= 0:
                pending += waiting.get(child) or [(child, -1)]
        return np.array(steps[::-1], dtype=np.int64)

    def _fold(self, folded: list[int], below: list[int]) -> None:
        tree = self.tree
        nobody = -2 * self.diameter - 1
        parents = tree.parent.tolist()
        lengths = tree.length.tolist()
        users = tree.users.tolist()
        hub = list(range(len(tree)))
        travel = [0] * len(tree)
        # The longest trip from below, the longest by another branch, and the longest from above.
        down = [0 if count else nobody for count in users]
        second = [nobody] * len(tree)
        up = [nobody] * len(tree)
        for v in reversed(folded):
            parent = parents[v]
            trip = down[v] + lengths[v]
            users[parent] += below[v]
            travel[parent] += travel[v] + below[v] * lengths[v]
            if trip > down[parent]:
                down[parent], trip = trip, down[parent]
            if trip > second[parent]:
                second[parent] = trip
        for v in folded:
            parent, length = parents[v], lengths[v]
            hub[v], users[v] = hub[parent], 0
            travel[v] = travel[parent] + length * (users[hub[v]] - 2 * below[v])
            beside = second[parent] if down[parent] == down[v] + length else down[parent]
            up[v] = length + (beside if beside > up[parent] else up[parent])
        self.hub = np.array(hub, dtype=np.int64)
        self.users = np.array(users, dtype=np.int64)
        self.travel = np.array([units / tree.scale for units in travel])
        exact = np.int64 if self.diameter.bit_length() < DIGIT_BITS else object
        self.longest_units = np.maximum(np.maximum(np.array(down, exact), np.array(up, exact)), 0)
        self.longest = tree.real(self.longest_units)

    def exact(self, radius: int) -> Rows:
        """The rows for `is_before`. Row n + v is before the facilities that v's users cannot reach."""
        tree = self.tree
        limits = radius - self.longest_units - tree.depth
        return np.vstack((self._depths, self._digits(np.full(len(tree), len(tree)), limits)))

    def _digits(self, rank: Ints, values: NDArray[Any]) -> Rows:
        """The values in full digits, so that the first one decides most comparisons."""
        digits = []
        bits = self.diameter.bit_length()
        values = values << (DIGIT_BITS - 1 - bits % DIGIT_BITS)
        for _ in range(bits // DIGIT_BITS):
            digits.append(values & (2**DIGIT_BITS - 1))
            values = values >> DIGIT_BITS
        return np.column_stack((rank, values, *digits[::-1])).astype(np.int64)

    def spread(self, values: Floats, both_ways: bool = True) -> Floats:
        """For each vertex, the least of another's value plus the distance to it."""
        spread(values := values.copy(), self.tree.parent, self.length, int(both_ways))
        return values

    def farthest_facility(self, radius: int) -> Floats:
        """How far each vertex can be from its nearest open facility if no trip is longer than this."""
        tree = self.tree
        length = radius / self.tree.scale
        if self.problem.outliers:
            limit = length + self.around(self.problem.outliers + 1)
        else:
            # A hub's users come through it, unless their facility is folded into it.
            limit = np.where(self.users > 0, length - self.longest, math.inf)
            home = np.flatnonzero(self.problem.candidates & (self.longest_units <= radius))
            np.maximum.at(limit, self.hub[home], self.to_hub[home])
            limit = np.minimum(limit, np.where(tree.users > 0, length, math.inf))
        limit = np.clip(limit, 0, self.diameter / tree.scale)
        return self.spread(limit + 1e-9 * length) * (1 + 1e-9)

    def around(self, wanted: int) -> Floats:
        """For each vertex, a distance within which there are this many users, though not the least one."""
        parents = self.tree.parent.tolist()
        lengths = self.length.tolist()
        users = self.tree.users.tolist()
        farthest = [0.0] * len(users)
        around = np.full(len(users), math.inf)
        for v in reversed(range(len(users))):
            if users[v] >= wanted:
                around[v] = farthest[v]
            elif v and users[v]:
                users[parents[v]] += users[v]
                farthest[parents[v]] = max(farthest[parents[v]], farthest[v] + lengths[v])
        return self.spread(around)
