"""How many states the paper allows, how many are reached with no pruning, and how many are kept."""

import math

from rgather.figures.base.scene import Fact
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.sizes import Reached, Size

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def allowed(rounded: Rounded) -> str:
    """(n + 1)^(2K + 2) a vertex for n users, times the possible counts of outliers and open facilities."""
    problem = rounded.problem
    counters = (rounded.outliers + 1) * ((problem.max_open or 0) + 1)
    digits = (2 * rounded.K + 2) * math.log10(problem.tree.users + 1) + math.log10(counters)
    if digits < 6:
        return f"{round(10**digits):,}"
    return "10" + str(math.floor(digits)).translate(_RAISED) if digits < 1e7 else f"10^{digits:.0e}"


def size_facts(rounded: Rounded, vertex_id: str, reached: Reached | None, kept: int) -> list[Fact]:
    """The counts at one vertex. Without `reached`, the unpruned table was not run."""
    facts = [Fact("States allowed", allowed(rounded), "any counts in P and Q")]
    if reached is not None and (states := reached[vertex_id]) is not None:
        facts.append(Fact("States reached", f"{states:,}", "by some choice of facilities"))
    return [*facts, Fact("States kept", f"{kept:,}", "after pruning")]


def size_row(size: Size) -> tuple[str, ...]:
    """ε, K and the three counts, each at the vertex where it is largest."""
    epsilon, rounded, counts, kept = size
    reached = "too many to list" if None in counts.values() else f"{max(n or 0 for n in counts.values()):,}"
    return f"{epsilon:g}", f"{rounded.K:,}", allowed(rounded), reached, f"{kept:,}"
