"""What a state is, and how two tables are joined. Nothing is pruned yet."""

from collections.abc import Sequence

from rgather.figures.base.scene import Scene
from rgather.figures.table.board import Board
from rgather.figures.table.join import join_scene
from rgather.lessons.course.table.probe import filling_order, with_setting, yes_probe
from rgather.lessons.model import Case
from rgather.traces.plain_table import Row, plain_tables

# Each idea has a step, at the first table that shows it.
_IDEAS = {
    "free": (
        "At {here}, a circle counts free users, who fill no facility yet, at their distance. It is hollow "
        "while no open facility is within K of them."
    ),
    "owed": (
        "Open {here}, and it owes r places: the hexagon. That marks not the facility, but how far off a user "
        "may be and still fill a place. At the facility itself, that is all of K."
    ),
    "moved": (
        "Up at {here}, users are farther away, so they slide right. Part of K now goes on the way down to "
        "the facility, so its places slide left, and its reach shrinks."
    ),
    "fits": (
        "At {here}, each choice of what opens gives a state. A user fits any place that is level with them "
        "or to their right: that trip is within K."
    ),
}


def states_scene(case: Case) -> Scene:
    """The first table to show each of `_IDEAS`."""
    rounded = yes_probe(case)
    board = Board(rounded, case.theme)
    tables = plain_tables(rounded, case.budget, prune=False)
    untold = dict(_IDEAS)
    for v in filling_order(rounded):
        shown = _ideas_in(tables[v], v, rounded.K)
        new_ideas = [idea for idea in untold if idea in shown]
        if new_ideas:
            sentence = untold.pop(new_ideas[0]).format(here=board.name(v))
            board.add(sentence, board.strips(tables[v]), v)
    return with_setting(board.scene("states"), rounded)


def _ideas_in(rows: Sequence[Row], v: int, K: int) -> set[str]:
    """Which of `_IDEAS` the table of v shows."""
    ideas = set()
    for row in rows:
        if row.state.free:
            ideas.add("free")
        for places in row.state.owed:
            if places.vertex == v:
                ideas.add("owed")
            if places.x < K:
                ideas.add("moved")
            if any(users.x <= places.x for users in row.state.free):
                ideas.add("fits")
    return ideas


def joining_scene(case: Case) -> Scene:
    """The join nearest the root that has two children."""
    rounded = yes_probe(case)
    forks = [v for v, children in enumerate(rounded.tree.children) if len(children) > 1]
    v = forks[0] if forks else 0
    tables = plain_tables(rounded, case.budget, prune=False, top=v)
    return with_setting(join_scene(rounded, tables, v, prune=False, theme=case.theme), rounded)
