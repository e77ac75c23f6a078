"""A walk is the tables of some vertices, from the leaves up. The real solvers run again to record it.

This also chooses which vertices to show, when the visitor has not.
"""

from dataclasses import replace
from typing import NamedTuple

from rgather.model.problem import Problem
from rgather.model.result import Result
from rgather.model.rooted import rooted_form
from rgather.solvers import jit
from rgather.solvers.budget import Budget
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.min_max_table import TableRecord
from rgather.traces.min_sum_table import MinSumRecord, record_min_sum
from rgather.traces.proximity_table import ProximityRecord, record_proximity
from rgather.traces.recording import stops_as_limit_error
from rgather.traces.sizes import Reached, count_reached
from rgather.traces.window import is_small, leaves_first, surrounding, window

# How often a recording is repeated to follow a dead end.
_MOST_RETRIES = 3
# A subtree of up to this many vertices is quick to trace.
_QUICK_SUBTREE = 1_000


class RecordedWalk(NamedTuple):
    """The recorded tables, the vertex at the top of them, and the states reached if those were counted."""

    problem: Problem
    record: TableRecord | MinSumRecord | ProximityRecord
    top: str
    reached: Reached | None = None


def question_at_cost(result: Result, epsilon: float) -> Rounded:
    """A probe for a run that made none: is there a plan within the cost that it found?"""
    if result.cost:
        return Rounded.at(result.problem, result.cost, min(1.0, epsilon) / 2)
    # On a grid finer than any edge, K = 0 allows only trips of length 0.
    lengths = (edge.length for edge in result.problem.tree.edges if edge.length)
    return Rounded(result.problem, min(lengths, default=2) / 2, 0)


@stops_as_limit_error()
def record_walk(result: Result, rounded: Rounded | None, top: str | None, budget: Budget) -> RecordedWalk:
    """The walk of a min-max probe, or without one, of the result's exact variant.

    It visits the subtree of `top`. By default that is a small tree's root, and in a large tree the
    surroundings of the dead end or of a long trip. Proximity is walked without outliers or a cap.

    Raises:
        LimitError: The budget ended.
        InfeasibleError: Only outliers made a solution possible.
    """
    problem = result.problem
    tree = rooted_form(problem.tree)
    visited = leaves_first(tree, window(tree, _top_of_walk(result, top)))
    ids = [tree.ids[v] for v in visited]
    if rounded is None and problem.is_proximity:
        plain = replace(problem, outliers=0, max_open=None)
        return RecordedWalk(plain, record_proximity(plain, ids, budget), ids[-1])
    if rounded is None:
        return RecordedWalk(problem, record_min_sum(problem, ids, budget), ids[-1])

    jit.prepare(len(tree), budget)
    budget.begin("Recording the table", 0.0, 0.6)
    record = TableRecord(rounded, ids, budget)
    if not top:
        record = _around_dead_end(record, budget)
    reached = count_reached(rounded, budget) if is_small(tree) else None
    return RecordedWalk(problem, record, tree.ids[record.wanted[0]], reached)


def _top_of_walk(result: Result, chosen: str | None) -> int:
    tree = rooted_form(result.problem.tree)
    if chosen:
        return tree.number[chosen]
    if is_small(tree):
        return 0
    return _around_longest_trip(result)


def _around_longest_trip(result: Result) -> int:
    """Of the trips that turn at the top of a subtree that is quick to trace, if there are any."""
    tree = rooted_form(result.problem.tree)
    trips = sorted(result.assignments, key=lambda trip: -trip.distance)
    homes = tree.numbers(trip.vertex for trip in trips)
    facilities = tree.numbers(trip.facility for trip in trips)
    turning_points = tree.common_ancestor(homes, facilities).tolist()
    for trip, turn in zip(trips, turning_points, strict=True):
        if trip.distance > 0 and tree.size[turn] <= _QUICK_SUBTREE:
            return surrounding(tree, turn)
    return surrounding(tree, turning_points[0])


def _around_dead_end(record: TableRecord, budget: Budget) -> TableRecord:
    """Recorded vertices are not folded, which can move the dead end, so it may have to be followed."""
    tree = record.rounded.tree
    for _ in range(_MOST_RETRIES):
        dead_end = record.dead_end
        if dead_end is None or tree.number[dead_end.vertex] in record.wanted:
            break
        branch = tree.number[dead_end.child] if dead_end.child else None
        shown = window(tree, surrounding(tree, tree.number[dead_end.vertex]), branch)
        record = TableRecord(record.rounded, [tree.ids[v] for v in shown], budget)
    return record
