"""The plan with the least travel so far."""

import math

import numpy as np

from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import rooted_form
from rgather.solvers.jit import Ints, Rows
from rgather.solvers.min_sum.seating import Mask, Seating
from rgather.solvers.min_sum.trips import solution_without_detours
from rgather.solvers.solutions import numbered_trips

# A gain of less than this share is only rounding.
_ROUNDING = 1e-12


class BestPlan:
    """`trips` are rows of (vertex, site, users), and `served` counts their users by vertex.

    No trip may ever be longer than `radius`, the first plan's longest in whole units.
    """

    def __init__(self, problem: Problem, first: Solution) -> None:
        self.problem = problem
        self.tree = rooted_form(problem.tree)
        self.trips = numbered_trips(self.tree, first)
        self.served = self._users_in(self.trips)
        self.travel = first.travel
        self.radius = int(self.tree.distance(self.trips[:, 0], self.trips[:, 1]).max())
        self._first = first
        self._has_improved = False

    def solution(self) -> Solution:
        """The plan with ids and distances."""
        if not self._has_improved:
            return self._first
        return solution_without_detours(self.problem, self.trips)

    def offer(self, seating: Seating) -> bool:
        """Say if this seating is a plan. Keep it if it serves more users, or as many with less travel.

        None may pass the first plan's travel.
        """
        if seating.unseated or len(seating.short):
            return False
        homes, sites, users = seating.trips.T
        lengths = self.tree.real(self.tree.distance(homes, sites))
        travel = math.fsum((lengths * users).tolist())
        served = self._users_in(seating.trips)
        is_better = served.sum() > self.served.sum() or travel < self.travel * (1 - _ROUNDING)
        if is_better and travel <= self._first.travel:
            self.trips = seating.trips
            self.served = served
            self.travel = travel
            self._has_improved = True
        return True

    def serves_exactly(self, users: Ints) -> bool:
        """Whether these, by vertex, are the users who are served."""
        return bool((users == self.served).all())

    def _users_in(self, trips: Rows) -> Ints:
        homes, _, users = trips.T
        return np.bincount(homes, users, len(self.tree)).astype(np.int64)


def mask_of(vertices: Ints, size: int) -> Mask:
    """For each of `size` vertices, whether it is one of these."""
    mask = np.zeros(size, dtype=np.bool_)
    mask[vertices] = True
    return mask
