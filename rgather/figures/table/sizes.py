"""How many states the paper allows, how many are reached with no pruning, and how many are kept."""

import math

from rgather.figures.base.scene import Fact
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.sizes import Reached, TableSize

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
# A count with fewer digits is written out, and an exponent below the second limit is.
_FEW_DIGITS = 6
_LONG_EXPONENT = 1e7


def raised(exponent: int) -> str:
    """A whole number in small raised digits."""
    return str(exponent).translate(_RAISED)


def power_of_ten(digits: float) -> str:
    """10 to this power: written out if that is short, or else rounded down to a whole exponent."""
    if digits < _FEW_DIGITS:
        return f"{round(10**digits):,}"
    if digits < _LONG_EXPONENT:
        return f"10{raised(math.floor(digits))}"
    return f"10^{digits:.0e}"


def state_digits(users: int, K: int) -> float:
    """The logarithm of the paper's bound on one table: each of 2(K + 1) counts is one of 0 to `users`."""
    return 2 * (K + 1) * math.log10(users + 1)


def allowed(rounded: Rounded) -> str:
    """The paper's bound, times the possible counts of outliers and open facilities."""
    problem = rounded.problem
    counters = (rounded.outliers + 1) * ((problem.max_open or 0) + 1)
    return power_of_ten(state_digits(problem.tree.users, rounded.K) + math.log10(counters))


def size_facts(rounded: Rounded, vertex_id: str, reached: Reached | None, kept: int) -> list[Fact]:
    """The counts at one vertex. Without `reached`, the unpruned table was not run."""
    facts = [Fact("States allowed", allowed(rounded), "any counts in P and Q")]
    if reached is not None and reached[vertex_id] is not None:
        facts.append(Fact("States reached", f"{reached[vertex_id]:,}", "by some choice of facilities"))
    facts.append(Fact("States kept", f"{kept:,}", "after pruning"))
    return facts


def size_row(size: TableSize) -> tuple[str, ...]:
    """ε, K and the three counts, each at the vertex where it is largest."""
    counted = [states for states in size.reached.values() if states is not None]
    reached = f"{max(counted):,}" if len(counted) == len(size.reached) else "too many to list"
    return f"{size.epsilon:g}", f"{size.rounded.K:,}", allowed(size.rounded), reached, f"{size.kept:,}"
