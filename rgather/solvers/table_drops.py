"""Why the table dropped a state. The table only counts its drops, so the tries are made again with names."""

from collections.abc import Iterator
from itertools import islice, product
from typing import Literal, NamedTuple

from rgather.solvers.kernels import plan as planned
from rgather.solvers.kernels import table as kernel
from rgather.solvers.profile_table import Table
from rgather.solvers.table_replay import Ends, Replay, Sources

Cause = Literal["stranded", "unfilled", "outliers", "cap"]
_CAUSES: dict[Cause, int] = {
    "stranded": kernel.STRANDED,
    "unfilled": kernel.UNFILLED,
    "outliers": kernel.OVER_OUTLIERS,
    "cap": kernel.OVER_CAP,
}
_MOST_TRIED = 200


class Reason(NamedTuple):
    """A cause with its evidence: `needed` is more than `available`.

    `stranded`: the users at `culprit` are `needed` steps from the nearest candidate that is left.
    `unfilled`: `needed` places, some at `culprit`, want a user `within` so many steps, and fewer are there.
    `outliers` and `cap`: users left out, or facilities opened, against the allowance.
    """

    cause: Cause
    needed: int
    available: int
    culprit: str | None = None
    within: int = 0


class Try(NamedTuple):
    """A dropped try."""

    ends: Ends
    sources: Sources
    ignored: int
    reason: Reason


def causes(fates: list[int]) -> dict[Cause, int]:
    """The drops in a row of the ledger."""
    return {cause: fates[column] for cause, column in _CAUSES.items() if fates[column]}


def dropped_tries(table: Table, replay: Replay, node: int) -> Iterator[Try]:
    """The drops among a node's first tries, but for those that only the priced cap rules out."""
    counted = causes(table.ledger[node].tolist())
    if not counted:
        return
    for sources, choice in islice(_tries(table, node, replay.inputs(node)), _MOST_TRIED):
        for source in sources:
            replay.ends(*source)
        rows = [row for _, row in sources]
        ends = replay.attempt(node, *rows or [choice])
        ignored = int(table.states[rows, kernel.IGNORED].sum()) + sum(group.number for group in ends.left_out)
        reason = _reason(table, node, ends, ignored)
        if reason and reason.cause in counted:
            yield Try(ends, sources, ignored, reason)


def _tries(table: Table, node: int, inputs: list[int]) -> Iterator[tuple[Sources, int]]:
    """Each try's sources, and at a leaf of the plan its choice."""
    row = table.plan.nodes[node].tolist()
    kind = row[planned.KIND]
    if kind == planned.FACILITY:
        return (((), choice) for choice in range(2))
    if kind == planned.USERS:
        groups = row[planned.BEST_IN + 1] - row[planned.BEST_IN]
        return (((), choice) for choice in range(1 + min(table.plan.outliers, groups)))
    return ((tuple(zip(inputs, rows, strict=True)), 0) for rows in product(*map(table.rows, inputs)))


def _reason(table: Table, node: int, ends: Ends, ignored: int) -> Reason | None:
    plan = table.plan
    rounded, ids = plan.rounded, plan.rounded.tree.ids
    if ignored > plan.outliers:
        return Reason("outliers", ignored + rounded.outliers - plan.outliers, rounded.outliers)
    if plan.cap and ends.opened > plan.cap:
        return Reason("cap", ends.opened, plan.cap)
    if ends.waiting:
        farthest = max(ends.waiting)
        trip = farthest.x + int(plan.nodes[node, planned.NEAR_OUT])
        if trip > rounded.K:
            return Reason("stranded", trip, rounded.K, ids[farthest.vertex])
    start, end = plan.nodes[node, planned.BEST_OUT : planned.BEST_OUT + 2].tolist()
    outside = plan.pool[start:end].tolist()
    for x, facility, _ in sorted(ends.owed):
        places = sum(group.number for group in ends.owed if group.x <= x)
        users = sum(group.number for group in ends.free if group.x <= x)
        users += max((total for distance, total in outside if distance <= x), default=0)
        if users < places:
            return Reason("unfilled", places, users, ids[facility], x)
    return None
