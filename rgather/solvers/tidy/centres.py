"""Moves sites: to the middle of their own clusters, or towards users who have no seat."""

from typing import NamedTuple

import numpy as np

from rgather.model.problem import Problem
from rgather.solvers.jit import Floats, Ints, Rows
from rgather.solvers.meter import Meter
from rgather.solvers.min_sum.seating import Mask, Seating, Transport
from rgather.solvers.tidy import tuning


class _Clusters(NamedTuple):
    """The open `sites`, and their trips by site and then in preorder. `cluster` is a place in `sites`."""

    sites: Ints
    homes: Ints
    users: Ints
    cluster: Ints

    @classmethod
    def of(cls, trips: Rows) -> "_Clusters":
        homes, ends, users = trips[np.lexsort((trips[:, 0], trips[:, 1]))].T
        sites, cluster = np.unique(ends, return_inverse=True)
        return cls(sites, homes, users, cluster)


class SiteMover:
    """Suggests other places for the open sites, within the transport's radius. It seats nobody."""

    def __init__(self, problem: Problem, transport: Transport, meter: Meter) -> None:
        self._problem = problem
        self._transport = transport
        self._tree = transport.tree
        self._meter = meter

    def to_centres(self, trips: Rows, nearest_candidate: Ints) -> Ints | None:
        """For each cluster, the nearby candidate that serves it with least travel. None if none moves."""
        clusters = _Clusters.of(trips)
        sites = clusters.sites
        tried = self._centres_to_try(clusters, nearest_candidate)
        lengths = self._distance(clusters.homes[:, None], tried[clusters.cluster])
        trip_travel = np.where(lengths <= self._transport.reach, lengths * clusters.users[:, None], np.inf)
        travel = np.zeros(tried.shape)
        np.add.at(travel, clusters.cluster, trip_travel)
        wanted = tried[np.arange(len(sites)), travel.argmin(axis=1)]
        # Of two clusters that want one candidate, the first gets it.
        _, first = np.unique(wanted, return_index=True)
        centres = sites.copy()
        centres[first] = wanted[first]
        return centres if (centres != sites).any() else None

    def _centres_to_try(self, clusters: _Clusters, nearest_candidate: Ints) -> Rows:
        """A row for each cluster. Its own site comes first, and so wins a tie, and fills any spare columns.

        The others are the candidates beside its members, the forks between them, and its site's parent.
        """
        problem, tree = self._problem, self._tree
        sites, homes, users, cluster = clusters
        own_site = sites[cluster]
        follows_a_member = np.roll(cluster, 1) == cluster
        forks = tree.common_ancestor(homes, np.where(follows_a_member, np.roll(homes, 1), own_site))
        above_site = np.maximum(tree.parent[own_site], 0)
        nearby = nearest_candidate[np.stack([homes, forks, above_site])]
        # Each distinct pair of a cluster and a candidate, found by making one number of the two.
        owner, candidate = np.divmod(np.unique(cluster * len(tree) + nearby), len(tree))

        loads = np.bincount(cluster, users)
        has_room = problem.most_load[candidate] >= loads[owner]
        usable = has_room & ~np.isin(candidate, sites) & ~problem.forced[sites[owner]]
        owner, candidate = owner[usable], candidate[usable]
        nearest_first = np.lexsort((self._distance(sites[owner], candidate), owner))
        owner, candidate = owner[nearest_first], candidate[nearest_first]

        column = 1 + np.arange(len(owner)) - np.searchsorted(owner, owner)
        fits = column < tuning.CENTRES_TRIED
        tried: Rows = np.repeat(sites[:, None], tuning.CENTRES_TRIED, axis=1)
        tried[owner[fits], column[fits]] = candidate[fits]
        return tried

    def towards_stuck_users(self, sites: Ints, seating: Seating, allowed: Mask) -> Ints | None:
        """The sites, with those that have empty seats slid until stuck users reach them. None if none can."""
        problem, tree = self._problem, self._tree
        moved = sites.copy()
        vacant = allowed.copy()
        vacant[sites] = False
        stuck = seating.stuck
        empty_seats = problem.most_load[sites] - seating.loads(sites)
        empty_seats[problem.forced[sites]] = 0
        emptiest_first = np.argsort(-empty_seats, kind="stable")[: np.count_nonzero(empty_seats)]
        for place in emptiest_first.tolist():
            if not len(stuck) or not vacant.any() or self._meter.is_exhausted:
                break
            stuck = stuck[np.argsort(self._distance(sites[place], stuck), kind="stable")]
            wanted = tuning.USERS_PER_EMPTY_SEAT * empty_seats[place]
            last = int(np.searchsorted(tree.users[stuck[:-1]].cumsum(), wanted))
            _, nearest_vacant, _ = self._transport.nearest(np.flatnonzero(vacant))
            on_the_way = nearest_vacant[tree.path(int(sites[place]), int(stuck[last]))]
            near_enough = on_the_way[self._distance(stuck[last], on_the_way) <= self._transport.reach]
            if len(near_enough):
                moved[place] = near_enough[0]
                vacant[near_enough[0]] = False
                stuck = stuck[last + 1 :]
        return moved if (moved != sites).any() else None

    def _distance(self, first: Ints, second: Ints) -> Floats:
        """In the measure of the transport's `reach`. The arguments broadcast."""
        depth = self._transport.depth
        top = self._tree.common_ancestor(first, second)
        self._meter.charge(tuning.STEPS_PER_DISTANCE * top.size)
        return np.asarray(depth[first] + depth[second] - 2 * depth[top])
