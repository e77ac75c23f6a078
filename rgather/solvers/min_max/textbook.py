"""The paper's own table DP[v][P][Q] (section 2.4), corrected, over the states that can be reached.

P[i] counts the users below v, at distance i, who are still free. Q[i] counts the places that facilities below
v owe to users outside at distance i. A free user and a place at the same distance are always paired, since
any other partners of the two could serve each other. So a state is fixed by how many of the tree's users at
each distance it has used up, and that is how it is stored: joining two parts is then an addition.
"""

import math
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from rgather.errors import LimitError
from rgather.solvers.budget import Budget
from rgather.solvers.min_max.rounding import Decision, Rounded
from rgather.solvers.recording import stops_as_limit_error

States = NDArray[np.int64]

# The reach of a whole run, in pairs of states tried: about a second.
MAX_WORK = 120_000_000
# What handling one state, and one vertex, costs in the same measure.
_STATE_WORK, _VERTEX_WORK = 20, 60_000
_PAIRS_AT_ONCE = 500_000
# Counters that share a state with the distances.
_IGNORED, _OPENED = -1, -2

# The probes of one run share its budget, and with it the work allowed, so a refusal always comes soon.
_work_done: WeakKeyDictionary[Budget, int] = WeakKeyDictionary()


class _Layout:
    """Packs a state into one integer, with a spare bit above each count to show that it passed its limit."""

    def __init__(self, most: dict[int, int]) -> None:
        self.most, self.shift = most, {}
        self.bias = self.spare = bits = 0
        for name, limit in most.items():
            width = limit.bit_length()
            self.shift[name] = bits
            self.bias |= (2**width - 1 - limit) << bits
            self.spare |= 2**width << bits
            bits += width + 1
        self.bits = bits

    def count(self, states: States, name: int) -> States:
        return (states >> self.shift[name]) & ((1 << self.most[name].bit_length()) - 1)


@dataclass(frozen=True, eq=False)
class _Part:
    """Distinct states in order, with what they were made from.

    A join has two `sources`. A climb has one, and `origin` names a state of it for each of its own.
    """

    states: States
    sources: tuple["_Part", ...] = ()
    origin: States | None = None
    facility: int | None = None


class _Vertex(NamedTuple):
    """A finished subtree. `inside` counts its users by their distance from its top."""

    part: _Part
    layout: _Layout
    inside: Counter[int]


class _Table:
    def __init__(self, rounded: Rounded, budget: Budget) -> None:
        self._rounded, self._budget, self._tree = rounded, budget, rounded.tree
        self._homes = np.flatnonzero(self._tree.users)
        self._held = 0
        self.finished: dict[int, _Vertex] = {}

    def finish(self, v: int) -> _Vertex:
        """Fill v's table from its children's, or raise `LimitError` if that would pass `MAX_WORK`."""
        self._budget.check(1 - v / len(self._tree))
        self._spend(_VERTEX_WORK + _STATE_WORK * len(self._homes))
        layout, inside = self._layout(v), Counter({0: int(self._tree.users[v])})
        part = self._own_users(v, layout)
        for child in self._tree.children[v]:
            climbed, users = self._climb(child, layout)
            part, inside = self._join(part, climbed, layout), inside + users
        if self._tree.facility[v]:
            part = self._join(part, self._facility(v, layout), layout)
        self.finished[v] = _Vertex(part, layout, +inside)
        return self.finished[v]

    def _spend(self, work: int) -> None:
        total = _work_done.get(self._budget, 0) + work
        if total > MAX_WORK:
            tree = self._rounded.problem.tree
            raise LimitError(
                f"The paper's own table grows too large on this tree ({tree.users:,} users on "
                f"{len(tree.vertices):,} vertices). The method textbook suits about ten users. "
                "Use the method ptas, which gives the same answers from a far smaller table."
            )
        _work_done[self._budget] = total

    def _layout(self, v: int) -> _Layout:
        """One count for each distance from v, up to K, at which the tree has users."""
        tree, depth, problem = self._tree, self._rounded.depth, self._rounded.problem
        distance = depth[self._homes] + depth[v] - 2 * depth[tree.common_ancestor(self._homes, v)]
        near = distance <= self._rounded.K
        most: Counter[int] = Counter()
        for i, users in zip(distance[near].tolist(), tree.users[self._homes[near]].tolist(), strict=True):
            most[i] += users
        most[_IGNORED], most[_OPENED] = min(problem.outliers, problem.tree.users), 0
        if problem.max_open:
            most[_OPENED] = min(problem.max_open, problem.tree.users // problem.r)
        layout = _Layout(most)
        self._spend(0 if layout.bits < 63 else MAX_WORK)
        return layout

    def _own_users(self, v: int, layout: _Layout) -> _Part:
        """Each user on v is free, or is ignored."""
        choices = min(int(self._tree.users[v]), layout.most[_IGNORED]) + 1
        self._spend(_STATE_WORK * choices)
        return _Part(np.arange(choices) * ((1 << layout.shift.get(0, 0)) + (1 << layout.shift[_IGNORED])))

    def _facility(self, v: int, layout: _Layout) -> _Part:
        """The paper's W: the facility stays closed, or takes any r or more users within K."""
        distances = [i for i in layout.most if i >= 0]
        self._spend(_STATE_WORK * math.prod(layout.most[i] + 1 for i in distances))
        states = taken = np.zeros(1, dtype=np.int64)
        for i in distances:
            counts = np.arange(layout.most[i] + 1)
            states = np.add.outer(states, counts << layout.shift[i]).ravel()
            taken = np.add.outer(taken, counts).ravel()
        opened = states[taken >= self._rounded.problem.r] + (
            bool(layout.most[_OPENED]) << layout.shift[_OPENED]
        )
        return _Part(np.sort(np.append(opened, 0)), facility=v)

    def _climb(self, child: int, layout: _Layout) -> tuple[_Part, Counter[int]]:
        """Free users move d farther off and owed places d nearer. Returns the users by distance as well."""
        part, below, inside = self.finished.pop(child)
        d, farthest = int(self._rounded.length[child]), self._rounded.K
        self._spend(_STATE_WORK * len(part.states))
        moved = Counter({i + d: users for i, users in inside.items() if i + d <= farthest})
        states = np.full(len(part.states), sum(users << layout.shift[i] for i, users in moved.items()))
        alive = np.ones(len(states), dtype=np.bool_)
        for i in below.most:
            used = below.count(part.states, i)
            if i < 0:
                states += used << layout.shift[i]
                continue
            free, owed = np.maximum(inside[i] - used, 0), np.maximum(used - inside[i], 0)
            if i + d in moved:
                states -= free << layout.shift[i + d]
            else:
                alive &= free == 0
            # Only users who exist can be owed, and those outside are all at least d away.
            if below.most[i] > inside[i]:
                states += owed << layout.shift[i - d]
        states, first = np.unique(states[alive], return_index=True)
        return _Part(states, (part,), part.states[alive][first]), moved

    def _join(self, left: _Part, right: _Part, layout: _Layout) -> _Part:
        """Every pair of states that together use no more users than there are."""
        self._spend(len(left.states) * len(right.states))
        batches, height = [left.states[:0]], max(1, _PAIRS_AT_ONCE // max(1, len(right.states)))
        for start in range(0, len(left.states), height):
            self._budget.check()
            sums = np.add.outer(left.states[start : start + height] + layout.bias, right.states)
            sums = sums[(sums & layout.spare) == 0]
            self._spend(_STATE_WORK // 4 * len(sums))
            batches.append(_distinct(sums) - layout.bias)
        states = _distinct(np.concatenate(batches))
        self._held += len(states)
        self._budget.hold(self._held // 2)
        return _Part(states, (left, right))


def decide(rounded: Rounded, budget: Budget) -> Decision:
    """Is there a solution within K on the rounded tree? Raises `LimitError` beyond the table's reach."""
    table, reached = _Table(rounded, budget), 0
    for v in reversed(range(len(rounded.tree))):
        vertex = table.finish(v)
        reached += len(vertex.part.states)
        if not len(vertex.part.states):
            return Decision(None, reached)
    root, layout, inside = vertex
    settled = np.ones(len(root.states), dtype=np.bool_)
    for i, users in inside.items():
        settled &= layout.count(root.states, i) == users
    # Ignoring everyone is no solution, so the answer is the one that ignores fewest.
    accepted = root.states[settled]
    ignored = layout.count(accepted, _IGNORED)
    if not len(accepted) or ignored.min() == rounded.problem.tree.users:
        return Decision(None, reached)
    return Decision(_opened(root, int(accepted[ignored.argmin()])), reached)


@stops_as_limit_error()
def count_reached(rounded: Rounded, budget: Budget) -> dict[str, int | None]:
    """How many states the table reaches at each vertex, by id. None marks those beyond its reach."""
    table, tree = _Table(rounded, budget), rounded.tree
    counts: dict[str, int | None] = dict.fromkeys(tree.ids)
    for v in reversed(range(len(tree))):
        if all(child in table.finished for child in tree.children[v]):
            with suppress(LimitError):
                counts[tree.ids[v]] = len(table.finish(v).part.states)
    return counts


def _opened(root: _Part, state: int) -> tuple[int, ...]:
    """Follow an accepted state down to the facilities that it opens."""
    opened, pending = [], [(root, state)]
    while pending:
        part, state = pending.pop()
        if part.facility is not None and state:
            opened.append(part.facility)
        elif part.origin is not None:
            pending.append((part.sources[0], int(part.origin[part.states.searchsorted(state)])))
        elif part.sources:
            left, right = part.sources
            share = int(left.states[np.isin(state - left.states, right.states)][0])
            pending += [(left, share), (right, state - share)]
    return tuple(sorted(opened))


def _distinct(states: States) -> States:
    # Several times quicker than np.unique, which hashes.
    states = np.sort(states)
    return states.compress(np.diff(states, prepend=-1) != 0)
