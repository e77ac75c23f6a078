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
from rgather.solvers.nearest import nearest_site

# A cell is one float, and one of the budget's states is 64 bytes.
CELLS_PER_STATE = 8


class Window:
    """The tables for flows from -width to width. Solving again recomputes only the paths above a change.

    `work` counts the steps taken so far, and `left_out` the users whom the last plan leaves out.
    """

    def __init__(self, terms: Terms, width: int, budget: Budget) -> None:
        self._terms = terms
        self._width = width
        self._budget = budget
        tree = terms.tree
        length = tree.length.astype(np.float64)
        to_candidate, _ = nearest_site(tree, length, np.flatnonzero(terms.most))
        self._to_candidate = to_candidate
        farther_above = to_candidate[tree.parent] - to_candidate
        up = np.maximum(length + farther_above, 0)
        down = np.maximum(length - farther_above, 0)
        up[0] = down[0] = 0
        self._shape = windows.Shape(
            tree.parent, tree.size, _joined_rows(tree), terms.users, to_candidate, up=up, down=down
        )
        cells = self.cells(tree, width)
        budget.hold(cells // CELLS_PER_STATE)
        self._costs = np.empty(cells)
        self._sites: windows.Sites | None = None
        self.work = 0
        self.left_out = 0

    @staticmethod
    def cells(tree: Rooted, width: int) -> int:
        """A row for each vertex and for each with a later sibling, and one spare: one more for each leaf."""
        leaves = int((tree.size == 1).sum())
        return (len(tree) + leaves) * (2 * width + 1)

    def solve(
        self, most: Ints, forced: NDArray[np.bool_], fees: Floats, leaving_price: float | None = None
    ) -> tuple[float, NDArray[np.bool_]]:
        """A lower bound, infinite if there is no solution, and the sites that open for it.

        `most` may close candidates of the terms, and not add any.
        """
        tree = self._terms.tree
        scale = float(tree.scale)
        leaving = np.inf if leaving_price is None else leaving_price * scale
        sites = windows.Sites(self._terms.r, most.copy(), forced.astype(np.int64), fees * scale, leaving)
        self._fill(sites)
        # A running sum adds in the same order on every machine.
        prepaid = (np.minimum(self._to_candidate, leaving) * self._terms.users).cumsum()[-1]
        bound = float(self._costs[self._width] + prepaid) / tree.scale
        opened = np.zeros(len(tree), dtype=np.int64)
        if bound < np.inf:
            scratch = np.empty_like(opened)
            self.left_out = windows.trace(self._shape, sites, self._width, self._costs, scratch, opened)
        return bound, opened > 0

    def _fill(self, sites: windows.Sites) -> None:
        n = len(self._terms.tree)
        stale = np.full(n, windows.BOTH_ROWS, dtype=np.int64)
        old = self._sites
        if old and old.leaving_price == sites.leaving_price:
            is_same = (old.most == sites.most) & (old.forced == sites.forced) & (old.fee == sites.fee)
            stale[is_same] = windows.FRESH
        self._sites = sites
        progress = np.array([n - 1, 0], dtype=np.int64)
        while progress[windows.NEXT] >= 0:
            self._budget.check(1 - progress[windows.NEXT] / n)
            until = int(progress[windows.STEPS]) + 4 * jit.quota()
            windows.fill(self._shape, sites, self._width, self._costs, stale, progress, until=until)
        steps_of_tracing = 4 * n * self._width
        self.work += int(progress[windows.STEPS]) + steps_of_tracing


def _joined_rows(tree: Rooted) -> Ints:
    """The row of each vertex joined with its later siblings. For a last child that is its own row."""
    vertices = np.arange(len(tree))
    ends = vertices + tree.size
    has_later_sibling = ends < ends[tree.parent]
    has_later_sibling[0] = False
    return np.where(has_later_sibling, len(tree) - 1 + has_later_sibling.cumsum(), vertices)
