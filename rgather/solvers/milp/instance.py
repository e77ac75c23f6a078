"""What the integer programs know of a problem: users, sites and the distances between them.

A *home* is a vertex with users. Homes and candidates are each counted from 0, in the order of their vertices.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import rooted_form
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Floats, Ints

# For each candidate, whether it is meant.
Choice = NDArray[np.bool_]


@dataclass(frozen=True, kw_only=True)
class Instance:
    """A problem without its distances.

    By home, `homes` has the vertex's number and `users` their count. By candidate, `candidates` has the
    vertex's number, `room` the most users that it may serve, `forced` whether it must open, and `fees` what
    opening costs.
    """

    r: int
    outliers: int
    most_open: int
    is_sum: bool
    is_proximity: bool
    has_capacities: bool
    homes: Ints
    users: Ints
    candidates: Ints
    room: Ints
    forced: Choice
    fees: Floats

    @classmethod
    def of(cls, problem: Problem) -> "Instance":
        """The instance of a problem on a tree or on a network."""
        numbered = rooted_form(problem.tree)
        homes = np.flatnonzero(numbered.users)
        candidates = np.flatnonzero(problem.candidates)
        return cls(
            r=problem.r,
            outliers=problem.outliers,
            most_open=min(problem.tree.users // problem.r, problem.max_open or len(candidates)),
            is_sum=problem.is_sum,
            is_proximity=problem.is_proximity,
            has_capacities=problem.has_capacities,
            homes=homes,
            users=numbered.users[homes],
            candidates=candidates,
            room=problem.most_load[candidates],
            forced=problem.forced[candidates],
            fees=np.array([numbered.vertices[site].open_cost for site in candidates], dtype=np.float64),
        )


class Pairs(NamedTuple):
    """Possible trips from a `home` to a candidate `facility`, whose exact length is `units`.

    They are sorted by home, then by length, and then by the candidate's id, which is the proximity rule.
    """

    home: Ints
    facility: Ints
    units: NDArray[Any]

    def pick(self, rows: NDArray[Any]) -> "Pairs":
        """The pairs in these rows."""
        return Pairs(self.home[rows], self.facility[rows], self.units[rows])


class Geography(Protocol):
    """All that depends on distances. They are whole units, as in `problem.metric`, which comes with it."""

    problem: Problem

    def pairs_within(self, radius: int, budget: Budget) -> Pairs:
        """Every pair that is at most this many units apart. `models.hold_pairs` counts their memory."""

    def solution(self, chosen: Choice, budget: Budget) -> Solution | None:
        """The best solution that opens exactly these candidates, or None if there is none."""

    def longest_units(self, solution: Solution) -> int:
        """A solution's longest trip, exactly."""

    def starving_groups(self, chosen: Choice) -> Iterable[Choice]:
        """Under proximity, groups of candidates that leave one short of users whenever chosen as they are.

        They only save time, so there need be none.
        """


class Best(Protocol):
    """The best solution and bound so far, such as an `Incumbent`."""

    solution: Solution | None
    lower_bound: float

    @property
    def cost(self) -> float:
        """The best solution's cost, and infinity while there is none."""

    def offer(self, solution: Solution) -> object:
        """Keep the solution unless a cheaper one is known."""

    def prove(self, lower_bound: float) -> None:
        """Note that no solution costs less than this."""
