"""Min-sum with every option: the quickest table that proves the optimum."""

import math
from dataclasses import replace

import numpy as np

from rgather.model.problem import Problem
from rgather.model.result import Result, Solution
from rgather.solvers import jit
from rgather.solvers.budget import Budget, HandOver, OutOfWork, Stopped
from rgather.solvers.incumbent import Incumbent
from rgather.solvers.min_sum.counters import Counters
from rgather.solvers.min_sum.prices import Plane, Point, Roof
from rgather.solvers.min_sum.programme import DENSE_USERS, DENSE_WORK, Choice, Programme
from rgather.solvers.min_sum.terms import Terms, binding_cap
from rgather.solvers.min_sum.transport import cheapest_solution, nearest_of
from rgather.solvers.min_sum.trips import solution_with_loads
from rgather.solvers.min_sum.window import Window

# Below this many vertices the other tables are done before the compiled kernels have loaded.
WINDOW_VERTICES = 2_000
# The most table cells of a window, and the most work for each vertex in seating users at its sites.
_WINDOW_CELLS = 32_000_000
_SEATING_WORK = 30_000
# A cap takes a dozen windows of each width. Past this one, the piecewise tables are the quicker.
_PRICED_WIDTH = 1_500
_MOST_PRICES = 60
# The integer program is the quicker past this many users, or pairs of states if it has few enough trips.
_COUNTED_USERS = 20_000
_COUNTED_PAIRS = 100_000_000
_MILP_TRIPS = 250_000
# Costs that were summed in floating point count as equal within this factor.
_AGREEMENT = 1 + 1e-12


def solve_min_sum(problem: Problem, budget: Budget) -> Result:
    """The least sum of trips and opening costs."""
    best = Incumbent(problem, "exact")
    terms = Terms.of(problem)
    cap = binding_cap(problem)
    outliers = _outliers(problem)
    try:
        many_tables = cap and problem.tree.users > DENSE_USERS
        if len(terms.tree) >= WINDOW_VERTICES // (4 if many_tables else 1) and not outliers:
            _by_windows(best, terms, budget)
        if not _proven(best):
            (_by_prices if cap or outliers else _by_rounds)(best, terms, budget)
        assert best.solution
        return best.optimal(best.solution)
    except Stopped as reason:
        return best.stopped(reason)
    except HandOver:
        raise HandOver(best) from None


def _outliers(problem: Problem) -> int:
    """Some site must open, so r users stay."""
    return min(problem.outliers, problem.tree.users - problem.r)


def _proven(best: Incumbent) -> bool:
    return best.cost <= best.lower_bound * _AGREEMENT


def _offer(best: Incumbent, solution: Solution | None) -> None:
    if solution:
        best.offer(solution)


def _by_windows(best: Incumbent, terms: Terms, budget: Budget) -> None:
    """Widen the window until it charges its own open set in full, or it grows too large."""
    problem = best.problem
    n = len(terms.tree)
    cap = binding_cap(best.problem)
    cluster = max(terms.r, problem.tree.users // cap if cap else 0)
    width = 2 * terms.r + 2
    gap = math.inf
    while Window.cells(terms.tree, width) <= min(_WINDOW_CELLS, 8 * budget.state_limit) and not _proven(best):
        if cap and width > _PRICED_WIDTH:
            return
        jit.prepare(n, budget)
        budget.begin("Filling the min-sum table for small flows", 0.0, 0.2)
        charged, opened = _within_cap(best, terms, Window(terms, width, budget))
        try:
            found = cheapest_solution(problem, opened, budget, _SEATING_WORK * n)
        except OutOfWork:
            return
        _offer(best, found)
        # A gap that does not halve comes from flows far beyond any window.
        before = gap
        gap = found.cost - charged if found else math.inf
        if gap <= charged * (_AGREEMENT - 1) or (width > 8 * cluster and not gap < before / 2):
            return
        width = 2 * max(width, cluster)


def _within_cap(best: Incumbent, terms: Terms, window: Window) -> tuple[float, list[int]]:
    """The window's best open set that a price on sites keeps within the cap, and what it charges for it."""
    cap = binding_cap(best.problem)
    price = 0.0
    tried = set[int]()
    roof = Roof((_highest_price(terms), 0.0))
    cheapest = (math.inf, list[int]())
    while len(tried) < _MOST_PRICES:
        value, opened = window.solve(terms.most, terms.forced, terms.fees + price)
        sites = np.flatnonzero(opened).tolist()
        best.prove(value - price * cap - value * 1e-14 * (price > 0))
        plane = Plane(value - price * len(sites), len(sites) - cap if cap else 0, 0)
        if plane.sites <= 0:
            cheapest = min(cheapest, (plane.cost, sites))
        if plane.sites in tried or not plane.sites or (plane.sites < 0 and not price):
            break
        tried.add(plane.sites)
        roof.add(plane)
        price = roof.peak()[1][0]
    return cheapest


def _highest_price(terms: Terms) -> float:
    """No solution costs as much as this, so no higher price could change a choice."""
    tree = terms.tree
    return 2 * float(tree.real(tree.depth.max())) * int(terms.users.sum()) + float(terms.fees.sum()) + 1


def _by_rounds(best: Incumbent, terms: Terms, budget: Budget) -> None:
    programme = Programme(terms, budget)
    done = 0.6
    if programme.dense_work > DENSE_WORK // 30 and not best.solution:
        best.start(budget)
    budget.begin("Filling the min-sum table", 0.0, done)
    for bound, choice, _ in programme.rounds():
        best.prove(bound)
        _offer(best, choice and solution_with_loads(best.problem, choice.loads))
        if _proven(best):
            return
        budget.begin("Filling the min-sum table", done, done := (1 + done) / 2)


def _by_prices(best: Incumbent, terms: Terms, budget: Budget) -> None:
    """Price sites and outliers in place of counting them. Count only if that leaves a gap."""
    problem = best.problem
    highest = _highest_price(terms)
    cap = binding_cap(problem)
    outliers = _outliers(problem)

    def priced(prices: Point) -> Programme:
        leaving_price = prices[1] if outliers else None
        return Programme(replace(terms, fees=terms.fees + prices[0], leaving_price=leaving_price), budget)

    roof = Roof((highest * bool(cap), highest * bool(outliers)))
    prices = best_prices = 0.0, _farthest_served(terms, outliers)
    best_bound = -math.inf
    tried = dict[Plane, Choice]()
    for turn in range(_MOST_PRICES):
        budget.begin("Pricing sites and outliers", 0.8 * (1 - 0.85**turn), 0.8 * (1 - 0.85 ** (turn + 1)))
        programme = priced(prices)
        *_, (value, choice, _) = programme.rounds()
        assert choice
        sites = len(choice.loads)
        left_out = sum(choice.left_out.values())
        plane = Plane(programme.cost(choice, terms.fees, 0), sites - cap if cap else 0, left_out - outliers)
        if plane.sites <= 0 and plane.outliers <= 0 and plane.cost < best.cost:
            best.offer(solution_with_loads(problem, choice.loads, choice.left_out))
        # Rounding in the priced cost must not pass for a bound.
        bound = min(value - prices[0] * cap - prices[1] * outliers, plane.at(prices)) - value * 1e-14
        best.prove(bound)
        if bound > best_bound:
            best_bound, best_prices, best_programme = bound, prices, programme
        if _proven(best):
            return
        if plane in tried:
            break
        tried[plane] = choice
        roof.add(plane)
        height, prices = roof.peak()
        if height <= best_bound + abs(best_bound) * 1e-12:
            break
    # At the best prices several choices tie, and the right number of outliers may lie between theirs.
    if outliers:
        near = sorted((plane for plane in tried if plane.sites <= 0), key=lambda plane: plane.at(best_prices))
        for sites_open in dict.fromkeys(tuple(sorted(tried[plane].loads)) for plane in near[:3]):
            if not _proven(best):
                _offer(best, cheapest_solution(problem, sites_open, budget))
    if not _proven(best):
        _by_counting(best, best_programme, best_prices[0], cap, budget)


def _farthest_served(terms: Terms, outliers: int) -> float:
    """A first price for an outlier: the longest way to a candidate once the farthest are left out."""
    tree = terms.tree
    distance = nearest_of(tree, tree.real(tree.length), np.where(terms.most > 0, 0.0, np.inf))[0]
    order = np.argsort(-distance, kind="stable")
    return float(distance[order[np.searchsorted(terms.users[order].cumsum(), outliers)]]) if outliers else 0.0


def _by_counting(best: Incumbent, programme: Programme, site_price: float, cap: int, budget: Budget) -> None:
    """Raise a ceiling on the cost until the counted table has a solution below it."""
    problem, terms = best.problem, programme.terms
    milp_fits = np.count_nonzero(terms.users) * np.count_nonzero(terms.most) <= _MILP_TRIPS
    if problem.tree.users > _COUNTED_USERS:
        raise HandOver
    budget.begin("Counting sites and outliers", 0.8, 0.8)
    most_pairs = _COUNTED_PAIRS if milp_fits else math.inf
    counters = Counters(programme, site_price, (cap, _outliers(problem)), most_pairs, budget)
    known = best.solution or best.start(budget)
    assert known
    floor, done = best.lower_bound, 0.8
    margin = min((known.cost - floor) / 4, known.cost / len(terms.tree) / 4)
    while not _proven(best):
        budget.begin("Counting sites and outliers", done, done := (1 + done) / 2)
        ceiling = min(floor + margin, known.cost)
        cost, sites = counters.best_up_to(ceiling)
        if cost < known.cost and (found := cheapest_solution(problem, sites, budget)):
            known = best.offer(found)
        best.prove(min(ceiling, known.cost))
        margin *= 3
