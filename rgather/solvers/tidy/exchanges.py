"""Exchanges of seats that bring users back to the open site at their own vertex. The sites stay as they are.

A user at the site s who is sent to t can stay if t keeps r users and s its capacity. Mostly one who comes to
s from elsewhere can go to t instead, which by the triangle inequality never adds travel. Otherwise it takes
a chain: someone moves to t from a, someone to a from b, and so on, back to s. That is a shortest path in the
graph of sites. Nobody who is at their own site is ever moved.
"""

import heapq
import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rgather.model.problem import Problem
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Ints, Rows
from rgather.solvers.meter import Meter
from rgather.solvers.tidy import tuning

# A node of the graph of sites that stands for changes of load. A chain enters it from a site that has room
# for one more user, and leaves it to a site that has more than r.
_SLACK = -1


class _Link(NamedTuple):
    """A step of a chain. One user of the `trip` goes to the `target`, for this much `extra` travel.

    Steps into and out of `_SLACK` move nobody, and have no trip.
    """

    source: int
    target: int
    trip: int | None = None
    extra: int = 0


class Exchanges:
    """Holds a plan's trips as columns. Lengths are whole units of the problem's metric."""

    def __init__(self, problem: Problem, trips: Rows, budget: Budget) -> None:
        """`trips` are rows of (vertex, site, users)."""
        self._problem = problem
        self._metric = problem.metric
        self._budget = budget
        self._home, self._site, self._users = trips.T.copy()
        self._length = self._metric.distance(self._home, self._site)
        self._longest_allowed = self._metric.longest if problem.is_sum else int(self._length.max())
        self._loads: Counter[int] = Counter()
        for _, site, users in trips.tolist():
            self._loads[site] += users
        self._meter = Meter(tuning.CHAIN_STEPS + tuning.CHAIN_STEPS_PER_TRIP * len(trips))
        self.has_changed = False

    def trips(self) -> Rows:
        """The plan as rows of (vertex, site, users). A pair may have several."""
        rows: Rows = np.column_stack((self._home, self._site, self._users))[self._users > 0]
        return rows

    def seat_left_out(self, site: int, left_out: int) -> None:
        """Give these users at the site its free seats, and then the seats of those who come farthest."""
        seats = min(left_out, self._room(site))
        visitors = self._visitors(site)
        for trip in visitors[np.argsort(-self._length[visitors], kind="stable")].tolist():
            given_up = min(left_out - seats, int(self._users[trip]))
            self._remove(trip, given_up)
            seats += given_up
        if seats:
            self._add(site, site, seats)

    def bring_back(self, spare_travel: int) -> None:
        """Bring back all who can be, with no longer trip under a maximum, and with no more travel.

        Only a site that serves others in place of its own users may use up `spare_travel`.
        """
        # Swaps come first, because they may save travel and take no search.
        for trip in self._trips_from_open_sites():
            while self._users[trip] and (chain := self._swap(trip)):
                spare_travel -= self._exchange(trip, chain, spare_travel)
        for trip in self._trips_from_open_sites():
            while self._users[trip] and (chain := self._swap(trip) or self._chain(trip, spare_travel)):
                spare_travel -= self._exchange(trip, chain, spare_travel)

    def _trips_from_open_sites(self) -> Iterator[int]:
        """Those that lead to another site, with any that exchanges add in the meantime."""
        seen = 0
        while seen < len(self._home):
            home = self._home[seen:]
            site = self._site[seen:]
            trips = seen + np.flatnonzero(np.isin(home, list(self._loads)) & (home != site))
            seen = len(self._home)
            yield from trips.tolist()

    def _swap(self, away: int) -> list[_Link]:
        """A chain of one link, if a visitor at the users' own site can go in their place."""
        self._budget.check()
        visitors = self._visitors(int(self._home[away]))
        return list(self._cheapest_moves(visitors, int(self._site[away])))

    def _chain(self, away: int, spare_travel: int) -> list[_Link]:
        """A chain from the users' own site to the one that they go to, or none. It grows backwards."""
        own = int(self._home[away])
        other = int(self._site[away])
        has_visitors = len(self._visitors(own)) > 0
        if not has_visitors and not self._room(own):
            return []
        affordable = int(self._length[away]) + (spare_travel if has_visitors else 0)
        # A link may save travel. But with no visitor to send off and no full site to get into, the beginning
        # of a chain that saved any would have been made use of already.
        worth_following = math.inf if has_visitors or self._problem.has_capacities else affordable
        extra = {other: 0}
        onward: dict[int, _Link] = {}
        queue = [(0, True, other)]
        while queue and not self._meter.is_exhausted:
            self._budget.check()
            so_far, _, node = heapq.heappop(queue)
            chain = _follow(onward, node)
            if node == own and so_far <= affordable:
                return chain
            if node == own or so_far > extra[node]:
                continue
            on_chain = {link.target for link in chain}
            for link in self._links_into(node):
                total = so_far + link.extra
                is_better = total < extra.get(link.source, math.inf) and total <= worth_following
                if is_better and link.source not in on_chain:
                    extra[link.source] = total
                    onward[link.source] = link
                    # Among equals, the users' own site comes first and ends the search.
                    heapq.heappush(queue, (total, link.source != own, link.source))
        return []

    def _links_into(self, node: int) -> list[_Link]:
        if node == _SLACK:
            links = [_Link(site, _SLACK) for site in self._loads if self._room(site)]
        else:
            movable = (self._users > 0) & (self._home != self._site) & (self._site != node)
            links = list(self._cheapest_moves(np.flatnonzero(movable), node))
            if self._loads[node] > self._problem.r:
                links.append(_Link(_SLACK, node))
        self._meter.charge(tuning.STEPS_PER_ROUND)
        self._meter.charge(tuning.STEPS_PER_DISTANCE * len(self._users) + tuning.STEPS_PER_LINK * len(links))
        return links

    def _cheapest_moves(self, trips: Ints, target: int) -> Iterator[_Link]:
        """For each site of these trips, the one whose users can go to the target with least extra travel."""
        length = self._metric.distance(self._home[trips], target)
        is_allowed = length <= self._longest_allowed
        trips = trips[is_allowed]
        extra = length[is_allowed] - self._length[trips]
        cheapest_first = np.argsort(extra, kind="stable")
        sites, first = np.unique(self._site[trips[cheapest_first]], return_index=True)
        for site, place in zip(sites.tolist(), cheapest_first[first].tolist(), strict=True):
            yield _Link(site, target, int(trips[place]), int(extra[place]))

    def _exchange(self, away: int, chain: list[_Link], spare_travel: int) -> int:
        """Bring back as many of the trip's users as the chain allows, and return the travel that it adds."""
        extra_each = sum(link.extra for link in chain) - int(self._length[away])
        users = min(int(self._users[away]), *map(self._most_through, chain))
        if extra_each > 0:
            users = min(users, spare_travel // extra_each)
        for link in chain:
            if link.trip is not None:
                self._move(link.trip, link.target, users)
        self._move(away, int(self._home[away]), users)
        return users * extra_each

    def _most_through(self, link: _Link) -> int:
        if link.trip is not None:
            return int(self._users[link.trip])
        if link.target == _SLACK:
            return self._room(link.source)
        return self._loads[link.target] - self._problem.r

    def _visitors(self, site: int) -> Ints:
        """The trips to a site from other vertices."""
        return np.flatnonzero((self._site == site) & (self._home != site) & (self._users > 0))

    def _room(self, site: int) -> int:
        return int(self._problem.most_load[site]) - self._loads[site]

    def _move(self, trip: int, site: int, users: int) -> None:
        self._remove(trip, users)
        self._add(int(self._home[trip]), site, users)

    def _remove(self, trip: int, users: int) -> None:
        self._users[trip] -= users
        self._loads[int(self._site[trip])] -= users

    def _add(self, home: int, site: int, users: int) -> None:
        self._home = np.append(self._home, home)
        self._site = np.append(self._site, site)
        self._users = np.append(self._users, users)
        self._length = np.append(self._length, self._metric.distance([home], site))
        self._loads[site] += users
        self.has_changed = True


def _follow(onward: dict[int, _Link], node: int) -> list[_Link]:
    chain = []
    while node in onward:
        chain.append(onward[node])
        node = onward[node].target
    return chain
