"""Removes needless detours under capacities, by Gale's top trading cycles.

A facility points at the nearest facility of one of its users who has not traded yet, among those that are
still trading. With no such user it offers an empty seat, by pointing at a facility that can spare a user, or
else it retires. Around a cycle everyone moves for good. So no trip grows, and no load leaves its bounds.

While anyone can be spared only full facilities retire, and whoever moves later goes to a facility with
exactly r users. So no detour is needless.
"""

from collections import Counter, defaultdict
from itertools import pairwise

from rgather.model.problem import Problem
from rgather.model.rooted import rooted_form
from rgather.solvers.min_max.shrinking_sites import ShrinkingSites

# clusters[facility][vertex]: users.
Clusters = defaultdict[int, Counter[int]]


def trade_seats(problem: Problem, clusters: Clusters) -> Clusters:
    """The clusters once everyone has traded. Those given are used up."""
    market = _Market(problem, clusters)
    for facility in clusters:
        market.trade_all_of(facility)
    return market.traded


class _Market:
    def __init__(self, problem: Problem, clusters: Clusters) -> None:
        self.traded: Clusters = defaultdict(Counter)
        self._untraded = clusters
        self._r = problem.r
        self._capacity = problem.most_load.tolist()
        self._load = {facility: cluster.total() for facility, cluster in clusters.items()}
        # The facilities that can spare a user. A dict serves as an ordered set.
        self._sparing = {facility: None for facility, load in self._load.items() if load > problem.r}
        self._trading = ShrinkingSites(rooted_form(problem.tree), list(clusters))

    def trade_all_of(self, start: int) -> None:
        """Follow the pointers from a facility, and trade around each cycle, until its users have traded."""
        path: dict[int, None] = {}
        while path or self._untraded[start]:
            path.setdefault(start)
            last = next(reversed(path))
            target = self._target(last)
            if target is None:
                del path[last]
                self._trading.remove(last)
            elif target not in path:
                path[target] = None
            else:
                # The cycle runs backwards, from the target round to itself.
                cycle = [target, path.popitem()[0]]
                while cycle[-1] != target:
                    cycle.append(path.popitem()[0])
                self._trade(list(pairwise(cycle)))

    def _target(self, facility: int) -> int | None:
        """Where the facility points, or None if it retires."""
        if users := self._untraded[facility]:
            return self._trading.nearest(next(reversed(users)))
        if self._load[facility] < self._capacity[facility]:
            return next(reversed(self._sparing), None)
        return None

    def _trade(self, pointers: list[tuple[int, int]]) -> None:
        """Move as many users as every (target, facility) of a cycle allows."""
        amount = min(self._on_offer(facility, target) for target, facility in pointers)
        for target, facility in pointers:
            if untraded := self._untraded[facility]:
                v, users = untraded.popitem()
                if users > amount:
                    untraded[v] = users - amount
                self.traded[target][v] += amount
                self._load[facility] -= amount
                self._load[target] += amount
        for _, facility in pointers:
            if self._load[facility] == self._r or not self._untraded[facility]:
                self._sparing.pop(facility, None)

    def _on_offer(self, facility: int, target: int) -> int:
        """The users who want to go to the target, or else the empty seats that its spare ones can take."""
        if untraded := self._untraded[facility]:
            return next(reversed(untraded.values()))
        empty_seats: int = self._capacity[facility] - self._load[facility]
        return min(empty_seats, self._load[target] - self._r)
