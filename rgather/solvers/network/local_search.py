"""Improves a plan on the network itself, one neighbourhood at a time. A tree hides the sites next door."""

import random
from collections.abc import Callable, Iterable

import numpy as np

from rgather.solvers.budget import Budget
from rgather.solvers.network import tuning
from rgather.solvers.network.goals import Goal, LeastTotal, LeastTravel, ShorterTrips
from rgather.solvers.network.instance import NetworkInstance, Plan
from rgather.solvers.network.neighbourhood import Neighbourhood
from rgather.solvers.network.seating import seat


class LocalSearch:
    """`plan` is always the best so far, also after a `Stopped`. It may have detours: seat it again."""

    def __init__(
        self, instance: NetworkInstance, plan: Plan, visits: int, rng: random.Random, budget: Budget
    ) -> None:
        self.plan = plan
        self._instance = instance
        self._visits = visits
        self._rng = rng
        self._budget = budget
        # How many more visits each open site is due.
        self._due = np.zeros(instance.size, dtype=np.int64)
        self._due[plan.sites] = visits
        steps = tuning.STEPS + tuning.STEPS_PER_VERTEX * instance.size
        steps += tuning.STEPS_PER_CANDIDATE * len(instance.candidates)
        instance.meter.allowed = instance.meter.spent + steps

    def skip(self, sites: Iterable[int]) -> None:
        """Visit these sites only if something changes near them."""
        self._due[list(sites)] = 0

    def lower_cost(self, enough: float) -> None:
        """Lower the plan's cost, until no move helps or it is down to `enough`."""
        if self._instance.problem.is_sum:
            self._sweep(LeastTotal(), lambda: self._has_reached(enough))
            return
        if self.plan.violation:
            # Mending the loads may take longer trips than any so far.
            self._sweep(LeastTotal(), lambda: not self.plan.violation)
            self._due[self.plan.sites] = self._visits
        if not self.plan.violation:
            self._shorten_longest_trip(enough)

    def cut_travel(self) -> None:
        """Lower the total travel, without lengthening the longest trip."""
        self._sweep(LeastTravel(self.plan.longest), lambda: False)

    def _has_reached(self, cost: float) -> bool:
        return self._instance.rank(self.plan) <= (0, cost)

    def _sweep(self, goal: Goal, is_done: Callable[[], bool]) -> None:
        while self._due.any():
            for site in np.flatnonzero(self._due).tolist():
                if is_done() or self._instance.meter.is_exhausted:
                    return
                if self._due[site]:
                    self._visit(site, goal)

    def _shorten_longest_trip(self, enough: float) -> None:
        """Of the sites that are due, always visit the one with the longest trip."""
        instance = self._instance
        fruitless = 0
        while self._due.any() and not self._has_reached(enough) and not instance.meter.is_exhausted:
            plan = self.plan
            if fruitless > max(tuning.FRUITLESS_VISITS * self._visits, len(plan.sites)):
                return
            longest = plan.longest_by_site(instance.size)
            due = np.flatnonzero(self._due)
            self._visit(
                int(due[longest[due].argmax()]), ShorterTrips(plan.longest, instance.problem.tree.users)
            )
            fruitless = 0 if instance.rank(self.plan) < instance.rank(plan) else fruitless + 1

    def _visit(self, site: int, goal: Goal) -> None:
        self._budget.check(0.0)
        self._due[site] -= 1
        neighbourhood = Neighbourhood(self._instance, self.plan, site, goal, self._rng, self._budget)
        plan = neighbourhood.better_plan()
        if plan is None:
            return
        have_sites_changed = not np.array_equal(plan.sites, self.plan.sites)
        if self._instance.problem.is_proximity:
            # A new site may also draw users from outside the neighbourhood.
            plan = seat(self._instance, plan.sites, self._budget) if have_sites_changed else self.plan
        if not self._is_better(plan, goal):
            return
        if have_sites_changed:
            self._due[neighbourhood.open_sites] = 0
            elsewhere = np.setdiff1d(self.plan.sites, neighbourhood.open_sites)
            self._due[np.setdiff1d(plan.sites, elsewhere)] = self._visits
        self.plan = plan

    def _is_better(self, plan: Plan, goal: Goal) -> bool:
        if plan.violation != self.plan.violation:
            return plan.violation < self.plan.violation
        if plan.longest > goal.radius:
            return False
        return self._total(plan, goal) < self._total(self.plan, goal)

    def _total(self, plan: Plan, goal: Goal) -> float:
        trips = plan.pick(plan.served)
        travel = (goal.costs(trips.units) * trips.users).sum()
        return float(travel + goal.leaving_cost * plan.left_out + self._instance.fees[plan.sites].sum())
