"""A plan: which facilities open, and who goes where."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from operator import attrgetter
from typing import NamedTuple


class Assignment(NamedTuple):
    """Some users of one vertex, sent to one facility."""

    vertex: str
    facility: str
    users: int
    distance: float


class Outlier(NamedTuple):
    """Some users of one vertex, left out."""

    vertex: str
    users: int


@dataclass(frozen=True)
class Solution:
    """Open facilities and who goes where."""

    cost: float
    open: tuple[str, ...]
    assignments: tuple[Assignment, ...] = field(repr=False)
    ignored: tuple[Outlier, ...] = ()

    @property
    def loads(self) -> dict[str, int]:
        """How many users each open facility serves."""
        loads: defaultdict[str, int] = defaultdict(int)
        for trip in self.assignments:
            loads[trip.facility] += trip.users
        return {facility: loads[facility] for facility in self.open}

    @property
    def served(self) -> int:
        """How many users have a facility."""
        return sum(trip.users for trip in self.assignments)

    @property
    def left_out(self) -> int:
        """How many users have none."""
        return sum(row.users for row in self.ignored)

    @property
    def travel(self) -> float:
        """The sum of every user's trip."""
        return math.fsum(trip.users * trip.distance for trip in self.assignments)

    @property
    def mean_trip(self) -> float:
        """The mean trip of the users who are served."""
        return self.travel / self.served

    @property
    def longest_trip(self) -> Assignment:
        """A trip that no other is longer than."""
        return max(self.assignments, key=attrgetter("distance"))
