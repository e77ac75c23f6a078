"""What the search in a neighbourhood minimises: always a sum, over users, of a cost of their trip."""

import math
from typing import NamedTuple

import numpy as np

from rgather.solvers.jit import Floats
from rgather.solvers.network import tuning


class LeastTotal(NamedTuple):
    """The sum variants' own cost."""

    radius: float = math.inf
    leaving_cost: float = 0.0

    def costs(self, units: Floats) -> Floats:
        """What one user pays for trips of these lengths."""
        return units


class LeastTravel(NamedTuple):
    """Tidying: the least travel with no trip over the radius."""

    radius: float

    @property
    def leaving_cost(self) -> float:
        """More than any chain of transfers in a neighbourhood, so that all who can be served are."""
        return (tuning.OPEN_NEIGHBOURS + 2) * (self.radius + 1)

    def costs(self, units: Floats) -> Floats:
        """What one user pays for trips of these lengths."""
        return np.where(units <= self.radius, units, np.inf)


class ShorterTrips(NamedTuple):
    """Fewer trips as long as the radius, which is the longest trip so far; and then fewer nearly as long.

    The longest trip alone would give the search nothing to go by: most moves leave it as it is.
    """

    radius: float
    all_users: int
    leaving_cost: float = 0.0

    def costs(self, units: Floats) -> Floats:
        """What one user pays for trips of these lengths. One at the radius outweighs all shorter ones."""
        share = units / max(self.radius, 1.0)
        power = share
        for _ in range(tuning.SQUARINGS):
            power = power * power
        return np.where(share < 1, power, self.all_users * share)


Goal = LeastTotal | LeastTravel | ShorterTrips
