"""Why the table dropped a state. The table only counts its drops, so the tries are made again with names."""

from collections.abc import Iterator
from itertools import islice, product
from typing import Literal, NamedTuple

from rgather.solvers.min_max.fast.kernels import nodes as layout
from rgather.solvers.min_max.fast.kernels import states as kernel
from rgather.solvers.min_max.fast.kernels.profiles import FAR
from rgather.solvers.min_max.fast.profile_table import Table
from rgather.solvers.min_max.recurrence import State
from rgather.traces.min_max_replay import Replay, Sources

Cause = Literal["stranded", "unfilled", "outliers", "cap"]
_CAUSES: dict[Cause, int] = {
    "stranded": kernel.STRANDED,
    "unfilled": kernel.UNFILLED,
    "outliers": kernel.OVER_OUTLIERS,
    "cap": kernel.OVER_CAP,
}
_MOST_TRIED = 200
# The distance to a candidate when none is left.
NO_CANDIDATE = FAR


class Reason(NamedTuple):
    """A cause with its evidence: `needed` is more than `available`.

    `stranded`: the users at `culprit` are `needed` steps from the nearest candidate that is left.
    `unfilled`: `needed` places, some at `culprit`, want a user `within` so many steps, and fewer are there.
    `outliers` and `cap`: users left out, or facilities opened, against the allowance.
    `dominated`: a kept state is as good in every way. With a `culprit`, that is the same with it open.
    """

    cause: Cause | Literal["dominated"]
    needed: int = 0
    available: int = 0
    culprit: str | None = None
    within: int = 0


class Try(NamedTuple):
    """A dropped try."""

    ends: State
    sources: Sources
    reason: Reason


def causes(fates: list[int]) -> dict[Cause, int]:
    """The drops in a row of the tally."""
    return {cause: fates[column] for cause, column in _CAUSES.items() if fates[column]}


def dominated(table: Table, node: int) -> int:
    """How many of a node's tries could have led to a solution, and were not kept."""
    return int(table.tally[node, kernel.ALIVE]) - len(table.rows(node))


def dropped_tries(table: Table, replay: Replay, node: int) -> Iterator[Try]:
    """Those of a node's first tries that were not kept, as far as the reason is certain."""
    counted = causes(table.tally[node].tolist())
    if not counted and not dominated(table, node):
        return
    inputs, width = replay.inputs(node), max(1, len(replay.inputs(node)))
    kept = {tuple(table.states[row, kernel.FROM_LEFT :][:width].tolist()) for row in table.rows(node)}
    # Thinning and the priced cap leave no evidence, so where they may have acted nothing is called dominated.
    otherwise = None if table.thinned or "cap" in counted else Reason("dominated")
    for choices in islice(_tries(table, node, inputs), _MOST_TRIED):
        if choices in kept:
            continue
        sources = tuple(zip(inputs, choices, strict=False))
        for source in sources:
            replay.ends(*source)
        ends = replay.attempt(node, *choices)
        if reason := _reason(table, node, ends) or otherwise:
            yield Try(ends, sources, reason)


def left_closed(table: Table, replay: Replay, node: int) -> Try | None:
    """If this node joins a facility whose opening beat its closing outright, the first state without it."""
    schedule, inputs = table.schedule, replay.inputs(node)
    if len(inputs) < 2 or schedule.nodes[inputs[1], layout.KIND] != layout.FACILITY:
        return None
    if not (dominated(table, inputs[1]) and table.states[table.rows(inputs[1])[0], kernel.FROM_LEFT]):
        return None
    source = inputs[0], table.rows(inputs[0])[0]
    facility = schedule.rounded.tree.ids[schedule.sites[schedule.nodes[node, layout.VERTEX]]]
    ends = replay.ends(*source)._replace(pairs=(), left_out=())
    return Try(ends, (source,), Reason("dominated", culprit=facility))


def _tries(table: Table, node: int, inputs: list[int]) -> Iterator[tuple[int, ...]]:
    """For each try a state of each input, or at a leaf of the schedule the choice made."""
    if inputs:
        return product(*map(table.rows, inputs))
    kind, start, end = table.schedule.nodes[node, [layout.KIND, layout.BEST_IN, layout.BEST_IN + 1]].tolist()
    return product(range(2 if kind == layout.FACILITY else 1 + min(table.schedule.outliers, end - start)))


def _reason(table: Table, node: int, ends: State) -> Reason | None:
    schedule = table.schedule
    rounded, ids = schedule.rounded, schedule.rounded.tree.ids
    if ends.ignored > schedule.outliers:
        return Reason("outliers", ends.ignored + rounded.outliers - schedule.outliers, rounded.outliers)
    if schedule.cap and ends.opened > schedule.cap:
        return Reason("cap", ends.opened, schedule.cap)
    if ends.waiting:
        farthest = max(ends.waiting)
        trip = farthest.x + int(schedule.nodes[node, layout.NEAR_OUT])
        if trip > rounded.K:
            return Reason("stranded", trip, rounded.K, ids[farthest.vertex])
    start, end = schedule.nodes[node, layout.BEST_OUT : layout.BEST_OUT + 2].tolist()
    outside = schedule.pool[start:end].tolist()
    for x, facility, _ in sorted(ends.owed):
        places = sum(group.number for group in ends.owed if group.x <= x)
        users = sum(group.number for group in ends.free if group.x <= x)
        users += max((total for distance, total in outside if distance <= x), default=0)
        if users < places:
            return Reason("unfilled", places, users, ids[facility], x)
    return None
