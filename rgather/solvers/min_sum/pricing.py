"""Min-sum with a cap or outliers: price them in place of counting them, and count only if a gap remains."""

from dataclasses import replace

import numpy as np

from rgather.solvers.budget import Budget
from rgather.solvers.incumbent import Incumbent
from rgather.solvers.meter import Meter, OutOfWork
from rgather.solvers.min_sum import tuning
from rgather.solvers.min_sum.counters import Counters, Limits
from rgather.solvers.min_sum.programme import Choice, Programme
from rgather.solvers.min_sum.terms import Terms, binding_cap, usable_outliers
from rgather.solvers.min_sum.transport import cheapest_solution
from rgather.solvers.min_sum.trips import solution_with_loads
from rgather.solvers.nearest import nearest_site
from rgather.solvers.prices import PricedPlan, Prices, PriceSearch

# The share of the progress bar that the prices take, and how much of what is left each try leaves.
_PRICING_SHARE = 0.8
_LEFT_AFTER_A_TRY = 0.85
# How many of the open sets that tie at the best prices are seated exactly.
_TIED_SETS = 3


def is_proven(best: Incumbent) -> bool:
    """Whether the best solution meets the lower bound."""
    return best.cost <= best.lower_bound * tuning.AGREEMENT


def search_prices(best: Incumbent, terms: Terms, budget: Budget) -> None:
    """Improve `best` until it is proven, or until the integer program would be the quicker."""
    problem = best.problem
    limits = Limits(binding_cap(problem), usable_outliers(problem))
    highest = terms.prohibitive_price
    search = PriceSearch(Prices(highest if limits.cap else 0.0, highest if limits.outliers else 0.0))
    choices: dict[PricedPlan, Choice] = {}
    prices: Prices | None = Prices(outlier=_farthest_served(terms, limits.outliers))
    while prices is not None:
        left = _LEFT_AFTER_A_TRY ** len(choices)
        span = _PRICING_SHARE * (1 - left), _PRICING_SHARE * (1 - left * _LEFT_AFTER_A_TRY)
        budget.begin("Pricing sites and outliers", *span)
        leaving_price = prices.outlier if limits.outliers else None
        programme = Programme(
            replace(terms, fees=terms.fees + prices.site, leaving_price=leaving_price), budget
        )
        priced_cost, choice, _ = programme.solve()
        assert choice
        plan = PricedPlan(
            cost=programme.cost(choice, terms.fees, leaving_price=0),
            extra_sites=len(choice.loads) - limits.cap if limits.cap else 0,
            extra_outliers=sum(choice.left_out.values()) - limits.outliers,
        )
        choices.setdefault(plan, choice)
        if plan.is_within_limits and plan.cost < best.cost:
            best.offer(solution_with_loads(problem, choice.loads, choice.left_out, budget))
        bound = min(
            priced_cost - prices.site * limits.cap - prices.outlier * limits.outliers, plan.at(prices)
        )
        # Rounding in the priced cost must not pass for a bound.
        bound -= priced_cost * tuning.ROUNDING
        best.prove(bound)
        if is_proven(best):
            return
        if bound > search.bound:
            best_programme = programme
        search.record(prices, plan, bound)
        prices = search.next_prices()
    if limits.outliers:
        _seat_tied_choices(best, choices, search.best_prices, budget)
    if not is_proven(best) and problem.tree.users <= tuning.COUNTED_USERS:
        _count(best, best_programme, search.best_prices, limits, budget)


def _farthest_served(terms: Terms, outliers: int) -> float:
    """A first price for an outlier: the longest way to a candidate once the farthest are left out."""
    if not outliers:
        return 0.0
    tree = terms.tree
    distance, _ = nearest_site(tree, tree.real(tree.length), np.flatnonzero(terms.most))
    farthest_first = np.argsort(-distance, kind="stable")
    last_left_out = np.searchsorted(terms.users[farthest_first].cumsum(), outliers)
    return float(distance[farthest_first[last_left_out]])


def _seat_tied_choices(
    best: Incumbent, choices: dict[PricedPlan, Choice], prices: Prices, budget: Budget
) -> None:
    """At the best prices several choices tie, and the right number of outliers may lie between theirs."""
    within_cap = [plan for plan in choices if plan.extra_sites <= 0]
    within_cap.sort(key=lambda plan: plan.at(prices))
    open_sets = [tuple(sorted(choices[plan].loads)) for plan in within_cap[:_TIED_SETS]]
    for sites in dict.fromkeys(open_sets):
        if is_proven(best):
            return
        if found := cheapest_solution(best.problem, sites, budget):
            best.offer(found)


def _count(best: Incumbent, programme: Programme, prices: Prices, limits: Limits, budget: Budget) -> None:
    """Raise a ceiling on the cost until the counted table has a solution below it."""
    terms = programme.terms
    done = _PRICING_SHARE
    budget.begin("Counting sites and outliers", done, done)
    milp_fits = np.count_nonzero(terms.users) * np.count_nonzero(terms.most) <= tuning.MILP_TRIPS
    pairs = Meter(tuning.COUNTED_PAIRS) if milp_fits else Meter()
    counters = Counters(programme, prices, limits, pairs, budget)
    if not best.solution:
        best.start(budget)
    floor = best.lower_bound
    # The table grows quickly with the ceiling, and the optimum is often just above the bound.
    margin = min(best.cost - floor, best.cost / len(terms.tree)) / 4
    while not is_proven(best):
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
