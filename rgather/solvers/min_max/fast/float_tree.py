"""Distances on a tree in floating point, and the running of the kernels that search it."""

import math
from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rgather.model.rooted import Rooted
from rgather.solvers import jit
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Floats, Ints
from rgather.solvers.min_max import tuning
from rgather.solvers.min_max.kernels.gathering import RadiusJob, find_gathering_radii
from rgather.solvers.min_max.kernels.outward import Heap, TreeArrays
from rgather.solvers.nearest import nearest_site

# Distances that floating point cannot hold exactly count as equal when they differ by this share.
TOLERANCE = 1e-12
# With depths below this, a float holds the sum of any two distances exactly.
_EXACT_DEPTH = 2**51

Job = TypeVar("Job")
# Given a job, its first search and the steps allowed, a kernel returns the next search and the steps taken.
SearchKernel = Callable[[TreeArrays, Heap, Job, int, int], tuple[int, int]]


class FloatTree:
    """A tree with float lengths, `scale` of which make one unit of the tree's own measure.

    The lengths are whole numbers, and so `exact`, unless the tree's lengths have too many digits for that.
    A `rounded_length` replaces the tree's own.
    """

    def __init__(self, tree: Rooted, budget: Budget, rounded_length: Ints | None = None) -> None:
        self.tree = tree
        self.budget = budget
        self.exact = rounded_length is not None or bool(tree.depth.max() < _EXACT_DEPTH)
        length = tree.length if rounded_length is None else rounded_length
        if self.exact:
            self.scale = tree.scale
            self.length = length.astype(np.float64)
        else:
            self.scale = 1
            self.length = tree.real(length)
        self.arrays = TreeArrays(tree.parent, tree.size, self.length)
        self.heap = Heap(keys=np.empty(len(tree) + 2), items=np.empty(len(tree) + 2, dtype=np.int64))

    def real(self, distance: float) -> float:
        """A distance in the tree's own measure."""
        return int(distance) / self.scale if self.exact else float(distance)

    def padded(self, distance: float) -> float:
        """The largest distance that counts as equal to this one."""
        return distance if self.exact else distance * (1 + TOLERANCE)

    def nearest(self, sources: ArrayLike) -> tuple[Floats, Ints]:
        """Each vertex's distance to the nearest source, and that source. The lower number wins a tie."""
        return nearest_site(self.tree, self.length, np.sort(sources))

    def gathering_radii(
        self, r: int, limit: float = math.inf, candidates: NDArray[np.bool_] | None = None
    ) -> tuple[Floats, bool]:
        """Each candidate's distance to its r-th nearest user, infinity beyond the limit and elsewhere.

        The flag is False if the searches grew too long, in which case the candidates left over have 0.
        """
        if candidates is None:
            candidates = self.tree.facility
        radius = np.where(candidates, 0.0, math.inf)
        job = RadiusJob(np.flatnonzero(candidates), self.tree.users, r, float(limit), radius)
        complete = self.run_if_quick(find_gathering_radii, job, len(job.facilities))
        return radius, complete

    def run(self, kernel: SearchKernel[Job], job: Job, searches: int) -> None:
        """Do so many searches of a job."""
        done = 0
        while done < searches:
            self.budget.check()
            done, _ = kernel(self.arrays, self.heap, job, done, jit.quota())

    def run_if_quick(self, kernel: SearchKernel[Job], job: Job, searches: int) -> bool:
        """The same, but give up and return False if the work looks to be far from linear."""
        allowed = tuning.SEARCH_STEPS + tuning.SEARCH_STEPS_PER_VERTEX * len(self.tree)
        done = spent = 0
        while done < searches:
            can_forecast = spent >= tuning.FORECAST_AFTER * allowed
            if can_forecast and spent * searches >= allowed * done:
                return False
            self.budget.check()
            done, steps = kernel(self.arrays, self.heap, job, done, jit.quota())
            spent += steps
        return True


def radius_serving(distance: Floats, users: Ints, outliers: int) -> float:
    """The least radius that leaves at most `outliers` users outside it."""
    homes = np.flatnonzero(users)
    if not outliers:
        return float(distance[homes].max())
    farthest_first = homes[np.argsort(-distance[homes])]
    homes_left_out = np.searchsorted(np.cumsum(users[farthest_first]), outliers, side="right")
    if homes_left_out == len(homes):
        return 0.0
    return float(distance[farthest_first[homes_left_out]])
