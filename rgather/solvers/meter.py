"""Counts a search's steps, so that it ends at the same point on every machine, compiled or not."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class OutOfWork:
    """What a search returns in place of its answer when it has taken all the steps allowed to it."""


@dataclass
class Meter:
    """The steps `spent`, and how many are `allowed` in all. A step is about one turn of a kernel's loop."""

    allowed: float = math.inf
    spent: int = 0

    def charge(self, steps: int) -> None:
        """Count these steps."""
        self.spent += steps

    @property
    def left(self) -> float:
        """The steps that may still be taken. It is negative once the last piece of work has overrun."""
        return self.allowed - self.spent

    @property
    def is_exhausted(self) -> bool:
        """Whether no more steps may be taken."""
        return self.spent >= self.allowed
