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
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.min_max_table import TableRecord
from rgather.traces.nearness import nearness_of

Kind = Literal["far", "few", "forced", "full", "cap", "shared", "table", "search"]
Flags = NDArray[np.bool_]

# A distance that differs from the bound by less than this share is not near.
_SLACK = 1e-9
# A search for a count takes at most so many passes over the tree, and so many steps in all.
_MOST_PASSES = 400
_MOST_STEPS = 10_000_000
# So many homes without a usable site are named, or more if it takes more to exceed the outliers.
_MOST_STRANDED = 12
# The settings that may be to blame, in the order in which they are tried.
_RULES = ("variant", "capacity", "max_open", "must_open", "must_close")


@dataclass(frozen=True)
class Obstacle:
    """What stands in the way of trips under `length`. `homes` and `sites` hold vertex ids.

    far: `homes` have `needed` users, more than may be left out, and no candidate is near them.
    few: `homes` and `stranded` have that many together. `sites` are the candidates near `homes`, each home
        has one, and none has more than `have` users near it. No candidate is near `stranded`.
    forced: the one of `sites` must open, and has only `have` users near it.
    full: `homes` and `stranded` have `needed` users. `sites` are the usable ones near `homes`, each home has
        one, and they take only `have`, which leaves out too many. No usable site is near `stranded`.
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
    stranded: tuple[str, ...] = ()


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
    for name in _RULES:
        if getattr(settings, name) == DEFAULTS[name]:
            continue
        budget.check()
        freer = replace(settings, method=None, epsilon=0.1, tidy=False, time_limit=budget.inner_limit)
        freer = replace(freer, **{name: DEFAULTS[name]})
        cost = solve(result.problem.graph, **freer.arguments(), stop=budget.stop).cost
        if cost < result.lower_bound * (1 - _SLACK):
            return CostlyRule(name, cost)
    return None


class _Group(NamedTuple):
    """A vertex that takes a site of its own, and the `pool` of all homes that this site could draw on."""

    vertex: int
    is_forced_site: bool
    pool: Ints


class _Counts:
    """Looks for a count that fails. Vertices go by their numbers, and sets of them are arrays of flags."""

    def __init__(self, result: Result, budget: Budget) -> None:
        self.result = result
        self.problem = result.problem
        self.budget = budget
        self.tree = rooted_form(result.problem.tree)
        self.metric = result.problem.metric
        self.limit = result.lower_bound * (1 - _SLACK)
        self.homes: Flags = self.tree.users > 0
        self.nearness = nearness_of(self.problem, budget)
        self.usable = self.nearness.can_gather(self.limit)
        self.near_usable = self._near(np.flatnonzero(self.usable))
        self.worst_home = self.tree.number[result.solution.longest_trip.vertex]
        # Each round of a search takes two passes.
        self.most_rounds = min(_MOST_PASSES, _MOST_STEPS // len(self.tree)) // 2

    def failing(self) -> Iterator[Obstacle]:
        """The counts that fail, the simplest first."""
        yield from self._without_usable_site()
        starved = np.flatnonzero(self.problem.forced & ~self.usable)[:1]
        if len(starved):
            yield self._found(
                "forced", sites=starved, have=self._users(self._near(starved)), needed=self.problem.r
            )
        if self.problem.has_capacities:
            yield from self._full()
        # A vertex with more users than may be left out is sure to be served.
        served = np.flatnonzero(self.tree.users > self.problem.outliers)
        depth = self.tree.real(self.tree.depth)
        remoteness = self._distance(np.flatnonzero(self.usable))
        for rank in (depth, remoteness):
            yield from self._far_apart(served[np.argsort(-rank[served], kind="stable")])

    def _without_usable_site(self) -> Iterator[Obstacle]:
        """Homes with no candidate near, if too many to leave out. Else also those with no usable one."""
        outliers = self.problem.outliers
        has_candidate = self._near(np.flatnonzero(self.problem.candidates))
        if self._users(~has_candidate) > outliers:
            homes = self._some(self.homes & ~has_candidate)
            yield self._found("far", homes=homes, needed=self._users(homes))
        elif self._users(~self.near_usable) > outliers:
            chosen = self._some(self.homes & ~self.near_usable)
            homes = chosen[has_candidate[chosen]]
            sites = np.flatnonzero(self.problem.candidates & self._near(homes))
            yield self._found(
                "few",
                homes=homes,
                sites=sites,
                have=self._most_users_near_one(sites),
                needed=self._users(chosen),
                stranded=chosen[~has_candidate[chosen]],
            )

    def _some(self, flagged: Flags) -> Ints:
        """A few of these homes, around the longest trip's, that have more users than may be left out."""
        homes = np.flatnonzero(flagged)
        homes = homes[np.argsort(self.metric.distance(homes, self.worst_home), kind="stable")]
        may_be_left_out = int(
            np.searchsorted(np.cumsum(self.tree.users[homes]), self.problem.outliers, "right")
        )
        return homes[: max(may_be_left_out + 1, _MOST_STRANDED)]

    def _most_users_near_one(self, sites: Ints) -> int:
        around = np.flatnonzero(self.homes & self._near(sites))
        most = 0
        for site in sites:
            self.budget.check()
            is_near = self.nearness.within(around, site, self.limit)
            most = max(most, self._users(around[is_near]))
        return most

    def _full(self) -> Iterator[Obstacle]:
        """Start at the longest trip, and take in the users who fill the sites near it, and so on."""
        trips = self.result.assignments
        starts = np.array(self.tree.numbers(trip.vertex for trip in trips))
        ends = np.array(self.tree.numbers(trip.facility for trip in trips))
        sites = np.zeros_like(self.usable)
        reached = np.array([self.worst_home])
        for _ in range(self.most_rounds):
            wider = sites | (self.usable & self._near(reached))
            if wider.sum() == sites.sum():
                return
            sites = wider
            confined = self.homes & ~self._near(np.flatnonzero(self.usable & ~sites))
            if self._room(sites) < self._users(confined) - self.problem.outliers:
                homes = np.flatnonzero(confined & self.near_usable)
                their_sites = sites & self._near(homes)
                yield self._found(
                    "full",
                    homes=homes,
                    sites=np.flatnonzero(their_sites),
                    have=self._room(their_sites),
                    needed=self._users(confined),
                    stranded=np.flatnonzero(confined & ~self.near_usable),
                )
            reached = starts[sites[ends]]

    def _far_apart(self, homes: Ints) -> Iterator[Obstacle]:
        """Take the forced sites, and then homes in this order, so that no two of them can share a site."""
        problem = self.problem
        forced = np.flatnonzero(problem.forced).tolist()
        groups = list[_Group]()
        while len(groups) < self.most_rounds:
            is_forced_site = len(groups) < len(forced)
            if is_forced_site:
                vertex = forced[len(groups)]
                sites = [vertex]
            elif len(homes):
                vertex = int(homes[0])
                sites = np.flatnonzero(self.usable & self._near([vertex])).tolist()
            else:
                break
            could_share = self.homes & self._near(sites)
            groups.append(_Group(vertex, is_forced_site, np.flatnonzero(could_share)))
            homes = homes[~could_share[homes]]
            if problem.max_open and len(groups) > problem.max_open:
                yield self._from_groups("cap", groups, have=problem.max_open, needed=len(groups))
        short = self._short_of_users(groups)
        if short:
            pooled = np.unique(np.concatenate([group.pool for group in short]))
            yield self._from_groups("shared", short, have=self._users(pooled), needed=problem.r * len(short))

    def _short_of_users(self, groups: list[_Group]) -> list[_Group]:
        """A few of the groups whose pools hold fewer than r users each between them, or none.

        It drops the group with the most users to itself, again and again, until that would end a shortfall.
        """
        r = self.problem.r
        left = list(groups)
        sharers = np.zeros(len(self.tree), dtype=np.int64)
        for group in left:
            sharers[group.pool] += 1
        shortfall = r * len(left) - self._users(sharers > 0)
        while left:
            self.budget.check()
            own_users = [self._users(group.pool[sharers[group.pool] == 1]) for group in left]
            richest = int(np.argmax(own_users))
            shortfall_without = shortfall - r + own_users[richest]
            if shortfall_without <= 0 < shortfall:
                break
            sharers[left.pop(richest).pool] -= 1
            shortfall = shortfall_without
        return left

    def _from_groups(self, kind: Kind, groups: list[_Group], have: int, needed: int) -> Obstacle:
        homes = [group.vertex for group in groups if not group.is_forced_site]
        sites = [group.vertex for group in groups if group.is_forced_site]
        return self._found(kind, homes=homes, sites=sites, have=have, needed=needed)

    def _distance(self, sources: ArrayLike) -> NDArray[np.float64]:
        """From each vertex to the nearest of the sources."""
        self.budget.check()
        return self.nearness.from_nearest(sources)

    def _near(self, sources: ArrayLike) -> Flags:
        return self._distance(sources) < self.limit

    def _users(self, vertices: Ints | Flags) -> int:
        return int(self.tree.users[vertices].sum())

    def _room(self, sites: Flags) -> int:
        return int(self.problem.most_load[sites].sum())

    def _found(
        self,
        kind: Kind,
        *,
        homes: ArrayLike = (),
        sites: ArrayLike = (),
        have: int = 0,
        needed: int,
        stranded: ArrayLike = (),
    ) -> Obstacle:
        def ids(vertices: ArrayLike) -> tuple[str, ...]:
            return tuple(self.tree.ids[v] for v in np.asarray(vertices).tolist())

        return Obstacle(
            kind=kind,
            length=self.result.lower_bound,
            homes=ids(homes),
            sites=ids(sites),
            have=have,
            needed=needed,
            stranded=ids(stranded),
        )


def _table_says_no(result: Result, budget: Budget) -> Obstacle:
    """The search's NO that raised the bound to where it is, if one did."""
    bound = result.start.lower_bound if result.start else 0.0
    for probe in result.trace:
        raised_it = not probe.feasible and probe.lower_bound > bound
        if raised_it and probe.lower_bound >= result.lower_bound * (1 - _SLACK):
            dead_end = TableRecord(Rounded.of(result.problem, probe), [], budget).dead_end
            if dead_end:
                return Obstacle("table", result.lower_bound, homes=(dead_end.vertex,))
        bound = probe.lower_bound
    return Obstacle("search", result.lower_bound)
