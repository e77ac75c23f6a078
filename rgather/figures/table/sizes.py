"""How many states the paper allows, how many are reached with no pruning, and how many are kept."""

import math

from rgather.figures.scene import Fact
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.sizes import Reached, Size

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
    """The three counts at one vertex. Without `reached`, the unpruned table was not run."""
    if reached is None:
        middle = Fact("States reached", "–", "not counted here")
    elif (states := reached[vertex_id]) is None:
        middle = Fact("States reached", "Too many", "to list with no pruning")
    else:
        middle = Fact("States reached", f"{states:,}", "with no pruning")
    return [
        Fact("States allowed", allowed(rounded), "every possible P and Q"),
        middle,
        Fact("States kept", f"{kept:,}", "undominated, and still possible"),
    ]


def size_row(size: Size) -> tuple[str, ...]:
    """ε, K and the three counts over a whole tree."""
    epsilon, rounded, counts, kept = size
    reached = "over " * (None in counts.values()) + f"{sum(filter(None, counts.values())):,}"
    return f"{epsilon:g}", f"{rounded.K:,}", allowed(rounded, len(counts)), reached, f"{kept:,}"
