"""A whole probe from the leaves to the root: a YES, a NO, and the YES again in the solver's own table."""

from collections.abc import Sequence
from dataclasses import replace

from rgather.figures.base.scene import Scene
from rgather.figures.base.words import count
from rgather.figures.drawing.annotated import Marks, groups_of
from rgather.figures.table.board import Board
from rgather.figures.table.join import add_verdict, drops
from rgather.figures.table.min_max import table_scene
from rgather.figures.table.strips import Strip
from rgather.lessons.course.table.probe import filling_order, made_of, no_probe, with_setting, yes_probe
from rgather.lessons.model import Case, lowered
from rgather.solvers.min_max.assignment import solution_for
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.min_max_table import TableRecord
from rgather.traces.plain_table import Join, Row, plain_tables, record_join, survivors


def yes_scene(case: Case) -> Scene:
    """The whole table, with dominance, for a probe at the optimum."""
    return _whole_probe(case, yes_probe(case))


def no_scene(case: Case) -> Scene:
    """The same for a probe that only just says NO."""
    return _whole_probe(case, no_probe(case))


def look_ahead_scene(case: Case) -> Scene:
    """The YES in the solver's own table."""
    rounded = yes_probe(case)
    record = TableRecord(rounded, None, case.budget)
    scene = lowered(table_scene(record, case.theme, budget=case.budget), 320)
    # The counts of states are the Table page's to explain.
    steps = [replace(step, facts=()) for step in scene.steps]
    return with_setting(replace(scene, steps=steps), rounded)


def _whole_probe(case: Case, rounded: Rounded) -> Scene:
    board = Board(rounded, case.theme)
    tables = plain_tables(rounded, case.budget, prune=True)
    for v in filling_order(rounded):
        _add_table(board, record_join(rounded, tables, v, prune=True), v)
        if not tables[v]:
            return with_setting(board.scene("walk"), rounded)
    plans = add_verdict(board, tables[0])
    if plans:
        _add_plan(board, plans[0])
    return with_setting(board.scene("walk"), rounded)


def _add_table(board: Board, join: Join, v: int) -> None:
    rows = _last_rows(join)
    sentences = [made_of(board, v)]
    if lost := drops([row for part in join.parts if part.moved is not rows for row in part.moved]):
        sentences.append(f"On the way up, {lost}")
    if dropped := drops(rows):
        sentences.append(dropped)
    if kept := survivors(rows):
        sentences.append(f"Its table keeps {count(len(kept), 'state')}.")
    else:
        sentences.append("No state is left, so the answer is NO.")
    # The moves are the join's to show.
    board.add(" ".join(sentences), board.strips([replace(row, sources=()) for row in rows]), v)


def _last_rows(join: Join) -> Sequence[Row]:
    """The rows that make the vertex's table or, if it ends up empty, the last rows to be dropped."""
    for rows in join.stages:
        if survivors(rows):
            continue
        # No sum is even tried if one side has lost all its states on the way up.
        return rows or next(part.moved for part in join.parts if not survivors(part.moved))
    return join.stages[-1]


def _add_plan(board: Board, passed: Strip) -> None:
    tree = board.rounded.tree
    plan = solution_for(board.rounded.problem, [tree.ids[v] for v in passed.row.opened])
    longest = plan.longest_trip
    start = board.name(tree.number[longest.vertex])
    end = board.name(tree.number[longest.facility])
    sentence = (
        f"Here is the plan of the state “{passed.name}”. Each open facility gets at least r users. The "
        f"longest trip, in yellow, is from {start} to {end}."
    )
    marks = Marks(groups=groups_of(plan), lit=[(longest.vertex, longest.facility)])
    board.add_plan(sentence, [passed], marks)
