"""A set of sites from which one after another is removed, and the nearest one that is left."""

import numpy as np

from rgather.model.rooted import Rooted
from rgather.solvers.budget import Budget
from rgather.solvers.min_max.fast.float_tree import FloatTree
from rgather.solvers.min_max.fast.kernels.outward import find_first_marked


class ShrinkingSites:
    """Searches outward where a vertex's nearest site has gone, and sweeps the tree when that is cheaper."""

    def __init__(self, tree: Rooted, sites: list[int]) -> None:
        self._floats = FloatTree(tree, Budget())
        self._is_left = np.zeros(len(tree), dtype=np.int64)
        self._is_left[sites] = 1
        self._sweep()

    def remove(self, site: int) -> None:
        """Take a site out."""
        self._is_left[site] = 0

    def nearest(self, v: int) -> int:
        """The nearest site that is left. There must be one."""
        if not self._is_left[self._nearest[v]]:
            self._nearest[v], visits = find_first_marked(
                self._floats.arrays, self._floats.heap, self._is_left, v
            )
            self._visits += visits
            if self._visits > len(self._is_left):
                self._sweep()
        return int(self._nearest[v])

    def _sweep(self) -> None:
        self._nearest = self._floats.nearest(np.flatnonzero(self._is_left))[1]
        self._visits = 0
