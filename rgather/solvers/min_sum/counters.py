"""The min-sum table with a count of open sites and of outliers, kept small by prices.

A state is a part's users served, sites open and users left out. At any prices, its own priced cost and the
least priced cost of the rest of the tree bound every solution that uses it. Near the best prices few states
have a bound below the optimum, and the others are dropped.
"""

import math
from typing import NamedTuple

import numpy as np

from rgather.solvers.budget import Budget
from rgather.solvers.jit import Floats, Ints
from rgather.solvers.meter import Meter, OutOfWork
from rgather.solvers.min_sum import tuning
from rgather.solvers.min_sum.programme import EMPTY, Programme, Step
from rgather.solvers.prices import Limits, Prices

# A state is kept if it passes the ceiling by no more than this factor, since rounding may have done that.
_LEEWAY = 1 + 1e-11


class Counted(NamedTuple):
    """The cost and the open sites of a solution. The cost is infinite if there is none."""

    cost: float
    sites: list[int]


class States(NamedTuple):
    """`key` packs the three counts so that keys add. `sites` holds each state's open set, as a bit mask."""

    key: Ints
    cost: Floats
    sites: np.ndarray[tuple[int], np.dtype[np.object_]]


class Counters:
    """The counted table over a programme that has been solved at these prices."""

    def __init__(
        self, programme: Programme, prices: Prices, limits: Limits, pairs: Meter, budget: Budget
    ) -> None:
        """`pairs` counts the pairs of states that are joined."""
        self._programme = programme
        self._prices = prices
        self._limits = limits
        self._pairs = pairs
        self._budget = budget
        # What one site and one served user add to a key. Each field has room for the sum of two states.
        self._site_key = 2 * limits.outliers + programme.users + 1
        self._served_key = self._site_key * (2 * limits.cap + 1)
        self._outside = programme.outside()

    def best_up_to(self, ceiling: float) -> Counted | OutOfWork:
        """The best solution found, which is optimal if its cost is within the ceiling."""
        programme = self._programme
        tree = programme.terms.tree
        lengths = tree.real(tree.length)
        ceiling = (ceiling + self._limits.worth(self._prices)) * _LEEWAY - programme.walked
        nothing = States(key=np.zeros(1, np.int64), cost=np.zeros(1), sites=np.zeros(1, object))
        tables: dict[int, States] = {}
        for number, step in enumerate(programme.steps):
            self._budget.check(number / len(programme.steps))
            left = nothing if step.left == EMPTY else tables.pop(step.left)
            if step.kind == "climb":
                flow = np.abs(left.key // self._served_key - step.users)
                tables[number] = left._replace(cost=left.cost + flow * lengths[step.vertex])
                continue
            right = tables.pop(step.right) if step.kind == "join" else self._own(step)
            self._pairs.charge(len(left.key) * len(right.key))
            if self._pairs.left < 0:
                return OutOfWork()
            # The rest of the tree serves those whom this part does not, hence the reversal.
            cost_of_rest = programme.tables.costs(self._outside[number])[::-1]
            tables[number] = self._join(left, right, ceiling - cost_of_rest)
            if not len(tables[number].key):
                return Counted(math.inf, [])
        return self._cheapest(tables[programme.last_step[0]])

    def _cheapest(self, root: States) -> Counted:
        opened, left_out = self._counts(root.key)
        costs = (
            root.cost + self._programme.walked - self._prices.site * opened - self._prices.outlier * left_out
        )
        mask = root.sites[costs.argmin()]
        return Counted(float(costs.min()), [v for v in range(mask.bit_length()) if mask >> v & 1])

    def _counts(self, key: Ints) -> tuple[Ints, Ints]:
        """The sites open and the users left out."""
        return np.divmod(key % self._served_key, self._site_key)

    def _own(self, step: Step) -> States:
        """The states that an "open" or a "leave" step adds."""
        costs = self._programme.tables.costs(self._programme.own(step))
        served = np.flatnonzero(costs < np.inf)
        key = served * self._served_key
        sites = np.zeros(len(served), object)
        if step.kind == "leave":
            key += served
        else:
            sites[served > 0] = 1 << step.vertex
            if self._limits.cap:
                key[served > 0] += self._site_key
        return States(key, costs[served], sites)

    def _join(self, left: States, right: States, allowed: Floats) -> States:
        """Every pair within the counts and the cost `allowed` for its users served, the cheapest by key."""
        # A pair may serve up to twice as many users as there are.
        allowed = np.concatenate([allowed, np.full(len(allowed), -np.inf)])
        left_served = left.key // self._served_key
        right_served = right.key // self._served_key
        height = max(1, tuning.PAIRS_AT_ONCE // len(right.key))
        # The pairs kept so far are left[i] with right[j].
        i = np.zeros(0, np.int64)
        j = np.zeros(0, np.int64)
        for start in range(0, len(left.key), height):
            self._budget.check()
            rows = slice(start, start + height)
            is_cheap = left.cost[rows, None] + right.cost <= allowed[left_served[rows, None] + right_served]
            more_i, more_j = np.nonzero(is_cheap)
            i = np.concatenate([i, more_i + start])
            j = np.concatenate([j, more_j])
            kept = self._cheapest_of_each_key(left.key[i] + right.key[j], left.cost[i] + right.cost[j])
            i = i[kept]
            j = j[kept]
            self._budget.hold(4 * len(i))
        return States(
            left.key[i] + right.key[j], left.cost[i] + right.cost[j], left.sites[i] | right.sites[j]
        )

    def _cheapest_of_each_key(self, key: Ints, cost: Floats) -> Ints:
        opened, left_out = self._counts(key)
        places = np.flatnonzero((opened <= self._limits.cap) & (left_out <= self._limits.outliers))
        places = places[np.lexsort((cost[places], key[places]))]
        return places[np.diff(key[places], prepend=-1) > 0]
