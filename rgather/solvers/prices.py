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
# A move of this share of the stride has used it in full.
_NEARLY = 0.99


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


class Limits(NamedTuple):
    """The most sites and the most outliers. A limit of 0 has no price."""

    cap: int
    outliers: int

    def prices(self, site: float, outlier: float) -> Prices:
        """These prices, for the limits that have one."""
        return Prices(site if self.cap else 0.0, outlier if self.outliers else 0.0)

    def worth(self, prices: Prices) -> float:
        """The price of as many sites and outliers as are allowed."""
        return prices.site * self.cap + prices.outlier * self.outliers

    def plan(self, cost: float, sites: int, left_out: int) -> PricedPlan:
        """A plan with this many open sites and users left out."""
        return PricedPlan(cost, sites - self.cap if self.cap else 0, left_out - self.outliers)


class _Corner(NamedTuple):
    """A corner of the surface that the lowest known planes form."""

    height: float
    prices: Prices


class PriceSearch:
    """Seeks prices from 0 to the `highest`. A limit that is not priced has a highest price of 0.

    `bound` is the best lower bound so far, and `best_prices` are the prices that gave it. With a `stride`,
    the next try stays that near to them, which spares the tables at absurd prices. It grows when it is in the
    way.
    """

    def __init__(self, highest: Prices, stride: Prices | None = None) -> None:
        self.bound = -math.inf
        self.best_prices = Prices()
        self._highest = highest
        self._stride = stride or highest
        self._growth = 1.0
        self._plans: list[PricedPlan] = []
        self._tries = 0
        self._best_height = -math.inf
        self._has_learnt = True

    def record(self, prices: Prices, cheapest: PricedPlan, bound: float | None = None) -> None:
        """Note the cheapest plan at these prices. Its priced cost is a bound, unless a safer one is given."""
        height = cheapest.at(prices)
        self.bound = max(self.bound, height if bound is None else bound)
        is_better = height > self._best_height
        self._has_learnt = is_better or cheapest not in self._plans
        if is_better:
            if self._tries:
                self._widen_if_in_the_way(prices)
            self._best_height = height
            self.best_prices = prices
        self._tries += 1
        self.add(cheapest)

    def add(self, plan: PricedPlan) -> None:
        """Note any plan, cheapest or not. It rules out the prices at which it costs less than the bound."""
        if plan not in self._plans:
            self._plans.append(plan)

    def next_prices(self) -> Prices | None:
        """The least prices that might give the highest bound, or None if the search is over."""
        if not self._has_learnt or self._tries >= _MOST_TRIES:
            return None
        peak = max(self._corners(), key=lambda corner: (corner.height, -sum(corner.prices)))
        if peak.height <= self._best_height + abs(self._best_height) * _ROUNDING:
            return None
        return peak.prices

    def _widen_if_in_the_way(self, better: Prices) -> None:
        """A stride that was used in full grows, and ever faster, since a first guess may be far too low."""
        moves = zip(self.best_prices, better, self._stride, strict=True)
        used_in_full = [abs(new - old) >= stride * _NEARLY > 0 for old, new, stride in moves]
        self._growth = 2 * self._growth if any(used_in_full) else 1.0
        site, outlier = self._stride
        self._stride = Prices(
            site * self._growth if used_in_full[0] else site,
            outlier * self._growth if used_in_full[1] else outlier,
        )

    def _corners(self) -> list[_Corner]:
        """The corners of the lowest planes' surface, over the prices within a stride of the best."""
        best = self.best_prices
        low = Prices(max(0.0, best.site - self._stride.site), max(0.0, best.outlier - self._stride.outlier))
        high = Prices(
            min(self._highest.site, best.site + self._stride.site),
            min(self._highest.outlier, best.outlier + self._stride.outlier),
        )
        low = Prices(min(low.site, high.site), min(low.outlier, high.outlier))
        box = [low, Prices(high.site, low.outlier), high, Prices(low.site, high.outlier)]
        corners: list[_Corner] = []
        lowest: list[PricedPlan] = []
        for plan in sorted(self._plans, key=lambda plan: plan.at(best)):
            below_plan = [corner for corner in corners if corner.height <= plan.at(corner.prices)]
            if lowest and len(below_plan) == len(corners):
                continue
            where_lowest = box
            for other in lowest:
                where_lowest = _where_no_dearer(plan, other, where_lowest)
            lowest.append(plan)
            corners = below_plan + [_Corner(plan.at(prices), prices) for prices in where_lowest]
        return corners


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
