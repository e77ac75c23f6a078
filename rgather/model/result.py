"""What a solver returns: a solution, what is proven about it, and how it was found."""

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from rgather.model.problem import Problem

Status = Literal["optimal", "approximate", "stopped"]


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
        loads: Counter[str] = Counter()
        for trip in self.assignments:
            loads[trip.facility] += trip.users
        return {facility: loads[facility] for facility in self.open}

    @property
    def travel(self) -> float:
        """The sum of every user's trip."""
        return math.fsum(trip.users * trip.distance for trip in self.assignments)

    @property
    def mean_trip(self) -> float:
        """The mean trip of the users who are served."""
        return self.travel / sum(trip.users for trip in self.assignments)

    @property
    def longest_trip(self) -> Assignment:
        """A trip that no other is longer than."""
        return max(self.assignments, key=lambda trip: trip.distance)


@dataclass(frozen=True)
class Probe:
    """One question of the binary search: is there a solution within b?

    [low, high] is the bracket before the answer, t the grid step, K the longest trip allowed in grid steps,
    and `states` the number of states that the table kept. A YES has the facilities that it opened and the
    cost of the best assignment to them. `lower_bound` and `best_cost` are what is known after the answer.
    """

    low: float
    high: float
    b: float
    t: float
    K: int
    feasible: bool
    states: int
    lower_bound: float
    best_cost: float
    open: tuple[str, ...] = field(default=(), repr=False)
    cost: float | None = None

    def to_dict(self) -> dict[str, Any]:
        """The probe as JSON-ready data."""
        return {name: value for name, value in vars(self).items() if name != "open"}


@dataclass(frozen=True)
class Start:
    """Where the binary search starts: a solution of cost at most B, and proof that the optimum is >= B / 3.

    `source` is "best-or-rest" (Armon's 3-approximation) or "oracle" (coarse probes of the table, used with
    outliers or a cap). `lower_bound` is at least B / 3, and often more.
    """

    B: float
    lower_bound: float
    open: tuple[str, ...] = field(repr=False)
    source: Literal["best-or-rest", "oracle"]
    cost = property(lambda start: start.B)


class Tidying(NamedTuple):
    """The solution `before` its travel was cut. None within the same cost travels less than `bound`."""

    before: Solution
    bound: float | None = None


@dataclass(frozen=True)
class Result:
    """A verified solution. The optimum lies between `lower_bound` and `cost`.

    `status` is "optimal" when the two meet, "approximate" when the method's guarantee holds between them,
    and "stopped" when a limit ended the run first. `ties` lists the vertices whose users had several
    nearest open facilities under the proximity rule.
    """

    problem: Problem
    method: str
    status: Status
    solution: Solution
    lower_bound: float
    epsilon: float | None = None
    start: Start | None = None
    trace: tuple[Probe, ...] = field(default=(), repr=False)
    ties: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    seconds: float = field(default=0.0, compare=False)
    tidying: Tidying | None = field(default=None, repr=False)

    @property
    def cost(self) -> float:
        """The longest trip, or for a sum variant all trips plus opening costs."""
        return self.solution.cost

    @property
    def open(self) -> tuple[str, ...]:
        """The ids of the open facilities."""
        return self.solution.open

    @property
    def assignments(self) -> tuple[Assignment, ...]:
        """Who goes where. A vertex whose users split has several entries."""
        return self.solution.assignments

    @property
    def ignored(self) -> tuple[Outlier, ...]:
        """The users left out."""
        return self.solution.ignored

    @property
    def mean_trip(self) -> float:
        """The mean trip of the users who are served."""
        return self.solution.mean_trip

    @property
    def mean_trip_bound(self) -> float | None:
        """If known, a mean trip that no solution with as short a longest trip can beat."""
        if not self.tidying or self.tidying.bound is None:
            return None
        return min(self.mean_trip, self.tidying.bound / sum(trip.users for trip in self.assignments))

    @property
    def ratio(self) -> float | None:
        """The proven bound on cost / optimum, or None when a stopped run has proven none."""
        if self.cost == 0:
            return 1.0
        return self.cost / self.lower_bound if self.lower_bound else None

    def summary(self) -> str:
        """The result in a few lines of text."""
        problem, loads = self.problem, self.solution.loads.values()
        accuracy = f", epsilon = {self.epsilon:g}" if self.epsilon else ""
        proof = f" (cost is at most {self.ratio:.4f} x the optimum)" if self.ratio else ""
        lines = [
            f"{problem.variant}, r = {problem.r}, by {self.method}{accuracy}: {self.status}",
            f"cost         {self.cost:.10g}",
            f"lower bound  {self.lower_bound:.10g}{'' if self.status == 'optimal' else proof}",
            f"open         {len(self.open)} of {len(problem.tree.facilities)} candidates, "
            f"with {' to '.join(map(str, sorted({min(loads), max(loads)})))} users each",
        ]
        if problem.outliers:
            lines.append(
                f"left out     {sum(row.users for row in self.ignored)} of {problem.outliers} allowed"
            )
        floor = f" (at least {self.mean_trip_bound:.6g} is needed)" if self.mean_trip_bound else ""
        return "\n".join([*lines, f"mean trip    {self.mean_trip:.6g}{floor}"])

    def to_dict(self) -> dict[str, Any]:
        """The result as JSON-ready data."""
        return {
            "variant": self.problem.variant,
            "method": self.method,
            "r": self.problem.r,
            "epsilon": self.epsilon,
            "outliers": self.problem.outliers,
            "max_open": self.problem.max_open,
            "status": self.status,
            "cost": self.cost,
            "lower_bound": self.lower_bound,
            "open": list(self.open),
            "assignments": [trip._asdict() for trip in self.assignments],
            "ignored": [row._asdict() for row in self.ignored],
            "trace": [probe.to_dict() for probe in self.trace],
            "ties": list(self.ties),
            "notes": list(self.notes),
            "must_open": list(self.problem.must_open),
            "must_close": list(self.problem.must_close),
            "capacity": self.problem.capacity,
            "tidied": self.tidying is not None,
            "mean_trip": self.mean_trip,
            "mean_trip_bound": self.mean_trip_bound,
        }
