"""Successive shortest paths for the transportation problem, searched from site to site.

Each site has a price, and every user sits where cost - price is least. A site with a positive price is owed
its fewest users, one with a negative price its most, and any other a number in between: its `quota`. When all
sites have their quota, the seating is the cheapest. Each search finds the cheapest chain of transfers that
takes a site's surplus away or brings what it lacks, and changes the prices so that all of this stays true.
"""

import math
from typing import NamedTuple

from rgather.solvers.jit import Floats, Ints, Kernel, inner

BALANCED = 0
UNFINISHED = 1
IMPOSSIBLE = 2


class PairLists(NamedTuple):
    """The possible trips, sorted by home, and the users `sent` on each.

    Home h has the pairs from `first_of_home[h]` up to the next home's. `by_site` lists them again in the
    order of their sites, and `first_of_site` points into that.
    """

    home: Ints
    site: Ints
    cost: Floats
    sent: Ints
    first_of_home: Ints
    by_site: Ints
    first_of_site: Ints


class Sites(NamedTuple):
    """By site. `surplus` is its load less its quota."""

    least: Ints
    most: Ints
    quota: Ints
    surplus: Ints
    price: Floats


class Search(NamedTuple):
    """Room for Dijkstra's algorithm. Between searches every `distance` is infinite.

    `reached` lists the sites met, the settled ones first. The way to a site moves users of one home between
    its `pair_before`, which is at the site before it, and its `pair_here`.
    """

    distance: Floats
    reached: Ints
    pair_before: Ints
    pair_here: Ints
    steps: Ints


@Kernel
def balance(pairs: PairLists, sites: Sites, search: Search, allowed: int) -> int:
    """Give the sites their quotas, for about so many more steps. `search.steps[0]` counts them."""
    last_step = search.steps[0] + allowed
    for start in range(len(sites.surplus)):
        while sites.surplus[start] != 0:
            if search.steps[0] > last_step:
                return UNFINISHED
            direction = 1 if sites.surplus[start] > 0 else -1
            end = _cheapest_chain(pairs, sites, search, start, direction)
            if end < 0:
                return IMPOSSIBLE
            _transfer(pairs, sites, search, start, end, direction)
    return BALANCED


@inner
def _slack(sites: Sites, site: int, direction: int) -> int:
    """How far the site's quota can rise (direction 1) or fall (-1)."""
    if direction > 0:
        return int(sites.most[site] - sites.quota[site])
    return int(sites.quota[site] - sites.least[site])


@inner
def _cheapest_chain(pairs: PairLists, sites: Sites, search: Search, start: int, direction: int) -> int:
    """The site that takes users from the start (direction 1) or gives them (-1) most cheaply, or -1."""
    distance = search.distance
    reached = search.reached
    distance[start] = 0.0
    reached[0] = start
    count = 1
    settled = 0
    end = -1
    end_cost = math.inf
    while settled < count:
        nearest = settled
        for place in range(settled + 1, count):
            if distance[reached[place]] < distance[reached[nearest]]:
                nearest = place
        site = reached[nearest]
        if distance[site] >= end_cost:
            break
        reached[nearest] = reached[settled]
        reached[settled] = site
        settled += 1
        search.steps[0] += count

        if direction * sites.surplus[site] < 0:
            end = site
            end_cost = distance[site]
        elif _slack(sites, site, direction) > 0:
            # Its quota can change once its price has come back to 0.
            cost = distance[site] + abs(sites.price[site])
            if cost < end_cost:
                end = site
                end_cost = cost
        if distance[site] < end_cost:
            count = _reach_on(pairs, sites.price, search, site, direction, count)

    for place in range(count):
        site = reached[place]
        if end >= 0 and place < settled:
            sites.price[site] -= direction * (end_cost - distance[site])
        distance[site] = math.inf
    if end >= 0 and direction * sites.surplus[end] >= 0:
        sites.price[end] = 0.0
    return end


@inner
def _reach_on(pairs: PairLists, price: Floats, search: Search, site: int, direction: int, count: int) -> int:
    """Try every transfer between this site and another. Returns the new count of sites reached."""
    sent = pairs.sent
    cost = pairs.cost
    site_of = pairs.site
    first_of_home = pairs.first_of_home
    distance = search.distance
    steps = 0
    for place in range(pairs.first_of_site[site], pairs.first_of_site[site + 1]):
        steps += 1
        pair = pairs.by_site[place]
        if direction > 0 and sent[pair] == 0:
            continue
        home = pairs.home[pair]
        for other_pair in range(first_of_home[home], first_of_home[home + 1]):
            steps += 1
            if direction < 0 and sent[other_pair] == 0:
                continue
            other = site_of[other_pair]
            extra = direction * ((cost[other_pair] - price[other]) - (cost[pair] - price[site]))
            # Only rounding can make it negative.
            offer = distance[site] + max(extra, 0.0)
            if offer < distance[other]:
                if distance[other] == math.inf:
                    search.reached[count] = other
                    count += 1
                distance[other] = offer
                search.pair_before[other] = pair
                search.pair_here[other] = other_pair
    search.steps[0] += steps
    return count


@inner
def _transfer(pairs: PairLists, sites: Sites, search: Search, start: int, end: int, direction: int) -> None:
    """Move as many users along the chain as it can carry."""
    end_is_off_quota = direction * sites.surplus[end] < 0
    users = abs(sites.surplus[end]) if end_is_off_quota else _slack(sites, end, direction)
    users = min(users, abs(sites.surplus[start]))
    site = end
    while site != start:
        giving = search.pair_before[site] if direction > 0 else search.pair_here[site]
        users = min(users, pairs.sent[giving])
        site = pairs.site[search.pair_before[site]]

    site = end
    while site != start:
        pairs.sent[search.pair_before[site]] -= direction * users
        pairs.sent[search.pair_here[site]] += direction * users
        site = pairs.site[search.pair_before[site]]
    sites.surplus[start] -= direction * users
    if end_is_off_quota:
        sites.surplus[end] += direction * users
    else:
        sites.quota[end] += direction * users
