import random

import pytest
from scipy.optimize import linprog

from rgather.solvers.prices import PricedPlan, Prices, PriceSearch


def searched(plans, highest, stride=None):
    search = PriceSearch(highest, stride)
    prices = Prices()
    while prices is not None:
        search.record(prices, min(plans, key=lambda plan: plan.at(prices)))
        prices = search.next_prices()
    return search


def highest_bound(plans, highest):
    """The same question as a linear program over the bound and the two prices."""
    rows = [(1, -plan.extra_sites, -plan.extra_outliers) for plan in plans]
    ranges = [(None, None), (0, highest.site), (0, highest.outlier)]
    return -linprog([-1, 0, 0], rows, [plan.cost for plan in plans], bounds=ranges).fun


@pytest.mark.parametrize("highest", [Prices(site=500), Prices(outlier=500), Prices(500, 500)])
@pytest.mark.parametrize("stride", [None, Prices(1e-9, 0.5)])
def test_the_search_ends_at_the_highest_bound(highest, stride):
    for seed in range(20):
        rng = random.Random(seed)
        counts = [(rng.randint(-5, 5), rng.randint(-9, 9)) for _ in range(40)]
        plans = [PricedPlan(rng.randint(0, 9) + (5 - a) ** 2 + (9 - b) ** 2, a, b) for a, b in counts]
        search = searched(plans, highest, stride)
        assert search.bound == pytest.approx(highest_bound(plans, highest))
        assert search.bound == min(plan.at(search.best_prices) for plan in plans)


def test_a_limit_that_does_not_bind_has_no_price():
    search = searched([PricedPlan(10, extra_sites=-1), PricedPlan(12, extra_sites=1)], Prices(site=99))
    assert (search.bound, search.best_prices) == (10, Prices(0, 0))
