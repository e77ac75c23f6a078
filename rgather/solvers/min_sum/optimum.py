"""Min-sum with every option: the quickest table that proves the optimum."""

import math

import numpy as np

from rgather.model.problem import Problem
from rgather.model.result import Result
from rgather.solvers.branching import Branch, BranchAndBound
from rgather.solvers.budget import Budget, Stopped
from rgather.solvers.incumbent import HandOver, Incumbent
from rgather.solvers.meter import Meter, OutOfWork
from rgather.solvers.min_sum import tuning
from rgather.solvers.min_sum.counters import Counters
from rgather.solvers.min_sum.pricing import PricedProgramme, first_prices
from rgather.solvers.min_sum.programme import Programme
from rgather.solvers.min_sum.terms import Terms, limits_of
from rgather.solvers.min_sum.transport import cheapest_solution
from rgather.solvers.min_sum.trips import solution_with_loads
from rgather.solvers.min_sum.window_search import search_windows


def solve_min_sum(problem: Problem, budget: Budget, close_gap: bool = True) -> Result | HandOver:
    """The least sum of trips and opening costs. It hands over a gap that it would be slow to close.

    Without `close_gap`, that is any gap that the best prices leave.
    """
    best = Incumbent(problem, "exact")
    try:
        _search(best, budget, close_gap)
    except Stopped as reason:
        return best.stopped(reason)
    return best.finished() if _is_proven(best) else HandOver(best)


def _is_proven(best: Incumbent) -> bool:
    return best.cost <= best.lower_bound * tuning.AGREEMENT


def _search(best: Incumbent, budget: Budget, close_gap: bool) -> None:
    problem = best.problem
    terms = Terms.of(problem)
    limits = limits_of(problem)
    prices = search_windows(best, terms, budget, close_gap) if _window_pays(problem) else None
    if _is_proven(best) or (best.solution and any(limits) and not close_gap):
        return
    if not any(limits):
        _fill_every_flow(best, terms, budget)
        return
    table = PricedProgramme(best, terms, budget)
    search = BranchAndBound(best, table, limits, tuning.AGREEMENT, budget)
    if search.price(prices or first_prices(problem, table)):
        best.prove(best.cost)
    elif close_gap and problem.tree.users <= tuning.COUNTED_USERS:
        _count(best, table, search.root, budget)


def _window_pays(problem: Problem) -> bool:
    vertices = len(problem.tree.vertices)
    if any(limits_of(problem)) and problem.tree.users > tuning.DENSE_USERS:
        return vertices >= min(tuning.PRICED_WINDOW_VERTICES, tuning.WINDOW_VERTICES)
    return vertices >= tuning.WINDOW_VERTICES


def _fill_every_flow(best: Incumbent, terms: Terms, budget: Budget) -> None:
    """Fill the table in more and more detail, until its plan meets its bound."""
    programme = Programme(terms, budget)
    if programme.dense_additions > tuning.SLOW_ADDITIONS and not best.solution:
        best.start(budget)
    done = 0.6
    budget.begin("Filling the min-sum table", 0.0, done)
    for filled in programme.rounds():
        best.prove(filled.bound)
        if filled.choice:
            best.offer(solution_with_loads(best.problem, filled.choice.loads, budget=budget))
        if _is_proven(best):
            return
        budget.begin("Filling the min-sum table", done, (1 + done) / 2)
        done = (1 + done) / 2
    # The last round's choice is optimal, whatever rounding has made of its bound.
    best.prove(best.cost)


def _count(best: Incumbent, table: PricedProgramme, root: Branch, budget: Budget) -> None:
    """Raise a ceiling on the cost until the counted table has a solution below it."""
    done = 0.8
    budget.begin("Counting sites and outliers", done, done)
    programme = table.at(root.pins, root.prices)
    programme.solve()
    terms = programme.terms
    milp_fits = np.count_nonzero(terms.users) * np.count_nonzero(terms.most) <= tuning.MILP_TRIPS
    pairs = Meter(tuning.COUNTED_PAIRS) if milp_fits else Meter()
    counters = Counters(programme, root.prices, limits_of(best.problem), pairs, budget)
    if not best.solution:
        best.start(budget)
    floor = best.lower_bound
    # The table grows quickly with the ceiling, and the optimum is often just above the bound.
    margin = min(best.cost - floor, best.cost / len(terms.tree)) / 4
    margin = max(margin, math.ulp(best.cost))
    while not _is_proven(best):
        budget.begin("Counting sites and outliers", done, (1 + done) / 2)
        done = (1 + done) / 2
        ceiling = min(floor + margin, best.cost)
        counted = counters.best_up_to(ceiling)
        if isinstance(counted, OutOfWork):
            return
        if counted.cost < best.cost and (found := cheapest_solution(best.problem, counted.sites, budget)):
            best.offer(found)
        best.prove(min(ceiling, best.cost))
        margin *= 3
