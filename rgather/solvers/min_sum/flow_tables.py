"""Two ways to store a min-sum table: the least cost for each number of users that a part's facilities serve.

That number and the paper's flow add up to the part's users. Counting the served needs no shifts in a join.
"""

import math
from decimal import Decimal
from fractions import Fraction
from typing import Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from rgather.solvers.budget import Budget
from rgather.solvers.min_sum import pieces, tuning
from rgather.solvers.min_sum.pieces import Pieces
from rgather.solvers.min_sum.terms import Terms

Stored = TypeVar("Stored")
Costs = NDArray[np.float64]
# A table bends at an entry if its two neighbours add up to more than this many times it: 2, and rounding.
_BEND = 2 + 2e-15
# Sizes for the budget: one of its states, an empty array, and a piece.
_STATE_BYTES = 64
_ARRAY_BYTES = 128
_STATES_PER_PIECE = 3
# The piece that serves nobody, for nothing.
_NOBODY = (0, 0, 0, 0)


class Tables(Protocol[Stored]):
    """The steps of the recurrence. A user who is left out counts as served, at the vertex itself."""

    def empty(self) -> Stored:
        """The table of a part that serves nobody."""

    def open(self, table: Stored, v: int) -> Stored:
        """Add v's candidate: closed unless it is forced, or open with from r users to its capacity."""

    def leave(self, table: Stored, v: int) -> Stored:
        """Let any of v's users be left out, at the price for that."""

    def join(self, left: Stored, right: Stored) -> Stored:
        """Two parts at one vertex."""

    def climb(self, table: Stored, v: int, users: int) -> Stored:
        """Pay for the flow on the edge above v, of a part with this many users."""

    def split(self, left: Stored, right: Stored, served: int) -> int | None:
        """How many of a join's users the left part serves, or None if the two cannot serve so many."""

    def stored(self, table: Stored) -> list[int]:
        """The numbers of users served at which the table stores a cost."""

    def cost(self, table: Stored, served: int) -> float:
        """One entry, in the tree's own measure. It is infinite where nothing is possible."""

    def costs(self, table: Stored) -> Costs:
        """Every entry, from nobody served to all users."""

    def states(self, table: Stored) -> int:
        """The table's size in the budget's states."""


class DenseTables:
    """One entry for each number of users, as in the paper. Quick while there are few users."""

    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._users = int(terms.users.sum())
        self._lengths = terms.tree.real(terms.tree.length).tolist()
        self._flow_sizes = np.abs(np.arange(-self._users, self._users + 1.0))
        self._least = self.least_served(terms)
        # A join copies one table into `_padded`. Row j of `_shifted` is a view of that, moved j places on, so
        # a column holds the terms of one sum.
        width = max(0, self._users + 1 - 2 * self._least)
        self._padded = np.full(2 * width + 1, np.inf)
        item = self._padded.itemsize
        self._shifted = np.ndarray(
            (width, width), np.float64, buffer=self._padded, offset=item * width, strides=(-item, item)
        )

    @staticmethod
    def least_served(terms: Terms) -> int:
        """A part serves nobody, or at least this many."""
        return terms.r if terms.leaving_price is None else 1

    def empty(self) -> Costs:
        table = np.full(self._users + 1, np.inf)
        table[0] = 0
        return table

    def open(self, table: Costs, v: int) -> Costs:
        r = self._terms.r
        most = int(self._terms.most[v])
        if most >= self._users:
            cheapest = np.minimum.accumulate(table[:-r])
        else:
            cheapest = _with_more(table[:-r], most - r, price=0)
        opened = np.full(len(table), np.inf) if self._terms.forced[v] else table.copy()
        np.minimum(opened[r:], cheapest + self._terms.fees[v], out=opened[r:])
        return opened

    def leave(self, table: Costs, v: int) -> Costs:
        return _with_more(table, int(self._terms.users[v]), self._terms.leaving_price or 0)

    def join(self, left: Costs, right: Costs) -> Costs:
        least = self._least
        width = len(self._shifted)
        # Either one part serves nobody, or each serves at least `least`.
        joined: Costs = np.minimum(left + right[0], right + left[0])
        if not width:
            return joined
        by_both = joined[2 * least :]
        left = left[least : least + width]
        right = right[least : least + width]
        if width > tuning.PLAIN_WIDTH:
            # Some best split has a convex corner on one side or the other.
            left_corners = _corners(left)
            right_corners = _corners(right)
            if len(left_corners) + len(right_corners) < width // 2:
                self._try_splits(by_both, left, left_corners, right)
                self._try_splits(by_both, right, right_corners, left)
                return joined
        self._try_splits(by_both, left, slice(None), right)
        return joined

    def _try_splits(self, least: Costs, one: Costs, places: slice | NDArray[np.intp], other: Costs) -> None:
        """Lower each least[k] to one[i] + other[k - i], for the i among these places."""
        self._padded[len(other) : -1] = other
        sums = self._shifted[places] + one[places, None]
        np.minimum(least, sums.min(axis=0, initial=np.inf), out=least)

    def climb(self, table: Costs, v: int, users: int) -> Costs:
        start = self._users - users
        climbed: Costs = table + self._flow_sizes[start : start + len(table)] * self._lengths[v]
        return climbed

    def split(self, left: Costs, right: Costs, served: int) -> int | None:
        return int((left[: served + 1] + right[served::-1]).argmin())

    def stored(self, table: Costs) -> list[int]:
        return [int(served) for served in np.flatnonzero(table < np.inf)]

    def cost(self, table: Costs, served: int) -> float:
        return float(table[served]) if 0 <= served < len(table) else np.inf

    def costs(self, table: Costs) -> Costs:
        return table

    def states(self, table: Costs) -> int:
        return (table.nbytes + _ARRAY_BYTES) // _STATE_BYTES


def _corners(costs: Costs) -> NDArray[np.intp]:
    """Where finite costs end, or bend upwards by more than rounding."""
    bends = costs < np.inf
    bends[1:-1] &= costs[:-2] + costs[2:] > costs[1:-1] * _BEND
    return np.flatnonzero(bends)


def _with_more(table: Costs, most: int, price: float) -> Costs:
    """The least table[k - j] + j x price for j up to `most`. Each pass doubles the range of j."""
    table = table.copy()
    done = 0
    while step := min(done + 1, most - done):
        np.minimum(table[step:], table[:-step] + step * price, out=table[step:])
        done += step
    return table


class PiecewiseTables:
    """Straight pieces with exact costs in whole numbers, whatever the number of users."""

    # Tangents have whole slopes. A finer unit makes rounding them harmless.
    _REFINE = 1024

    def __init__(self, terms: Terms, budget: Budget) -> None:
        self._terms = terms
        self._users = int(terms.users.sum())
        self._budget = budget
        tree = terms.tree
        # Unlike a length, a price may be as small as a float can be, so none is taken for 0.
        fees = terms.fees.tolist()
        leaving_price = terms.leaving_price or 0.0
        decimals = {price: Decimal(repr(float(price))) for price in {*fees, leaving_price}}
        places = max(0, *(-int(decimal.as_tuple().exponent) for decimal in decimals.values()))
        self._scale = max(tree.scale, 10**places) * self._REFINE
        units = {price: int(Fraction(decimal) * self._scale) for price, decimal in decimals.items()}
        self._fees = [units[fee] for fee in fees]
        self._leaving_price = units[leaving_price]
        self._rates = [length * (self._scale // tree.scale) for length in tree.length.tolist()]

    def empty(self) -> Pieces:
        return [_NOBODY]

    def open(self, table: Pieces, v: int) -> Pieces:
        most = min(self._users, int(self._terms.most[v]))
        opened = (self._terms.r, most, self._fees[v], 0)
        return self.join(table, [opened] if self._terms.forced[v] else [_NOBODY, opened])

    def leave(self, table: Pieces, v: int) -> Pieces:
        return self.join(table, [(0, int(self._terms.users[v]), 0, self._leaving_price)])

    def join(self, left: Pieces, right: Pieces) -> Pieces:
        if left == [_NOBODY]:
            return right
        return pieces.convolve(left, right, self._users, self._check)

    def climb(self, table: Pieces, v: int, users: int) -> Pieces:
        return pieces.add_distance(table, users, self._rates[v])

    def split(self, left: Pieces, right: Pieces, served: int) -> int | None:
        return pieces.best_split(left, right, served)

    def stored(self, table: Pieces) -> list[int]:
        return [served for served, _ in pieces.corners(table)]

    def cost(self, table: Pieces, served: int) -> float:
        units = pieces.value_at(table, served)
        return math.inf if units is None else units / self._scale

    def costs(self, table: Pieces) -> Costs:
        costs = np.full(self._users + 1, np.inf)
        for first, last, base, slope in table:
            at_first = (base + slope * first) / self._scale
            at_last = (base + slope * last) / self._scale
            costs[first : last + 1] = np.linspace(at_first, at_last, last + 1 - first)
        return costs

    def states(self, table: Pieces) -> int:
        return _STATES_PER_PIECE * len(table)

    def _check(self, held: int) -> None:
        self._budget.hold(_STATES_PER_PIECE * held)
        self._budget.check()
