"""Why the table dropped a state. The table only counts its drops, so the tries are made again with names."""

from collections.abc import Iterator
from itertools import accumulate, islice, product
from typing import Literal, NamedTuple

from rgather.solvers.min_max.fast.kernels import node_layout as layout
from rgather.solvers.min_max.fast.kernels import table_layout as at
from rgather.solvers.min_max.fast.kernels.profiles import FAR
from rgather.solvers.min_max.fast.kernels.states import leaf_choices
from rgather.solvers.min_max.fast.table_pass import TablePass
from rgather.solvers.min_max.recurrence import Group, State, balance, headcount
from rgather.traces.min_max_replay import Replay, Sources

Cause = Literal["stranded", "unfilled", "outliers", "cap", "unseated"]
_CAUSES: dict[Cause, int] = {
    "stranded": at.STRANDED,
    "unfilled": at.UNFILLED,
    "outliers": at.OVER_OUTLIERS,
    "cap": at.OVER_CAP,
    "unseated": at.UNSEATED,
}
# So many of a node's tries are made again, in search of examples.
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


def causes(tally: list[int]) -> dict[Cause, int]:
    """The drops in a row of the tally."""
    return {cause: tally[column] for cause, column in _CAUSES.items() if tally[column]}


def dominated(table: TablePass, node: int) -> int:
    """How many of a node's tries could have led to a solution, and were not kept."""
    return int(table.tally[node, at.ALIVE]) - len(table.rows(node))


def dropped_tries(table: TablePass, replay: Replay, node: int) -> Iterator[Try]:
    """Those of a node's first tries that were not kept, as far as the reason is certain."""
    counted = causes(table.tally[node].tolist())
    if not counted and not dominated(table, node):
        return
    inputs = replay.inputs(node)
    kept = {replay.made_from(node, row) for row in table.rows(node)}
    # Thinning and the bounds on the cap leave no evidence, so where they may have acted the reason is open.
    rest_are_dominated = not table.thinned and "cap" not in counted
    for made_from in islice(_tries(table, node, inputs), _MOST_TRIED):
        if made_from in kept:
            continue
        sources = tuple(zip(inputs, made_from, strict=False))
        for source in sources:
            replay.ends(*source)  # `attempt` needs these to be known.
        ends = replay.attempt(node, *made_from)
        if reason := _reason(table, node, ends):
            yield Try(ends, sources, reason)
        elif rest_are_dominated:
            yield Try(ends, sources, Reason("dominated"))


def left_closed(table: TablePass, replay: Replay, node: int) -> Try | None:
    """If this node joins a facility whose opening beat its closing outright, the first state without it."""
    nodes = table.schedule.nodes
    if nodes[node, layout.KIND] != layout.JOIN:
        return None
    so_far, arriving = replay.inputs(node)
    if nodes[arriving, layout.KIND] != layout.FACILITY or not dominated(table, arriving):
        return None
    winner_is_open = table.states[table.rows(arriving)[0], at.FROM_LEFT] == 1
    if not winner_is_open:
        return None
    source = so_far, table.rows(so_far)[0]
    facility = table.schedule.rounded.tree.ids[nodes[node, layout.VERTEX]]
    ends = replay.ends(*source)._replace(pairs=(), left_out=())
    return Try(ends, (source,), Reason("dominated", culprit=facility))


def _tries(table: TablePass, node: int, inputs: list[int]) -> Iterator[tuple[int, ...]]:
    """For each try a state of each input, or at a leaf of the schedule the choice made."""
    if inputs:
        return product(*map(table.rows, inputs))
    first, end = leaf_choices(table.schedule.nodes, node, table.schedule.rules)
    return ((choice,) for choice in range(first, end))


def _reason(table: TablePass, node: int, ends: State) -> Reason | None:
    """The first of the table's tests that the state fails, in the order in which the table makes them."""
    rounded = table.schedule.rounded
    rules = table.schedule.rules
    has_seats = rules.largest_capacity > 0
    # These users, whom no solution can serve, were left out before the table began.
    written_off = rounded.outliers - rules.outliers
    if ends.ignored > rules.outliers and not has_seats:
        return Reason("outliers", ends.ignored + written_off, rounded.outliers)
    if rules.cap and ends.opened > rules.cap:
        return Reason("cap", ends.opened, rules.cap)
    if ends.waiting and not has_seats:
        farthest = max(ends.waiting)
        trip = farthest.x + int(table.schedule.nodes[node, layout.NEAREST_OUT])
        if trip > rounded.K:
            return Reason("stranded", trip, rounded.K, rounded.tree.ids[farthest.vertex])
    if unfilled := _unfilled(table, node, ends):
        return unfilled
    if has_seats and (seatless := _seatless(table, node, ends)) > rules.outliers:
        return Reason("unseated", seatless + written_off, rounded.outliers)
    return None


def _unfilled(table: TablePass, node: int, ends: State) -> Reason | None:
    """The nearest places for which the free users, inside and outside, are too few."""
    knows_outside = table.schedule.nodes[node, layout.PRUNED]
    outside = _profile(table, node, layout.BEST_OUT)
    for x, facility, _ in sorted(ends.owed):
        places = headcount(group for group in ends.owed if group.x <= x)
        users = headcount(group for group in (*ends.free, *outside) if group.x <= x)
        if users < places and (knows_outside or x < 0):
            return Reason("unfilled", places, users, table.schedule.rounded.tree.ids[facility], x)
    return None


def _seatless(table: TablePass, node: int, ends: State) -> int:
    """The fewest users that the state leaves without a seat, as far as the table knew at this node."""
    is_root = node == len(table.schedule.nodes) - 1
    if is_root or not table.schedule.nodes[node, layout.PRUNED]:
        return ends.ignored
    changes = balance([*ends.seats, *_profile(table, node, layout.SEATS_OUT)], ends.standing)
    spare_seats = accumulate((change for _, change in changes), initial=0)
    return ends.ignored - min(spare_seats)


def _profile(table: TablePass, node: int, column: int) -> list[Group]:
    """One of a node's profiles, as a group for each step. The groups belong to no vertex."""
    nodes = table.schedule.nodes
    groups = []
    last = 0
    for x, value in table.schedule.pool[nodes[node, column] : nodes[node, column + layout.END]].tolist():
        groups.append(Group(x, vertex=-1, number=value - last))
        last = value
    return groups
