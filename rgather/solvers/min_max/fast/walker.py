"""Distances on a tree in floating point, for the kernels that walk it."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rgather.model.rooted import Rooted
from rgather.solvers import jit
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Floats, Ints
from rgather.solvers.min_max.fast.kernels.walks import find_gathering_radii, find_nearest

# Distances that floating point cannot hold exactly count as equal when they differ by this share.
TOLERANCE = 1e-12
# The steps that a set of walks may take: so many, and so many more for each vertex.
WORK_ALLOWED = (50_000_000, 2_000)


class Walker:
    """A tree with float lengths, `scale` of which make one unit of the tree's own measure.

    The lengths are whole numbers, and so exact, unless the tree's lengths have too many digits for that.
    """

    def __init__(self, tree: Rooted, budget: Budget, rounded_length: Ints | None = None) -> None:
        self.tree, self.budget = tree, budget
        self.exact = rounded_length is not None or bool(tree.depth.max() < 2**51)
        self.scale = tree.scale if self.exact else 1
        length = tree.length if rounded_length is None else rounded_length
        self.length = length.astype(np.float64) if self.exact else tree.real(length)
        heap = np.empty(len(tree) + 2), np.empty(len(tree) + 2, dtype=np.int64)
        # The first arguments of every kernel that walks.
        self.walk = tree.parent, tree.size, self.length, *heap

    def real(self, distance: float) -> float:
        """A distance in the tree's own measure."""
        return int(distance) / self.scale if self.exact else float(distance)

    def padded(self, distance: float) -> float:
        """The largest distance that counts as equal to this one."""
        return distance if self.exact else distance * (1 + TOLERANCE)

    def nearest(self, sources: ArrayLike) -> tuple[Floats, Ints]:
        """Each vertex's distance to the nearest of the sources, and that source."""
        places = np.asarray(sources, dtype=np.int64)
        distance = np.full(len(self.tree), math.inf)
        nearest = np.full(len(self.tree), -1, dtype=np.int64)
        distance[places], nearest[places] = 0.0, places
        find_nearest(self.tree.parent, self.length, distance, nearest)
        return distance, nearest

    def gathering_radii(
        self, r: int, limit: float = math.inf, candidates: NDArray[np.bool_] | None = None
    ) -> tuple[Floats, bool]:
        """Each candidate's distance to its r-th nearest user, infinity beyond the limit and elsewhere.

        The flag is False if the walks grew too long, in which case the candidates left over have 0.
        """
        candidates = self.tree.facility if candidates is None else candidates
        radius = np.where(candidates, 0.0, math.inf)
        facilities = np.flatnonzero(candidates)
        return radius, self.run(
            find_gathering_radii, len(facilities), self.tree.users, facilities, r, limit, radius
        )

    def run(
        self, kernel: Callable[..., tuple[int, int]], walks: int, *args: Any, patient: bool = False
    ) -> bool:
        """Run a kernel's walks. Unless patient, give up if the work looks to be far from linear."""
        done = 0
        spent = 0
        allowed = WORK_ALLOWED[0] + WORK_ALLOWED[1] * len(self.tree)
        while done < walks:
            if not patient and 10 * spent >= allowed and spent * walks >= allowed * done:
                return False
            self.budget.check()
            done, work = kernel(*self.walk, *args, done, jit.quota())
            spent += work
        return True


def radius_serving(distance: Floats, users: Ints, outliers: int) -> float:
    """The least radius that leaves at most `outliers` users outside it."""
    homes = np.flatnonzero(users)
    if not outliers:
        return float(distance[homes].max())
    farthest_first = homes[np.argsort(-distance[homes])]
    beyond = np.searchsorted(np.cumsum(users[farthest_first]), outliers, side="right")
    return float(distance[farthest_first[beyond]]) if beyond < len(homes) else 0.0
