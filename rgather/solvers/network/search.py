"""The search on a network: solve a spanning tree, carry its plan to the network, fit the next tree to that.

Every plan on a spanning tree is a plan on the network, where no trip is longer. So the tree solvers choose
the sites, at first on the minimum spanning tree. Their users are seated on the network, the sites are moved
one neighbourhood at a time, and the best plan so far shapes the next tree. docs/networks.md has an example.

A round takes a tree solver's time, plus steps that are capped in proportion to the vertices.
"""

import random
from dataclasses import replace
from functools import cached_property

import numpy as np

from rgather.errors import InfeasibleError
from rgather.model.result import Result
from rgather.model.tree import Tree
from rgather.solvers import jit
from rgather.solvers.budget import Budget, Stopped
from rgather.solvers.jit import Ints
from rgather.solvers.methods import proposal
from rgather.solvers.network import tuning
from rgather.solvers.network.bounds import Gathering, nearest_candidate_bound
from rgather.solvers.network.fitting import fitted_tree
from rgather.solvers.network.instance import NetworkInstance, Plan
from rgather.solvers.network.local_search import LocalSearch
from rgather.solvers.network.relaxation import relaxed
from rgather.solvers.network.seating import (
    easily_filled,
    is_small,
    may_open,
    plainest_sites,
    seat,
    without_short_sites,
)

# What Best-or-Rest promises.
_GREEDY_FACTOR = 3
# Equal costs may differ by this factor after they have been added up in different orders.
_ROUNDING = 1 + 1e-9
# The share of the progress bar that is left for tidying.
_TIDYING_SHARE = 0.1


class FittingSearch:
    """After `run`, or a `Stopped`, `best` is the best plan and `bound` a lower bound, in whole units.

    `on_tree` is the best result on any of the spanning trees, and `trees_solved` counts them.
    """

    def __init__(self, instance: NetworkInstance, method: str, epsilon: float, budget: Budget) -> None:
        self.instance = instance
        self.best: Plan | None = None
        self.bound = nearest_candidate_bound(instance)
        self.on_tree: Result | None = None
        self.trees_solved = 0
        self._method = method
        self._epsilon = epsilon
        self._budget = budget
        self._effort = tuning.effort_for(instance.size, instance.problem.is_proximity)
        self._rng = random.Random(0)
        self._tried: set[bytes] = set()
        # The newest sites, or the search that is moving them, for a run that is stopped before they are
        # seated.
        self._unseated: Ints | LocalSearch | None = None

    def run(self) -> None:
        """Go on until the plan is proven good enough, or new trees no longer help."""
        instance, effort, budget = self.instance, self._effort, self._budget
        self._first_round()
        fruitless = 0
        if self._is_within(1) and not effort.explains_optimum:
            return
        for number in range(1, effort.trees):
            assert self.best
            violation, cost = instance.rank(self.best)
            worth_it = (violation, cost * (1 - effort.least_gain))
            done = (1 - _TIDYING_SHARE) * number / effort.trees
            budget.begin(f"Fitting spanning tree {number + 1} to the plan", done, done)
            tree = fitted_tree(instance, self.best, self._rng, shaken=fruitless > 0)
            on_tree = self._solve_tree(tree)
            if on_tree is None:
                # Showing that a tree has no plan takes long, and the next is likely to have none either.
                budget.check()
                break
            self._carry_over(on_tree)
            fruitless = 0 if instance.rank(self.best) < worth_it else fruitless + 1
            if self._is_good_enough() or fruitless == effort.patience:
                break
        if self.best and self.best.violation:
            self.offer(without_short_sites(instance, self.best, budget))

    def _first_round(self) -> None:
        """The minimum spanning tree, with the bounds, which need a plan to start from."""
        instance = self.instance
        on_tree = self._solve_tree(instance.problem.tree)
        self._find_first_bound()
        gathering = self._gathering
        if on_tree:
            self._carry_over(on_tree)
        is_past_promise = not instance.problem.is_sum and not self._is_within(_GREEDY_FACTOR)
        if self.best is None or is_past_promise:
            self._start_from(gathering.best_or_rest())
        if self.best is None:
            self._start_from(plainest_sites(instance))
        assert self.best
        if instance.problem.is_sum and not self._is_good_enough():
            self._use_relaxation(self.best)
        # A sum's own bound is nearly always the better one.
        if not self._is_good_enough() and (not instance.problem.is_sum or self.bound == 0):
            longest_trip = gathering.bound_with_options(gathering.radius_bound, self.best.longest)
            self.bound = max(self.bound, longest_trip)

    def _use_relaxation(self, plan: Plan) -> None:
        enough = self.instance.cost(plan) / self._effort.good_enough
        relaxation = relaxed(self.instance, plan, enough, self._budget)
        self.bound = max(self.bound, relaxation.bound)
        if not self._is_good_enough() and len(relaxation.sites) <= tuning.MOST_SITES_TO_START_AFRESH:
            self._start_from(relaxation.sites)

    def start_greedily(self) -> None:
        """In place of `run`: a first plan and bound for the integer program."""
        instance, budget = self.instance, self._budget
        self._find_first_bound()
        gathering = self._gathering
        sites = gathering.best_or_rest()
        if not may_open(instance, sites):
            sites = plainest_sites(instance)
        self.offer(without_short_sites(instance, seat(instance, sites, budget), budget))

    @cached_property
    def _gathering(self) -> Gathering:
        return Gathering(self.instance, self._budget)

    def _find_first_bound(self) -> None:
        jit.prepare(self.instance.size, self._budget)
        self._budget.begin("Finding a first plan and a lower bound", 0.0, 0.0)
        # No sum is less than its longest trip, so this holds for every variant.
        self.bound = max(self.bound, self._gathering.radius_bound)

    def _solve_tree(self, tree: Tree) -> Result | None:
        """The tree solver's plan. Under proximity a tree may have none where the network has one."""
        budget = self._budget
        problem = replace(self.instance.problem, tree=tree, network=None)
        states = min(
            budget.state_limit, tuning.TREE_STATES + tuning.TREE_STATES_PER_VERTEX * self.instance.size
        )
        inner = Budget(budget.inner_limit, states, progress=lambda _: budget.check(0.0), stop=budget.stop)
        try:
            result = proposal(problem, self._method, self._epsilon, inner)
        except (InfeasibleError, Stopped):
            return None
        self.trees_solved += 1
        self._unseated = self.instance.numbers(result.open)
        if self.on_tree is None or result.cost <= self.on_tree.cost:
            self.on_tree = result
        return result

    def _carry_over(self, on_tree: Result) -> None:
        instance = self.instance
        sites = instance.numbers(on_tree.open)
        start = sites if is_small(instance, sites) else easily_filled(instance, sites)
        self._start_from(start)
        # These shortcuts may, in rare cases, have lost what the tree's own plan achieves.
        if self.best and instance.paths.real(instance.cost(self.best)) > on_tree.cost * _ROUNDING:
            self.offer(seat(instance, sites, self._budget, exact=True))

    def _start_from(self, sites: Ints) -> None:
        """Seat and improve, if these sites are new and there is more to gain."""
        instance, budget = self.instance, self._budget
        if self._is_within(1) or sites.tobytes() in self._tried or not may_open(instance, sites):
            return
        seated = seat(instance, sites, budget)
        search = LocalSearch(instance, seated, self._effort.visits, self._rng, budget)
        if self.best and not seated.violation:
            search.skip(np.intersect1d(sites, self.best.sites))
        self._unseated = search
        self.offer(seated)
        search.lower_cost(enough=self.bound)
        improved = seated
        if search.plan is not seated:
            improved = seat(instance, search.plan.sites, budget, known=search.plan)
        self.offer(improved)
        self._unseated = None
        self._tried |= {sites.tobytes(), improved.sites.tobytes()}

    def offer(self, plan: Plan) -> None:
        """Keep the plan if it is better than the best, or as good with less travel."""

        def standing(plan: Plan) -> tuple[int, float, float]:
            return *self.instance.rank(plan), plan.travel

        if self.best is None or standing(plan) < standing(self.best):
            self.best = plan

    @property
    def valid_plan(self) -> Plan | None:
        """The best plan, unless it breaks a limit."""
        return None if self.best is None or self.best.violation else self.best

    def _is_within(self, factor: float) -> bool:
        return self.best is not None and self.instance.rank(self.best) <= (0, factor * self.bound)

    def _is_good_enough(self) -> bool:
        return self._is_within(self._effort.good_enough)

    def tidy(self) -> None:
        """Cut the best plan's travel, without lengthening its longest trip."""
        instance, budget = self.instance, self._budget
        assert self.best
        budget.begin("Tidying the plan", 1 - _TIDYING_SHARE, 1.0)
        # A plan that is set by one remote user may have far too few sites, and moves add only one at a time.
        more_sites = self._gathering.with_more_sites(self.best.sites, self.best.longest)
        if len(more_sites) >= tuning.WORTH_MORE_SITES * len(self.best.sites):
            self.offer(seat(instance, more_sites, budget))
        search = LocalSearch(instance, self.best, self._effort.visits, self._rng, budget)
        self._unseated = search
        search.cut_travel()
        self.offer(seat(instance, search.plan.sites, budget, known=search.plan))
        self._unseated = None

    def finish_quickly(self) -> None:
        """After a `Stopped`: seat the newest sites, if that takes only a moment."""
        instance = self.instance
        grace = Budget(tuning.GRACE_SECONDS)
        try:
            if isinstance(self._unseated, LocalSearch):
                plan = self._unseated.plan
                self.offer(seat(instance, plan.sites, grace, known=plan))
            elif self.best is None:
                sites = plainest_sites(instance) if self._unseated is None else self._unseated
                self.offer(seat(instance, sites, grace))
            if self.best and self.best.violation:
                self.offer(without_short_sites(instance, self.best, grace))
        except Stopped:
            return
