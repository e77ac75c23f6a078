"""A problem on a network as arrays, and a plan for it. Lengths and costs are in the metric's whole units."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rgather.model.problem import Problem
from rgather.model.result import Assignment, Outlier, Solution
from rgather.model.rooted import rooted_form
from rgather.model.shortest_paths import shortest_paths
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Floats, Ints
from rgather.solvers.meter import Meter
from rgather.solvers.network.balls import Balls


class Plan(NamedTuple):
    """The open `sites`, rising, and rows of `users` who go from a `home` to a `site`, so many `units` away.

    Those who are not `served` are listed with a site near them, whose neighbourhood they then belong to.
    Under proximity the search passes through plans that break the limits on loads, by `violation` users in
    all.
    """

    sites: Ints
    home: Ints
    site: Ints
    users: Ints
    units: Floats
    served: NDArray[np.bool_]
    violation: int = 0

    @property
    def longest(self) -> float:
        """The longest trip."""
        return float(self.units[self.served].max())

    @property
    def travel(self) -> float:
        """The sum of every user's trip."""
        return float((self.users * self.units)[self.served].sum())

    @property
    def left_out(self) -> int:
        """How many users are not served."""
        return int(self.users[~self.served].sum())

    def longest_by_site(self, size: int) -> Floats:
        """For each of so many vertices, the longest trip to it."""
        longest = np.zeros(size)
        np.maximum.at(longest, self.site[self.served], self.units[self.served])
        return longest

    def pick(self, rows: NDArray[np.bool_]) -> "Plan":
        """The plan with only these rows."""
        return self._replace(
            home=self.home[rows],
            site=self.site[rows],
            users=self.users[rows],
            units=self.units[rows],
            served=self.served[rows],
        )

    def plus(self, other: "Plan") -> "Plan":
        """The sites and rows of both."""
        return Plan(
            np.union1d(self.sites, other.sites),
            np.concatenate((self.home, other.home)),
            np.concatenate((self.site, other.site)),
            np.concatenate((self.users, other.users)),
            np.concatenate((self.units, other.units)),
            np.concatenate((self.served, other.served)),
        )


class NetworkInstance:
    """`users`, `fees` and `id_rank` go by vertex, like the problem's arrays. A home is a vertex with users.

    The `meter` counts all the work that is done on this instance.
    """

    def __init__(self, problem: Problem) -> None:
        assert problem.network
        numbered = rooted_form(problem.tree)
        self.problem = problem
        self.network = problem.network
        self.paths = shortest_paths(problem.network)
        self.meter = Meter()
        self.balls = Balls(self.paths, self.meter)
        self.size = len(numbered)
        self.users = numbered.users
        self.homes = np.flatnonzero(numbered.users)
        self.candidates = np.flatnonzero(problem.candidates)
        # Some site opens, so r users at least are served.
        self.outliers = min(problem.outliers, problem.tree.users - problem.r)
        self._open_costs = np.array([vertex.open_cost for vertex in numbered.vertices], dtype=np.float64)
        self.fees = self._open_costs * float(self.paths.scale) if problem.is_sum else np.zeros(self.size)
        self.id_rank = np.empty(self.size, dtype=np.int64)
        self.id_rank[numbered.numbers(sorted(numbered.ids))] = np.arange(self.size)

    def by_id(self, sites: Ints) -> Ints:
        """The sites in the order of their ids, which settles ties."""
        return sites[self.id_rank[sites].argsort()]

    def nearest(self, sites: Ints) -> tuple[Ints, Floats]:
        """Each vertex's nearest site under the proximity rule, and the distance to it."""
        site, units = self.paths.nearest(self.by_id(sites).tolist())
        return site, units.astype(np.float64)

    def homes_within(self, site: int, radius: float, budget: Budget) -> tuple[Ints, Floats]:
        """The homes within the radius, as places in `homes`, and their distances."""
        ball = self.balls.within(site, radius, budget)
        is_home = self.users[ball.vertices] > 0
        return self.homes.searchsorted(ball.vertices[is_home]), ball.units[is_home]

    def numbers(self, site_ids: Iterable[str]) -> Ints:
        """The numbers of these sites, rising."""
        return np.array(sorted(self.paths.numbers(site_ids)), dtype=np.int64)

    def cost(self, plan: Plan) -> float:
        """The longest trip, or all trips and opening costs."""
        if self.problem.is_sum:
            return plan.travel + float(self.fees[plan.sites].sum())
        return plan.longest

    def rank(self, plan: Plan) -> tuple[int, float]:
        """What makes one plan better than another."""
        return plan.violation, self.cost(plan)

    def solution(self, plan: Plan) -> Solution:
        """The plan with ids, and lengths in the network's own measure."""
        ids = self.paths.ids
        order = np.lexsort((plan.site, plan.home))
        trips = order[plan.served[order]]
        rows = zip(
            plan.home[trips].tolist(),
            plan.site[trips].tolist(),
            plan.users[trips].tolist(),
            self.paths.real(plan.units[trips]).tolist(),
            strict=True,
        )
        assignments = tuple(Assignment(ids[home], ids[site], users, way) for home, site, users, way in rows)
        ignored = tuple(
            Outlier(ids[plan.home[row]], int(plan.users[row])) for row in order[~plan.served[order]]
        )
        if self.problem.is_sum:
            cost = math.fsum([float(self.paths.real(plan.travel)), *self._open_costs[plan.sites]])
        else:
            cost = float(self.paths.real(plan.longest))
        return Solution(cost, tuple(sorted(ids[site] for site in plan.sites)), assignments, ignored)


def load_violation(problem: Problem, sites: Ints, loads: Ints, outliers: int) -> int:
    """By how many users these loads miss their limits, if the outliers relieve the sites that overflow."""
    shortfall = int(np.maximum(problem.r - loads, 0).sum())
    overflow = int(np.maximum(loads - problem.most_load[sites], 0).sum())
    return shortfall + max(0, overflow - outliers)
