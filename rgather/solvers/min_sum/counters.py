"""The min-sum table with a count of open sites and of outliers, kept small by prices.

A state is a part's users served, sites open and users left out. At any prices, its own priced cost and the
least priced cost of the rest of the tree bound every solution that uses it. Near the best prices few states
have a bound below the optimum, and the others are dropped.
"""

import math
from typing import NamedTuple

import numpy as np

from rgather.solvers.budget import Budget, HandOver
from rgather.solvers.jit import Floats, Ints
from rgather.solvers.min_sum.programme import EMPTY, Programme, Step

_PAIRS_AT_ONCE = 1_000_000


class States(NamedTuple):
    """`key` packs the three counts so that keys add. `sites` holds each state's open set, as a bit mask."""

    key: Ints
    cost: Floats
    sites: np.ndarray[tuple[int], np.dtype[np.object_]]


class Counters:
    """The counted table over a programme that has had its `rounds` at a price for each site."""

    def __init__(
        self,
        programme: Programme,
        site_price: float,
        most: tuple[int, int],
        most_pairs: float,
        budget: Budget,
    ) -> None:
        """`most` is the cap, or 0, and the outliers. Past `most_pairs`, the integer program is called in."""
        self._programme, self._budget, self._pairs_left = programme, budget, most_pairs
        self._prices = site_price, programme.terms.leaving_price or 0.0
        self._most = most
        # Each field has room for the sum of two states.
        self._site_key = 2 * self._most[1] + programme.users + 1
        self._served_key = self._site_key * (2 * self._most[0] + 1)
        self._outside = programme.outside()

    def best_up_to(self, ceiling: float) -> tuple[float, list[int]]:
        """The cost and open sites of the best solution found, which is optimal if within the ceiling."""
        programme, (site_price, leaving_price) = self._programme, self._prices
        tree = programme.terms.tree
        priced = ceiling + site_price * self._most[0] + leaving_price * self._most[1]
        limit = priced * (1 + 1e-11) - programme.walked
        lengths = tree.real(tree.length)
        nothing = States(np.zeros(1, np.int64), np.zeros(1), np.zeros(1, object))
        tables: dict[int, States] = {}
        for number, step in enumerate(programme.steps):
            self._budget.check(number / len(programme.steps))
            left = nothing if step.left == EMPTY else tables.pop(step.left)
            if step.kind == "climb":
                flow = np.abs(left.key // self._served_key - step.users)
                tables[number] = left._replace(cost=left.cost + flow * lengths[step.vertex])
                continue
            right = tables.pop(step.right) if step.kind == "join" else self._own(step)
            rest = programme.tables.costs(self._outside[number])[::-1]
            tables[number] = self._join(left, right, limit - rest)
            if not len(tables[number].key):
                return math.inf, []
        root = tables[programme.last_step[0]]
        opened, left_out = np.divmod(root.key % self._served_key, self._site_key)
        costs = root.cost + programme.walked - site_price * opened - leaving_price * left_out
        mask = root.sites[costs.argmin()]
        return float(costs.min()), [v for v in range(mask.bit_length()) if mask >> v & 1]

    def _own(self, step: Step) -> States:
        costs = self._programme.tables.costs(self._programme.own(step))
        served = np.flatnonzero(costs < np.inf)
        sites = np.zeros(len(served), object)
        if step.kind == "leave":
            return States(served * (self._served_key + 1), costs[served], sites)
        sites[served > 0] = 1 << step.vertex
        counted = self._site_key * ((served > 0) & (self._most[0] > 0))
        return States(served * self._served_key + counted, costs[served], sites)

    def _join(self, left: States, right: States, allowed: Floats) -> States:
        """Every pair within the counts and the cost `allowed` for its users served, the cheapest by key."""
        self._pairs_left -= len(left.key) * len(right.key)
        if self._pairs_left < 0:
            raise HandOver
        allowed = np.concatenate([allowed, np.full(len(allowed), -np.inf)])
        served = [states.key // self._served_key for states in (left, right)]
        height = max(1, _PAIRS_AT_ONCE // len(right.key))
        i = j = np.zeros(0, np.int64)
        for start in range(0, len(left.key), height):
            self._budget.check()
            rows = slice(start, start + height)
            more = np.nonzero(
                left.cost[rows, None] + right.cost <= allowed[served[0][rows, None] + served[1]]
            )
            i = np.concatenate([i, more[0] + start])
            j = np.concatenate([j, more[1]])
            key = left.key[i] + right.key[j]
            cost = left.cost[i] + right.cost[j]
            opened, left_out = np.divmod(key % self._served_key, self._site_key)
            order = np.flatnonzero((opened <= self._most[0]) & (left_out <= self._most[1]))
            order = order[np.lexsort((cost[order], key[order]))]
            order = order[np.diff(key[order], prepend=-1) > 0]
            i, j = i[order], j[order]
            self._budget.hold(4 * len(i))
        return States(key[order], cost[order], left.sites[i] | right.sites[j])
