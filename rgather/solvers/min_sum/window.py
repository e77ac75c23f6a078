"""The min-sum table for small flows only. It is linear in the tree, and gives a lower bound and an open set.

Flows beyond the window are merged into its ends, which can only make them cheaper. To keep that harmless,
each user pays the way to the nearest candidate beforehand, and an edge charges only what a flow adds to
that. A crowd on its way to the nearest candidate then costs nothing, however large it is.
"""

import numpy as np
from numpy.typing import NDArray

from rgather.model.rooted import Rooted
from rgather.solvers import jit
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Floats, Ints
from rgather.solvers.min_sum.kernels import windows
from rgather.solvers.min_sum.terms import Terms
from rgather.solvers.min_sum.transport import nearest_of


class Window:
    """The tables for flows from -width to width. Solving again recomputes only the paths above a change."""

    def __init__(self, terms: Terms, width: int, budget: Budget) -> None:
        tree = terms.tree
        n = len(terms.tree)
        self._terms, self._width, self._budget = terms, width, budget
        length = tree.length.astype(np.float64)
        distance = nearest_of(tree, length, np.where(terms.most > 0, 0.0, np.inf))[0]
        rise = distance[tree.parent] - distance
        self._up = np.maximum(length + rise, 0)
        self._down = np.maximum(length - rise, 0)
        self._up[0] = self._down[0] = 0
        # A running sum adds in the same order on every machine.
        self._paid = float((distance * terms.users).cumsum()[-1])
        ends = np.arange(n) + tree.size
        has_next = ends < ends[tree.parent]
        has_next[0] = False
        self._joined = np.where(has_next, n - 1 + has_next.cumsum(), np.arange(n))
        cells = self.cells(tree, width)
        budget.hold(cells // 8)
        self._tables = np.empty(cells)
        self._sites: tuple[Ints, Ints, Floats] | None = None
        self.work = 0

    @staticmethod
    def cells(tree: Rooted, width: int) -> int:
        """A row for each vertex and for each with a later sibling, and one spare: one more for each leaf."""
        return (len(tree) + int((tree.size == 1).sum())) * (2 * width + 1)

    def solve(self, most: Ints, forced: NDArray[np.bool_], fees: Floats) -> tuple[float, NDArray[np.bool_]]:
        """A lower bound, infinite if there is no solution, and the sites that open for it.

        `most` may close candidates of the terms, and not add any.
        """
        tree, r, users, width = self._terms.tree, self._terms.r, self._terms.users, self._width
        sites = (most.copy(), forced.astype(np.int64), fees * float(tree.scale))
        n = len(tree)
        stale = np.full(n, 2, dtype=np.int64)
        if self._sites:
            stale *= np.any([old != new for old, new in zip(self._sites, sites, strict=True)], axis=0)
        self._sites = sites
        counts = np.array([n - 1, 0], dtype=np.int64)
        while counts[windows.NEXT] >= 0:
            self._budget.check(1 - counts[windows.NEXT] / n)
            until = int(counts[windows.WORK]) + 4 * jit.quota()
            windows.fill(
                until, width, r, tree.parent, tree.size, self._joined, users, *sites,
                self._up, self._down, stale, self._tables, counts,
            )  # fmt: skip
        self.work += int(counts[windows.WORK]) + 4 * n * width
        bound = (float(self._tables[width]) + self._paid) / tree.scale
        opened = np.zeros(n, dtype=np.int64)
        if bound < np.inf:
            windows.trace(width, r, tree.size, self._joined, users, *sites, self._tables, stale, opened)
        return bound, opened > 0
