"""Min-sum's two tables as relaxations, with prices in place of a cap and of a number of outliers."""

import math
from dataclasses import replace

import numpy as np

from rgather.errors import InfeasibleError
from rgather.model.problem import Problem
from rgather.solvers.branching import Pins, Priced, Relaxation, first_outlier_price
from rgather.solvers.budget import Budget
from rgather.solvers.incumbent import Incumbent
from rgather.solvers.meter import Meter, OutOfWork
from rgather.solvers.min_sum import tuning
from rgather.solvers.min_sum.programme import Choice, Programme
from rgather.solvers.min_sum.terms import Terms, limits_of
from rgather.solvers.min_sum.transport import cheapest_metered, cheapest_solution
from rgather.solvers.min_sum.trips import solution_with_loads
from rgather.solvers.min_sum.window import Window
from rgather.solvers.prices import Prices


def first_prices(problem: Problem, table: Relaxation) -> Prices:
    """Sites are free at first. An outlier's price is guessed from the plan in which all are served."""
    if not limits_of(problem).outliers:
        return Prices()
    all_served = table.cheapest(Pins(), Prices(outlier=math.inf))
    if not isinstance(all_served, Priced):
        return Prices()
    if all_served.plan.is_within_limits:
        table.try_sites(all_served.sites)
    return Prices(outlier=first_outlier_price(problem, all_served.sites))


class PricedProgramme:
    """The table of every flow, which is exact."""

    stage = "Pricing sites and outliers"

    def __init__(self, best: Incumbent, terms: Terms, budget: Budget) -> None:
        self._best = best
        self._terms = terms
        self._budget = budget
        self._limits = limits_of(best.problem)
        self._choices: dict[frozenset[int], Choice] = {}

    def at(self, pins: Pins, prices: Prices) -> Programme:
        """The programme with these pins and prices, not yet solved."""
        return Programme(_priced_terms(self._terms, pins, prices, self._limits.outliers), self._budget)

    def cheapest(self, pins: Pins, prices: Prices) -> Priced | None:
        programme = self.at(pins, prices)
        priced_cost, choice = programme.solve()
        if not choice:
            return None
        sites = frozenset(choice.loads)
        self._choices[sites] = choice
        cost = programme.cost(choice, self._terms.fees, leaving_price=0)
        plan = self._limits.plan(cost, len(sites), sum(choice.left_out.values()))
        # Rounding in the priced cost must not pass for a bound.
        bound = min(priced_cost - self._limits.worth(prices), plan.at(prices))
        return Priced(plan, sites, bound - priced_cost * tuning.ROUNDING)

    def try_sites(self, sites: frozenset[int]) -> None:
        problem = self._best.problem
        choice = self._choices[sites]
        if sum(choice.left_out.values()) == self._limits.outliers:
            self._best.offer(solution_with_loads(problem, choice.loads, choice.left_out, self._budget))
        elif found := cheapest_solution(problem, sites, self._budget):
            self._best.offer(found)


class PricedWindow:
    """A window of small flows, which may charge a plan less than it costs."""

    stage = "Filling the min-sum table for small flows"

    def __init__(self, best: Incumbent, terms: Terms, width: int, budget: Budget) -> None:
        self._best = best
        self._terms = terms
        self._budget = budget
        self._limits = limits_of(best.problem)
        self._window = Window(terms, width, budget)
        self._costs: dict[tuple[frozenset[int], int], float | OutOfWork] = {}

    def cheapest(self, pins: Pins, prices: Prices) -> Priced | None:
        terms = _priced_terms(self._terms, pins, prices, self._limits.outliers)
        priced_cost, opened = self._window.solve(terms.most, terms.forced, terms.fees, terms.leaving_price)
        if priced_cost == math.inf:
            return None
        sites = frozenset(np.flatnonzero(opened).tolist())
        left_out = self._window.left_out
        paid = prices.site * len(sites) + (terms.leaving_price or 0) * left_out
        rounding = priced_cost * tuning.ROUNDING if any(prices) else 0.0
        bound = priced_cost - self._limits.worth(prices) - rounding
        return Priced(self._limits.plan(priced_cost - paid, len(sites), left_out), sites, bound)

    def try_sites(self, sites: frozenset[int]) -> None:
        self.true_cost(sites, self._limits.outliers)

    def true_cost(self, sites: frozenset[int], left_out: int) -> float | OutOfWork:
        """The least cost with these sites and so many outliers. A solution within the limits is offered.

        Sites that are far from what the users need may take too long to seat them at.
        """
        if (sites, left_out) not in self._costs:
            self._costs[sites, left_out] = self._seat(sites, left_out)
        return self._costs[sites, left_out]

    def _seat(self, sites: frozenset[int], left_out: int) -> float | OutOfWork:
        problem = self._best.problem
        is_within_limits = self._limits.plan(0, len(sites), left_out).is_within_limits
        if left_out != self._limits.outliers or not is_within_limits:
            try:
                problem = replace(problem, outliers=left_out, max_open=None)
            except InfeasibleError:
                return math.inf
        meter = Meter(tuning.SEATING_STEPS * len(self._terms.tree))
        found = cheapest_metered(problem, sites, self._budget, meter)
        if isinstance(found, OutOfWork):
            return found
        if not found:
            return math.inf
        if is_within_limits:
            self._best.offer(found)
        return found.cost


def _priced_terms(terms: Terms, pins: Pins, prices: Prices, outliers: int) -> Terms:
    most = terms.most.copy()
    most[list(pins.barred)] = 0
    forced = terms.forced.copy()
    forced[list(pins.forced)] = True
    leaving_price = prices.outlier if outliers and prices.outlier < math.inf else None
    return replace(
        terms, most=most, forced=forced, fees=terms.fees + prices.site, leaving_price=leaving_price
    )
