"""The search for little travel with no trip above a radius, given a min-max plan that has none.

It makes two or three passes. In each, min-sum proposes sites until they work within the radius (`forcing`),
and then each site moves to the middle of its cluster (`centres`).
"""

import numpy as np

from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.solvers import jit
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Ints
from rgather.solvers.meter import OutOfWork
from rgather.solvers.min_sum.seating import Mask, Transport
from rgather.solvers.min_sum.terms import Terms, binding_cap
from rgather.solvers.tidy import tuning
from rgather.solvers.tidy.best_plan import BestPlan, mask_of
from rgather.solvers.tidy.centres import SiteMover
from rgather.solvers.tidy.effort import Effort
from rgather.solvers.tidy.forcing import Forcing, Pass, is_good_enough
from rgather.solvers.tidy.kernels.reach import Population, count_within
from rgather.solvers.tidy.proposals import Proposer


class Search:
    """Improves `best`, which holds a valid plan at every moment, also after `Stopped`."""

    def __init__(self, problem: Problem, solution: Solution, budget: Budget) -> None:
        self._problem = problem
        self._budget = budget
        self.best = BestPlan(problem, solution)
        self._effort = Effort(self.best)
        self._transport = Transport(problem, budget, self.best.radius, meter=self._effort.meter)
        self._mover = SiteMover(problem, self._transport, self._effort.meter)

    @property
    def bound(self) -> float | None:
        """The travel that no plan within the radius can beat, if one is proven."""
        if self._problem.outliers:
            # Other plans may serve other users.
            return None
        return self._effort.lower_bound or None

    def run(self) -> None:
        """Search until the plan is near the bound, or nothing helps, or the work is used up."""
        best, effort = self.best, self._effort
        jit.prepare(len(best.tree), self._budget)
        candidates = self._problem.candidates & ~self._unfillable()
        distance, nearest_candidate, _ = self._transport.nearest(np.flatnonzero(candidates))
        reachable = np.where(distance <= self._transport.reach, best.tree.users, 0)
        effort.meter.allowed = tuning.SHARE_FOR_FINISHING * effort.allowance

        passes = [Pass.SLIDE_SITES, Pass.KEEP_KNOWN_SITES]
        could_serve_others = not best.serves_exactly(reachable)
        if could_serve_others:
            passes.insert(0, Pass.SLIDE_SITES)
        proposer = self._proposer(reachable, candidates)
        for strategy in passes:
            forcing = Forcing(best, effort, self._transport, self._mover, proposer, candidates)
            if isinstance(forcing.run(strategy), OutOfWork) or is_good_enough(best, proposer):
                return
            if isinstance(self._centre_sites(nearest_candidate), OutOfWork) or effort.is_used_up:
                return
            # Only the first pass tries to serve those who were left out.
            if not best.serves_exactly(proposer.users):
                proposer = self._proposer(best.served, candidates)

    def _proposer(self, users: Ints, candidates: Mask) -> Proposer:
        problem = self._problem
        terms = Terms(
            tree=self.best.tree,
            r=problem.r,
            users=users,
            most=np.where(candidates, problem.most_load, 0),
            forced=problem.forced,
            fees=np.zeros(len(users)),
        )
        return Proposer(terms, binding_cap(problem), self.best.travel, self._budget)

    def _centre_sites(self, nearest_candidate: Ints) -> OutOfWork | None:
        """Move sites to the middle of their clusters and seat everyone afresh, while that helps."""
        best, effort = self.best, self._effort
        for _ in range(tuning.MOST_MOVES):
            if effort.has_spent(tuning.SHARE_FOR_MOVING) and not effort.plan_is_poor:
                break
            sites = self._mover.to_centres(best.trips, nearest_candidate)
            if sites is None:
                break
            seating = self._transport.seat(sites, best.served)
            if isinstance(seating, OutOfWork):
                return seating
            travel_before = best.travel
            best.offer(seating)
            if best.travel * tuning.GOOD_ENOUGH > travel_before:
                break
        return None

    def _unfillable(self) -> Mask:
        """The candidates with fewer than r users within the radius, as far as there is work to look."""
        tree, transport = self.best.tree, self._transport
        r = self._problem.r
        sites = np.flatnonzero(self._problem.candidates)
        found = np.full(len(sites), r)
        population = Population(tree.parent, tree.size, transport.depth, tree.users)
        for start in range(0, len(sites), tuning.SCREENED_AT_ONCE):
            if self._effort.has_spent(tuning.SHARE_FOR_SCREENING):
                break
            self._budget.check()
            part = slice(start, start + tuning.SCREENED_AT_ONCE)
            scanned = count_within(population, sites[part], transport.reach, r, found[part])
            self._effort.meter.charge(tuning.STEPS_PER_SCANNED_VERTEX * scanned)
        return mask_of(sites[found < r], len(tree))
