"""Lower bounds that hold on the network, in whole units, and Best-or-Rest. A tree's bounds do not."""

from bisect import bisect_left
from collections.abc import Callable

import numpy as np

from rgather.solvers.budget import Budget
from rgather.solvers.jit import Floats, Ints
from rgather.solvers.network import tuning
from rgather.solvers.network.groups import candidate_groups
from rgather.solvers.network.instance import NetworkInstance
from rgather.solvers.network.seating import radius_serving
from rgather.solvers.network.transport import Demand, Pairs, can_seat


def nearest_candidate_bound(instance: NetworkInstance) -> float:
    """Nobody travels less than to the nearest candidate; and whose own vertex stays closed walks one edge."""
    problem, paths, homes = instance.problem, instance.paths, instance.homes
    users = instance.users[homes]
    to_candidate = paths.spread(instance.candidates)[homes]
    shortest_edge = np.full(instance.size, float(paths.longest))
    np.minimum.at(shortest_edge, paths.tails, paths.lengths)
    away_from_home = np.maximum(to_candidate, shortest_edge[homes])
    most_at_home = np.sort(np.minimum(users, problem.most_load[homes]))[::-1][: problem.most_open].sum()

    def cost(units: Floats, spared: int) -> float:
        """The cost if each user travels this far, but for the spared ones, who are the dearest."""
        radius = radius_serving(units, users, spared)
        if not problem.is_sum:
            return radius
        spared = min(spared, problem.tree.users)
        return float((np.minimum(units, radius) * users).sum() - spared * radius)

    trips = max(
        cost(to_candidate, instance.outliers), cost(away_from_home, instance.outliers + int(most_at_home))
    )
    fees = max(instance.fees[problem.forced].sum(), instance.fees[instance.candidates].min())
    return trips + float(fees)


class Gathering:
    """What follows from each site's *gathering radius*: the distance to its r-th nearest user.

    No plan has a longest trip under `radius_bound`.
    """

    def __init__(self, instance: NetworkInstance, budget: Budget) -> None:
        problem = instance.problem
        self._instance = instance
        self._budget = budget
        self._groups = candidate_groups(instance, ball_share=2 * problem.r / problem.tree.users)
        balls = (
            instance.balls.holding(centre, instance.users, problem.r, budget)
            for centre in self._groups.centres
        )
        self._radius = np.array([ball.radius for ball in balls])
        self.radius_bound = self._radius_bound()

    def _able_within(self, radius: float) -> Ints:
        """The candidates that have r users within the radius."""
        candidates = self._instance.candidates
        return candidates[self._radius[self._groups.of_vertex[candidates]] <= radius]

    def _radius_bound(self) -> float:
        """The least radius within which all but the outliers have a site that can gather r users."""
        instance = self._instance
        least = self._radius[self._groups.forced].max(initial=self._radius.min())
        radii = np.unique(self._radius[self._radius >= least]).tolist()

        def covering(radius: float) -> float:
            self._budget.check()
            units = instance.paths.spread(self._able_within(radius))[instance.homes]
            return radius_serving(units, instance.users[instance.homes], instance.outliers)

        # A larger radius enables more sites, so the covering radius falls as it rises. The bound is where
        # they cross.
        crossing = bisect_left(radii, True, key=lambda radius: covering(radius) <= radius)
        options = radii[crossing : crossing + 1]
        if crossing > 0:
            options.append(covering(radii[crossing - 1]))
        return float(min(options))

    def best_or_rest(self) -> Ints:
        """Armon's choice of sites: each in turn opens if its r nearest users are no other's.

        At the `radius_bound` R, every user is within R of a site that took a turn, and that within 2 R of one
        that opened. So the plan costs at most 3 R, unless a cap, capacities or pins are in the way.
        """
        forced = np.flatnonzero(self._instance.problem.forced)
        return np.sort(self._opened_in_turn(forced, self.radius_bound))

    def with_more_sites(self, sites: Ints, radius: float) -> Ints:
        """These sites and, within the cap, others that have r users of their own within the radius."""
        return np.sort(self._opened_in_turn(sites, radius)[: self._instance.problem.most_open])

    def _opened_in_turn(self, already_open: Ints, radius: float) -> Ints:
        instance, groups = self._instance, self._groups
        r = instance.problem.r
        turns = np.flatnonzero(self._radius <= radius)
        turns = np.setdiff1d(turns, groups.of_vertex[already_open])
        turns = turns[self._radius[turns].argsort(kind="stable")]
        opened = already_open.tolist()
        free = instance.users.copy()
        for site in opened:
            free[instance.balls.holding(site, instance.users, r, self._budget).vertices] = 0
        for group in turns.tolist():
            ball = instance.balls.within(groups.centres[group], self._radius[group], self._budget)
            if free[ball.vertices].sum() >= r:
                free[ball.vertices] = 0
                opened.append(int(groups.leader[group]))
        return np.array(opened, dtype=np.int64)

    def bound_with_options(self, low: float, high: float) -> float:
        """A bound on the longest trip that knows of the cap and the capacities, sought up to `high`."""
        problem = self._instance.problem
        if problem.max_open and problem.max_open <= tuning.MOST_SEPARATE_HOMES:
            low = _past_refuted(self._needs_too_many_sites, low, high)
        if problem.has_capacities:
            low = _past_refuted(self._lacks_room, low, high)
        return low

    def _needs_too_many_sites(self, radius: float) -> bool:
        """Whether more homes than sites may open share no site within the radius. Picks them greedily."""
        instance = self._instance
        paths = instance.paths
        is_able = np.zeros(instance.size, dtype=np.bool_)
        is_able[self._able_within(radius)] = True
        most_open = instance.problem.most_open
        shares_a_site = np.zeros(instance.size, dtype=np.bool_)
        picked: list[int] = []
        # Homes at the rim rule out the fewest others.
        from_afar = paths.spread([int(paths.spread([0]).argmax())])
        for home in instance.homes[np.argsort(-from_afar[instance.homes], kind="stable")].tolist():
            if shares_a_site[home]:
                continue
            self._budget.check()
            picked.append(int(instance.users[home]))
            if sum(sorted(picked)[:-most_open]) > instance.outliers:
                return True
            if len(picked) > 2 * tuning.MOST_SEPARATE_HOMES:
                break
            sites = np.flatnonzero(is_able & np.isfinite(paths.spread([home], radius)))
            if len(sites):
                shares_a_site |= np.isfinite(paths.spread(sites, radius))
        return False

    def _lacks_room(self, radius: float) -> bool:
        """Whether some users find no seat within the radius, even with every able site open."""
        instance, groups = self._instance, self._groups
        blocks = []
        count = 0
        for group in np.flatnonzero(self._radius <= radius).tolist():
            ball = instance.balls.within(groups.centres[group], radius, self._budget)
            blocks.append(Pairs(ball.vertices, np.full(len(ball.units), group), ball.units))
            count += len(ball.units)
            if count > tuning.BOUND_PAIRS // 4:
                return False
        pairs = Pairs(*map(np.concatenate, zip(*blocks, strict=True)))
        return not can_seat(pairs, Demand(instance.users, 0, groups.room, instance.outliers))


def _past_refuted(is_refuted: Callable[[float], bool], low: float, high: float) -> float:
    """One unit more than the largest radius that a bisection refutes, or `low` if it refutes none."""
    if low >= high or not is_refuted(low):
        return low
    if is_refuted(high - 1):
        return high
    low += 1
    while high > low * tuning.RADIUS_PRECISION:
        middle = (low + high) // 2
        if is_refuted(middle):
            low = middle + 1
        else:
            high = middle
    return low
