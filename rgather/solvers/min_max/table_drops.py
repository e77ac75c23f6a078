"""Why the table dropped a state. The table only counts its drops, so the tries are made again with names."""

from collections.abc import Iterator
from itertools import islice, product
from typing import Literal, NamedTuple

from rgather.solvers.kernels import plan as planned
from rgather.solvers.kernels import table as kernel
from rgather.solvers.min_max.profile_table import Table
from rgather.solvers.min_max.table_replay import Ends, Replay, Sources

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
    `beaten`: a kept state is as good in every way. With a `culprit`, that is the same with it open.
    """

    cause: Cause | Literal["beaten"]
    needed: int = 0
    available: int = 0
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


def beaten(table: Table, node: int) -> int:
    """How many of a node's tries could have led to a solution, and were not kept."""
    return int(table.ledger[node, kernel.ALIVE]) - len(table.rows(node))


def dropped_tries(table: Table, replay: Replay, node: int) -> Iterator[Try]:
    """Those of a node's first tries that were not kept, as far as the reason is certain."""
    counted = causes(table.ledger[node].tolist())
    if not counted and not beaten(table, node):
        return
    inputs, width = replay.inputs(node), max(1, len(replay.inputs(node)))
    kept = {tuple(table.states[row, kernel.FROM_LEFT :][:width].tolist()) for row in table.rows(node)}
    # Thinning and the priced cap leave no evidence, so where they may have acted nothing is called beaten.
    otherwise = None if table.thinned or "cap" in counted else Reason("beaten")
    for choices in islice(_tries(table, node, inputs), _MOST_TRIED):
        if choices in kept:
            continue
        sources = tuple(zip(inputs, choices, strict=False))
        for source in sources:
            replay.ends(*source)
        ends = replay.attempt(node, *choices)
        ignored = sum(int(table.states[row, kernel.IGNORED]) for _, row in sources)
        ignored += sum(group.number for group in ends.left_out)
        if reason := _reason(table, node, ends, ignored) or otherwise:
            yield Try(ends, sources, ignored, reason)


def left_closed(table: Table, replay: Replay, node: int) -> Try | None:
    """If this node joins a facility whose opening beat its closing outright, the first state without it."""
    plan, inputs = table.plan, replay.inputs(node)
    if len(inputs) < 2 or plan.nodes[inputs[1], planned.KIND] != planned.FACILITY:
        return None
    if not (beaten(table, inputs[1]) and table.states[table.rows(inputs[1])[0], kernel.FROM_LEFT]):
        return None
    source = inputs[0], table.rows(inputs[0])[0]
    facility = plan.rounded.tree.ids[plan.sites[plan.nodes[node, planned.VERTEX]]]
    ends = replay.ends(*source)._replace(pairs=(), left_out=())
    return Try(
        ends, (source,), int(table.states[source[1], kernel.IGNORED]), Reason("beaten", culprit=facility)
    )


def _tries(table: Table, node: int, inputs: list[int]) -> Iterator[tuple[int, ...]]:
    """For each try a state of each input, or at a leaf of the plan the choice made."""
    if inputs:
        return product(*map(table.rows, inputs))
    kind, start, end = table.plan.nodes[node, [planned.KIND, planned.BEST_IN, planned.BEST_IN + 1]].tolist()
    return product(range(2 if kind == planned.FACILITY else 1 + min(table.plan.outliers, end - start)))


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
