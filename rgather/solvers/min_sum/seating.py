"""Seats users at given open sites with the least travel: a transportation problem.

It is solved by successive shortest paths (see `kernels.paths`). Everyone starts at the nearest site. Those
without a seat then search for one, and last each site with fewer than r users searches for more. A search
takes O(n log n) at worst, but most stay near their start.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rgather.model.problem import Problem
from rgather.model.rooted import Rooted, rooted_form
from rgather.solvers import jit
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Floats, Ints, Rows
from rgather.solvers.meter import Meter, OutOfWork
from rgather.solvers.min_sum import tuning
from rgather.solvers.min_sum.kernels import flows, paths, queue
from rgather.solvers.min_sum.kernels.flows import FAILED, LEAST, LOAD, MOST
from rgather.solvers.nearest import Sources, cheapest_source

Mask = NDArray[np.bool_]

# Sums of a few depths of this many bits are exact in floating point.
_DEPTH_BITS = 50
# The fractions below those bits are rounded too, which must not put a trip of just the radius beyond it.
_FINE_SLACK = 2.0**-48
# An edge of this many times the radius is as good as a longer one.
_FAR_PAST_RADIUS = 1024
# What the meter is charged for each vertex: in a sweep of the tree, and in setting up the arrays.
_SWEEP_STEPS = 16
_SETUP_STEPS = 64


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


class Transport:
    """Seats users with no trip above a `radius` in whole units, and charges its steps to the `meter`.

    It measures by `depth`, which is rounded unless `is_exact`. So that one huge edge does not drown the rest,
    edges are cut off: far past the radius, or without one at `longest`. A trip within the radius measures at
    most `reach`.
    """

    def __init__(
        self,
        problem: Problem,
        budget: Budget,
        radius: int | None = None,
        *,
        meter: Meter | None = None,
        longest: int | None = None,
    ) -> None:
        self.problem = problem
        self.budget = budget
        self.meter = meter or Meter()
        self.tree = rooted_form(problem.tree)
        if radius is not None:
            longest = _FAR_PAST_RADIUS * radius + 1
        depth = _depths(self.tree, longest)
        unit = 1 << max(0, int(depth.max()).bit_length() - _DEPTH_BITS)
        self.is_exact = unit == 1
        self.depth = (depth // unit).astype(np.float64)
        self.metric = flows.Metric(
            parent=self.tree.parent,
            size=self.tree.size,
            depth=self.depth,
            fine=(depth % unit).astype(np.float64) / unit,
            radius=math.inf if radius is None else float(radius // unit),
            fine_radius=0.0 if radius is None else radius % unit / unit + _FINE_SLACK,
        )
        self.reach = self.metric.radius if self.is_exact else self.metric.radius + 2
        self._length = self.depth - self.depth[self.tree.parent]

    def nearest(self, sites: Ints) -> Sources:
        """Each vertex's distance to the nearest of these sites, that site, and the top of the way to it."""
        prices = np.full(len(self.tree), np.inf)
        prices[sites] = 0
        return self.cheapest(prices)

    def cheapest(self, prices: Floats) -> Sources:
        """For each vertex x, the least prices[y] + d(x, y)."""
        self.meter.charge(_SWEEP_STEPS * len(prices))
        return cheapest_source(self.tree, self._length, prices)

    def seat(
        self, sites: Ints, required: Ints | None = None, protected: int = 0, outliers: int = 0
    ) -> Seating | OutOfWork:
        """Seat the `required` users, by default all, and as many others as can be.

        The first `protected` sites get their r users whatever becomes of the rest. Without a radius,
        exactly `outliers` users may be left out.
        """
        tree = self.tree
        n = len(tree)
        if required is None:
            required = tree.users
        nearest = self.nearest(sites)
        solver = _FlowSolver(self, sites, required, outliers, nearest.cost)
        nodes = solver.nodes
        # The farthest users have the fewest sites within the radius, so they choose first.
        homes = np.flatnonzero(tree.users)
        homes = homes[np.argsort(-nearest.cost[homes], kind="stable")]
        solver.seat_at(homes, nearest)
        if not solver.raise_loads(homes):
            return OutOfWork()
        stuck = np.flatnonzero(nodes[:n, FAILED])
        unseated = int(required.sum() - nodes[:n, LOAD].sum())
        if unseated:
            return Seating(solver.trips(), stuck, unseated, short=sites[:0])

        nodes[:n, LEAST] = tree.users
        if not solver.raise_loads(homes[nearest.cost[homes] <= self.reach]):
            return OutOfWork()

        nodes[n:, FAILED] = 0
        unprotected = n + sites[protected:]
        # The fullest go first, so that it is the emptiest that fall short.
        unprotected = unprotected[np.argsort(-nodes[unprotected, LOAD], kind="stable")]
        left_out = np.array([2 * n])
        r = self.problem.r
        for starts, least in (n + sites[:protected], r), (unprotected, r), (left_out, outliers):
            nodes[starts, LEAST] = least
            if not solver.raise_loads(starts):
                return OutOfWork()
        return Seating(solver.trips(), stuck, unseated, short=sites[nodes[n + sites, FAILED] > 0])


class _FlowSolver:
    """The arrays of one seating, which grow as the searches need. `kernels.flows` explains the nodes."""

    def __init__(
        self, transport: Transport, sites: Ints, required: Ints, outliers: int, distance: Floats
    ) -> None:
        """`distance` is each vertex's to its nearest site."""
        self._transport = transport
        self._meter = transport.meter
        users = transport.tree.users
        n = len(users)
        self._n = n
        self.nodes = np.zeros((2 * n + 1, flows.NODE_COLUMNS), dtype=np.int64)
        self.nodes[:, flows.FIRST_TRIP] = -1
        self.nodes[:n, LEAST] = required
        self.nodes[:n, MOST] = users
        self.nodes[n + sites, MOST] = transport.problem.most_load[sites]
        self.nodes[2 * n, MOST] = outliers
        self._flow = flows.Flow(
            nodes=self.nodes,
            price=np.concatenate([distance, np.zeros(n + 1)]),
            trips=np.empty((3 * n + 2, flows.TRIP_COLUMNS), np.int64),
            trip_count=np.zeros(1, np.int64),
            leaving_cost=float(distance[users > 0].max()),
        )
        self._searches = paths.Searches(
            starts=sites[:0],
            ahead=distance,
            counts=np.zeros(paths.STEPS + 1, np.int64),
            seen_by=np.zeros(n, np.int64),
            seen_cost=np.empty(n),
            seen_left=np.empty(n),
            seen_fine_left=np.empty(n),
        )
        self._queue = _empty_queue(4 * n + 64)
        self._meter.charge(_SETUP_STEPS * n)

    def trips(self) -> Rows:
        """Rows of (vertex, site, users)."""
        trips = self._flow.trips[: self._flow.trip_count[0], : flows.USERS + 1]
        trips = trips[(trips[:, flows.USERS] > 0) & (trips[:, flows.SITE] < 2 * self._n)]
        trips[:, flows.SITE] -= self._n
        return trips

    def seat_at(self, homes: Ints, nearest: Sources) -> None:
        """Send these vertices' unseated users to their nearest site, while it has room."""
        flows.seat_nearest(self._transport.metric, self._flow, homes, nearest.source, nearest.top)

    def raise_loads(self, starts: Ints) -> bool:
        """Bring these nodes, all homes or all sites, up to their LEAST. False if the meter ran out."""
        nodes = self.nodes
        n = self._n
        while len(starts := starts[nodes[starts, LOAD] < nodes[starts, LEAST]]):
            is_seating = starts[0] < n
            # Prices move, so what a walk has yet to pay is worked out anew every so often.
            sought = slice(n, 2 * n) if is_seating else slice(n)
            prices = np.where(nodes[sought, MOST] > 0, -self._flow.price[sought], np.inf)
            ahead = self._transport.cheapest(prices).cost
            if is_seating:
                self._settle_plain_cases(starts, ahead)
                steps = tuning.STEPS_BETWEEN_GUIDES_SEATING * n
            else:
                steps = tuning.STEPS_BETWEEN_GUIDES_FILLING * n
            if not self._search(self._searches._replace(starts=starts, ahead=ahead), steps):
                return False
        return True

    def _settle_plain_cases(self, homes: Ints, ahead: Floats) -> None:
        """Spare a search to the users whose fate is plain. Around a hub, that is most of them."""
        transport = self._transport
        nodes = self.nodes
        price = self._flow.price
        sites = nodes[self._n : 2 * self._n]
        # A site with room is as good as any.
        with_room = transport.nearest(np.flatnonzero(sites[:, LOAD] < sites[:, MOST]))
        leaving = self._flow.leaving_cost - price[-1] if nodes[-1, MOST] else np.inf
        lucky = homes[with_room.cost[homes] <= np.minimum(ahead[homes], leaving)]
        wholly_unseated = lucky[nodes[lucky, LOAD] == 0]
        price[wholly_unseated] = with_room.cost[wholly_unseated]
        if self._needs_more_trips():
            self._double_trips()
        self.seat_at(lucky, with_room)
        # A search has already failed at every site within reach.
        if sites[:, FAILED].any():
            hopeful = transport.nearest(np.flatnonzero((sites[:, MOST] > 0) & (sites[:, FAILED] == 0)))
            stuck = homes[hopeful.cost[homes] > transport.reach]
            nodes[stuck, LEAST] = 0
            nodes[stuck, FAILED] = 1

    def _search(self, searches: paths.Searches, steps: int) -> bool:
        """Search from each start, for about so many steps. False if the meter ran out."""
        meter = self._meter
        budget = self._transport.budget
        counts = searches.counts
        counts[paths.STARTS_DONE] = 0
        until = meter.spent + steps
        while counts[paths.STARTS_DONE] < len(searches.starts) and meter.spent < until:
            if meter.is_exhausted:
                return False
            budget.check()
            counts[paths.STEPS] = 0
            quota = math.ceil(min(4 * jit.quota(), until - meter.spent, meter.left))
            had_room = paths.augment(self._transport.metric, self._flow, searches, self._queue, quota)
            meter.charge(int(counts[paths.STEPS]))
            if had_room:
                continue
            if self._needs_more_trips():
                self._double_trips()
            else:
                entries = 2 * len(self._queue.keys)
                budget.hold(entries)
                self._queue = _empty_queue(entries)
        return True

    def _needs_more_trips(self) -> bool:
        """There must be room for a new trip from every vertex."""
        return bool(self._flow.trip_count[0] + self._n >= len(self._flow.trips))

    def _double_trips(self) -> None:
        self._flow = self._flow._replace(trips=np.concatenate([self._flow.trips, self._flow.trips]))


def _empty_queue(entries: int) -> queue.Queue:
    return queue.Queue(
        keys=np.empty(entries),
        entries=np.empty((entries, queue.ENTRY_COLUMNS), np.int64),
        heap=np.empty(entries, np.int64),
        sizes=np.zeros(queue.WAITING + 1, np.int64),
    )


def _depths(tree: Rooted, longest: int | None) -> NDArray[Any]:
    """The depths if no edge were longer than this."""
    if longest is None or tree.length.max() <= longest:
        return tree.depth
    length = tree.length.clip(0, np.array(longest, tree.length.dtype))
    # An edge deepens its subtree, which is a range of numbers: add it at the start, and take it off at the
    # end.
    changes = np.append(length, 0)
    np.subtract.at(changes, np.arange(len(tree)) + tree.size, length)
    return np.asarray(changes[:-1].cumsum())
