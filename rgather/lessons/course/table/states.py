"""What a state is, and how two tables are joined. Nothing is pruned yet."""

from collections.abc import Mapping, Sequence

from rgather.figures.base.scene import Scene
from rgather.figures.base.words import count
from rgather.figures.table.board import Board
from rgather.figures.table.join import add_pairing, join_scene
from rgather.lessons.course.table.probe import filling_order, made_of, with_setting, yes_probe
from rgather.lessons.model import Case
from rgather.traces.plain_table import Row, plain_tables, record_join

# An idea's words are said at the first table that shows it.
_IDEAS = {
    "free": "Circles count free users, who fill no facility yet. Hollow ones have nowhere to go so far.",
    "owed": (
        "An open facility owes r places: the hexagon. It is drawn at K, the farthest that a user may come "
        "from. The blue band is the facility's reach."
    ),
    "moved": (
        "Users are now farther away, so they slide right. Part of K is spent on the way to the facility, so "
        "its places slide left."
    ),
    "fits": "A user fits any place that is level with them or to their right.",
}


def states_scene(case: Case) -> Scene:
    """Each vertex's table below the root, and the first pairing."""
    rounded = yes_probe(case)
    board = Board(rounded, case.theme)
    tables = plain_tables(rounded, case.budget, prune=False)
    untold = dict(_IDEAS)
    pairing_shown = False
    for v in filling_order(rounded)[:-1]:
        if not pairing_shown:
            pairing_shown = _add_first_pairing(board, tables, v)
        rows = tables[v]
        size = f"Its table has {count(len(rows), 'state')}"
        new_ideas = [idea for idea in untold if idea in _ideas_in(rows, rounded.K)]
        if new_ideas:
            told = f"{size}. {untold.pop(new_ideas[0])}"
        elif rows and 2 * sum(v in row.opened for row in rows) == len(rows):
            told = f"{size}: half with this facility closed, and half with it open."
        else:
            told = f"{size}."
        board.add(f"{made_of(board, v)} {told}", board.strips(rows), v)
    return with_setting(board.scene("states"), rounded)


def _ideas_in(rows: Sequence[Row], K: int) -> set[str]:
    """Which of `_IDEAS` a table shows."""
    ideas = set()
    for row in rows:
        if row.state.free:
            ideas.add("free")
        for places in row.state.owed:
            ideas.add("owed")
            if places.x < K:
                ideas.add("moved")
            if any(users.x <= places.x for users in row.state.free):
                ideas.add("fits")
    return ideas


def _add_first_pairing(board: Board, tables: Mapping[int, Sequence[Row]], v: int) -> bool:
    """Add a step if an edge up to v forces a pairing, and say whether one did."""
    for part in record_join(board.rounded, tables, v, prune=False).parts:
        if part.child is not None and any(row.state.pairs for row in part.moved):
            add_pairing(board, part.moved, part.child)
            return True
    return False


def joining_scene(case: Case) -> Scene:
    """The join nearest the root that has two children."""
    rounded = yes_probe(case)
    forks = [v for v, children in enumerate(rounded.tree.children) if len(children) > 1]
    v = forks[0] if forks else 0
    tables = plain_tables(rounded, case.budget, prune=False, top=v)
    return with_setting(join_scene(rounded, tables, v, prune=False, theme=case.theme), rounded)
