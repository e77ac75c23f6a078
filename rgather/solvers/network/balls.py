"""The vertices around a site, nearest first. A large network never has all its distances worked out."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rgather.model.shortest_paths import ShortestPaths
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Floats, Ints
from rgather.solvers.meter import Meter
from rgather.solvers.network import tuning

# One site, or several that count as one: the distance is then to the nearest of them.
Centre = int | tuple[int, ...]
# The budget counts memory in states, each of which is as large as this many vertices of a ball.
_VERTICES_PER_STATE = 4
# What a search costs in steps: for each vertex of the ball, and for each of the network.
_STEPS_PER_VISIT = 150
_STEPS_PER_VERTEX = 5


class Ball(NamedTuple):
    """All `vertices` within the `radius`, and their distances in `units`, which rise."""

    vertices: Ints
    units: Floats
    radius: float

    def within(self, radius: float) -> "Ball":
        """The ball of a smaller radius."""
        count = self.units.searchsorted(radius, side="right")
        return Ball(self.vertices[:count], self.units[:count], radius)


class Balls:
    """Searches for balls, and keeps the largest around each centre while memory allows."""

    def __init__(self, paths: ShortestPaths, meter: Meter) -> None:
        self._paths = paths
        self._meter = meter
        self._known: dict[Centre, Ball] = {}
        self._vertices_kept = 0
        # Neighbouring questions have similar answers, so each search starts from the last one's radius.
        self._likely_radius = 1.0

    def within(self, centre: Centre, radius: float, budget: Budget) -> Ball:
        """The ball of this radius."""
        return self._at_least(centre, radius, budget).within(radius)

    def holding(self, centre: Centre, weights: Ints, wanted: int, budget: Budget) -> Ball:
        """The least ball whose vertices weigh as much as wanted, or else the whole network."""
        ball = self._grown(centre, lambda ball: weights[ball.vertices].sum() >= wanted, budget)
        last = weights[ball.vertices].cumsum().searchsorted(wanted)
        if last == len(ball.units):
            return ball
        self._likely_radius = max(1.0, float(ball.units[last]))
        return ball.within(float(ball.units[last]))

    def _grown(self, centre: Centre, is_enough: Callable[[Ball], bool], budget: Budget) -> Ball:
        ball = self._known.get(centre) or self._at_least(centre, self._likely_radius, budget)
        while ball.radius < math.inf and not is_enough(ball):
            ball = self._at_least(centre, max(self._likely_radius, ball.radius + 1), budget)
        return ball

    def _at_least(self, centre: Centre, radius: float, budget: Budget) -> Ball:
        known = self._known.get(centre)
        if known and known.radius >= radius:
            return known
        budget.check()
        radius *= tuning.BALL_GROWTH
        if len(self._paths.ids) <= tuning.SMALL_NETWORK:
            radius = math.inf
        distance = self._paths.spread(np.atleast_1d(centre), radius)
        vertices = np.flatnonzero(np.isfinite(distance))
        vertices = vertices[distance[vertices].argsort(kind="stable")]
        if len(vertices) == len(distance):
            radius = math.inf
        self._meter.charge(_STEPS_PER_VISIT * len(vertices) + _STEPS_PER_VERTEX * len(distance))

        self._vertices_kept += len(vertices) - (len(known.vertices) if known else 0)
        if self._vertices_kept > min(tuning.KEPT_BALL_VERTICES, _VERTICES_PER_STATE * budget.state_limit):
            self._known.clear()
            self._vertices_kept = len(vertices)
        budget.hold(self._vertices_kept // _VERTICES_PER_STATE)
        self._known[centre] = Ball(vertices, distance[vertices], radius)
        return self._known[centre]
