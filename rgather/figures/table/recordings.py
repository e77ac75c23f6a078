"""Runs the real solvers again for a walk, and chooses what to show when the visitor has not."""

from typing import NamedTuple

from rgather.figures.scene import Scene
from rgather.figures.table.flows import flows_scene
from rgather.figures.table.regions import regions_scene
from rgather.figures.table.states import table_scene
from rgather.figures.table.window import is_small, leaves_first, surrounding, window
from rgather.figures.theme import Theme
from rgather.result import Result
from rgather.rooted import rooted
from rgather.solvers import jit
from rgather.solvers.budget import Budget
from rgather.solvers.min_max.rounding import Rounded
from rgather.solvers.min_max.table_record import TableRecord
from rgather.solvers.min_max.textbook import count_reached
from rgather.solvers.min_sum.record import record_min_sum
from rgather.solvers.proximity.record import record_proximity
from rgather.solvers.recording import stops_as_limit_error

_MOST_MOVES, _QUICK_SUBTREE = 3, 1_000


class Walk(NamedTuple):
    """A scene, the vertex at the top of what it visits, and anything that the reader should be told."""

    scene: Scene
    top: str
    note: str = ""


def question_at_cost(result: Result, epsilon: float) -> Rounded:
    """A probe for a run that made none: is there a plan within the cost that it found?"""
    if result.cost:
        return Rounded.at(result.problem, result.cost, min(1.0, epsilon) / 2)
    # On a grid finer than any edge, K = 0 allows only trips of length 0.
    lengths = (edge.length for edge in result.problem.tree.edges if edge.length)
    return Rounded(result.problem, min(lengths, default=2) / 2, 0)


@stops_as_limit_error()
def record_walk(
    result: Result, rounded: Rounded | None, top: str | None, theme: Theme, drawing: str, budget: Budget
) -> Walk:
    """The walk of a min-max probe, or without one, of the result's exact variant.

    It visits the subtree of `top`. By default that is a small tree's root, and in a large tree the
    surroundings of the last state's death or of a long trip. Raises `LimitError` if the budget ends.
    """
    problem, tree = result.problem, rooted(result.problem.tree)
    v = tree.number[top] if top else 0 if is_small(tree) else _around_longest_trip(result)
    ids = [tree.ids[u] for u in leaves_first(tree, window(tree, v))]
    if rounded is None and problem.is_proximity:
        return Walk(
            regions_scene(problem, record_proximity(problem, ids, budget), theme, drawing, budget), ids[-1]
        )
    if rounded is None:
        return Walk(
            flows_scene(problem, record_min_sum(problem, ids, budget), theme, drawing, budget), ids[-1]
        )
    jit.prepare(len(tree), budget)
    budget.begin("Recording the table", 0.0, 0.6)
    record = TableRecord(rounded, ids, budget)
    if not top:
        record = _around_death(record, budget)
    reached = count_reached(rounded, budget) if is_small(tree) else None
    scene = table_scene(record, theme, drawing, reached, budget)
    return Walk(scene, tree.ids[record.wanted[0]], _note(record))


def _around_longest_trip(result: Result) -> int:
    """Of the trips that turn at the top of a subtree that is quick to trace, if there are any."""
    tree, trips = rooted(result.problem.tree), sorted(result.assignments, key=lambda trip: -trip.distance)
    turns = tree.common_ancestor(
        [tree.number[trip.vertex] for trip in trips], [tree.number[trip.facility] for trip in trips]
    )
    quick = (tree.size[turns] <= _QUICK_SUBTREE) & [trip.distance > 0 for trip in trips]
    return surrounding(tree, int(turns[quick.argmax()]))


def _around_death(record: TableRecord, budget: Budget) -> TableRecord:
    """Recorded vertices are not folded, which can move the death, so it may have to be followed."""
    tree = record.rounded.tree
    for _ in range(_MOST_MOVES):
        if record.death is None or (v := tree.number[record.death.vertex]) in record.wanted:
            break
        branch = tree.number[record.death.child] if record.death.child else None
        shown = window(tree, surrounding(tree, v), branch)
        record = TableRecord(record.rounded, [tree.ids[u] for u in shown], budget)
    return record


def _note(record: TableRecord) -> str:
    if record.death and record.rounded.tree.number[record.death.vertex] not in record.wanted:
        if not record.tables:
            return (
                "The table dies before it gets there, so this is where it dies. A YES has tables everywhere."
            )
        return "The last state dies outside it, so the last step shows another part of the tree."
    if record.thinned:
        return "This table was large, so only a spread of its unbeaten states was kept. Its YES still stands."
    return ""
