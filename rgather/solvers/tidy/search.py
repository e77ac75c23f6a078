"""The search for little travel with no trip above a radius R, given a plan that has none.

Min-sum proposes the open sites. Where some users have none within R, a site near them is forced. Where a
site cannot get r users within R, it is barred. The given plan's sites can all be filled, and between them
reach everyone, so falling back on those always ends in a plan.
"""

import math

import numpy as np

from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import rooted
from rgather.solvers import jit
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Ints, Rows
from rgather.solvers.min_sum.kernels import balls
from rgather.solvers.min_sum.terms import Terms
from rgather.solvers.min_sum.transport import Mask, OutOfWork, Transport
from rgather.solvers.min_sum.trips import solution_without_detours
from rgather.solvers.tidy.proposals import Proposer

# The search may take this many steps and more for each vertex, and this many proposals.
WORK, WORK_PER_VERTEX, PROPOSALS = 60_000_000, 2_000, 60
# It stops within this factor of the lower bound.
_GOOD_ENOUGH = 1.001
_SITES_AT_ONCE = 64


class Search:
    """Holds the best plan so far, as rows of (vertex, site, users), and a lower `bound` on travel."""

    def __init__(self, problem: Problem, solution: Solution, budget: Budget) -> None:
        self._problem, self._before, self._budget = problem, solution, budget
        tree = self._tree = rooted(problem.tree)
        number = tree.number
        self._first = self._trips = np.array(
            [(number[vertex], number[site], users) for vertex, site, users, _ in solution.assignments],
            np.int64,
        )
        self._radius = int(tree.distance(self._trips[:, 0], self._trips[:, 1]).max())
        self._transport = Transport(problem, budget, self._radius)
        self._required = self._served(self._trips)
        self._most_travel = self._travel = self._travel_of(self._trips)
        self._limit = WORK + WORK_PER_VERTEX * len(tree)
        self._proposals = 0
        self.bound: float | None = None

    def solution(self) -> Solution:
        """The best plan so far."""
        if self._trips is self._first:
            return self._before
        solution = solution_without_detours(self._problem, self._trips)
        return solution if solution.travel <= self._before.travel else self._before

    def run(self) -> None:
        """Search until the plan is near the bound, or nothing helps, or the work is used up."""
        problem, tree = self._problem, self._tree
        jit.prepare(len(tree), self._budget)
        most = problem.most_load * ~self._unfillable()
        self._candidates = most > 0
        terms = Terms(tree, problem.r, self._required, most, problem.forced, np.zeros(len(tree)))
        cap = problem.max_open if (problem.max_open or math.inf) < problem.tree.users // problem.r else None
        self._proposer = Proposer(terms, cap, self._travel, self._budget)
        self._transport.allowed = 3 * self._limit
        try:
            for slide in True, False, False:
                self._dive(slide)
                if self._done():
                    break
        except OutOfWork:
            return

    def _spent(self) -> bool:
        return self._transport.work + self._proposer.work > self._limit or self._proposals >= PROPOSALS

    def _done(self) -> bool:
        return self._spent() or self._travel <= self._estimate * _GOOD_ENOUGH

    def _dive(self, slide: bool) -> None:
        """Force and bar sites until the proposed ones work. With no work left, mend the last proposal."""
        problem, transport, guide = self._problem, self._transport, self._trips
        trusted = self._mask(guide[:, 1])
        forced, barred, opened = problem.forced.copy(), ~self._candidates, trusted
        while transport.work < transport.allowed:
            proposal = None
            if not self._proposals or not self._spent():
                proposal = self._propose(forced, barred)
                if proposal is None and (forced & ~trusted).any():
                    forced, slide = forced & trusted, False
                    continue
            if proposal is None:
                slide, opened = False, self._within_cap(opened & ~barred | forced, forced, trusted)
                forced &= opened
            else:
                opened = proposal
            sites = np.flatnonzero(opened)
            distance, nearest, _ = transport.nearest(sites)
            far = np.flatnonzero((distance > transport.reach) & (self._required > 0))
            if len(far):
                far = far[np.argsort(-distance[far], kind="stable")]
                forced[self._reaching(far, nearest, guide, barred if slide else None)] = True
                continue
            protected = (forced & trusted)[sites]
            sites = np.concatenate([sites[protected], sites[~protected]])
            seating = transport.seat(sites, self._required, int(protected.sum()))
            if seating.unseated:
                theirs = guide[self._mask(seating.stuck)[guide[:, 0]] & ~opened[guide[:, 1]]]
                wanted = np.bincount(theirs[:, 1], theirs[:, 2])
                order = np.argsort(-wanted, kind="stable")[: np.count_nonzero(wanted)]
                if not len(order):
                    return
                enough = np.searchsorted(wanted[order].cumsum(), seating.unseated) + 1
                forced[order if proposal is None else order[:enough]] = True
            elif len(seating.short):
                if (forced & trusted)[seating.short].any():
                    return
                barred[seating.short], forced[seating.short] = True, False
            else:
                self._offer(seating.trips)
                return

    def _propose(self, forced: Mask, barred: Mask) -> Mask | None:
        opened, bound = self._proposer.propose(forced, barred)
        if not self._proposals:
            self._estimate = bound
            # Other plans may leave out other users.
            self.bound = bound if bound and not self._problem.outliers else None
        self._proposals += 1
        return opened

    def _reaching(self, far: Ints, nearest: Ints, guide: Rows, barred: Mask | None) -> list[int]:
        """Sites that between them reach these users, chosen for the farthest first.

        With `barred`, each is the user's nearest open site slid towards the user, just far enough.
        Otherwise it is the user's site in the guide.
        """
        tree, transport = self._tree, self._transport
        theirs = np.empty(len(tree), dtype=np.int64)
        theirs[guide[:, 0]] = guide[:, 1]
        if barred is not None:
            beside = transport.nearest(np.flatnonzero(~barred))[1]
        sites = []
        while len(far) and not self._spent():
            user = int(far[0])
            site = theirs[user]
            if barred is not None:
                choices = beside[tree.path(int(nearest[user]), user)]
                site = next(iter(choices[tree.distance(user, choices) <= self._radius]), site)
                transport.work += 200 * len(choices)
            sites.append(site)
            transport.work += 30 * len(far) + 30_000
            far = far[tree.distance(far, site) > self._radius]
        return [*sites, *theirs[far]]

    def _within_cap(self, opened: Mask, forced: Mask, trusted: Mask) -> Mask:
        """Close the sites that are least needed. Those both forced and trusted are within the cap."""
        sites = np.flatnonzero(opened)
        order = np.lexsort((~forced[sites], ~(forced & trusted)[sites]))
        return self._mask(sites[order][: self._problem.max_open]) if len(sites) else trusted

    def _unfillable(self) -> Mask:
        """The candidates with fewer than r users within the radius, as far as there is work to look."""
        tree, transport, r = self._tree, self._transport, self._problem.r
        sites = np.flatnonzero(self._problem.candidates)
        found, start, step = np.full(len(sites), r), 0, _SITES_AT_ONCE
        while start < len(sites) and transport.work < self._limit // 4:
            self._budget.check()
            part = slice(start, start := start + step)
            transport.work += 2 * balls.count_within(
                sites[part], transport.reach, r, tree.parent, tree.size, transport.depth, tree.users,
                found[part],
            )  # fmt: skip
        return self._mask(sites[found < r])

    def _offer(self, trips: Rows) -> None:
        """Keep a plan that serves more users, or as many with less travel. None may pass the first's."""
        travel = self._travel_of(trips)
        more = int(trips[:, 2].sum() - self._trips[:, 2].sum())
        if travel <= self._most_travel and (more, -travel) > (0, -self._travel):
            self._trips, self._travel = trips, travel

    def _travel_of(self, trips: Rows) -> float:
        tree = self._tree
        return math.fsum((tree.real(tree.distance(trips[:, 0], trips[:, 1])) * trips[:, 2]).tolist())

    def _served(self, trips: Rows) -> Ints:
        return np.bincount(trips[:, 0], trips[:, 2], len(self._tree)).astype(np.int64)

    def _mask(self, vertices: Ints) -> Mask:
        mask = np.zeros(len(self._tree), dtype=np.bool_)
        mask[vertices] = True
        return mask
