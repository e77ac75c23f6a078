"""How much work the search may still do."""

from rgather.solvers.meter import Meter
from rgather.solvers.tidy import tuning
from rgather.solvers.tidy.best_plan import BestPlan


class Effort:
    """Counts steps and proposals.

    Past the `allowance` the search only finishes the plan in hand, and once the `meter` is exhausted it ends.
    The allowance depends on how far the best plan is above `lower_bound`, which is 0 until one is proven.
    """

    def __init__(self, best: BestPlan) -> None:
        self._best = best
        self.meter = Meter()
        self.proposals = 0
        self.lower_bound = 0.0

    @property
    def plan_is_poor(self) -> bool:
        """Whether capacities keep the plan far above the bound, which is worth more work."""
        return self._best.problem.has_capacities and self._best.travel > tuning.POOR_PLAN * self.lower_bound

    @property
    def allowance(self) -> int:
        """The steps that the search may take before it begins to wind up."""
        base = tuning.BASE_STEPS
        if self.plan_is_poor:
            base *= tuning.STEPS_FACTOR_IF_POOR
        return base + tuning.STEPS_PER_VERTEX * len(self._best.tree)

    @property
    def is_used_up(self) -> bool:
        """Whether it is time to wind up."""
        return self.meter.spent > self.allowance or self.proposals >= tuning.MOST_PROPOSALS

    def has_spent(self, share: float) -> bool:
        """Whether this share of the allowance is gone."""
        return self.meter.spent >= share * self.allowance

    def allow_only(self, share: float) -> None:
        """End the search after at most this further share of the allowance."""
        self.meter.allowed = min(self.meter.allowed, self.meter.spent + int(share * self.allowance))
