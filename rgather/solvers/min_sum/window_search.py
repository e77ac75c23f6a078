"""Solves min-sum with wider and wider windows, each of which gives a lower bound and an open set."""

import math

from rgather.solvers import jit
from rgather.solvers.branching import BranchAndBound
from rgather.solvers.budget import Budget
from rgather.solvers.incumbent import Incumbent
from rgather.solvers.meter import OutOfWork
from rgather.solvers.min_sum import tuning
from rgather.solvers.min_sum.pricing import PricedWindow, first_prices
from rgather.solvers.min_sum.terms import Terms, limits_of
from rgather.solvers.min_sum.window import CELLS_PER_STATE, Window
from rgather.solvers.prices import Prices


def search_windows(best: Incumbent, terms: Terms, budget: Budget, close_gap: bool) -> Prices | None:
    """Widen the window until it charges its own plans in full, or it grows too large.

    Returns the best prices that it has found, if any. If `best` is then optimal, it meets its bound.
    """
    problem = best.problem
    tree = terms.tree
    limits = limits_of(problem)
    cluster = max(terms.r, problem.tree.users // limits.cap) if limits.cap else terms.r
    most_cells = min(tuning.WINDOW_CELLS, CELLS_PER_STATE * budget.state_limit)
    # Where sites are full, users are sent on in crowds.
    width = 2 * (cluster if problem.has_capacities else terms.r) + 2
    prices = None
    earlier_undercharge = math.inf
    while Window.cells(tree, width) <= most_cells and not (any(limits) and width > tuning.PRICED_WIDTH):
        jit.prepare(len(tree), budget)
        window = PricedWindow(best, terms, width, budget)
        search = BranchAndBound(best, window, limits, tuning.AGREEMENT, budget)
        if search.price(prices or first_prices(problem, window)):
            best.prove(best.cost)
            break
        prices = search.root.prices
        undercharge = _undercharge(search, window, limits.outliers)
        if isinstance(undercharge, OutOfWork):
            break
        if undercharge <= best.lower_bound * (tuning.AGREEMENT - 1):
            if close_gap and search.branch(tuning.BRANCHING_WINDOWS):
                best.prove(best.cost)
            break
        # What does not halve comes from flows far beyond any window.
        has_halved = undercharge < earlier_undercharge / 2
        if width > tuning.HOPEFUL_CLUSTERS * cluster and not has_halved:
            break
        earlier_undercharge = undercharge
        width = 2 * max(width, cluster)
    return prices


def _undercharge(search: BranchAndBound, window: PricedWindow, outliers: int) -> float | OutOfWork:
    """By how much the window is too cheap for the plans that tie at the best prices."""
    most = 0.0
    for plan, sites, _ in search.tied(search.root):
        true_cost = window.true_cost(sites, left_out=outliers + plan.extra_outliers)
        if isinstance(true_cost, OutOfWork):
            return true_cost
        most = max(most, true_cost - plan.cost)
    return most
