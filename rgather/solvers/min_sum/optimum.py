"""Min-sum with every option: the quickest table that proves the optimum."""

from rgather.model.problem import Problem
from rgather.model.result import Result
from rgather.solvers.budget import Budget, Stopped
from rgather.solvers.incumbent import HandOver, Incumbent
from rgather.solvers.min_sum import tuning
from rgather.solvers.min_sum.pricing import is_proven, search_prices
from rgather.solvers.min_sum.programme import Programme
from rgather.solvers.min_sum.terms import Terms, binding_cap, usable_outliers
from rgather.solvers.min_sum.trips import solution_with_loads
from rgather.solvers.min_sum.window_search import search_windows


def solve_min_sum(problem: Problem, budget: Budget) -> Result | HandOver:
    """The least sum of trips and opening costs. If prices leave a gap among crowds, it hands over."""
    best = Incumbent(problem, "exact")
    try:
        _search(best, budget)
    except Stopped as reason:
        return best.stopped(reason)
    return best.finished() if is_proven(best) else HandOver(best)


def _search(best: Incumbent, budget: Budget) -> None:
    problem = best.problem
    terms = Terms.of(problem)
    if _window_pays(problem):
        search_windows(best, terms, budget)
    if is_proven(best):
        return
    if binding_cap(problem) or usable_outliers(problem):
        search_prices(best, terms, budget)
    else:
        _fill_every_flow(best, terms, budget)


def _window_pays(problem: Problem) -> bool:
    if usable_outliers(problem):
        return False
    vertices = len(problem.tree.vertices)
    if binding_cap(problem) and problem.tree.users > tuning.DENSE_USERS:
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
        if is_proven(best):
            return
        budget.begin("Filling the min-sum table", done, (1 + done) / 2)
        done = (1 + done) / 2
    # The last round's choice is optimal, whatever rounding has made of its bound.
    best.prove(best.cost)
