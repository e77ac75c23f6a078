"""How many states a table reaches with no pruning, and how many the fast one keeps."""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from rgather.errors import LimitError
from rgather.model.result import Result
from rgather.solvers.budget import Budget
from rgather.solvers.min_max.recurrence import fill
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.min_max_table import TableRecord
from rgather.traces.recording import stops_as_limit_error

Reached = Mapping[str, int | None]
_EPSILONS = (1.0, 0.5, 0.25, 0.1, 0.01)
# A join tries every pair, so the count gives up past a table of this size.
_MOST_LISTED = 64


class TableSize(NamedTuple):
    """For one ε: its probe, the states reached at each vertex, and the most that are kept at any."""

    epsilon: float
    rounded: Rounded
    reached: Reached
    kept: int


def count_reached(rounded: Rounded, budget: Budget) -> Reached:
    """The unpruned table's states at each vertex, by id. None marks those that it did not get to."""
    counts: dict[str, int | None] = dict.fromkeys(rounded.tree.ids)
    with suppress(LimitError):
        for v, table in fill(rounded, budget, prune=False):
            counts[rounded.tree.ids[v]] = len(table)
            if len(table) > _MOST_LISTED:
                break
    return counts


@stops_as_limit_error()
def sizes_by_epsilon(result: Result, budget: Budget) -> list[TableSize]:
    """The counts over a whole small tree, for a probe at the result's cost."""
    sizes = []
    for turn, epsilon in enumerate(_EPSILONS):
        budget.begin(f"Counting at ε = {epsilon:g}", turn / len(_EPSILONS), (turn + 1) / len(_EPSILONS))
        rounded = Rounded.at(result.problem, result.cost, epsilon / 2)
        tables = TableRecord(rounded, None, budget).tables
        kept = max((len(table.states) for table in tables), default=0)
        sizes.append(TableSize(epsilon, rounded, count_reached(rounded, budget), kept))
    return sizes
