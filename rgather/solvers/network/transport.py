"""The transportation problem: seat users at given sites, each within its limits, at the least cost.

    minimise    the sum of cost[h, f] x[h, f], plus leaving_cost for each user who is left out
    subject to  each home h's users are sent or left out, and at most `outliers` are left out
                least <= the users sent to f <= most[f], for each site f

Homes and sites are counted from 0. `kernels/transfers.py` has the method.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import maximum_flow

from rgather.solvers import jit
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Floats, Ints
from rgather.solvers.meter import Meter
from rgather.solvers.network import tuning
from rgather.solvers.network.kernels import transfers


class Pairs(NamedTuple):
    """The trips that may be made, sorted by home, and what each costs one user."""

    home: Ints
    site: Ints
    cost: Floats

    def pick(self, rows: np.ndarray) -> "Pairs":
        """The pairs in these rows."""
        return Pairs(self.home[rows], self.site[rows], self.cost[rows])


class Demand(NamedTuple):
    """The `users` of each home, and the limits on where they go."""

    users: Ints
    least: int
    most: Ints
    outliers: int
    leaving_cost: float = 0.0


class Flow(NamedTuple):
    """The users `sent` on each pair and `left_out` of each home, at the least `cost`.

    The sites' `prices` prove that: each user's cost less the site's price is the `value` of their home, and
    no pair offers less.
    """

    sent: Ints
    left_out: Ints
    cost: float
    prices: Floats
    value: Floats


def cheapest_flow(
    pairs: Pairs, demand: Demand, budget: Budget, meter: Meter, prices: Floats | None = None
) -> Flow | None:
    """The cheapest seating, or None if there is none. Good `prices` to start from only save time."""
    meter.charge(tuning.STEPS_PER_CALL + tuning.STEPS_PER_ENTRY * len(pairs.home))
    site_count = len(demand.most)
    if prices is None:
        prices = _estimated_prices(pairs, demand, budget, meter)
    value = _least_by_home(pairs, prices, len(demand.users))
    if demand.users[np.isinf(value)].sum() > demand.outliers:
        return None

    least = np.full(site_count, demand.least)
    most = demand.most
    all_pairs = pairs
    if demand.outliers:
        # Being left out is one more site, which every home can reach.
        all_pairs = _with_site_for_outliers(pairs, demand)
        least = np.append(least, 0)
        most = np.append(most, demand.outliers)
        prices = np.append(prices, _price_of_leaving(value, demand))
    prices = prices.copy()
    sent = _balanced(all_pairs, demand.users, least, most, prices, budget=budget, meter=meter)
    if sent is None:
        return None

    is_trip = all_pairs.site < site_count
    return Flow(
        sent=sent[is_trip],
        left_out=sent[~is_trip] if demand.outliers else np.zeros_like(demand.users),
        cost=float((sent * all_pairs.cost).sum()),
        prices=prices[:site_count],
        value=_least_by_home(all_pairs, prices, len(demand.users)),
    )


def cost_bound(costs: Floats, demand: Demand, prices: Floats) -> float:
    """No seating costs less, whatever the prices. `costs` has a row per site and a column per home."""
    value = (costs - prices[:, None]).min(axis=0)
    owed = np.where(prices > 0, demand.least, demand.most)
    bound = float((prices * owed).sum())
    if demand.outliers:
        if demand.users[np.isinf(value)].sum() > demand.outliers:
            return math.inf
        leaving_price = _price_of_leaving(value, demand)
        value = np.minimum(value, demand.leaving_cost - leaving_price)
        bound += leaving_price * demand.outliers
    return bound + float((value * demand.users).sum())


def _least_by_home(pairs: Pairs, prices: Floats, home_count: int) -> Floats:
    least = np.full(home_count, np.inf)
    np.minimum.at(least, pairs.home, pairs.cost - prices[pairs.site])
    return least


def _estimated_prices(pairs: Pairs, demand: Demand, budget: Budget, meter: Meter) -> Floats:
    """The prices for a sample of the homes. They save most of the searches, which move one home each."""
    no_prices = np.zeros(len(demand.most))
    if len(demand.users) <= tuning.HOMES_WORTH_SAMPLING * len(demand.most):
        return no_prices
    stride = tuning.SAMPLE_STRIDE
    users = demand.users[::stride]
    share = users.sum() / demand.users.sum()
    smaller = demand._replace(
        users=users,
        least=int(demand.least * share),
        most=np.ceil(demand.most * share).astype(np.int64),
        outliers=int(np.ceil(demand.outliers * share)),
    )
    sample = pairs.pick(pairs.home % stride == 0)
    flow = cheapest_flow(sample._replace(home=sample.home // stride), smaller, budget, meter)
    return flow.prices if flow else no_prices


def _with_site_for_outliers(pairs: Pairs, demand: Demand) -> Pairs:
    homes = np.arange(len(demand.users))
    after_own = pairs.home.searchsorted(homes, side="right")
    return Pairs(
        np.insert(pairs.home, after_own, homes),
        np.insert(pairs.site, after_own, len(demand.most)),
        np.insert(pairs.cost, after_own, demand.leaving_cost),
    )


def _price_of_leaving(value: Floats, demand: Demand) -> float:
    """The price at which no more users than may would rather be left out."""
    dearest_first = np.argsort(-value, kind="stable")
    first_served = demand.users[dearest_first].cumsum().searchsorted(demand.outliers, side="right")
    if first_served == len(value):
        return 0.0
    return min(0.0, demand.leaving_cost - float(value[dearest_first[first_served]]))


def _balanced(
    pairs: Pairs, users: Ints, least: Ints, most: Ints, prices: Floats, *, budget: Budget, meter: Meter
) -> Ints | None:
    """Send everyone where the prices suggest, then transfer users until all loads fit. Changes the prices."""
    site_count = len(most)
    homes = np.arange(len(users))
    is_best = pairs.cost - prices[pairs.site] == _least_by_home(pairs, prices, len(users))[pairs.home]
    best_pairs = np.flatnonzero(is_best)
    first_choice = best_pairs[pairs.home[best_pairs].searchsorted(homes)]
    sent = np.zeros(len(pairs.home), dtype=np.int64)
    sent[first_choice] = users

    loads = np.bincount(pairs.site[first_choice], users, site_count).astype(np.int64)
    quota = np.minimum(np.maximum(loads, least), most)
    quota[prices > 0] = least[prices > 0]
    quota[prices < 0] = most[prices < 0]
    if (loads == quota).all():
        return sent

    # NumPy sorts short integers in linear time.
    by_site = pairs.site.astype(np.min_scalar_type(site_count)).argsort(kind="stable")
    lists = transfers.PairLists(
        home=np.ascontiguousarray(pairs.home),
        site=np.ascontiguousarray(pairs.site),
        cost=pairs.cost,
        sent=sent,
        first_of_home=pairs.home.searchsorted(np.arange(len(users) + 1)),
        by_site=by_site,
        first_of_site=pairs.site[by_site].searchsorted(np.arange(site_count + 1)),
    )
    sites = transfers.Sites(least=least, most=most, quota=quota, surplus=loads - quota, price=prices)
    reached, pair_before, pair_here = np.empty((3, site_count), dtype=np.int64)
    steps = np.zeros(1, dtype=np.int64)
    search = transfers.Search(np.full(site_count, np.inf), reached, pair_before, pair_here, steps)
    outcome = transfers.UNFINISHED
    while outcome == transfers.UNFINISHED:
        budget.check()
        outcome = transfers.balance(lists, sites, search, jit.quota())
    meter.charge(int(steps[0]))
    return sent if outcome == transfers.BALANCED else None


def can_fill(pairs: Pairs, demand: Demand) -> bool:
    """Whether each site can be given its fewest users."""
    needs = np.full(len(demand.most), demand.least)
    return _most_seated(pairs, demand.users, needs) == int(needs.sum())


def can_seat(pairs: Pairs, demand: Demand) -> bool:
    """Whether all but the outliers find a seat. If that and `can_fill` hold, one seating does both."""
    return _most_seated(pairs, demand.users, demand.most) >= int(demand.users.sum()) - demand.outliers


def _most_seated(pairs: Pairs, users: Ints, seats: Ints) -> int:
    """A maximum flow from a source through the homes and the sites to a sink."""
    homes = np.arange(len(users))
    sites = len(users) + np.arange(len(seats))
    source = len(users) + len(seats)
    sink = source + 1
    tails = np.concatenate((np.full(len(homes), source), pairs.home, sites))
    heads = np.concatenate((homes, sites[pairs.site], np.full(len(sites), sink)))
    limits = np.concatenate((users, users[pairs.home], seats)).astype(np.int32)
    arcs = coo_array((limits, (tails.astype(np.int32), heads.astype(np.int32))), shape=(sink + 1, sink + 1))
    return int(maximum_flow(arcs.tocsr(), source, sink).flow_value)
