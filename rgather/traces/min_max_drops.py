"""Why the table dropped a state. The table only counts its drops, so the tries are made again with names."""

from collections.abc import Iterator
from itertools import accumulate, islice, product
from typing import Literal, NamedTuple

from rgather.solvers.min_max.fast.kernels import columns as at
from rgather.solvers.min_max.fast.kernels import nodes as layout
from rgather.solvers.min_max.fast.kernels.profiles import FAR
from rgather.solvers.min_max.fast.kernels.states import choices
from rgather.solvers.min_max.fast.profile_table import Table
from rgather.solvers.min_max.recurrence import Group, State, balance
from rgather.traces.min_max_replay import Replay, Sources

Cause = Literal["stranded", "unfilled", "outliers", "cap", "unseated"]
_CAUSES: dict[Cause, int] = {
    "stranded": at.STRANDED,
    "unfilled": at.UNFILLED,
    "outliers": at.OVER_OUTLIERS,
    "cap": at.OVER_CAP,
    "unseated": at.UNSEATED,
}
_MOST_TRIED = 200
# The distance to a candidate when none is left.
NO_CANDIDATE = FAR


class Reason(NamedTuple):
    """A cause with its evidence: `needed` is more than `available`.

    `stranded`: the users at `culprit` are `needed` steps from the nearest candidate that is left.
    `unfilled`: `needed` places, some at `culprit`, want a user `within` so many steps, and fewer are there.
    `outliers` and `cap`: users left out, or facilities opened, against the allowance.
    `unseated`: under capacities, users who get no seat even if every other candidate opens, against that.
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
    return int(table.tally[node, at.ALIVE]) - len(table.rows(node))


def dropped_tries(table: Table, replay: Replay, node: int) -> Iterator[Try]:
    """Those of a node's first tries that were not kept, as far as the reason is certain."""
    counted = causes(table.tally[node].tolist())
    if not counted and not dominated(table, node):
        return
    inputs = replay.inputs(node)
    width = max(1, len(inputs))
    kept = {tuple(table.states[row, at.FROM_LEFT :][:width].tolist()) for row in table.rows(node)}
    # Thinning and the priced cap leave no evidence, so where they may have acted nothing is called dominated.
    otherwise = None if table.thinned or "cap" in counted else Reason("dominated")
    for made in islice(_tries(table, node, inputs), _MOST_TRIED):
        if made in kept:
            continue
        sources = tuple(zip(inputs, made, strict=False))
        for source in sources:
            replay.ends(*source)
        ends = replay.attempt(node, *made)
        if reason := _reason(table, node, ends) or otherwise:
            yield Try(ends, sources, reason)


def left_closed(table: Table, replay: Replay, node: int) -> Try | None:
    """If this node joins a facility whose opening beat its closing outright, the first state without it."""
    schedule = table.schedule
    inputs = replay.inputs(node)
    if len(inputs) < 2 or schedule.nodes[inputs[1], layout.KIND] != layout.FACILITY:
        return None
    if not (dominated(table, inputs[1]) and table.states[table.rows(inputs[1])[0], at.FROM_LEFT]):
        return None
    source = inputs[0], table.rows(inputs[0])[0]
    facility = schedule.rounded.tree.ids[schedule.nodes[node, layout.VERTEX]]
    ends = replay.ends(*source)._replace(pairs=(), left_out=())
    return Try(ends, (source,), Reason("dominated", culprit=facility))


def _tries(table: Table, node: int, inputs: list[int]) -> Iterator[tuple[int, ...]]:
    """For each try a state of each input, or at a leaf of the schedule the choice made."""
    if inputs:
        return product(*map(table.rows, inputs))
    schedule = table.schedule
    return product(range(*choices(schedule.nodes, node, schedule.outliers, schedule.most_room)))


def _reason(table: Table, node: int, ends: State) -> Reason | None:
    schedule = table.schedule
    rounded, ids = schedule.rounded, schedule.rounded.tree.ids
    if ends.ignored > schedule.outliers and not schedule.most_room:
        return Reason("outliers", ends.ignored + rounded.outliers - schedule.outliers, rounded.outliers)
    if schedule.cap and ends.opened > schedule.cap:
        return Reason("cap", ends.opened, schedule.cap)
    if ends.waiting and not schedule.most_room:
        farthest = max(ends.waiting)
        trip = farthest.x + int(schedule.nodes[node, layout.NEAR_OUT])
        if trip > rounded.K:
            return Reason("stranded", trip, rounded.K, ids[farthest.vertex])
    bounded = schedule.nodes[node, layout.BOUNDED]
    outside = _steps(table, node, layout.BEST_OUT)
    for x, facility, _ in sorted(ends.owed):
        places = sum(group.number for group in ends.owed if group.x <= x)
        users = sum(group.number for group in ends.free if group.x <= x)
        users += max((total for distance, total in outside if distance <= x), default=0)
        if users < places and (bounded or x < 0):
            return Reason("unfilled", places, users, ids[facility], x)
    if schedule.most_room and (seatless := _seatless(table, node, ends)) > schedule.outliers:
        return Reason("unseated", seatless + rounded.outliers - schedule.outliers, rounded.outliers)
    return None


def _seatless(table: Table, node: int, ends: State) -> int:
    """The fewest users that the state leaves without a seat, as far as the table knew at this node."""
    if node == len(table.schedule.nodes) - 1 or not table.schedule.nodes[node, layout.BOUNDED]:
        return ends.ignored
    steps = _steps(table, node, layout.SEATS_OUT)
    before = [0, *(value for _, value in steps)]
    outside = [Group(x, -1, value - last) for (x, value), last in zip(steps, before, strict=False)]
    changes = balance([*ends.seats, *outside], ends.standing)
    return ends.ignored - min(accumulate((change for _, change in changes), initial=0))


def _steps(table: Table, node: int, column: int) -> list[list[int]]:
    start, end = table.schedule.nodes[node, column : column + 2].tolist()
    steps: list[list[int]] = table.schedule.pool[start:end].tolist()
    return steps
