"""The entries of the proximity table G[v][f][t] for one part of the tree, and how two parts join."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.int64]
Costs = NDArray[np.float64]

# A join forms about this many pairs of entries at a time.
PAIRS_AT_ONCE = 200_000


class Entries(NamedTuple):
    """One row for each (f, t), sorted by f.

    `facility` is f's place among the candidates in preorder. `need` is r - t, the users that f still lacks.
    `open_set` stands for the facilities that the row opens in the part; see `OpenSets`.
    """

    facility: Numbers
    need: Numbers
    cost: Costs
    open_set: Numbers

    def pick(self, rows: NDArray[Any]) -> "Entries":
        """The entries in these rows."""
        return Entries(self.facility[rows], self.need[rows], self.cost[rows], self.open_set[rows])


class OpenSets:
    """Sets of candidates as numbers: 0 is empty, 1 + place is one candidate, and the rest are unions."""

    def __init__(self, candidates: int) -> None:
        self._singles = self.count = candidates + 1
        self._unions: list[NDArray[np.int64]] = []

    def unite(self, left: Numbers, right: Numbers) -> Numbers:
        """The union of each pair."""
        united = left + right
        both = np.logical_and(left, right).nonzero()[0]
        if len(both):
            # Neighbouring rows mostly agree, and sharing their union keeps memory near linear.
            pairs = left[both] << 32 | right[both]
            new = np.empty(len(both), dtype=np.bool_)
            new[0], new[1:] = True, pairs[1:] != pairs[:-1]
            united[both] = new.cumsum() + (self.count - 1)
            self._unions.append(pairs[new])
            self.count += len(self._unions[-1])
        return united

    def places(self, open_set: int) -> list[int]:
        """The places of an open set's candidates."""
        if len(self._unions) > 1:
            self._unions = [np.concatenate(self._unions)]
        places, pending = [], [open_set]
        while pending:
            if (open_set := pending.pop()) >= self._singles:
                pending += divmod(int(self._unions[0][open_set - self._singles]), 1 << 32)
            elif open_set:
                places.append(open_set - 1)
        return sorted(places)


def undominated(facility: Numbers, need: Numbers, cost: Costs) -> Numbers:
    """The rows that no row of the same facility beats in both need and cost, in order of those two."""
    code = facility << 32 | need
    order = code.argsort(kind="stable")
    # Complex numbers compare by real part first, so the running minimum starts anew at each facility.
    ranked = np.empty(len(order), dtype=np.complex128)
    ranked.real, ranked.imag = -facility[order], cost[order]
    lowest = np.minimum.accumulate(ranked)
    keep = np.empty(len(order), dtype=np.bool_)
    keep[:1], keep[1:] = True, lowest[1:] != lowest[:-1]
    order = order[keep]
    code, keep = code[order], keep[: len(order)]
    keep[-1:], keep[:-1] = True, code[1:] != code[:-1]
    return order[keep]


def merged(parts: Sequence[Entries]) -> Entries:
    """The undominated entries of all the parts."""
    entries = parts[0] if len(parts) == 1 else Entries(*map(np.concatenate, zip(*parts, strict=True)))
    return entries.pick(undominated(entries.facility, entries.need, entries.cost))


def pairs_of_rows(left: Numbers, right: Numbers) -> Iterator[tuple[Numbers, Numbers]]:
    """Every pair of rows with the same facility, in batches."""
    starts = right.searchsorted(left)
    counts = right.searchsorted(left, "right") - starts
    ends = counts.cumsum()
    total = int(ends[-1]) if len(ends) else 0
    cuts = (
        ends.searchsorted(range(PAIRS_AT_ONCE, total, PAIRS_AT_ONCE)).tolist()
        if total > PAIRS_AT_ONCE
        else []
    )
    offsets = starts - ends + counts
    for first, last in pairwise([0, *cuts, len(left)]):
        rows = np.arange(first, last).repeat(counts[first:last])
        done = ends[first - 1] if first else 0
        yield rows, offsets[rows] + np.arange(done, done + len(rows))


def cheapest_between(
    keys: NDArray[Any], costs: Costs, high: NDArray[Any], width: int
) -> tuple[Numbers, Numbers]:
    """For each high, the cheapest row with high - width < key < high: (which highs have one, their rows)."""
    if keys.dtype != object and len(keys) * len(high) <= 4_000:
        gap = high[:, None] - keys
        offers = np.where((gap > 0) & (gap < width), costs, np.inf)
        found = (offers.min(axis=1) < np.inf).nonzero()[0]
        return found, offers.argmin(axis=1)[found]
    order = keys.argsort()
    keys = keys[order]
    starts, ends = keys.searchsorted(high - width, "right"), keys.searchsorted(high)
    found = (starts < ends).nonzero()[0]
    starts, ends = starts[found], ends[found]
    rows, pending, run = order[starts], np.arange(len(found)), 1
    # Two runs of 2, 4, 8... rows cover any range, and `order` holds the cheapest of each run.
    while len(pending := pending[ends[pending] - starts[pending] >= 2 * run]):
        order = _cheaper(order[:-run], order[run:], costs)
        run *= 2
        rows[pending] = _cheaper(order[starts[pending]], order[ends[pending] - run], costs)
    return found, rows


def _cheaper(first: Numbers, second: Numbers, costs: Costs) -> Numbers:
    return np.where(costs[second] < costs[first], second, first)
