"""The search for the prices that stand in for a cap and for a number of outliers (Lagrangian relaxation).

A table that counts open sites and outliers is larger by both limits. So a solver drops the limits, charges a
price for each site and each outlier, and finds the cheapest plan at those prices. That plan's

    cost + site price x (sites - cap) + outlier price x (outliers - allowed)

is a lower bound on the optimum within the limits, for all prices of 0 or more. `PriceSearch` finds the prices
with the highest bound, by Kelley's cutting-plane method. Each plan's priced cost is a plane over the two
prices, and the bound is the lowest of all planes. The next try is where the lowest known plane is highest.

    search = PriceSearch(highest=Prices(site=1000.0))
    prices = Prices()
    while prices is not None:
        search.record(prices, cheapest_plan_at(prices))
        prices = search.next_prices()
"""

import math
from typing import NamedTuple

# Each try fills a whole table. The method needs about a dozen for one price, and some thirty for two.
_MOST_TRIES = 60
# A bound this close to the highest possible one, as a share of it, differs from it only by rounding.
_ROUNDING = 1e-12


class Prices(NamedTuple):
    """What each open site and each user left out adds to a plan's cost."""

    site: float = 0.0
    outlier: float = 0.0


class PricedPlan(NamedTuple):
    """A plan's cost without prices, and by how much it passes each limit. It may also stay below one."""

    cost: float
    extra_sites: int = 0
    extra_outliers: int = 0

    @property
    def is_within_limits(self) -> bool:
        """Whether the plan keeps to the cap and to the number of outliers."""
        return self.extra_sites <= 0 and self.extra_outliers <= 0

    def at(self, prices: Prices) -> float:
        """The priced cost, less the price of as many sites and outliers as are allowed."""
        return self.cost + self.extra_sites * prices.site + self.extra_outliers * prices.outlier


class _Corner(NamedTuple):
    """A corner of the surface that the lowest known planes form."""

    height: float
    prices: Prices


class PriceSearch:
    """Seeks prices from 0 to the `highest`. A limit that is not priced has a highest price of 0.

    `bound` is the best lower bound so far, and `best_prices` are the prices that gave it.
    """

    def __init__(self, highest: Prices) -> None:
        self.bound = -math.inf
        self.best_prices = Prices()
        self._all_prices = [Prices(), Prices(site=highest.site), highest, Prices(outlier=highest.outlier)]
        self._plans: list[PricedPlan] = []
        self._corners: list[_Corner] = []
        self._has_repeated = False

    def record(self, prices: Prices, cheapest: PricedPlan, bound: float | None = None) -> None:
        """Note the cheapest plan at these prices. Its priced cost is a bound, unless a safer one is given."""
        if bound is None:
            bound = cheapest.at(prices)
        if bound > self.bound:
            self.bound = bound
            self.best_prices = prices
        self._has_repeated = cheapest in self._plans
        self.add(cheapest)

    def add(self, plan: PricedPlan) -> None:
        """Note any plan, cheapest or not. It rules out the prices at which it costs less than the bound."""
        if plan in self._plans:
            return
        where_lowest = self._all_prices
        for other in self._plans:
            where_lowest = _where_no_dearer(plan, other, where_lowest)
        self._plans.append(plan)
        self._corners = [corner for corner in self._corners if corner.height <= plan.at(corner.prices)]
        self._corners += [_Corner(plan.at(prices), prices) for prices in where_lowest]

    def next_prices(self) -> Prices | None:
        """The least prices that might give the highest bound, or None if the search is over."""
        if self._has_repeated or len(self._plans) >= _MOST_TRIES:
            return None
        peak = max(self._corners, key=lambda corner: (corner.height, -sum(corner.prices)))
        if peak.height <= self.bound + abs(self.bound) * _ROUNDING:
            return None
        return peak.prices


def _where_no_dearer(plan: PricedPlan, other: PricedPlan, polygon: list[Prices]) -> list[Prices]:
    """The part of a convex polygon of prices in which the plan costs no more than the other."""
    difference = PricedPlan(
        plan.cost - other.cost,
        plan.extra_sites - other.extra_sites,
        plan.extra_outliers - other.extra_outliers,
    )
    part = []
    for start, end in zip(polygon, polygon[1:] + polygon[:1], strict=True):
        at_start = difference.at(start)
        at_end = difference.at(end)
        if at_start <= 0:
            part.append(start)
        if min(at_start, at_end) < 0 < max(at_start, at_end):
            # The two cost the same at one point of this side.
            site = (start.site * at_end - end.site * at_start) / (at_end - at_start)
            outlier = (start.outlier * at_end - end.outlier * at_start) / (at_end - at_start)
            part.append(Prices(site, outlier))
    return part
