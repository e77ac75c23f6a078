"""What a solver returns: a solution, what is proven about it, and how it was found."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from rgather.errors import InputError
from rgather.model import result_tables
from rgather.model.conditions import Condition
from rgather.model.probe import Probe
from rgather.model.problem import Problem
from rgather.model.solution import Assignment, Outlier, Solution

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Assignment", "Outlier", "Probe", "Result", "Solution", "Start", "Status", "Tidying"]

Status = Literal["optimal", "approximate", "stopped", "feasible"]
TableKind = Literal["trips", "facilities", "trace", "sizes"]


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

    @property
    def cost(self) -> float:
        """B, by the name that a probe and a solution use."""
        return self.B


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

    On a network, `on_tree` is the best result on any of the spanning trees that the search solved.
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
        accuracy = f", epsilon = {self.epsilon:g}" if self.epsilon else ""
        lines = [f"{problem.variant}, r = {problem.r}, by {self.method}{accuracy}: {self.claim}"]
        lines += [f"{label:<13}{value}" for label, value in self._summary_facts().items()]
        if Condition.SPANNING_TREE in self.conditions:
            lines.append("This holds for the spanning tree only: in the graph, trips may be shorter.")
        return "\n".join(lines)

    def _summary_facts(self) -> dict[str, str]:
        problem = self.problem
        facts = {"cost": f"{self.cost:.10g}", "lower bound": f"{self.lower_bound:.10g}"}
        if self.ratio and self.status != "optimal":
            facts["lower bound"] += (
                f" (cost is at most {self.ratio:.4f} x {problem.qualified('the optimum')})"
            )
        fewest = min(self.solution.loads.values())
        most = max(self.solution.loads.values())
        sizes = f"{most}" if fewest == most else f"{fewest} to {most}"
        users = "user" if most == 1 else "users"
        facts["open"] = (
            f"{len(self.open)} of {len(problem.tree.facilities)} candidates, with {sizes} {users} each"
        )
        if problem.must_open:
            facts["kept open"] = problem.names(problem.must_open)
        if problem.must_close:
            facts["kept closed"] = problem.names(problem.must_close)
        if problem.outliers:
            facts["left out"] = f"{self.solution.left_out} of {problem.outliers} allowed"
        facts["mean trip"] = f"{self.mean_trip:.6g}"
        if self.mean_trip_bound:
            facts["mean trip"] += f" (at least {self.mean_trip_bound:.6g} is needed)"
        return facts

    def rows(self, kind: TableKind = "trips") -> list[dict[str, Any]]:
        """A row for each group of users ("trips"), open site ("facilities") or probe ("trace", "sizes")."""
        if kind == "trips":
            return result_tables.trip_rows(self.problem, self.solution)
        if kind == "facilities":
            return result_tables.facility_rows(self.problem, self.solution)
        # A network has no probes of its own.
        searched = self.on_tree or self
        if kind == "trace":
            return result_tables.probe_rows(searched.trace)
        if kind == "sizes":
            return result_tables.size_rows(searched.trace, searched.epsilon, len(self.problem.tree.vertices))
        raise InputError(f"There is no table {kind!r}. Choose from {', '.join(result_tables.COLUMNS)}.")

    def to_frame(self, kind: TableKind = "trips") -> "pd.DataFrame":
        """The `rows` as a pandas DataFrame, which has its columns even without a row.

        Example:
            >>> import rgather
            >>> result = rgather.solve(rgather.sample("six_users"), r=3)
            >>> result.to_frame("facilities")["load"].tolist()
            [3, 3]
        """
        import pandas as pd

        return pd.DataFrame(self.rows(kind), columns=result_tables.COLUMNS[kind])

    def _repr_html_(self) -> str:
        """For a notebook: the summary, the notes and the fullest facilities."""
        notes = dict.fromkeys([*self.problem.graph.notes, *self.notes])
        text = "\n".join([self.summary(), *notes])
        return result_tables.notebook_html(text, self.rows("facilities"))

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
