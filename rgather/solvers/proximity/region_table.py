"""One pass of the proximity recurrence, from the leaves to the root."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rgather.model.problem import Problem
from rgather.solvers.budget import Budget
from rgather.solvers.folded import Folded
from rgather.solvers.proximity.entries import (
    Entries,
    Numbers,
    OpenSets,
    cheapest_between,
    merged,
    pairs_of_rows,
    undominated,
)


class Limits(NamedTuple):
    """What a pass leaves out: costs above `ceiling`, and facilities more than `reach[v]` units from v.

    Costs below `floor` count as equal. With `relaxed` the reach must be the same everywhere, and a virtual
    facility takes the place of all beyond it. It flatters them, so the pass gives a lower bound.
    """

    reach: Sequence[int]
    floor: float
    ceiling: float
    relaxed: bool = False


class Table:
    """G[v][f][t]: the least cost below v when f is its nearest open facility and t users there go to f.

    The pass walks the tree depth first and carries a key for each candidate: its distance from the current
    vertex, with its rank by id as a last digit. Keys are whole numbers that compare as the tie rule does.
    What a step adds to all keys alike is kept apart, so a step only touches the candidates below it.
    """

    def __init__(
        self, problem: Problem, folded: Folded, budget: Budget, limits: Limits | None = None
    ) -> None:
        self._r, self._is_sum = problem.r, problem.is_sum
        self._folded, self._budget, self._limits = folded, budget, limits
        self._combine = np.add if problem.is_sum else np.maximum
        tree = folded.tree
        self.candidates = np.flatnonzero(tree.facility)
        self._count = count = len(self.candidates)
        first = self.candidates.searchsorted(np.arange(len(tree) + 1))
        # The candidates in v's subtree have the places from start[v] up to end[v].
        self._start, self._end = first.tolist(), first[np.arange(len(tree)) + tree.size].tolist()
        ids = [tree.ids[v] for v in self.candidates.tolist()]
        rank = np.argsort(sorted(range(count), key=ids.__getitem__))
        exact = np.int64 if 8 * (int(tree.depth.max()) + 1) * count < 2**63 else object
        self._key: NDArray[Any] = tree.depth[self.candidates].astype(exact) * count + rank.astype(exact)
        self._everyone = np.arange(count)
        self._relaxed = bool(limits and limits.relaxed)
        self._ahead = self._users_ahead_of_root()
        self._key_shift = self._ahead_shift = 0
        self._open_sets = OpenSets(count)
        self.recorded: dict[int, Entries] = {}

    def fill(self, record: Collection[int] = ()) -> tuple[float, list[int]] | None:
        """The least cost and its open facilities, or None if the limits leave no solution."""
        folded, finished, held = self._folded, 0, 0
        stack = [(0, iter(folded.children[0]))]
        joined: dict[int, Entries] = {}
        while True:
            v, children = stack[-1]
            if (child := next(children, None)) is not None:
                self._move(v, child, 1)
                stack.append((child, iter(folded.children[child])))
                self._budget.check()
                continue
            stack.pop()
            held -= len(joined[v].cost) if v in joined else 0
            entries = self._add_vertex(v, joined.pop(v, None))
            if v in record:
                self.recorded[v] = merged([entries])
                held += len(entries.cost)
            if not stack:
                return self._answer(entries)
            parent = stack[-1][0]
            entries = self._climb(parent, v, entries)
            if parent in joined:
                held -= len(joined[parent].cost)
                entries = self._join(joined[parent], entries)
            if not len(entries.cost):
                return None
            joined[parent], finished, held = entries, finished + 1, held + len(entries.cost)
            self._budget.hold(held + 2 * len(entries.cost) + self._open_sets.count // 4)
            self._budget.check(None if finished % 32 else finished / len(folded.kept))

    def opened(self, open_set: int) -> list[int]:
        """The numbers of the facilities that an entry opens in its part."""
        return [int(self.candidates[place]) for place in self._open_sets.places(open_set)]

    def _answer(self, entries: Entries) -> tuple[float, list[int]] | None:
        complete = entries.pick(entries.need == 0)
        if not len(complete.cost):
            return None
        best = complete.cost.argmin()
        return float(complete.cost[best]), self.opened(int(complete.open_set[best]))

    def _users_ahead_of_root(self) -> Numbers:
        """The users on the way to each candidate, who go to it if the current vertex does."""
        passed = self._folded.users.copy()
        passed[0] = 0
        for v in self._folded.kept:
            for child in self._folded.children[v]:
                passed[child] += passed[v]
        return np.append(np.array(passed)[self.candidates], 0)

    def _move(self, parent: int, child: int, down: int) -> None:
        """Walk down an edge (1) or back up it (-1)."""
        folded, start, end = self._folded, self._start[child], self._end[child]
        step = down * folded.length[child] * self._count
        self._key_shift += step
        self._key[start:end] -= 2 * step
        if self._limits:
            self._ahead_shift += down * folded.users[parent]
            self._ahead[start:end] -= down * (folded.users[parent] + folded.users[child])

    def _in_reach(self, v: int) -> NDArray[np.bool_]:
        assert self._limits
        return np.asarray(self._key < (self._limits.reach[v] + 1) * self._count - self._key_shift)

    def _add_vertex(self, v: int, entries: Entries | None) -> Entries:
        """Add v's users and its candidate to the join of its children."""
        folded, users = self._folded, self._folded.users[v]
        facility, need, cost, open_set = entries or self._empty_part(v)
        if users:
            distance = self._distances(v, facility)
            if self._is_sum:
                cost = cost + (distance * users + folded.travel[v] / folded.tree.scale)
            else:
                cost = np.maximum(cost, distance + folded.farthest[v] / folded.tree.scale)
            need = np.maximum(need - users, 0)
        if folded.candidate[v]:
            own = slice(*facility.searchsorted((self._start[v], self._start[v] + 1)).tolist())
            single = np.full(own.stop - own.start, self._start[v] + 1)
            open_set[own] = self._open_sets.unite(open_set[own], single) if entries else single
            if self._is_sum:
                cost[own] += folded.tree.vertices[v].open_cost
        entries = Entries(facility, need, cost, open_set)
        return entries.pick(cost <= self._limits.ceiling) if self._limits else entries

    def _empty_part(self, v: int) -> Entries:
        facility, floor = self._everyone, 0.0
        if self._limits:
            facility, floor = (np.append(self._in_reach(v), self._relaxed).nonzero()[0], self._limits.floor)
        need, cost = (facility < self._count) * self._r, np.full(len(facility), floor)
        return Entries(facility, need, cost, np.zeros(len(facility), dtype=np.int64))

    def _distances(self, v: int, facility: Numbers) -> NDArray[np.float64]:
        if self._key.dtype != object:
            return self._distances_to(v, facility)
        # Arithmetic on big integers is slow, so it is done once for each facility.
        starts = np.diff(facility, prepend=-1) != 0
        return np.asarray(self._distances_to(v, facility[starts])[starts.cumsum() - 1])

    def _distances_to(self, v: int, facility: Numbers) -> NDArray[np.float64]:
        units = (self._key.take(facility, mode="clip") + self._key_shift) // self._count
        if self._limits and len(facility) and facility[-1] == self._count:
            units[facility == self._count] = self._limits.reach[v]
        return self._folded.tree.real(units)

    def _climb(self, parent: int, child: int, entries: Entries) -> Entries:
        """Move to the parent. The child goes to the same f, or is finished by a facility h of its own."""
        if self._limits:
            return self._climb_within_limits(parent, child, entries)
        self._move(parent, child, -1)
        cuts = self._cuts(child, entries, self._everyone)
        return merged([entries, *cuts]) if cuts else entries

    def _cuts(self, child: int, entries: Entries, facility: Numbers) -> list[Entries]:
        """For each f outside, the cheapest finished h that the child prefers to f and the parent does not."""
        start, end = self._start[child], self._end[child]
        first, last = entries.facility.searchsorted((start, end)).tolist()
        finished = (entries.need[first:last] == 0).nonzero()[0] + first
        if not len(finished):
            return []
        facility = facility[(facility < start) | (facility >= end)]
        # Seen from the child, h is one edge nearer than from here, and f is one edge farther.
        width = 2 * self._folded.length[child] * self._count
        keys = self._key[entries.facility[finished]]
        found, rows = cheapest_between(keys, entries.cost[finished], self._key[facility] + width, width)
        if not len(found):
            return []
        rows = finished[rows]
        return [
            Entries(facility[found], np.full(len(rows), self._r), entries.cost[rows], entries.open_set[rows])
        ]

    def _climb_within_limits(self, parent: int, child: int, entries: Entries) -> Entries:
        r, folded, virtual = self._r, self._folded, self._count
        start, end = self._start[child], self._end[child]
        # A facility outside is sure of the users on the way to it, so it gains nothing from the last few.
        sure = np.minimum(self._ahead[entries.facility] + self._ahead_shift, r)
        sure[entries.facility == virtual] = 0
        sure[slice(*entries.facility.searchsorted((start, end)).tolist())] = 0
        entries = entries._replace(need=np.maximum(entries.need, sure))
        entries = entries.pick(entries.need <= folded.below[0] - folded.below[child])
        self._move(parent, child, -1)
        in_reach = self._in_reach(parent)
        near = in_reach.nonzero()[0]
        stays = np.append(in_reach, False)[entries.facility]
        parts = [entries.pick(stays), *self._cuts(child, entries, near)]
        if self._limits and self._relaxed and len(lost := (~stays).nonzero()[0]):
            parts.append(self._repeat(entries, lost[entries.cost[lost].argmin()], np.array([virtual]), 0))
            if entries.facility[-1] == virtual:
                edge = (self._limits.reach[child] + 1 - folded.length[child]) * self._count - self._key_shift
                entering = near[((near < start) | (near >= end)) & (self._key[near] >= edge)]
                parts.append(self._repeat(entries, -1, entering, max(0, r - folded.below[child])))
        return merged(parts)

    @staticmethod
    def _repeat(entries: Entries, row: int | np.int64, facility: Numbers, need: int) -> Entries:
        """One row's cost and open set, offered to these facilities."""
        count = len(facility)
        cost, open_set = np.full(count, entries.cost[row]), np.full(count, entries.open_set[row])
        return Entries(facility, np.full(count, need), cost, open_set)

    def _join(self, left: Entries, right: Entries) -> Entries:
        """Two parts at one vertex that go to the same f: counts add, and costs combine."""
        if left.facility is right.facility:
            need, cost = np.maximum(left.need + right.need - self._r, 0), self._combine(left.cost, right.cost)
            return Entries(left.facility, need, cost, self._open_sets.unite(left.open_set, right.open_set))
        parts: list[Entries] = []
        for rows, others in pairs_of_rows(left.facility, right.facility):
            facility = left.facility[rows]
            need = np.maximum(left.need[rows] + right.need[others] - self._r, 0)
            cost = self._combine(left.cost[rows], right.cost[others])
            best = undominated(facility, need, cost)
            open_set = self._open_sets.unite(left.open_set[rows[best]], right.open_set[others[best]])
            parts.append(Entries(facility[best], need[best], cost[best], open_set))
            self._budget.hold(2 * sum(len(part.cost) for part in parts) + self._open_sets.count // 4)
            self._budget.check()
        return parts[0] if len(parts) == 1 else merged(parts)
