"""The best plan for given open sites on a network.

For a sum that is a transportation problem. For the longest trip it is the least radius at which everyone can
be seated, by bisection over maximum flows, and then the least travel within that radius. Under proximity both
are the same, with only each home's nearest site to choose from.

Each site is offered only the homes in a ball around it. The balls grow while nobody can be seated, and for an
exact answer until the radius or the prices prove that no other pair would help.
"""

import math
from bisect import bisect_left

import numpy as np

from rgather.solvers.budget import Budget
from rgather.solvers.jit import Floats, Ints
from rgather.solvers.network import tuning
from rgather.solvers.network.instance import NetworkInstance, Plan, load_violation
from rgather.solvers.network.transport import Demand, Flow, Pairs, can_fill, can_seat, cheapest_flow

# The memory for one pair, with the copies that a flow makes of it, in the budget's states.
_STATES_PER_PAIR = 2


def may_open(instance: NetworkInstance, sites: Ints) -> bool:
    """Whether these candidates obey the pins and the cap, and have enough users and enough room."""
    problem = instance.problem
    return bool(
        0 < len(sites) <= problem.most_open
        and problem.forced[sites].sum() == len(problem.must_open)
        and problem.most_load[sites].sum() + problem.outliers >= problem.tree.users
    )


def plainest_sites(instance: NetworkInstance) -> Ints:
    """Sites that `may_open`, without a search: those that must, and as many of the largest as needed."""
    problem = instance.problem
    candidates = instance.candidates
    in_turn = candidates[np.lexsort((-problem.most_load[candidates], ~problem.forced[candidates]))]
    enough_room = problem.most_load[in_turn].cumsum().searchsorted(problem.tree.users - problem.outliers) + 1
    return np.sort(in_turn[: max(int(enough_room), len(problem.must_open))])


def seat(
    instance: NetworkInstance, sites: Ints, budget: Budget, *, exact: bool = False, known: Plan | None = None
) -> Plan:
    """A plan for sites that `may_open`. Under proximity they may have none: then it has a `violation`.

    It is the best if `exact`, and in any case no worse than a `known` plan for the same sites.
    """
    seating = _Seating(instance, sites, budget)
    if instance.problem.is_proximity:
        return seating.at_nearest()
    return seating.anywhere(exact or is_small(instance, sites), known)


def is_small(instance: NetworkInstance, sites: Ints) -> bool:
    """Whether the best seating at these sites takes only moments."""
    return len(sites) * len(instance.homes) <= tuning.EXACT_SEATING_PAIRS


def easily_filled(instance: NetworkInstance, sites: Ints) -> Ints:
    """The sites without those that few users are nearest to, if the others may open alone.

    A tree's detours can crowd sites together. On a large network, filling them takes long chains of
    transfers.
    """
    problem = instance.problem
    loads = np.bincount(instance.nearest(sites)[0], instance.users, instance.size)[sites]
    kept = sites[(loads >= tuning.LEAST_OWN_SHARE * problem.r) | problem.forced[sites]]
    return kept if may_open(instance, kept) else sites


def without_short_sites(instance: NetworkInstance, plan: Plan, budget: Budget) -> Plan:
    """Under proximity, close the emptiest sites until all have r users. Closing one never lowers a load."""
    problem = instance.problem
    while plan.violation:
        budget.check()
        loads = np.bincount(plan.site, plan.users, instance.size)[plan.sites]
        is_short = (loads < problem.r) & ~problem.forced[plan.sites]
        emptiest_first = plan.sites[is_short][loads[is_short].argsort(kind="stable")]
        # Closing only some lets their neighbours fill up.
        sites = np.setdiff1d(plan.sites, emptiest_first[: 1 + len(emptiest_first) // 3])
        if not is_short.any() or not may_open(instance, sites):
            break
        plan = seat(instance, sites, budget)
    return plan


class _Seating:
    """Its pairs count homes as in `instance.homes` and sites as in `sites`, and cost their length."""

    def __init__(self, instance: NetworkInstance, sites: Ints, budget: Budget) -> None:
        problem = instance.problem
        self._instance = instance
        self._problem = problem
        self._sites = sites
        self._budget = budget
        self._demand = Demand(
            users=instance.users[instance.homes],
            least=problem.r,
            most=problem.most_load[sites],
            outliers=instance.outliers,
        )
        self._nearest = self._to_nearest(sites)

    def _to_nearest(self, among: Ints) -> Pairs:
        homes = self._instance.homes
        site, units = self._instance.nearest(among)
        return Pairs(np.arange(len(homes)), self._sites.searchsorted(site[homes]), units[homes])

    def at_nearest(self) -> Plan:
        instance, nearest, sites = self._instance, self._nearest, self._sites
        loads = np.bincount(nearest.site, self._demand.users, len(sites)).astype(np.int64)
        violation = load_violation(self._problem, sites, loads, instance.outliers)
        if violation or not instance.outliers:
            served = np.ones(len(instance.homes), dtype=np.bool_)
            plan = Plan(sites, instance.homes, sites[nearest.site], self._demand.users, nearest.cost, served)
            return plan._replace(violation=violation)
        pairs = nearest.pick(nearest.cost <= self._radius(nearest))
        flow = self._least_travel(pairs)
        assert flow
        return self._plan(pairs, flow)

    def anywhere(self, exact: bool, known: Plan | None) -> Plan:
        reach = self._first_reach()
        if known:
            reach = np.maximum(reach, known.longest_by_site(self._instance.size)[self._sites])
        else:
            reach *= tuning.SEATING_REACH
        while True:
            pairs = self._pairs_within(reach)
            radius = self._radius(pairs)
            pairs = pairs.pick(pairs.cost <= radius)
            flow = self._least_travel(pairs) if radius >= 0 else None
            if flow is None:
                reach = self._widened(reach)
                continue
            if not self._problem.is_sum and exact:
                needed = np.full(len(reach), radius)
            elif exact:
                needed = flow.value.max() + flow.prices
            else:
                needed = self._reach_against_detours(pairs, flow)
            if (needed <= reach).all():
                return self._plan(pairs, flow)
            reach = np.maximum(reach, needed)

    def _first_reach(self) -> Floats:
        """As far as each site's own region, and its r nearest users."""
        instance = self._instance
        reach = np.zeros(len(self._sites))
        for place, site in enumerate(self._sites.tolist()):
            reach[place] = instance.balls.holding(site, instance.users, self._problem.r, self._budget).radius
        np.maximum.at(reach, self._nearest.site, self._nearest.cost)
        return reach

    def _widened(self, reach: Floats) -> Floats:
        """Farther for every site, also where the reach is 0."""
        usual_edge = max(1.0, float(self._instance.paths.lengths.mean()))
        return np.asarray(tuning.SEATING_REACH * np.maximum(reach, max(usual_edge, np.median(reach))))

    def _pairs_within(self, reach: Floats) -> Pairs:
        blocks = []
        count = 0
        for place, site in enumerate(self._sites.tolist()):
            homes, units = self._instance.homes_within(site, reach[place], self._budget)
            blocks.append(Pairs(homes, np.full(len(homes), place), units))
            count += len(homes)
            self._budget.hold(_STATES_PER_PAIR * count)
        pairs = Pairs(*map(np.concatenate, zip(*blocks, strict=True)))
        return pairs.pick(pairs.home.argsort(kind="stable"))

    def _radius(self, pairs: Pairs) -> float:
        """The longest trip to allow. It is negative if these pairs seat nobody at any radius."""
        if self._problem.is_sum:
            return math.inf

        def is_enough(radius: float) -> bool:
            self._budget.check()
            within = pairs.pick(pairs.cost <= radius)
            if self._problem.has_capacities and not can_seat(within, self._demand):
                return False
            return can_fill(within, self._demand)

        # Often the radius that brings all but the outliers to their nearest site is enough.
        covering = radius_serving(self._nearest.cost, self._demand.users, self._demand.outliers)
        if is_enough(covering):
            return covering
        longer = np.unique(pairs.cost[pairs.cost > covering]).tolist()
        if not longer or not is_enough(longer[-1]):
            return -1.0
        return float(longer[bisect_left(longer, True, key=is_enough)])

    def _least_travel(self, pairs: Pairs) -> Flow | None:
        instance = self._instance
        site_count = len(self._sites)
        demand = self._demand
        if not self._problem.is_sum:
            # Within the radius, serve all who can be. This is dearer than any chain of transfers.
            demand = demand._replace(leaving_cost=(site_count + 1) * (pairs.cost.max(initial=0) + 1))
        # Among equal seatings, users at an open site stay there. A whole chain gains less than one unit by
        # it.
        stays = instance.homes[pairs.home] == self._sites[pairs.site]
        cost = np.where(stays, -(0.5 ** site_count.bit_length()), pairs.cost)
        return cheapest_flow(pairs._replace(cost=cost), demand, self._budget, instance.meter)

    def _reach_against_detours(self, pairs: Pairs, flow: Flow) -> Floats:
        """How far each site with a free seat must see, so that nobody passes it for not knowing of it."""
        needed = np.zeros(len(self._sites))
        has_room = np.bincount(pairs.site, flow.sent, len(self._sites)) < self._demand.most
        # Every home's nearest site is in reach from the start.
        if has_room.any() and not has_room.all():
            nearest = self._to_nearest(self._sites[has_room])
            trips = pairs.pick(flow.sent > 0)
            passing = nearest.pick(trips.home[trips.cost > nearest.cost[trips.home]])
            np.maximum.at(needed, passing.site, passing.cost)
        return needed

    def _plan(self, pairs: Pairs, flow: Flow) -> Plan:
        return plan_of(self._instance.homes, self._sites, pairs, flow, self._nearest)


def plan_of(homes: Ints, sites: Ints, pairs: Pairs, flow: Flow, nearest: Pairs) -> Plan:
    """A flow as a plan. The pairs' cost is their length, and `nearest` has one pair for each home."""

    def rows(pairs: Pairs, users: Ints, served: bool) -> Plan:
        used = pairs.pick(users > 0)
        is_served = np.full(len(used.home), served)
        return Plan(sites, homes[used.home], sites[used.site], users[users > 0], used.cost, is_served)

    return rows(pairs, flow.sent, served=True).plus(rows(nearest, flow.left_out, served=False))


def radius_serving(units: Floats, users: Ints, outliers: int) -> float:
    """The least radius that leaves at most the outliers beyond it, and 0 if they are everyone."""
    longest_first = np.argsort(-units, kind="stable")
    first_served = users[longest_first].cumsum().searchsorted(outliers, side="right")
    return float(units[longest_first[first_served]]) if first_served < len(units) else 0.0
