"""The search for little travel with no trip above a radius R, given a plan that has none.

Min-sum proposes the open sites. Where some users have none within R, a site near them is forced. Where a
site cannot get r users within R, it is barred. The sites of the best plan so far, the guide, can all be
filled and between them seat everyone, so falling back on those always ends in a plan.
"""

import math

import numpy as np

from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import rooted_form
from rgather.solvers import jit
from rgather.solvers.budget import Budget, OutOfWork
from rgather.solvers.jit import Ints, Rows
from rgather.solvers.min_sum.kernels import balls
from rgather.solvers.min_sum.terms import Terms, binding_cap
from rgather.solvers.min_sum.transport import Mask, Seating, Transport
from rgather.solvers.min_sum.trips import solution_without_detours
from rgather.solvers.tidy.centres import better_centres, towards_stuck
from rgather.solvers.tidy.proposals import Proposer

# The search may take this many steps and more for each vertex, and this many proposals. Finishing the plan
# in hand may take a multiple of those steps.
WORK, WORK_PER_VERTEX, PROPOSALS, _OVERTIME = 80_000_000, 2_000, 60, 2
# Seating takes far more steps where sites are full. So there, a plan this far above the bound gets more work.
_POOR, _WORK_IF_POOR = 1.2, 3
# It stops within this factor of the lower bound.
_GOOD_ENOUGH = 1.001
_MOST_MOVES, _SITES_AT_ONCE = 8, 64
# What a few dozen NumPy calls count for, however small the tree.
_ROUND_WORK = 100_000


class Search:
    """Holds the best plan so far, as rows of (vertex, site, users), and a lower `bound` on travel."""

    def __init__(self, problem: Problem, solution: Solution, budget: Budget) -> None:
        self._problem, self._before, self._budget = problem, solution, budget
        tree = self._tree = rooted_form(problem.tree)
        number = tree.number
        rows = [(number[vertex], number[site], users) for vertex, site, users, _ in solution.assignments]
        self._first = self._trips = np.array(rows, dtype=np.int64)
        self._radius = int(tree.distance(self._trips[:, 0], self._trips[:, 1]).max())
        self._transport = Transport(problem, budget, self._radius)
        self._travel, self._served = solution.travel, self._users_in(self._trips)
        self._most_travel, self._floor = self._travel, 0.0
        self._candidates, self._proposals = problem.candidates, 0
        self.bound: float | None = None

    def solution(self) -> Solution:
        """The best plan so far."""
        if self._trips is self._first:
            return self._before
        return solution_without_detours(self._problem, self._trips)

    def run(self) -> None:
        """Search until the plan is near the bound, or nothing helps, or the work is used up."""
        tree, transport = self._tree, self._transport
        jit.prepare(len(tree), self._budget)
        self._candidates = self._candidates & ~self._unfillable()
        distance, beside, _ = transport.nearest(np.flatnonzero(self._candidates))
        reachable = tree.users * (distance <= transport.reach)
        transport.allowed = _OVERTIME * self._limit
        proposer = self._proposer(reachable)
        try:
            # The first dive tries to serve those who were left out, too.
            for slide in [True] * (1 + (reachable != self._served).any()) + [False]:
                self._dive(proposer, slide)
                if self._near_floor(proposer):
                    return
                self._move_sites(beside)
                if self._spent():
                    return
                if (proposer.users != self._served).any():
                    proposer = self._proposer(self._served)
        except OutOfWork:
            return

    def _proposer(self, users: Ints) -> Proposer:
        problem = self._problem
        most = problem.most_load * self._candidates
        fees = np.zeros(len(users))
        terms = Terms(self._tree, problem.r, users, most, problem.forced, fees)
        return Proposer(terms, binding_cap(problem), self._travel, self._budget)

    def _near_floor(self, proposer: Proposer) -> bool:
        return self._travel <= proposer.floor * _GOOD_ENOUGH and bool((proposer.users == self._served).all())

    @property
    def _is_poor(self) -> bool:
        return self._problem.has_capacities and self._travel > _POOR * self._floor

    @property
    def _limit(self) -> int:
        return WORK * (_WORK_IF_POOR if self._is_poor else 1) + WORK_PER_VERTEX * len(self._tree)

    def _spent(self) -> bool:
        return self._transport.work > self._limit or self._proposals >= PROPOSALS

    def _dive(self, proposer: Proposer, slide: bool) -> None:
        """Force and bar sites until the proposed ones work. With no work left, mend the last proposal."""
        transport = self._transport
        trusted = self._mask(self._trips[:, 1])
        forced = self._problem.forced.copy()
        barred = ~self._candidates
        opened = trusted
        while transport.work < transport.allowed:
            transport.work += _ROUND_WORK
            proposal = None if self._spent() else self._propose(proposer, forced, barred)
            if proposal is None and not self._spent() and (forced & ~trusted).any():
                forced = forced & trusted
                slide = False
                continue
            if proposal is None:
                slide = False
                opened = self._within_cap((opened & ~barred) | forced, forced, trusted)
                forced &= opened
            else:
                opened = proposal
            sites = np.flatnonzero(opened)
            if more := self._reaching(sites, proposer.users, barred if slide else None):
                forced[more] = True
                continue
            protected = (forced & trusted)[sites]
            sites = np.concatenate([sites[protected], sites[~protected]])
            seating = transport.seat(sites, self._served, int(protected.sum()))
            if slide and len(sites) >= self._problem.most_open and self._mend(sites, seating, barred):
                return
            if seating.unseated:
                forced[self._more_seats(seating, opened, proposal is None)] = True
            elif len(seating.short):
                barred[seating.short], forced[seating.short] = True, False
            else:
                self._offer(seating)
                return

    def _propose(self, proposer: Proposer, forced: Mask, barred: Mask) -> Mask | None:
        before = proposer.work
        opened = proposer.propose(forced, barred, before + self._limit - self._transport.work)
        self._transport.work += proposer.work - before
        self._proposals = self._proposals + 1
        self._floor = proposer.floor
        if self._near_floor(proposer):
            # So little can be gained that it is worth only a short try.
            self._transport.allowed = min(self._transport.allowed, self._transport.work + self._limit // 8)
        # With outliers, other plans may serve other users.
        if proposer.floor and not self._problem.outliers:
            self.bound = proposer.floor
        return opened

    def _reaching(self, opened: Ints, users: Ints, barred: Mask | None) -> list[int]:
        """More sites, for those of the users who have none within the radius, the farthest first.

        With `barred`, each is the user's nearest open site slid towards the user, just far enough.
        Otherwise it is the user's site in the guide, if there is one.
        """
        tree, transport = self._tree, self._transport
        distance, nearest, _ = transport.nearest(opened)
        far = np.flatnonzero((distance > transport.reach) & ((self._served if barred is None else users) > 0))
        if not len(far):
            return []
        far = far[np.argsort(-distance[far], kind="stable")]
        theirs = np.full(len(tree), -1)
        sites = []
        theirs[self._trips[:, 0]] = self._trips[:, 1]
        beside = None if barred is None else transport.nearest(np.flatnonzero(~barred))[1]
        while len(far) and transport.work < 1.25 * self._limit:
            user = int(far[0])
            far = far[1:]
            site = theirs[user]
            if beside is not None:
                choices = beside[tree.path(int(nearest[user]), user)]
                site = next(iter(choices[tree.distance(user, choices) <= self._radius]), site)
                transport.work += 100 * len(choices)
            transport.work += 16 * len(far) + 30_000
            if site >= 0:
                sites.append(int(site))
                far = far[tree.distance(far, site) > self._radius]
        return sites + [site for site in theirs[far].tolist() if site >= 0]

    def _more_seats(self, seating: Seating, opened: Mask, all_of_them: bool) -> Ints:
        """Closed sites at which the guide seats the stuck users. There is one, or these would fit too."""
        guide = self._trips
        theirs = guide[self._mask(seating.stuck)[guide[:, 0]] & ~opened[guide[:, 1]]]
        wanted = np.bincount(theirs[:, 1], theirs[:, 2])
        sites = np.argsort(-wanted, kind="stable")[: np.count_nonzero(wanted)]
        enough = np.searchsorted(wanted[sites].cumsum(), seating.unseated) + 1
        return sites if all_of_them else sites[:enough]

    def _mend(self, sites: Ints, seating: Seating, barred: Mask) -> bool:
        """Where no more sites may open, bring empty seats to the stuck users, and say if that made a plan."""
        for _ in range(_MOST_MOVES):
            if seating.unseated:
                moved = towards_stuck(self._problem, sites, seating, ~barred, self._transport)
            elif excess := len(sites) - self._problem.most_open:
                # The table's window lets a few users appear from nowhere, and may open sites for them.
                emptiest = seating.short[np.argsort(seating.loads(seating.short), kind="stable")]
                moved = sites[~np.isin(sites, emptiest[:excess])]
            else:
                break
            if moved is None or self._spent():
                break
            sites = moved
            seating = self._transport.seat(moved, self._served)
        return self._offer(seating)

    def _within_cap(self, opened: Mask, forced: Mask, trusted: Mask) -> Mask:
        """Close the sites that are least needed. Those both forced and trusted are within the cap."""
        sites = np.flatnonzero(opened)
        order = np.lexsort((~forced[sites], ~(forced & trusted)[sites]))
        return self._mask(sites[order][: self._problem.max_open]) if len(sites) else trusted

    def _move_sites(self, beside: Ints) -> None:
        """Move sites to the middle of their clusters and seat everyone afresh, while that helps."""
        for _ in range(_MOST_MOVES):
            if self._transport.work > 1.25 * self._limit and not self._is_poor:
                return
            if (sites := better_centres(self._problem, self._trips, beside, self._transport)) is None:
                return
            before = self._travel
            self._offer(self._transport.seat(sites, self._served))
            if self._travel * _GOOD_ENOUGH > before:
                return

    def _unfillable(self) -> Mask:
        """The candidates with fewer than r users within the radius, as far as there is work to look."""
        tree, transport, r = self._tree, self._transport, self._problem.r
        sites = np.flatnonzero(self._candidates)
        found = np.full(len(sites), r)
        start = 0
        while start < len(sites) and transport.work < self._limit // 4:
            self._budget.check()
            part = slice(start, start := start + _SITES_AT_ONCE)
            transport.work += 2 * balls.count_within(
                sites[part], transport.reach, r, tree.parent, tree.size, transport.depth, tree.users,
                found[part],
            )  # fmt: skip
        return self._mask(sites[found < r])

    def _offer(self, seating: Seating) -> bool:
        """Say if this is a plan. Keep it if it serves more users, or as many with less travel.

        None may pass the first plan's travel.
        """
        if seating.unseated or len(seating.short):
            return False
        tree = self._tree
        trips = seating.trips
        served = self._users_in(seating.trips)
        travel = math.fsum((tree.real(tree.distance(trips[:, 0], trips[:, 1])) * trips[:, 2]).tolist())
        # A gain in the last digits is only rounding.
        if travel <= self._most_travel and (
            served.sum() > self._served.sum() or travel < self._travel * (1 - 1e-12)
        ):
            self._trips, self._travel, self._served = trips, travel, served
        return True

    def _users_in(self, trips: Rows) -> Ints:
        return np.bincount(trips[:, 0], trips[:, 2], len(self._tree)).astype(np.int64)

    def _mask(self, vertices: Ints) -> Mask:
        mask = np.zeros(len(self._tree), dtype=np.bool_)
        mask[vertices] = True
        return mask
