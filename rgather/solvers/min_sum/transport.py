"""The least travel to a given set of open sites: a transportation problem, by successive shortest paths.

Everyone starts at the nearest site. Those without a seat then search for one, and last each site with fewer
than r users searches for more.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import Rooted, rooted_form
from rgather.solvers import jit
from rgather.solvers.budget import Budget, OutOfWork
from rgather.solvers.jit import Floats, Ints, Rows
from rgather.solvers.min_sum.kernels import balls, paths
from rgather.solvers.min_sum.kernels.paths import FAILED, LEAST, LOAD, MOST
from rgather.solvers.min_sum.trips import solution_without_detours

Mask = NDArray[np.bool_]
# Sums of a few depths of this many bits are exact in floating point.
_DEPTH_BITS = 50
# The fractions below those bits are rounded too, which must not put a trip of just the radius beyond it.
_FINE_SLACK = 2.0**-48
# The work for each vertex that searches may do between two looks ahead.
_SEATING_SPELL, _FILLING_SPELL = 64, 256


class Seating(NamedTuple):
    """Rows of (vertex, site, users), which are a solution unless some users are `stuck` or sites `short`.

    The stuck users are together too many for the sites in their reach, by `unseated`.
    """

    trips: Rows
    stuck: Ints
    unseated: int
    short: Ints

    def loads(self, sites: Ints) -> Ints:
        """How many users each of these sites has."""
        return np.bincount(self.trips[:, 1], self.trips[:, 2], sites.max() + 1).astype(np.int64)[sites]


def nearest_of(tree: Rooted, length: Floats, value: Floats) -> tuple[Floats, Ints, Ints]:
    """For each vertex x: the least value[y] + d(x, y), that y, and the top of the path between them."""
    source, top = np.empty((2, len(tree)), dtype=np.int64)
    balls.spread(tree.parent, length, value, source, top)
    return value, source, top


def cheapest_solution(
    problem: Problem, opened: Iterable[int], budget: Budget, work: float = math.inf
) -> Solution | None:
    """The min-sum solution of least cost that opens exactly these candidates, or None if there is none."""
    sites = np.unique(np.fromiter(opened, dtype=np.int64))
    spare = problem.tree.users - problem.r * len(sites)
    most = problem.most_load[sites]
    if not 0 < len(sites) <= (problem.max_open or len(sites)) or spare < 0 or not most.all():
        return None
    if (
        problem.forced[sites].sum() < len(problem.must_open)
        or most.sum() + problem.outliers < problem.tree.users
    ):
        return None
    tree = rooted_form(problem.tree)
    longest = int(tree.length.max())
    while True:
        transport = Transport(problem, budget, longest=longest)
        transport.allowed = work
        trips = transport.seat(sites, outliers=min(problem.outliers, spare)).trips
        solution = solution_without_detours(problem, trips)
        # No edge longer than all the travel is worth crossing, and it may have drowned the short ones.
        enough = math.ceil(2 * Fraction(solution.travel) * tree.scale)
        if transport.is_exact or not 0 < 2 * enough < longest:
            return solution
        longest = enough


def _depths(tree: Rooted, longest: int) -> NDArray[Any]:
    """The depths if no edge were longer than this."""
    if tree.length.max() <= longest:
        return tree.depth
    changes = np.append(length := tree.length.clip(0, np.array(longest, tree.length.dtype)), 0)
    np.subtract.at(changes, np.arange(len(tree)) + tree.size, length)
    return np.asarray(changes[:-1].cumsum())


class Transport:
    """Seats users with no trip above a `radius` in whole units. `work` counts its steps, up to `allowed`.

    Depths are rounded if they have many digits, so edges are cut off: at `longest`, or far past the radius.
    """

    def __init__(self, problem: Problem, budget: Budget, radius: int | None = None, longest: int = 0) -> None:
        tree = self.tree = rooted_form(problem.tree)
        self._problem, self._budget = problem, budget
        self.work, self.allowed = 0, math.inf
        depth = _depths(tree, longest if radius is None else 1024 * radius + 1)
        unit = 1 << max(0, int(depth.max()).bit_length() - _DEPTH_BITS)
        self.depth = (depth // unit).astype(np.float64)
        self.is_exact = unit == 1
        self._fine = (depth % unit).astype(np.float64) / unit
        self._length = self.depth - self.depth[tree.parent]
        self._limits = np.array(
            [math.inf, 0, 0] if radius is None else [radius // unit, radius % unit / unit + _FINE_SLACK, 0]
        )
        self._limits = self._limits.astype(np.float64)
        # Rounded depths may put a trip this far that is within the radius.
        self.reach = float(self._limits[paths.RADIUS]) + (2 if unit > 1 else 0)

    def nearest(self, sites: Ints) -> tuple[Floats, Ints, Ints]:
        """`nearest_of` these sites, in the measure of `depth`."""
        value = np.full(len(self.tree), np.inf)
        value[sites] = 0
        self.work += 16 * len(value)
        return nearest_of(self.tree, self._length, value)

    def seat(
        self, sites: Ints, required: Ints | None = None, protected: int = 0, outliers: int = 0
    ) -> Seating:
        """Seat the `required` users, by default all, and as many others as can be.

        The first `protected` sites get their r users whatever becomes of the rest. Without a radius,
        exactly `outliers` users may be left out.
        """
        tree = self.tree
        r = self._problem.r
        n = len(self.tree)
        distance, nearest, top = self.nearest(sites)
        nodes = self._nodes = np.zeros((2 * n + 1, FAILED + 1), dtype=np.int64)
        nodes[:, paths.FIRST_TRIP] = -1
        nodes[:n, LEAST], nodes[:n, MOST] = tree.users if required is None else required, tree.users
        nodes[n + sites, MOST], nodes[2 * n, MOST] = self._problem.most_load[sites], outliers
        self._price = np.concatenate([distance, np.zeros(n + 1)])
        self._limits[paths.LEAVING_COST] = distance[tree.users > 0].max()
        self._trips = np.empty((3 * n + 2, 5), np.int64)
        self._counts = np.zeros(paths.WAITING + 1, np.int64)
        self._seen = np.zeros(4 * n)
        self._entries = 4 * n + 64
        # The farthest users have the fewest sites within the radius, so they choose first.
        homes = np.flatnonzero(tree.users)
        homes = homes[np.argsort(-distance[homes], kind="stable")]
        self._seat_nearest(homes, nearest, top)
        self.work += 64 * n

        wanted = int(nodes[:n, LEAST].sum())
        self._raise_loads(homes)
        stuck = np.flatnonzero(nodes[:n, FAILED])
        unseated = wanted - int(nodes[:n, LOAD].sum())
        if not unseated:
            nodes[:n, LEAST] = tree.users
            self._raise_loads(homes[distance[homes] <= self.reach])
            nodes[n:, FAILED] = 0
            rest = n + sites[protected:]
            # The fullest go first, so that it is the emptiest that fall short.
            rest = rest[np.argsort(-nodes[rest, LOAD], kind="stable")]
            for starts, least in (n + sites[:protected], r), (rest, r), (np.array([2 * n]), outliers):
                nodes[starts, LEAST] = least
                self._raise_loads(starts)
        trips = self._trips[: self._counts[paths.TRIPS], :3]
        trips = trips[(trips[:, paths.USERS] > 0) & (trips[:, paths.SITE] < 2 * n)]
        trips[:, paths.SITE] -= n
        return Seating(trips, stuck, unseated, sites[(nodes[n + sites, FAILED] > 0) & (unseated == 0)])

    def _seat_nearest(self, homes: Ints, nearest: Ints, top: Ints) -> None:
        paths.seat_nearest(
            homes, nearest, top, self.depth, self._fine, self._limits, self._nodes, self._trips, self._counts
        )

    def _raise_loads(self, starts: Ints) -> None:
        """Bring these users or sites up to their LEAST. Prices move, so look ahead anew often."""
        nodes = self._nodes
        n = len(self.tree)
        while len(starts := starts[nodes[starts, LOAD] < nodes[starts, LEAST]]):
            others = slice(n, 2 * n) if starts[0] < n else slice(n)
            value = np.where(nodes[others, MOST] > 0, -self._price[others], np.inf)
            ahead = nearest_of(self.tree, self._length, value)[0]
            self.work += 16 * n
            if starts[0] < n:
                self._settle_plain_cases(starts, ahead)
            self._search(starts, ahead, self.work + (_SEATING_SPELL if starts[0] < n else _FILLING_SPELL) * n)

    def _settle_plain_cases(self, homes: Ints, ahead: Floats) -> None:
        """Spare a search to the users whose fate is plain. Around a hub, that is most of them."""
        nodes = self._nodes
        n = len(self.tree)
        sites = nodes[n : 2 * n]
        # A site with room is as good as any.
        distance, nearest, top = self.nearest(np.flatnonzero(sites[:, LOAD] < sites[:, MOST]))
        leaving = self._limits[paths.LEAVING_COST] - self._price[-1] if nodes[-1, MOST] else np.inf
        lucky = homes[distance[homes] <= np.minimum(ahead[homes], leaving)]
        unseated = lucky[nodes[lucky, LOAD] == 0]
        self._price[unseated] = distance[unseated]
        self._make_room_for_trips()
        self._seat_nearest(lucky, nearest, top)
        # A search has already failed at every site within reach.
        if sites[:, FAILED].any():
            distance = self.nearest(np.flatnonzero((sites[:, MOST] > 0) & (sites[:, FAILED] == 0)))[0]
            stuck = homes[distance[homes] > self.reach]
            nodes[stuck, LEAST], nodes[stuck, FAILED] = 0, 1

    def _search(self, starts: Ints, ahead: Floats, until: int) -> None:
        tree, counts = self.tree, self._counts
        counts[paths.STARTED] = 0
        while counts[paths.STARTED] < len(starts) and self.work < until:
            if self.work >= self.allowed:
                raise OutOfWork
            self._budget.check()
            counts[paths.WORK], size = 0, self._entries
            steps = math.ceil(min(4 * jit.quota(), until - self.work, self.allowed - self.work))
            answer = paths.augment(
                starts, steps, tree.parent, tree.size, self.depth, self._fine, self._limits,
                ahead, self._price, self._nodes, self._trips, counts,
                self._seen, np.empty(size), np.empty((size, 4), np.int64), np.empty(size, np.int64),
            )  # fmt: skip
            self.work += int(counts[paths.WORK])
            if answer == paths.FULL and not self._make_room_for_trips():
                self._entries *= 2
                self._budget.hold(self._entries)

    def _make_room_for_trips(self) -> bool:
        """Leave room for a new trip from every vertex, and say if there was too little."""
        full = bool(self._counts[paths.TRIPS] + len(self.tree) >= len(self._trips))
        if full:
            self._trips = np.concatenate([self._trips, self._trips])
        return full
