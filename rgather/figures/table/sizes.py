"""How many states the paper allows, how many its table reaches, and how many ours keeps."""

import math
from collections.abc import Mapping

from rgather.figures.scene import Fact
from rgather.result import Result
from rgather.solvers.budget import Budget
from rgather.solvers.min_max.rounding import Rounded
from rgather.solvers.min_max.table_record import TableRecord
from rgather.solvers.min_max.textbook import count_reached
from rgather.solvers.recording import stops_as_limit_error

Reached = Mapping[str, int | None]
_EPSILONS = (1.0, 0.5, 0.25, 0.1, 0.01)
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def allowed(rounded: Rounded, vertices: int = 1) -> str:
    """(n + 1)^(2K + 2) a vertex for n users, times the possible counts of outliers and open facilities."""
    problem = rounded.problem
    counters = (rounded.outliers + 1) * ((problem.max_open or 0) + 1)
    digits = (2 * rounded.K + 2) * math.log10(problem.tree.users + 1) + math.log10(counters * vertices)
    if digits < 6:
        return f"{round(10**digits):,}"
    return "10" + str(math.floor(digits)).translate(_RAISED) if digits < 1e7 else f"10^{digits:.0e}"


def size_facts(rounded: Rounded, vertex_id: str, reached: Reached | None, kept: int) -> list[Fact]:
    """The three counts at one vertex. Without `reached`, the paper's table was not run."""
    if reached is None:
        middle = Fact("States reached", "–", "not counted here")
    elif (states := reached[vertex_id]) is None:
        middle = Fact("States reached", "Too many", "for the paper's table to list")
    else:
        middle = Fact("States reached", f"{states:,}", "by the paper's table")
    return [
        Fact("States allowed", allowed(rounded), "every possible P and Q"),
        middle,
        Fact("States kept", f"{kept:,}", "unbeaten, and still possible"),
    ]


@stops_as_limit_error()
def sizes_by_epsilon(result: Result, budget: Budget) -> list[tuple[str, ...]]:
    """ε, K and the three counts over a whole small tree, for a probe at the result's cost."""
    rows: list[tuple[str, ...]] = []
    for turn, epsilon in enumerate(_EPSILONS):
        budget.begin(f"Counting at ε = {epsilon:g}", turn / len(_EPSILONS), (turn + 1) / len(_EPSILONS))
        rounded = Rounded.at(result.problem, result.cost, epsilon / 2)
        kept = sum(len(table.states) for table in TableRecord(rounded, None, budget).tables)
        # The paper's table has an allowance of work for each budget, so each ε gets its own.
        counts = count_reached(rounded, Budget(budget.remaining, stop=budget.stop)).values()
        reached = "over " * (None in counts) + f"{sum(filter(None, counts)):,}"
        rows.append((f"{epsilon:g}", f"{rounded.K:,}", allowed(rounded, len(counts)), reached, f"{kept:,}"))
    return rows
