"""Branch and bound over a table that has prices in place of a cap and of a number of outliers.

The best prices (see `prices`) give a lower bound, and usually a plan that meets it. If not, two plans tie at
those prices, one on each side of a limit, and the bound is that of a mixture of the two. They differ in some
site. That site is forced open in one branch and barred in the other, so that neither allows the mixture, and
each is priced anew. Once the sites are fixed, the cost is convex in the number of outliers and no gap
remains.

The number of branches can be exponential. It is small when the gap is, which is the usual case.
"""

import heapq
import math
from itertools import permutations
from typing import NamedTuple, Protocol

import numpy as np

from rgather.model.problem import Problem
from rgather.model.rooted import rooted_form
from rgather.solvers.budget import Budget
from rgather.solvers.incumbent import Incumbent
from rgather.solvers.jit import Floats
from rgather.solvers.meter import Meter, OutOfWork
from rgather.solvers.nearest import nearest_site
from rgather.solvers.prices import Limits, PricedPlan, Prices, PriceSearch

# A price first moves by at most this share of what one site or one trip costs.
_FIRST_STRIDE = 0.25
# Branches have nearly the prices of the root, so there it moves by this share of those.
_BRANCH_STRIDE = 0.05
# How many of the plans that are cheapest at a branch's best prices are tried as solutions.
_PLANS_TRIED = 3
# If the best prices have led to no solution at all, they are doubled up to this many times.
_MOST_DOUBLINGS = 6
# Each table takes this share of what is left of the progress bar.
_PROGRESS_PER_TABLE = 0.1


class Pins(NamedTuple):
    """The sites that a branch forces open and bars, beside those that the problem does."""

    forced: frozenset[int] = frozenset()
    barred: frozenset[int] = frozenset()

    def allow(self, sites: frozenset[int]) -> bool:
        """Whether a plan with these open sites lies in the branch."""
        return self.forced <= sites and self.barred.isdisjoint(sites)


class Priced(NamedTuple):
    """The cheapest plan at some prices, its open sites, and the lower bound that this proves."""

    plan: PricedPlan
    sites: frozenset[int]
    bound: float


class Relaxation(Protocol):
    """A solver's table with prices. `stage` names it in progress reports."""

    stage: str

    def cheapest(self, pins: Pins, prices: Prices) -> Priced | OutOfWork | None:
        """The table's optimum, or None if the pins leave no solution that beats the best known."""

    def try_sites(self, sites: frozenset[int]) -> None:
        """Offer the best real solution with these open sites, if there is one."""


class Branch(NamedTuple):
    """The best bound on the solutions with these pins, and the prices that gave it."""

    bound: float
    prices: Prices
    pins: Pins


class BranchAndBound:
    """Call `price`, and then `branch` if a gap remains. What they find and prove goes to `best`.

    A bound within the factor `agreement` of a cost counts as meeting it.
    """

    def __init__(
        self, best: Incumbent, relaxation: Relaxation, limits: Limits, agreement: float, budget: Budget
    ) -> None:
        self._best = best
        self._relaxation = relaxation
        self._limits = limits
        self._agreement = agreement
        self._budget = budget
        self._dearest = _dearest_cost(best.problem)
        self._stride: Prices | None = None
        self._known: list[Priced] = []
        self._tried: set[frozenset[int]] = set()
        self._tables = Meter()
        self.root = Branch(-math.inf, Prices(), Pins())

    def price(self, first: Prices) -> bool:
        """Seek the best prices, and say if `best` is now optimal, or empty because nothing is feasible."""
        while True:
            self._stride = None
            self.root = self.root._replace(prices=self._at_most_highest(first))
            root = self._bounded(self.root, inherited=[])
            if not isinstance(root, Branch):
                return root is None
            self.root = root
            if not self._find_any_solution() or self._is_beaten(root.bound):
                return True
            # Prices far above a solution that was found meanwhile may have drowned the costs in rounding.
            if self._at_most_highest(root.prices) == root.prices:
                return False
            first = root.prices

    def branch(self, most_tables: int) -> bool:
        """Split the branch with the lowest bound, again and again, and say if that closed the gap."""
        self._tables.allowed = self._tables.spent + most_tables
        self._shorten_stride()
        # The number breaks ties between equal bounds.
        waiting = [(self.root.bound, 0, self.root)]
        while waiting:
            bound, _, parent = heapq.heappop(waiting)
            if self._is_beaten(bound):
                break
            self._best.prove(bound)
            tied = self.tied(parent)
            if len(tied) < 2:
                # With two prices, three plans may tie of which no two are opposite. Any other plan will do.
                tied += [other for other in self._cheapest_known(parent) if other.sites != tied[0].sites][:1]
            if len(tied) < 2:
                return False
            site = _disputed_site(self._best.problem, tied)
            forced, barred = parent.pins
            for pins in Pins(forced | {site}, barred), Pins(forced, barred | {site}):
                child = self._bounded(parent._replace(pins=pins), inherited=tied)
                if isinstance(child, OutOfWork):
                    return False
                if child:
                    heapq.heappush(waiting, (child.bound, self._tables.spent, child))
        return True

    def tied(self, branch: Branch) -> list[Priced]:
        """The cheapest plan at a branch's prices, and the next with other sites that it can be mixed with."""
        cheapest, *others = self._cheapest_known(branch)
        for other in others:
            if other.sites != cheapest.sites and _are_opposite(cheapest.plan, other.plan):
                return [cheapest, other]
        return [cheapest]

    def _cheapest_known(self, branch: Branch) -> list[Priced]:
        """The plans that have been seen in a branch, the cheapest at its prices first."""
        inside = [known for known in self._known if branch.pins.allow(known.sites)]
        return sorted(inside, key=lambda known: known.plan.at(branch.prices))

    def _highest(self) -> Prices:
        """A price that is well above the cost of some solution has no more to gain by rising."""
        enough = 2 * min(self._best.cost, self._dearest)
        return self._limits.prices(site=enough, outlier=enough)

    def _at_most_highest(self, prices: Prices) -> Prices:
        highest = self._highest()
        return Prices(min(prices.site, highest.site), min(prices.outlier, highest.outlier))

    def _find_any_solution(self) -> bool:
        """If no plan has kept to the limits yet, try higher prices. False if that shows that none can."""
        prices = self.root.prices
        stride = self._stride or Prices()
        for _ in range(_MOST_DOUBLINGS):
            if self._best.solution:
                break
            prices = Prices(2 * prices.site + stride.site, 2 * prices.outlier + stride.outlier)
            if self._fill_table(Pins(), prices) is None:
                return False
        return True

    def _bounded(self, start: Branch, inherited: list[Priced]) -> Branch | OutOfWork | None:
        """The branch with its best prices, or None if it has nothing better than the best solution.

        One of the plans that tied in its parent lies in it, and spares it the first table.
        """
        pins = start.pins
        search: PriceSearch | None = None
        prices: Prices | None = start.prices
        spared = [
            known._replace(bound=start.bound)
            for known in inherited
            if pins.allow(known.sites) and known.plan.at(start.prices) <= start.bound * self._agreement
        ]
        while prices is not None:
            found = spared.pop() if spared else self._fill_table(pins, prices)
            if not isinstance(found, Priced):
                return found
            if self._is_beaten(found.bound):
                return None
            if search is None:
                search = PriceSearch(self._highest(), self._stride_after(found, prices))
                for known in self._cheapest_known(start):
                    search.add(known.plan)
            search.record(prices, found.plan, found.bound)
            prices = search.next_prices()
        assert search
        branch = Branch(max(start.bound, search.bound), search.best_prices, pins)
        # The right number of outliers may lie between those of the plans that tie.
        within_cap = [known for known in self._cheapest_known(branch) if known.plan.extra_sites <= 0]
        for known in within_cap[:_PLANS_TRIED]:
            if not self._is_beaten(branch.bound) and known.plan.at(branch.prices) < self._best.cost:
                self._try(known.sites)
        return None if self._is_beaten(branch.bound) else branch

    def _fill_table(self, pins: Pins, prices: Prices) -> Priced | OutOfWork | None:
        if self._tables.is_exhausted:
            return OutOfWork()
        left = (1 - _PROGRESS_PER_TABLE) ** self._tables.spent
        self._budget.begin(self._relaxation.stage, 1 - left, 1 - left * (1 - _PROGRESS_PER_TABLE))
        self._tables.charge(1)
        found = self._relaxation.cheapest(pins, prices)
        if not isinstance(found, Priced):
            return found
        self._known.append(found)
        if pins == Pins():
            self._best.prove(found.bound)
            if found.bound > self.root.bound:
                self.root = Branch(found.bound, prices, pins)
        plan = found.plan
        is_first_hope = plan.extra_sites <= 0 and not self._best.solution
        if is_first_hope or (plan.is_within_limits and plan.cost < self._best.cost):
            self._try(found.sites)
        return found

    def _try(self, sites: frozenset[int]) -> None:
        if sites and sites not in self._tried:
            self._tried.add(sites)
            self._relaxation.try_sites(sites)

    def _is_beaten(self, bound: float) -> bool:
        """Whether a branch with this bound has nothing better than the best solution, or has none at all."""
        bound = max(bound, self._best.lower_bound)
        return self._best.cost <= bound * self._agreement or bound > self._dearest * self._agreement

    def _stride_after(self, first: Priced, prices: Prices) -> Prices:
        """How far prices may move at once. The very first table shows their scale."""
        if self._stride is None:
            cost = first.plan.cost or min(self._best.cost, self._dearest)
            site = prices.site or cost / max(1, self._limits.cap)
            outlier = prices.outlier or cost / self._best.problem.tree.users
            self._stride = self._limits.prices(_FIRST_STRIDE * site, _FIRST_STRIDE * outlier)
        return self._stride

    def _shorten_stride(self) -> None:
        """For the branches. A price of 0 has no scale of its own, and keeps its first stride."""
        first = self._stride or Prices()
        site, outlier = self.root.prices
        self._stride = Prices(
            site=_BRANCH_STRIDE * site if site else first.site,
            outlier=_BRANCH_STRIDE * outlier if outlier else first.outlier,
        )


def _disputed_site(problem: Problem, tied: list[Priced]) -> int:
    """A site that only one of two plans has, and that is as far as can be from the other's sites."""
    disputed = []
    for one, other in permutations(tied):
        distance = _distance_to(problem, other.sites)
        disputed += [(distance[site], site) for site in one.sites - other.sites]
    return max(disputed)[1]


def _are_opposite(one: PricedPlan, other: PricedPlan) -> bool:
    """Whether one passes a limit that the other stays below."""
    return one.extra_sites * other.extra_sites < 0 or one.extra_outliers * other.extra_outliers < 0


def _dearest_cost(problem: Problem) -> float:
    """No solution of a sum variant costs more than this, which is above 0."""
    tree = rooted_form(problem.tree)
    longest_trip = 2 * float(tree.real(tree.depth.max()))
    fees = math.fsum(vertex.open_cost for vertex in tree.vertices)
    return longest_trip * problem.tree.users + fees or 1.0


def first_outlier_price(problem: Problem, sites: frozenset[int]) -> float:
    """A guess: the longest way to one of these sites, once the users farthest from them are left out."""
    users = rooted_form(problem.tree).users
    distance = _distance_to(problem, sites)
    farthest_first = np.argsort(-distance, kind="stable")
    last_left_out = np.searchsorted(users[farthest_first].cumsum(), min(problem.outliers, problem.tree.users))
    return float(distance[farthest_first[last_left_out]])


def _distance_to(problem: Problem, sites: frozenset[int]) -> Floats:
    tree = rooted_form(problem.tree)
    distance, _ = nearest_site(tree, tree.real(tree.length), sorted(sites))
    return distance
