"""What a solver returns: a solution, what is proven about it, and how it was found."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from html import escape
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from rgather.errors import InputError
from rgather.model.conditions import Condition
from rgather.model.naming import cluster_names
from rgather.model.problem import Problem

if TYPE_CHECKING:
    import pandas as pd

Status = Literal["optimal", "approximate", "stopped", "feasible"]
_MOST_DISPLAYED = 8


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
    "feasible" when nothing but the bound is promised, and "stopped" when a limit ended the run first. All of
    that holds under the `conditions`. `ties` lists the vertices whose users had several nearest open
    facilities under the proximity rule.

    On a network, `on_tree` is the result on the spanning tree that led to this plan, if one did.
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
    on_tree: "Result | None" = field(default=None, repr=False, compare=False)

    @property
    def conditions(self) -> tuple[Condition, ...]:
        """What the status and the lower bound depend on."""
        return self.problem.conditions

    @property
    def claim(self) -> str:
        """The status with its conditions, such as "optimal on the spanning tree"."""
        return self.problem.qualified(self.status)

    @property
    def r(self) -> int:
        """The fewest users that an open facility may serve."""
        return self.problem.r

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
        return min(self.mean_trip, self.tidying.bound / self.solution.served)

    @property
    def ratio(self) -> float | None:
        """The proven bound on cost / optimum, or None when a stopped run has proven none."""
        if self.cost == 0:
            return 1.0
        return self.cost / self.lower_bound if self.lower_bound else None

    def summary(self) -> str:
        """The result in a few lines of text."""
        problem = self.problem
        loads = self.solution.loads.values()
        accuracy = f", epsilon = {self.epsilon:g}" if self.epsilon else ""
        proof = f" (cost is at most {self.ratio:.4f} x the optimum)" if self.ratio else ""
        sizes = " to ".join(map(str, sorted({min(loads), max(loads)})))
        lines = [
            f"{problem.variant}, r = {problem.r}, by {self.method}{accuracy}: {self.claim}",
            f"cost         {self.cost:.10g}",
            f"lower bound  {self.lower_bound:.10g}{'' if self.status == 'optimal' else proof}",
            f"open         {len(self.open)} of {len(problem.tree.facilities)} candidates, "
            f"with {sizes} user{'s' * (max(loads) > 1)} each",
        ]
        if problem.outliers:
            lines.append(f"left out     {self.solution.left_out} of {problem.outliers} allowed")
        floor = f" (at least {self.mean_trip_bound:.6g} is needed)" if self.mean_trip_bound else ""
        lines.append(f"mean trip    {self.mean_trip:.6g}{floor}")
        if Condition.SPANNING_TREE in self.conditions:
            lines.append("This holds for the spanning tree only: in the graph, trips may be shorter.")
        return "\n".join(lines)

    def rows(self, kind: Literal["trips", "facilities"] = "trips") -> list[dict[str, Any]]:
        """A row for each group of users, with no facility for those left out; or for each open facility."""
        tree = self.problem.tree
        names = cluster_names(self.problem.tree, self.solution)
        if kind == "trips":
            columns = "vertex", "facility", "users", "distance", "vertex_name", "facility_name"
            trips = [*self.assignments, *((vertex, None, users, None) for vertex, users in self.ignored)]
            named = ((*trip, tree.vertex(trip[0]).name, names.get(trip[1] or "")) for trip in trips)
            return [dict(zip(columns, row, strict=True)) for row in named]
        if kind != "facilities":
            raise InputError(f"There is no table {kind!r}. Choose from trips, facilities.")
        clusters = defaultdict(list)
        loads = self.solution.loads
        for trip in self.assignments:
            clusters[trip.facility].append(trip)
        return [
            {
                "facility": facility,
                "name": names[facility],
                "load": load,
                "capacity": self.problem.capacity_of(facility),
                "mean_trip": math.fsum(trip.users * trip.distance for trip in clusters[facility]) / load,
                "longest_trip": max(trip.distance for trip in clusters[facility]),
            }
            for facility, load in loads.items()
        ]

    def to_frame(self, kind: Literal["trips", "facilities"] = "trips") -> "pd.DataFrame":
        """The `rows` as a pandas DataFrame.

        Example:
            >>> import rgather
            >>> result = rgather.solve(rgather.sample("six_users"), r=3)
            >>> result.to_frame("facilities")["load"].tolist()
            [3, 3]
        """
        import pandas as pd

        return pd.DataFrame(self.rows(kind))

    def _repr_html_(self) -> str:
        """For a notebook: the summary, the notes and the fullest facilities."""
        rows = sorted(self.rows("facilities"), key=lambda row: -row["load"])
        lines = [("Facility", "Users", "Mean trip", "Longest trip")] + [
            (row["name"][:80], f"{row['load']:,}", f"{row['mean_trip']:.4g}", f"{row['longest_trip']:.4g}")
            for row in rows[:_MOST_DISPLAYED]
        ]
        table = "".join(
            "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in line) + "</tr>"
            for line, tag in zip(lines, ["th", *["td"] * len(rows)], strict=False)
        )
        more = len(rows) - _MOST_DISPLAYED
        rest = f'<p>{more:,} more are in <code>to_frame("facilities")</code>.</p>' * (more > 0)
        text = escape("\n".join([self.summary(), *self.problem.graph.notes, *self.notes]))
        # The classes keep notebooks from reading a name with $ signs as mathematics.
        plain = 'class="tex2jax_ignore mathjax_ignore"'
        return f"<div {plain}><pre>{text}</pre><table>{table}</table>{rest}</div>"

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
            "cut_edges": self.problem.graph.cut_edges,
            "network": self.problem.network is not None,
            "conditions": [condition.value for condition in self.conditions],
            "claim": self.claim,
        }
