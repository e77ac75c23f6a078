"""A lower bound on the total cost, by putting a price on "everyone is served" (Lagrangian relaxation).

Let each user of home h be worth value[h]. A site then chooses its users on its own: those who are worth more
than their trip, or the best r, or as many as fit. The sum of all values, less the gains of the sites that
gain most and the values of the outliers, is at most the optimum, whatever the values are. Subgradient steps
raise the value of those whom no site chose, and lower it where several did.

A site's choice is a threshold: it takes the users whose trip - value is below that. Any threshold gives a
bound too, so the steps look only at a ball around each site, and a last pass looks as far as is needed.
"""

import math
from typing import NamedTuple

import numpy as np

from rgather.solvers.budget import Budget
from rgather.solvers.jit import Floats, Ints
from rgather.solvers.network import tuning
from rgather.solvers.network.groups import candidate_groups
from rgather.solvers.network.instance import NetworkInstance, Plan

# A site's ball reaches this many times as far as the trips near it, and so holds about the square as many.
_REACH = 1.5
# The share of the values' sum by which rounding may have raised the bound.
_ROUNDING = 1e-12


class Relaxed(NamedTuple):
    """A `bound`, and the `sites` that chose to open for it, which often make a good plan."""

    bound: float
    sites: Ints


def relaxed(instance: NetworkInstance, plan: Plan, enough: float, budget: Budget) -> Relaxed:
    """The bound, starting from a plan. The steps end early once it is `enough`."""
    return _Relaxation(instance, plan, budget).solve(enough)


class _Relaxation:
    """Its tables have a row for each group of candidates: the homes of its ball, padded with no users."""

    def __init__(self, instance: NetworkInstance, plan: Plan, budget: Budget) -> None:
        self._instance = instance
        self._budget = budget
        self._plan_cost = instance.cost(plan)
        ball_share = 2 * _REACH * _REACH / len(plan.sites)
        self._groups = groups = candidate_groups(instance, ball_share)
        trips = plan.pick(plan.served)
        longest = plan.longest_by_site(instance.size)
        nearest_open = instance.nearest(plan.sites)[0]

        rows = []
        cluster_sizes = np.bincount(plan.site, minlength=instance.size)[plan.sites]
        wanted = max(
            tuning.CLUSTERS_SEEN * cluster_sizes.mean(), tuning.LARGEST_CLUSTERS_SEEN * cluster_sizes.max()
        )
        most_homes = min(max(int(wanted), tuning.SMALL_NETWORK), tuning.BOUND_PAIRS // len(groups.centres))
        for centre, leader in zip(groups.centres, groups.leader, strict=True):
            gathering = instance.balls.holding(centre, instance.users, instance.problem.r, budget).radius
            ball = instance.balls.within(
                centre, _REACH * max(gathering, longest[nearest_open[leader]]), budget
            )
            is_home = instance.users[ball.vertices] > 0
            rows.append((ball.vertices[is_home][:most_homes], ball.units[is_home][:most_homes]))
        shape = (len(rows), max(len(homes) for homes, _ in rows))
        budget.hold(shape[0] * shape[1])
        self._home = np.zeros(shape, dtype=np.int64)
        self._units = np.full(shape, np.inf)
        for group, (homes, units) in enumerate(rows):
            self._home[group, : len(homes)] = homes
            self._units[group, : len(homes)] = units
        is_listed = np.isfinite(self._units)
        self._users = np.where(is_listed, instance.users[self._home], 0).astype(np.float64)
        self._units[~is_listed] = 0

        # A home's value starts near what its cluster's users pay, and never goes under its nearest candidate.
        self._least_value = instance.paths.spread(instance.candidates)
        loads = np.maximum(np.bincount(trips.site, trips.users, instance.size), 1)
        mean_cost = (
            np.bincount(trips.site, trips.users * trips.units, instance.size) + instance.fees
        ) / loads
        self._value = self._least_value.copy()
        np.maximum.at(self._value, trips.home, (trips.units + mean_cost[trips.site]) / 2)
        self._is_listed = np.bincount(self._home[is_listed], minlength=instance.size) > 0
        self._threshold = np.zeros(len(rows))

    def solve(self, enough: float) -> Relaxed:
        """Step along a running mean of the subgradients, by Polyak's rule."""
        users = self._instance.users
        best_bound = -math.inf
        best = (self._value, self._threshold)
        direction = np.zeros(len(users))
        step = tuning.FIRST_STEP
        fruitless = 0
        for _ in range(min(tuning.PRICE_STEPS, tuning.PRICED_PAIRS // self._units.size)):
            self._budget.check(0.0)
            bound, unserved_share = self._evaluate()
            fruitless += 1
            if bound > best_bound:
                best_bound = bound
                best = (self._value, self._threshold.copy())
                fruitless = 0
            if fruitless == tuning.STEPS_BEFORE_HALVING:
                step /= 2
                fruitless = 0
            direction += tuning.NEWEST_WEIGHT * (unserved_share * self._is_listed - direction)
            length = (users * np.maximum(direction**2, unserved_share**2 * self._is_listed)).sum()
            if best_bound >= enough or length == 0:
                break
            move = step * (self._plan_cost - bound) / length * direction
            self._value = np.maximum(self._value + move, self._least_value)
        self._value, self._threshold = best
        return self._checked()

    def _evaluate(self) -> tuple[float, Floats]:
        """The bound within the balls, and for each vertex the share of its users that nobody chose."""
        instance = self._instance
        net_cost = self._units - self._value[self._home]
        # A site that cannot gain at its last threshold cannot gain at any.
        hopeful = np.flatnonzero((self._site_costs(net_cost) < 0) | self._groups.forced)
        self._threshold[hopeful] = self._best_thresholds(net_cost[hopeful], hopeful)
        site_costs = self._site_costs(net_cost)
        opened = self._cheapest(site_costs)

        users = self._users[opened]
        threshold = self._threshold[opened, None]
        below = users * (net_cost[opened] < threshold)
        tied = users * (net_cost[opened] == threshold)
        wanted = np.clip(below.sum(axis=1), instance.problem.r, self._groups.room[opened])
        wanted = np.where(threshold[:, 0] < 0, self._groups.room[opened], wanted)
        tied_share = np.clip((wanted - below.sum(axis=1)) / np.maximum(tied.sum(axis=1), 1), 0, 1)
        taken = below + tied * tied_share[:, None]
        left_out = self._left_out()
        chosen = np.bincount(self._home[opened].ravel(), taken.ravel(), instance.size) + left_out
        bound = ((instance.users - left_out) * self._value).sum() + site_costs[opened].sum()
        return float(bound), (instance.users - chosen) / np.maximum(instance.users, 1)

    def _best_thresholds(self, net_cost: Floats, groups: Ints) -> Floats:
        """0 if a site's gainful users are neither too few nor too many, and else its last one's net cost."""
        users = self._users[groups]
        gainful = (users * (net_cost < 0)).sum(axis=1)
        wanted = np.clip(gainful, self._instance.problem.r, self._groups.room[groups])
        off = np.flatnonzero(wanted != gainful)
        order = net_cost[off].argsort(axis=1)
        running = np.take_along_axis(users[off], order, axis=1).cumsum(axis=1)
        last = (running < np.minimum(wanted[off, None], running[:, -1:])).sum(axis=1)
        thresholds = np.zeros(len(groups))
        thresholds[off] = net_cost[off, order[np.arange(len(off)), last]]
        return thresholds

    def _site_costs(self, net_cost: Floats) -> Floats:
        gains = (self._users * np.minimum(net_cost - self._threshold[:, None], 0)).sum(axis=1)
        return np.asarray(self._fixed_costs() + gains)

    def _fixed_costs(self) -> Floats:
        load = np.where(self._threshold > 0, self._instance.problem.r, self._groups.room)
        return self._groups.fees + self._threshold * load

    def _cheapest(self, site_costs: Floats) -> Ints:
        """The groups that must open, and as many of those that gain as may."""
        forced = self._groups.forced
        gaining = np.flatnonzero((site_costs < 0) & ~forced)
        gaining = gaining[site_costs[gaining].argsort(kind="stable")]
        return np.concatenate((np.flatnonzero(forced), gaining))[: self._instance.problem.most_open]

    def _left_out(self) -> Ints:
        """By vertex: the outliers, who are the users of the highest value."""
        instance = self._instance
        left_out = np.zeros(instance.size, dtype=np.int64)
        if instance.outliers:
            order = np.argsort(-self._value, kind="stable")
            users = instance.users[order]
            left_out[order] = np.clip(instance.outliers - (users.cumsum() - users), 0, users)
        return left_out

    def _checked(self) -> Relaxed:
        """The bound over all pairs. A site gains nothing beyond the highest value + its threshold."""
        instance = self._instance
        highest = self._value[instance.homes].max()
        site_costs = self._fixed_costs()
        for group, centre in enumerate(self._groups.centres):
            threshold = self._threshold[group]
            ball = instance.balls.within(centre, max(0.0, highest + threshold), self._budget)
            gains = np.minimum(ball.units - self._value[ball.vertices] - threshold, 0)
            site_costs[group] += (instance.users[ball.vertices] * gains).sum()
        opened = self._cheapest(site_costs)
        values = ((instance.users - self._left_out()) * self._value).sum()
        bound = float(values + site_costs[opened].sum() - _ROUNDING * values)
        if (instance.fees % 1 == 0).all():
            bound = float(math.ceil(bound))
        return Relaxed(bound, np.sort(self._groups.leader[opened]))
