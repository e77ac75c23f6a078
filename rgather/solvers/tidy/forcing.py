"""One pass of tidying: force and bar sites until those that min-sum proposes work within the radius.

Min-sum knows nothing of the radius. Where some users have no proposed site within it, a site near them is
forced. Where a site cannot get r users within it, that site is barred. The sites of the best plan so far, the
known sites, can all be filled and between them seat everyone, so falling back on those always ends in a plan.
"""

from enum import Enum, auto

import numpy as np

from rgather.solvers.jit import Ints
from rgather.solvers.meter import OutOfWork
from rgather.solvers.min_sum.seating import Mask, Seating, Transport
from rgather.solvers.tidy import tuning
from rgather.solvers.tidy.best_plan import BestPlan, mask_of
from rgather.solvers.tidy.centres import SiteMover
from rgather.solvers.tidy.effort import Effort
from rgather.solvers.tidy.proposals import Proposer

_NO_SITE = -1


class Pass(Enum):
    """Which site is forced for a user who has none within the radius."""

    SLIDE_SITES = auto()  # The user's nearest open site, slid towards the user just far enough.
    KEEP_KNOWN_SITES = auto()  # The user's site in the best plan so far.


def is_good_enough(best: BestPlan, proposer: Proposer) -> bool:
    """Whether the plan serves the proposer's users with hardly more travel than they must have."""
    return best.travel <= proposer.lower_bound * tuning.GOOD_ENOUGH and best.serves_exactly(proposer.users)


class Forcing:
    """Holds the sites that one pass has forced and barred."""

    def __init__(
        self,
        best: BestPlan,
        effort: Effort,
        transport: Transport,
        mover: SiteMover,
        proposer: Proposer,
        candidates: Mask,
    ) -> None:
        self._best = best
        self._effort = effort
        self._transport = transport
        self._mover = mover
        self._proposer = proposer
        self._known = mask_of(best.trips[:, 1], len(best.tree))
        self._forced = best.problem.forced.copy()
        self._barred = ~candidates

    def run(self, strategy: Pass) -> OutOfWork | None:
        """Go on until a plan has been offered to `best`. With no proposals left, mend the last one."""
        effort = self._effort
        opened = self._known
        while not effort.meter.is_exhausted:
            effort.meter.charge(tuning.STEPS_PER_ROUND)
            proposal = self._propose()
            if proposal is not None:
                opened = proposal
            else:
                strategy = Pass.KEEP_KNOWN_SITES
                if not effort.is_used_up and (self._forced & ~self._known).any():
                    # The slid sites left min-sum without a solution.
                    self._forced &= self._known
                    continue
                opened = self._within_cap((opened & ~self._barred) | self._forced)
                self._forced &= opened

            if missing := self._sites_for_far_users(opened, strategy):
                self._forced[missing] = True
                continue

            sites, seating = self._seat(opened)
            if isinstance(seating, OutOfWork):
                return seating
            if strategy is Pass.SLIDE_SITES and len(sites) >= self._best.problem.most_open:
                mended = self._mend(sites, seating)
                if isinstance(mended, OutOfWork):
                    return mended
                if self._best.offer(mended):
                    break

            if seating.unseated:
                needed = self._sites_for_stuck_users(seating, opened, all_of_them=proposal is None)
                self._forced[needed] = True
            elif len(seating.short):
                self._barred[seating.short] = True
                self._forced[seating.short] = False
            else:
                self._best.offer(seating)
                break
        return None

    def _propose(self) -> Mask | None:
        """Min-sum's open set, or None if it has none or the effort is used up."""
        effort, proposer = self._effort, self._proposer
        if effort.is_used_up:
            return None
        work_before = proposer.work
        opened = proposer.propose(self._forced, self._barred, steps=effort.allowance - effort.meter.spent)
        effort.meter.charge(proposer.work - work_before)
        effort.proposals += 1
        effort.lower_bound = proposer.lower_bound
        if is_good_enough(self._best, proposer):
            effort.allow_only(tuning.SHARE_FOR_LAST_TRY)
        return opened

    def _within_cap(self, opened: Mask) -> Mask:
        """Close the sites that are least needed. Those both forced and known are within the cap."""
        sites = np.flatnonzero(opened)
        if not len(sites):
            return self._known
        is_forced = self._forced[sites]
        is_vital = is_forced & self._known[sites]
        most_needed_first = sites[np.lexsort((~is_forced, ~is_vital))]
        return mask_of(most_needed_first[: self._best.problem.max_open], len(opened))

    def _sites_for_far_users(self, opened: Mask, strategy: Pass) -> list[int]:
        """More sites, for the users who have none within the radius, the farthest first."""
        best, effort, transport = self._best, self._effort, self._transport
        sliding = strategy is Pass.SLIDE_SITES
        users = self._proposer.users if sliding else best.served
        distance, nearest_open, _ = transport.nearest(np.flatnonzero(opened))
        far = np.flatnonzero((distance > transport.reach) & (users > 0))
        if not len(far):
            return []
        far = far[np.argsort(-distance[far], kind="stable")]
        known_site = np.full(len(best.tree), _NO_SITE)
        known_site[best.trips[:, 0]] = best.trips[:, 1]
        if sliding:
            _, nearest_allowed, _ = transport.nearest(np.flatnonzero(~self._barred))

        sites = []
        while len(far) and not effort.has_spent(tuning.SHARE_FOR_MOVING):
            user = int(far[0])
            far = far[1:]
            site = int(known_site[user])
            if sliding:
                on_the_way = nearest_allowed[best.tree.path(int(nearest_open[user]), user)]
                effort.meter.charge(tuning.STEPS_PER_PATH_VERTEX * len(on_the_way))
                near_enough = on_the_way[best.tree.distance(user, on_the_way) <= best.radius]
                if len(near_enough):
                    site = int(near_enough[0])
            effort.meter.charge(tuning.STEPS_PER_FORCED_SITE + tuning.STEPS_PER_DISTANCE * len(far))
            if site != _NO_SITE:
                sites.append(site)
                far = far[best.tree.distance(far, site) > best.radius]
        # Those for whom there was no work left get their known sites.
        return sites + [site for site in known_site[far].tolist() if site != _NO_SITE]

    def _seat(self, opened: Mask) -> tuple[Ints, Seating | OutOfWork]:
        """Seat the users, and fill first the sites that are both forced and known, which cannot fail."""
        vital = opened & self._forced & self._known
        sites = np.concatenate([np.flatnonzero(vital), np.flatnonzero(opened & ~vital)])
        return sites, self._transport.seat(sites, self._best.served, int(vital.sum()))

    def _sites_for_stuck_users(self, seating: Seating, opened: Mask, all_of_them: bool) -> Ints:
        """Closed sites at which the best plan seats the stuck users. There is one, or these would fit too."""
        homes, sites, users = self._best.trips.T
        useful = np.isin(homes, seating.stuck) & ~opened[sites]
        seats = np.bincount(sites[useful], users[useful])
        most_seats_first = np.argsort(-seats, kind="stable")[: np.count_nonzero(seats)]
        if all_of_them:
            return most_seats_first
        enough = np.searchsorted(seats[most_seats_first].cumsum(), seating.unseated) + 1
        return most_seats_first[:enough]

    def _mend(self, sites: Ints, seating: Seating) -> Seating | OutOfWork:
        """Where no more sites may open, bring empty seats to the stuck users."""
        for _ in range(tuning.MOST_MOVES):
            too_many = len(sites) - self._best.problem.most_open
            if seating.unseated:
                moved = self._mover.towards_stuck_users(sites, seating, allowed=~self._barred)
            elif too_many:
                # The table of small flows lets a few users appear from nowhere, and may open sites for them.
                emptiest = seating.short[np.argsort(seating.loads(seating.short), kind="stable")]
                moved = sites[~np.isin(sites, emptiest[:too_many])]
            else:
                break
            if moved is None or self._effort.is_used_up:
                break
            sites = moved
            reseated = self._transport.seat(sites, self._best.served)
            if isinstance(reseated, OutOfWork):
                return reseated
            seating = reseated
        return seating
