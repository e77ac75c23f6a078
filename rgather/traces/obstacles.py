"""Why no solution keeps every trip under a result's lower bound, as a count that a reader can check.

Here *near* means closer than the bound, and a site is *usable* if it may open and has r users near it. That a
user has no usable site near is Best-or-Rest's own bound. The other counts are Hall's condition for seating
users or for filling sites. Where none of them fails, the proof is the table's NO, or the method's own search.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rgather.model.result import Result
from rgather.model.rooted import rooted_form
from rgather.model.settings import DEFAULTS, Settings
from rgather.solvers.budget import Budget
from rgather.solvers.dispatch import solve
from rgather.solvers.jit import Ints
from rgather.solvers.min_max.fast.walker import Walker
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.min_max_table import TableRecord

Kind = Literal["far", "few", "forced", "full", "cap", "shared", "table", "search"]
Flags = NDArray[np.bool_]

# A distance that differs from the bound by less than this share is not near.
_SLACK = 1e-9
# A search for a count takes at most so many passes over the tree, and so many steps in all.
_MOST_PASSES, _MOST_STEPS = 400, 10_000_000
_MOST_STRANDED = 12
_RULES = ("variant", "capacity", "max_open", "must_open", "must_close")


@dataclass(frozen=True)
class Obstacle:
    """What stands in the way of trips under `length`. `homes` and `sites` hold vertex ids.

    far: `homes` have `needed` users, more than may be left out, and no candidate is near them.
    few: so they have, and each of `sites`, the candidates near them, has at most `have` users near it.
    forced: the one of `sites` must open, and has only `have` users near it.
    full: `homes` have `needed` users to be served, and `sites`, the usable ones near them, take `have`.
    cap: each of `homes` and of the forced `sites` takes a site of its own: `needed`, where `have` may open.
    shared: so they do, which takes `needed` users, and those sites have `have` near them together.
    table: the table said NO, and its last state died at the one of `homes`.
    search: only the method's whole search shows it.
    """

    kind: Kind
    length: float
    homes: tuple[str, ...] = ()
    sites: tuple[str, ...] = ()
    have: int = 0
    needed: int = 0


def obstacle(result: Result, budget: Budget) -> Obstacle:
    """The simplest proof of the lower bound, which must be on a longest trip and above 0."""
    budget.begin("Looking for the reason")
    counts = _Counts(result, budget)
    return next(counts.failing(), None) or _table_says_no(result, budget)


class CostlyRule(NamedTuple):
    """A setting, and the longest trip of a plan that is free of it."""

    setting: str
    cost: float


def costly_rule(result: Result, settings: Settings, budget: Budget) -> CostlyRule | None:
    """The first of the result's settings without which a plan beats its lower bound."""
    for name in (name for name in _RULES if getattr(settings, name) != DEFAULTS[name]):
        budget.check()
        freer = replace(settings, method=None, epsilon=0.1, tidy=False, time_limit=budget.inner_limit)
        freer = replace(freer, **{name: DEFAULTS[name]})
        cost = solve(result.problem.tree, **freer.arguments(), stop=budget.stop).cost
        if cost < result.lower_bound * (1 - _SLACK):
            return CostlyRule(name, cost)
    return None


class _Counts:
    def __init__(self, result: Result, budget: Budget) -> None:
        self.result, self.problem, self.budget = result, result.problem, budget
        self.tree = tree = rooted_form(result.problem.tree)
        self.walker = Walker(tree, budget)
        self.limit = result.lower_bound * (1 - _SLACK)
        self.homes: Flags = tree.users > 0
        # Where the walks gave up, a radius is 0. That only makes more sites usable, so the counts still hold.
        radius, _ = self.walker.gathering_radii(self.problem.r, candidates=self.problem.candidates)
        self.usable: Flags = radius / float(self.walker.scale) < self.limit
        self.worst = tree.number[result.solution.longest_trip.vertex]
        self.passes = min(_MOST_PASSES, _MOST_STEPS // len(tree))

    def failing(self) -> Iterator[Obstacle]:
        yield from self._stranded()
        for site in np.flatnonzero(self.problem.forced & ~self.usable)[:1]:
            yield self._found("forced", [], [site], self._users(self._near([site])), self.problem.r)
        if self.problem.has_capacities:
            yield from self._full()
        # A vertex with more users than may be left out is sure to be served.
        served = np.flatnonzero(self.tree.users > self.problem.outliers)
        for rank in (self.tree.real(self.tree.depth), self._distance(np.flatnonzero(self.usable))):
            yield from self._far_apart(served[np.argsort(-rank[served], kind="stable")])

    def _stranded(self) -> Iterator[Obstacle]:
        tree, problem = self.tree, self.problem
        homes = np.flatnonzero(self.homes & ~self._near(np.flatnonzero(self.usable)))
        if self._users(homes) <= problem.outliers:
            return
        homes = homes[np.argsort(tree.distance(homes, self.worst), kind="stable")]
        enough = int(np.searchsorted(np.cumsum(tree.users[homes]), problem.outliers, "right")) + 1
        homes = homes[: max(enough, _MOST_STRANDED)]
        sites = np.flatnonzero(problem.candidates & self._near(homes))
        around = np.flatnonzero(self.homes & self._near(sites))
        most = 0
        for site in sites:
            self.budget.check()
            most = max(most, self._users(around[tree.real(tree.distance(around, site)) < self.limit]))
        yield self._found("few" if len(sites) else "far", homes, sites, most, self._users(homes))

    def _full(self) -> Iterator[Obstacle]:
        """Start at the longest trip, and take in the users who fill the sites near it, and so on."""
        trips = self.result.assignments
        starts = np.array(self.tree.numbers(trip.vertex for trip in trips))
        ends = np.array(self.tree.numbers(trip.facility for trip in trips))
        sites = np.zeros_like(self.usable)
        reached = np.array([self.worst])
        for _ in range(self.passes // 2):
            if (wider := sites | (self.usable & self._near(reached))).sum() == sites.sum():
                return
            sites = wider
            confined = self.homes & ~self._near(np.flatnonzero(self.usable & ~sites))
            room = int(self.problem.most_load[sites].sum())
            wanted = self._users(confined)
            if room < (needed := wanted - self.problem.outliers):
                yield self._found("full", np.flatnonzero(confined), np.flatnonzero(sites), room, needed)
            reached = starts[sites[ends]]

    def _far_apart(self, homes: Ints) -> Iterator[Obstacle]:
        """Pick homes, in this order, of which no two can share a site. A pool is all that one can draw."""
        problem = self.problem
        taken = np.zeros_like(self.usable)
        pools: dict[int, Ints] = {}
        forced = np.flatnonzero(problem.forced).tolist()[: self.passes]
        while len(pools) < self.passes // 2:
            if len(pools) < len(forced):
                sites = [picked := forced[len(pools)]]
            elif len(homes := homes[~taken[homes]]):
                picked = int(homes[0])
                sites = np.flatnonzero(self.usable & self._near([picked])).tolist()
            else:
                break
            pools[picked] = np.flatnonzero(self.homes & self._near(sites))
            taken[pools[picked]] = taken[picked] = True
            if problem.max_open and len(pools) > problem.max_open:
                yield self._from_pools("cap", pools, problem.max_open, len(pools))
        if pools := self._short_of_users(pools):
            have = self._users(np.unique(np.concatenate(list(pools.values()))))
            yield self._from_pools("shared", pools, have, problem.r * len(pools))

    def _short_of_users(self, pools: dict[int, Ints]) -> dict[int, Ints]:
        """A few of the pools that hold fewer than r users each between them, or none."""
        r = self.problem.r
        sharers = np.zeros(len(self.tree), dtype=np.int64)
        for pool in pools.values():
            sharers[pool] += 1
        shortfall = r * len(pools) - self._users(sharers > 0)
        while pools:
            self.budget.check()
            own = {picked: self._users(pool[sharers[pool] == 1]) for picked, pool in pools.items()}
            richest = max(own, key=own.__getitem__)
            after = shortfall - r + own[richest]
            if after <= 0 < shortfall:
                break
            sharers[pools.pop(richest)] -= 1
            shortfall = after
        return pools

    def _from_pools(self, kind: Kind, pools: dict[int, Ints], have: int, needed: int) -> Obstacle:
        forced = self.problem.forced
        homes = [v for v in pools if not forced[v]]
        sites = [v for v in pools if forced[v]]
        return self._found(kind, homes, sites, have, needed)

    def _distance(self, sources: ArrayLike) -> NDArray[np.float64]:
        self.budget.check()
        return self.walker.nearest(sources)[0] / float(self.walker.scale)

    def _near(self, sources: ArrayLike) -> Flags:
        return self._distance(sources) < self.limit

    def _users(self, vertices: Ints | Flags) -> int:
        return int(self.tree.users[vertices].sum())

    def _found(self, kind: Kind, homes: ArrayLike, sites: ArrayLike, have: int, needed: int) -> Obstacle:
        named = (tuple(self.tree.ids[v] for v in np.asarray(group).tolist()) for group in (homes, sites))
        return Obstacle(kind, self.result.lower_bound, next(named), next(named), have, needed)


def _table_says_no(result: Result, budget: Budget) -> Obstacle:
    """The search's NO that raised the bound to where it is, if one did."""
    bound = result.start.lower_bound if result.start else 0.0
    for probe in result.trace:
        decisive = not probe.feasible and bound < probe.lower_bound >= result.lower_bound * (1 - _SLACK)
        if decisive and (end := TableRecord(Rounded.of(result.problem, probe), [], budget).dead_end):
            return Obstacle("table", result.lower_bound, (end.vertex,))
        bound = probe.lower_bound
    return Obstacle("search", result.lower_bound)
