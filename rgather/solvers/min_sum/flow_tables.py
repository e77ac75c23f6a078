"""Two ways to store a min-sum table: the least cost for each number of users that a part's facilities serve.

That number and the paper's flow add up to the part's users. Counting the served needs no shifts in a join.
"""

from typing import Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from rgather.model.exact_numbers import whole_units
from rgather.model.problem import Problem
from rgather.solvers.budget import Budget
from rgather.solvers.folded import Folded
from rgather.solvers.min_sum import pieces
from rgather.solvers.min_sum.pieces import Pieces

Table = TypeVar("Table")
Costs = NDArray[np.float64]


class Tables(Protocol[Table]):
    """The steps of the recurrence."""

    def facility(self, v: int) -> Table:
        """The table of v's candidate alone: closed, or open with r users or more."""

    def open(self, table: Table, v: int) -> Table:
        """The same as a join with `facility(v)`."""

    def join(self, left: Table, right: Table) -> Table:
        """Two parts at one vertex."""

    def climb(self, table: Table, v: int) -> Table:
        """Pay for the flow on the edge above v."""

    def split(self, left: Table, right: Table, served: int) -> int:
        """How many of a join's users the left part serves."""

    def stored(self, table: Table) -> list[int]:
        """The numbers of users served at which the table stores a cost."""

    def cost(self, table: Table, served: int) -> float:
        """One entry, in the tree's own measure. It is infinite where nothing is possible."""

    def states(self, table: Table) -> int:
        """The table's size in the budget's states."""


class DenseTables:
    """One entry for each number of users, as in the paper. Quick while there are few users."""

    def __init__(self, problem: Problem, folded: Folded) -> None:
        self._r, self._users, self._folded = problem.r, problem.tree.users, folded
        self._flow = np.abs(np.arange(-self._users, self._users + 1.0))
        # Row j of the window is the padded array moved j places on, so a column holds one sum's terms.
        width = max(0, self._users + 1 - 2 * self._r)
        self._padded = np.full(2 * width + 1, np.inf)
        self._window = np.ndarray((width, width), np.float64, self._padded, 8 * width, (-8, 8))

    def facility(self, v: int) -> Costs:
        table = np.empty(self._users + 1)
        table[0], table[1 : self._r] = 0, np.inf
        table[self._r :] = self._folded.tree.vertices[v].open_cost
        return table

    def open(self, table: Costs, v: int) -> Costs:
        r, opened = self._r, table.copy()
        cheapest = np.minimum.accumulate(table[:-r]) + self._folded.tree.vertices[v].open_cost
        np.minimum(opened[r:], cheapest, out=opened[r:])
        return opened

    def join(self, left: Costs, right: Costs) -> Costs:
        r, width = self._r, len(self._window)
        joined: Costs = np.minimum(left + right[0], right + left[0])
        if width:
            self._padded[width:-1] = right[r : r + width]
            both = (self._window + left[r : r + width, None]).min(axis=0)
            np.minimum(joined[2 * r :], both, out=joined[2 * r :])
        return joined

    def climb(self, table: Costs, v: int) -> Costs:
        folded = self._folded
        start = self._users - folded.below[v]
        flow: Costs = self._flow[start : start + len(table)]
        return table + flow * (folded.length[v] / folded.tree.scale)

    def split(self, left: Costs, right: Costs, served: int) -> int:
        return int((left[: served + 1] + right[served::-1]).argmin())

    def stored(self, table: Costs) -> list[int]:
        return [int(served) for served in np.flatnonzero(table < np.inf)]

    def cost(self, table: Costs, served: int) -> float:
        return float(table[served]) if 0 <= served < len(table) else np.inf

    def states(self, table: Costs) -> int:
        return len(table) // 8 + 2


class PiecewiseTables:
    """Straight pieces with exact costs in whole numbers, whatever the number of users."""

    # Tangents have whole slopes. A finer unit makes rounding them harmless.
    _REFINE = 1024

    def __init__(self, problem: Problem, folded: Folded, budget: Budget) -> None:
        self._r, self._users, self._folded, self._budget = problem.r, problem.tree.users, folded, budget
        tree = folded.tree
        fees, fee_scale = whole_units([vertex.open_cost for vertex in tree.vertices])
        self._scale = max(tree.scale, fee_scale) * self._REFINE
        self._fees = [fee * (self._scale // fee_scale) for fee in fees]
        self._rates = [length * (self._scale // tree.scale) for length in folded.length]

    def facility(self, v: int) -> Pieces:
        return [(0, 0, 0, 0), (self._r, self._users, self._fees[v], 0)]

    def open(self, table: Pieces, v: int) -> Pieces:
        return self.join(table, self.facility(v))

    def join(self, left: Pieces, right: Pieces) -> Pieces:
        return pieces.convolve(left, right, self._users, self._check)

    def climb(self, table: Pieces, v: int) -> Pieces:
        return pieces.add_distance(table, self._folded.below[v], self._rates[v])

    def split(self, left: Pieces, right: Pieces, served: int) -> int:
        return pieces.best_split(left, right, served)

    def stored(self, table: Pieces) -> list[int]:
        return [served for served, _ in pieces.corners(table)]

    def cost(self, table: Pieces, served: int) -> float:
        units = pieces.value_at(table, served)
        return np.inf if units is None else units / self._scale

    def states(self, table: Pieces) -> int:
        return 3 * len(table)

    def _check(self, held: int) -> None:
        self._budget.hold(3 * held)
        self._budget.check()
