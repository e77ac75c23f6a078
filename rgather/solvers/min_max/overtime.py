"""The short time after a run's budget has ended, in which it still improves the solution that it returns."""

import time

from rgather.solvers.budget import Budget, Stopped
from rgather.solvers.min_max import tuning


class Overtime:
    """A stopped run must still write out a valid solution. What only improves that asks `is_over` first."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._ends_at: float | None = None

    def begin(self) -> None:
        """Start the clock. It also starts by itself, once the budget is found to have ended."""
        self._ends_at = time.monotonic() + tuning.OVERTIME_SECONDS

    def is_over(self) -> bool:
        """Whether the budget has ended, and the overtime too."""
        if self._ends_at is None:
            try:
                self._budget.check()
            except Stopped:
                self.begin()
        return self._ends_at is not None and time.monotonic() >= self._ends_at
