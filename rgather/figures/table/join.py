"""One join, step by step: the children's states, their moves, the sums, and which of them are dropped."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from rgather.figures.base.scene import Scene
from rgather.figures.base.theme import Theme
from rgather.figures.base.words import count, listing
from rgather.figures.table.board import MOST_STRIPS, Board
from rgather.figures.table.strips import Strip
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.plain_table import Fate, Join, Row, at_root, record_join, survivors

_WHY: dict[Fate, str] = {
    "stranded": "for a user who is beyond K with nowhere to go",
    "unfilled": "for a place that has slid past 0, where nobody can reach it",
    "too many": "for opening more facilities than all the tree's users could fill",
    "over a limit": "for opening more facilities, or leaving out more users, than is allowed",
    "same": "for having the same loose ends as another",
    "dominated": "as dominated",
}


def join_scene(
    rounded: Rounded, tables: Mapping[int, Sequence[Row]], v: int, prune: bool, theme: Theme
) -> Scene:
    """How v's table is made from its children's, which are in `tables`."""
    board = Board(rounded, theme)
    join = record_join(rounded, tables, v, prune)
    here = board.name(v)
    names = [f"{here} itself" if part.child is None else board.name(part.child) for part in join.parts]
    _add_inputs(board, join, names, v)
    for part in join.parts:
        if part.child is not None:
            _add_move(board, part.moved, part.child, v)
    for turn in range(1, len(join.parts)):
        _add_sums(board, join, names, turn, v)
    table = survivors(join.stages[-1])
    if v == 0 and table:
        add_verdict(board, table)
    return board.scene("join")


def _add_inputs(board: Board, join: Join, names: Sequence[str], v: int) -> None:
    """A step for the tables that v takes in, as they were made."""
    here = board.name(v)
    named = list(zip(names, join.parts, strict=True))
    sizes = listing([f"{len(part.rows):,} from {name}" for name, part in named], 4)
    sentence = (
        f"The table at {here} is made from these states: {sizes}. Each is measured from its own vertex, so "
        f"first they must all move to {here}."
    )
    strips = _stacked(board, [(f"The table of {name}", part.rows) for name, part in named])
    board.add(sentence, strips, v, across="each table's own vertex")


def _stacked(board: Board, tables: Sequence[tuple[str, Sequence[Row]]]) -> list[Strip]:
    """The first rows of each table, under its heading."""
    most = max(1, MOST_STRIPS // len(tables))
    strips = []
    for heading, rows in tables:
        cut = f" ({most} of {len(rows):,})" if len(rows) > most else ""
        strips += board.strips(rows[:most], heading + cut)
    return strips


def _add_sums(board: Board, join: Join, names: Sequence[str], turn: int, v: int) -> None:
    """Three steps for taking in `join.parts[turn]`: the two tables, their sums, and which are kept."""
    here = board.name(v)
    part = join.parts[turn]
    sums = join.stages[turn]
    left = survivors(join.stages[turn - 1])
    right = survivors(part.moved)
    if turn == 1 and part.child is not None:
        opening = f"Both tables are now measured from {here}."
    else:
        opening = f"Next comes the table of {names[turn]}."
    verb = "is" if len(sums) == 1 else "are"
    sentence = (
        f"{opening} Any state of one table can go with any state of the other, so there {verb} "
        f"{len(left):,} × {len(right):,} = {count(len(sums), 'sum')} to try."
    )
    both = [(f"From {listing(names[:turn])}", left), (f"From {names[turn]}", right)]
    board.add(sentence, _stacked(board, both), v)

    lit = [taken.child for taken in join.parts[: turn + 1] if taken.child is not None]
    sentence = (
        "To add two states, lay one strip on the other: free users add up, and so do owed places. The "
        "longer reach counts, and gives any user within it somewhere to go."
    )
    if any(row.state.pairs for row in sums):
        sentence += " A user and a place at the same distance pair off."
    board.add(sentence, board.strips(sums, fates=False), v, lit)

    whose = f"the table at {here}" if turn == len(join.sums) else "the table so far"
    kept = count(len(survivors(sums)), "state")
    dropped = drops(sums) or "None is dropped."
    board.add(f"{dropped} That leaves {kept}: {whose}.", board.strips(sums), v, lit)


def _edge_words(board: Board, child: int) -> str:
    """The length of the edge above a child."""
    steps = int(board.rounded.length[child])
    return count(steps, "step") if steps <= board.rounded.K else "over K steps"


def _add_pairing(board: Board, moved: Sequence[Row], child: int) -> None:
    """A step for the pairs that the edge above this child forces, drawn on the states before they move."""
    before = [Row(row.sources[0]._replace(pairs=row.state.pairs), row.opened, row.sources) for row in moved]
    example = next(row for row in moved if row.state.pairs)
    sentence = (
        f"Moving {_edge_words(board, child)} up from {board.name(child)} would slide some users past a place "
        f"that they fit. So they are paired now, the farthest first. In “{board.title(example.opened)}” that "
        f"is {board.pairs_words(example.state)}."
    )
    board.add(sentence, board.strips(before), child)


def _add_move(board: Board, moved: Sequence[Row], child: int, v: int) -> None:
    """A step for the pairs that the edge forces, if there are any, and one for the move."""
    if any(row.state.pairs for row in moved):
        _add_pairing(board, moved, child)
    below = board.name(child)
    here = board.name(v)
    if board.rounded.length[child]:
        sentence = (
            f"The table of {below} moves up to {here}, by {_edge_words(board, child)}. Users get farther "
            "away and slide right."
        )
        if any(row.sources[0].owed for row in moved):
            sentence += " Places have fewer steps to spare and slide left, and the reach shrinks."
    else:
        sentence = f"The edge from {below} to {here} is 0 steps long, so nothing moves."
    without_pairs = [replace(row, state=row.state._replace(pairs=())) for row in moved]
    board.add(f"{sentence} {drops(moved)}".strip(), board.strips(without_pairs), v, [child])


def drops(rows: Sequence[Row]) -> str:
    """How many of these rows are dropped, and why."""
    fates = Counter(row.fate for row in rows if row.fate)
    return " ".join(
        f"{count(states, 'state is', 'states are')} dropped {_WHY[fate]}." for fate, states in fates.items()
    )


def add_verdict(board: Board, rows: Sequence[Row]) -> list[Strip]:
    """The step at which the root's states turn out to be plans, or not. Returns the plans."""
    ended = board.strips([at_root(row, board.rounded.K) for row in rows])
    strips = [strip if strip.row.fate else strip._replace(note="✓ A plan") for strip in ended]
    plans = [strip for strip in strips if not strip.row.fate]
    answer = f"YES: {count(len(plans), 'state passes', 'states pass')}" if plans else "NO: none passes"
    sentence = (
        "At the root nobody else can come. A state is a plan if every user has somewhere to go, and free "
        f"users who fit can fill all owed places. The answer is {answer}."
    )
    board.add(sentence, strips, 0)
    return plans
