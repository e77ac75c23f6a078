"""The exact answer on a network. The integer programs of `solvers.milp` need only its distances."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rgather.model.result import Solution
from rgather.solvers.budget import Budget
from rgather.solvers.milp.instance import Choice, Instance, Pairs
from rgather.solvers.milp.models import hold_pairs
from rgather.solvers.milp.search import optimise
from rgather.solvers.network.instance import NetworkInstance
from rgather.solvers.network.search import FittingSearch
from rgather.solvers.network.seating import may_open, seat


def make_optimal(search: FittingSearch, budget: Budget) -> None:
    """Go on from the search's plan and bound until they meet, or it is proven that there is no plan."""
    instance = search.instance
    program = Instance.of(instance.problem)
    best = _Best(None, float(instance.paths.real(search.bound)))
    if search.valid_plan:
        best.offer(instance.solution(search.valid_plan))
    try:
        optimise(program, _Geography(search), best, budget)
    finally:
        search.bound = max(search.bound, best.lower_bound * instance.paths.scale)
    if search.valid_plan:
        search.bound = instance.cost(search.valid_plan)


@dataclass
class _Best:
    """The programs' `Best`, in the network's own measure."""

    solution: Solution | None
    lower_bound: float

    @property
    def cost(self) -> float:
        return self.solution.cost if self.solution else math.inf

    def offer(self, solution: Solution) -> None:
        if solution.cost <= self.cost:
            self.solution = solution

    def prove(self, lower_bound: float) -> None:
        self.lower_bound = max(self.lower_bound, lower_bound)


class _Geography:
    """The programs' `Geography`. It offers the search each plan that it seats."""

    def __init__(self, search: FittingSearch) -> None:
        self.problem = search.instance.problem
        self._search = search
        self._instance: NetworkInstance = search.instance

    def pairs_within(self, radius: int, budget: Budget) -> Pairs:
        instance = self._instance
        blocks = []
        count = 0
        for site in instance.by_id(instance.candidates).tolist():
            homes, units = instance.homes_within(site, radius, budget)
            facility = np.full(len(homes), instance.candidates.searchsorted(site))
            blocks.append(Pairs(homes, facility, units.astype(np.int64)))
            count += len(homes)
            hold_pairs(count, budget)
        pairs = Pairs(*map(np.concatenate, zip(*blocks, strict=True)))
        return pairs.pick(np.lexsort((pairs.units, pairs.home)))

    def solution(self, chosen: Choice, budget: Budget) -> Solution | None:
        instance = self._instance
        sites = instance.candidates[chosen]
        if not may_open(instance, sites):
            return None
        plan = seat(instance, sites, budget, exact=True)
        if plan.violation:
            return None
        self._search.offer(plan)
        return instance.solution(plan)

    def longest_units(self, solution: Solution) -> int:
        # No distance has over 15 digits, so the nearest whole number is the right one.
        return round(solution.longest_trip.distance * self._instance.paths.scale)

    def starving_groups(self, chosen: Choice) -> Iterator[Choice]:
        """A site that is short of users stays so while the sites of the regions around it are open."""
        instance = self._instance
        paths, candidates = instance.paths, instance.candidates
        region = instance.nearest(candidates[chosen])[0]
        loads = np.bincount(region, instance.users, instance.size)
        for site in candidates[chosen & (loads[candidates] < self.problem.r)]:
            neighbours = region[paths.heads[region[paths.tails] == site]]
            yield np.isin(candidates, [site, region[site], *neighbours])
