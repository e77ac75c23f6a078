"""Solves min-sum with wider and wider windows, each of which gives a lower bound and an open set."""

import math

import numpy as np

from rgather.solvers import jit
from rgather.solvers.budget import Budget
from rgather.solvers.incumbent import Incumbent
from rgather.solvers.meter import Meter, OutOfWork
from rgather.solvers.min_sum import tuning
from rgather.solvers.min_sum.pricing import is_proven
from rgather.solvers.min_sum.terms import Terms, binding_cap
from rgather.solvers.min_sum.transport import cheapest_metered
from rgather.solvers.min_sum.window import CELLS_PER_STATE, Window
from rgather.solvers.prices import PricedPlan, Prices, PriceSearch


def search_windows(best: Incumbent, terms: Terms, budget: Budget) -> None:
    """Widen the window until it charges its own open set in full, or it grows too large."""
    problem = best.problem
    tree = terms.tree
    cap = binding_cap(problem)
    cluster = max(terms.r, problem.tree.users // cap) if cap else terms.r
    most_cells = min(tuning.WINDOW_CELLS, CELLS_PER_STATE * budget.state_limit)
    width = 2 * terms.r + 2
    gap = math.inf
    while Window.cells(tree, width) <= most_cells and not is_proven(best):
        if cap and width > tuning.PRICED_WIDTH:
            return
        jit.prepare(len(tree), budget)
        budget.begin("Filling the min-sum table for small flows", 0.0, 0.2)
        charged, opened = _within_cap(best, terms, Window(terms, width, budget))
        found = cheapest_metered(problem, opened, budget, Meter(tuning.SEATING_STEPS * len(tree)))
        if isinstance(found, OutOfWork):
            return
        if found:
            best.offer(found)
        earlier_gap = gap
        gap = found.cost - charged if found else math.inf
        if gap <= charged * (tuning.AGREEMENT - 1):
            return
        # A gap that does not halve comes from flows far beyond any window.
        has_halved = gap < earlier_gap / 2
        if width > tuning.HOPEFUL_CLUSTERS * cluster and not has_halved:
            return
        width = 2 * max(width, cluster)


def _within_cap(best: Incumbent, terms: Terms, window: Window) -> tuple[float, list[int]]:
    """What the window charges for its best open set that a price keeps within the cap, and that set."""
    cap = binding_cap(best.problem)
    search = PriceSearch(highest=Prices(site=terms.prohibitive_price))
    cheapest = (math.inf, list[int]())
    prices: Prices | None = Prices()
    while prices is not None:
        priced_cost, opened = window.solve(terms.most, terms.forced, terms.fees + prices.site)
        sites = np.flatnonzero(opened).tolist()
        plan = PricedPlan(priced_cost - prices.site * len(sites), len(sites) - cap if cap else 0)
        search.record(prices, plan)
        rounding = priced_cost * tuning.ROUNDING if prices.site else 0.0
        best.prove(priced_cost - prices.site * cap - rounding)
        if plan.is_within_limits:
            cheapest = min(cheapest, (plan.cost, sites))
        prices = search.next_prices()
    return cheapest
