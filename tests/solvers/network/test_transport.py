import numpy as np
import pytest

from rgather.solvers.budget import Budget
from rgather.solvers.meter import Meter
from rgather.solvers.network.transport import Demand, Pairs, cheapest_flow, cost_bound


@pytest.mark.parametrize("outliers", [0, 3])
def test_any_prices_bound_the_cost_and_the_flows_own_prices_meet_it(outliers):
    for seed in range(40):
        rng = np.random.default_rng(seed)
        costs = rng.integers(0, 20, (3, 8)).astype(float)
        costs[rng.integers(0, 3, 8), np.arange(8)] = np.inf
        users = rng.integers(2, 5, 8)
        demand = Demand(users, 4, rng.integers(8, 20, 3), outliers, leaving_cost=float(seed % 2 * 100))
        home, site = np.nonzero(np.isfinite(costs.T))
        flow = cheapest_flow(Pairs(home, site, costs[site, home]), demand, Budget(), Meter())
        if flow:
            assert cost_bound(costs, demand, rng.normal(0, 5, 3)) <= flow.cost + 1e-9, seed
            assert cost_bound(costs, demand, flow.prices) == pytest.approx(flow.cost), seed
