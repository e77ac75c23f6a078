"""One step of the local search: better sites for the users of a few neighbouring clusters.

A move closes the middle site, opens another, or does both. The users are then seated again, and each site
goes to the centre of its cluster, until that no longer helps. The rest of the plan stays as it is, so the
work does not depend on the size of the network.
"""

import random
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rgather.solvers.budget import Budget
from rgather.solvers.jit import Floats, Ints
from rgather.solvers.network import tuning
from rgather.solvers.network.goals import Goal, LeastTravel, ShorterTrips
from rgather.solvers.network.instance import NetworkInstance, Plan, load_violation
from rgather.solvers.network.seating import plan_of
from rgather.solvers.network.swaps import Choices, best_swap
from rgather.solvers.network.transport import Demand, Flow, Pairs, cheapest_flow, cost_bound

# A move must gain more than rounding could.
_CLEARLY_LESS = 1 - 1e-10

# Places in `Neighbourhood._sites`, rising.
Choice = tuple[int, ...]


class Trial(NamedTuple):
    """A seating at the `chosen` sites. Its pairs count sites by their place in `chosen`."""

    chosen: Choice
    violation: int
    cost: float
    pairs: Pairs
    flow: Flow

    def beats(self, other: "Trial") -> bool:
        """Whether it is nearer to valid, or as near and cheaper."""
        return (self.violation, self.cost) < (other.violation, other.cost * _CLEARLY_LESS)


class Neighbourhood:
    """The open sites nearest to a `middle` one, their users, and some of the candidates among them."""

    def __init__(
        self,
        instance: NetworkInstance,
        plan: Plan,
        middle: int,
        goal: Goal,
        rng: random.Random,
        budget: Budget,
    ) -> None:
        problem = instance.problem
        self._instance = instance
        self._goal = goal
        self._rng = rng
        self._budget = budget
        self._trials: dict[Choice, Trial | None] = {}
        # A long shot is a move that could win only after centring. Most moves are, and in tidying few do win.
        is_large = instance.size > tuning.SMALL_NETWORK
        self._skips_long_shots = is_large and isinstance(goal, LeastTravel) and not problem.is_proximity

        all_open = plan.sites
        is_open = np.zeros(instance.size, dtype=np.int64)
        is_open[all_open] = 1
        around = instance.balls.holding(middle, is_open, tuning.OPEN_NEIGHBOURS, budget)
        self.open_sites = around.vertices[is_open[around.vertices] > 0]
        is_inside = np.isin(plan.site, self.open_sites, kind="table")
        inside = plan.pick(is_inside)
        self._rest = plan.pick(~is_inside)._replace(sites=np.setdiff1d(all_open, self.open_sites))
        self._homes, home_of_row = np.unique(inside.home, return_inverse=True)
        self._users = np.bincount(home_of_row, inside.users).astype(np.int64)
        self._outliers = instance.outliers - self._rest.left_out
        self._most_open = min(problem.most_open - len(self._rest.sites), int(self._users.sum()) // problem.r)

        own_longest = inside.units[inside.site == middle].max(initial=0)
        nearby = instance.balls.within(middle, max(around.radius, own_longest), budget).vertices
        closed = nearby[problem.candidates[nearby] & (is_open[nearby] == 0)]
        self._sites = instance.by_id(np.concatenate((self.open_sites, self._some_of(closed))))
        self._middle = self._sites.tolist().index(middle)
        self._now: Choice = tuple(np.flatnonzero(is_open[self._sites]).tolist())
        self._fees = instance.fees[self._sites]
        self._forced = problem.forced[self._sites]

        # No trip is considered that is longer than this.
        longest = inside.units.max(initial=0)
        horizon = max(longest, min(longest + around.radius, tuning.HORIZON * goal.radius))
        self._units = self._distances(horizon)
        self._costs = goal.costs(self._units)

    def _some_of(self, candidates: Ints) -> Ints:
        """The nearest few, and a sample of the others."""
        others = candidates[tuning.NEAREST_CANDIDATES :].tolist()
        others.sort(key=lambda _: self._rng.random())
        sample = np.array(others[: tuning.SAMPLED_CANDIDATES], dtype=np.int64)
        return np.concatenate((candidates[: tuning.NEAREST_CANDIDATES], sample))

    def _distances(self, horizon: float) -> Floats:
        """A row for each site and a column for each home, with infinity beyond the horizon."""
        instance = self._instance
        # Vertices that are none of these homes go to a last column, which is dropped.
        column = np.full(instance.size, len(self._homes))
        column[self._homes] = np.arange(len(self._homes))
        units = np.full((len(self._sites), len(self._homes) + 1), np.inf)
        for row, site in zip(units, self._sites.tolist(), strict=True):
            ball = instance.balls.within(site, horizon, self._budget)
            row[column[ball.vertices]] = ball.units
        instance.meter.charge(tuning.STEPS_PER_ENTRY * (units.size + instance.size))
        return units[:, :-1]

    def better_plan(self) -> Plan | None:
        """The whole plan after the best move that was tried, or None if there is nothing to gain.

        The longest trip may also be shortened by a new seating alone.
        """
        now = self._trial(self._now)
        if now is None:
            return None
        best = self._centred(now)
        for chosen in self._moves(now):
            if self._instance.meter.is_exhausted:
                break
            if self._skips_long_shots and self._least_cost(chosen, now) >= best.cost:
                continue
            trial = self._trial(chosen)
            if trial and (trial := self._centred(trial)).beats(best):
                best = trial
        if best is now and not isinstance(self._goal, ShorterTrips):
            return None
        return self._rest.plus(self._plan(best))

    def _least_cost(self, chosen: Choice, now: Trial) -> float:
        """What today's prices prove that the trips to these sites cost at least."""
        rows = list(chosen)
        prices = np.zeros(len(self._sites))
        prices[list(now.chosen)] = now.flow.prices
        return cost_bound(self._costs[rows], self._demand(rows), prices[rows])

    def _demand(self, rows: list[int]) -> Demand:
        problem = self._instance.problem
        room = problem.most_load[self._sites[rows]]
        return Demand(self._users, problem.r, room, self._outliers, self._goal.leaving_cost)

    def _moves(self, now: Trial) -> Iterator[Choice]:
        closed = [place for place in range(len(self._sites)) if place not in now.chosen]
        others = tuple(place for place in now.chosen if place != self._middle)
        if not self._forced[self._middle]:
            if others:
                yield others
            yield from self._with_one_more(others, now, closed, tuning.BEST_SWAPS)
        if len(now.chosen) < self._most_open:
            yield from self._with_one_more(now.chosen, now, closed, tuning.BEST_ADDITIONS)

    def _with_one_more(self, kept: Choice, now: Trial, closed: list[int], count: int) -> Iterator[Choice]:
        """The kept sites with each of those that save most at today's prices, and with some at random."""
        if not closed:
            return
        prices = now.flow.prices[np.searchsorted(now.chosen, kept)]
        fallback = (self._costs[list(kept)] - prices[:, None]).min(axis=0, initial=np.inf)
        with_each = np.minimum(self._costs[closed], fallback)
        estimate = (self._finite(with_each) * self._users).sum(axis=1) + self._fees[closed]
        ranked = [closed[place] for place in estimate.argsort(kind="stable")]
        at_random = sorted(ranked[count:], key=lambda _: self._rng.random())
        for site in ranked[:count] + at_random[: tuning.RANDOM_MOVES]:
            yield tuple(sorted((*kept, site)))

    def _finite(self, costs: Floats) -> Floats:
        """For estimates, a home out of reach costs twice the dearest trip."""
        is_finite = np.isfinite(costs)
        return np.where(is_finite, costs, 2 * np.abs(costs[is_finite]).max(initial=1))

    def _centred(self, trial: Trial) -> Trial:
        is_proximity = self._instance.problem.is_proximity
        for _ in range(tuning.SWAPS_UNDER_PROXIMITY if is_proximity else tuning.CENTRINGS):
            moved = self._trial(self._swapped(trial) if is_proximity else self._centres(trial))
            if not moved or not moved.beats(trial):
                break
            trial = moved
        return trial

    def _swapped(self, trial: Trial) -> Choice:
        problem = self._instance.problem
        costs = self._costs
        if trial.flow.left_out.any():
            # Whoever would pay more than the dearest trip so far is likely to be left out.
            costs = np.minimum(costs, trial.pairs.cost[trial.flow.sent > 0].max(initial=0))
        self._instance.meter.charge(
            len(trial.chosen) * (tuning.STEPS_PER_CALL + tuning.STEPS_PER_SWAP * costs.size)
        )
        choices = Choices(
            units=self._units,
            costs=costs,
            room=problem.most_load[self._sites],
            fees=self._fees,
            forced=self._forced,
            users=self._users,
            r=problem.r,
            outliers=self._outliers,
        )
        return best_swap(choices, trial.chosen)

    def _centres(self, trial: Trial) -> Choice:
        """For each cluster, the site that would serve it most cheaply."""
        room = self._instance.problem.most_load[self._sites]
        is_used = trial.flow.sent > 0
        trips = trial.pairs.pick(is_used)
        users = trial.flow.sent[is_used]
        self._instance.meter.charge(tuning.STEPS_PER_CALL + len(self._sites) * len(users))
        centres = list(trial.chosen)
        for cluster, site in enumerate(trial.chosen):
            if self._forced[site]:
                continue
            members = trips.site == cluster
            costs = self._costs.take(trips.home[members], axis=1)
            totals = (costs * users[members]).sum(axis=1) + self._fees
            own_total = totals[site]
            totals[centres] = np.inf
            totals[room < users[members].sum()] = np.inf
            if totals.min() < own_total:
                centres[cluster] = int(totals.argmin())
        return tuple(sorted(centres))

    def _trial(self, chosen: Choice) -> Trial | None:
        """The best seating at these sites, or None if they have none."""
        if chosen not in self._trials:
            self._trials[chosen] = self._seated(chosen)
        return self._trials[chosen]

    def _seated(self, chosen: Choice) -> Trial | None:
        instance = self._instance
        problem = instance.problem
        rows = list(chosen)
        sites = self._sites[rows]
        costs = self._costs[rows]
        demand = self._demand(rows)
        violation = 0
        if problem.is_proximity:
            nearest = self._units[rows].argmin(axis=0)
            costs = np.where(np.arange(len(rows))[:, None] == nearest, costs, np.inf)
            loads = np.bincount(nearest, self._users, len(rows)).astype(np.int64)
            violation = load_violation(problem, sites, loads, self._outliers)
            if violation:
                demand = demand._replace(least=0, most=loads)
        elif demand.most.sum() + self._outliers < self._users.sum():
            return None

        home, site = np.nonzero(np.isfinite(costs.T))
        pairs = Pairs(home, site, costs[site, home])
        flow = cheapest_flow(pairs, demand, self._budget, instance.meter)
        if flow is None:
            return None
        return Trial(chosen, violation, flow.cost + float(self._fees[rows].sum()), pairs, flow)

    def _plan(self, trial: Trial) -> Plan:
        units = self._units[list(trial.chosen)]
        pairs = trial.pairs._replace(cost=units[trial.pairs.site, trial.pairs.home])
        nearest = Pairs(np.arange(len(self._homes)), units.argmin(axis=0), units.min(axis=0))
        return plan_of(self._homes, self._sites[list(trial.chosen)], pairs, trial.flow, nearest)
