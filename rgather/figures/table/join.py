"""One join, step by step: the children's states, their moves, the sums, and which of them are dropped."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from rgather.figures.scene import Scene
from rgather.figures.table.board import MOST_STRIPS, Board
from rgather.figures.table.strips import Strip
from rgather.figures.theme import Theme
from rgather.figures.words import count, listing
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.plain_table import Fate, Part, Row, at_root, record_join, survivors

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
    board, join = Board(rounded, theme), record_join(rounded, tables, v, prune)
    here, children = board.name(v), [part.child for part in join.parts if part.child is not None]

    def name(part: Part) -> str:
        return f"{here} itself" if part.child is None else board.name(part.child)

    def side_by_side(sentence: str, across: str, *groups: tuple[str, Sequence[Row]]) -> None:
        most = max(1, MOST_STRIPS // len(groups))
        strips = [
            strip
            for heading, rows in groups
            for strip in board.strips(
                rows[:most], heading + f" ({most} of {len(rows):,})" * (len(rows) > most)
            )
        ]
        board.add(sentence, strips, v, across=across)

    sizes = listing([f"{len(part.rows):,} from {name(part)}" for part in join.parts], 4)
    side_by_side(
        f"The table at {here} is made from these states: {sizes}. Each is measured from its own vertex, so "
        f"first they must all move to {here}.",
        "each table's own vertex",
        *((f"The table of {name(part)}", part.rows) for part in join.parts),
    )
    for part in join.parts:
        if part.child is not None:
            _add_move(board, part.moved, part.child, v)
    for turn, (so_far, part, sums) in enumerate(zip(join.stages, join.parts[1:], join.sums, strict=False), 1):
        left, right, first = (
            survivors(so_far),
            survivors(part.moved),
            listing([*map(name, join.parts[:turn])]),
        )
        sides = (
            f"Both tables are now measured from {here}."
            if turn == 1 and part.child is not None
            else f"Next comes the table of {name(part)}."
        )
        side_by_side(
            f"{sides} Any state of one table can go with any state of the "
            f"other, so there {'is' if len(sums) == 1 else 'are'} {len(left):,} × {len(right):,} = "
            f"{count(len(sums), 'sum')} to try.",
            here,
            (f"From {first}", left),
            (f"From {name(part)}", right),
        )
        paired = " A user and a place at the same distance pair off." * any(row.state.pairs for row in sums)
        sentence = (
            "To add two states, lay one strip on the other: free users add up, and so do owed places. The "
            f"longer reach counts, and gives any user within it somewhere to go.{paired}"
        )
        board.add(sentence, board.strips(sums, fates=False), v, children[: turn + 1])
        whose = f"the table at {here}" if turn == len(join.sums) else "the table so far"
        kept = len(survivors(sums))
        sentence = f"{drops(sums) or 'None is dropped.'} That leaves {count(kept, 'state')}: {whose}."
        board.add(sentence, board.strips(sums), v, children[: turn + 1])
    if v == 0 and (last := survivors(join.stages[-1])):
        add_verdict(board, last)
    return board.scene("join")


def _far(board: Board, child: int) -> str:
    d = int(board.rounded.length[child])
    return count(d, "step") if d <= board.rounded.K else "over K steps"


def add_pairing(board: Board, moved: Sequence[Row], child: int) -> None:
    """A step for the pairs that the edge above this child forces."""
    before = [Row(row.sources[0]._replace(pairs=row.state.pairs), row.opened, row.sources) for row in moved]
    sentence = (
        f"The table of {board.name(child)} must now move {_far(board, child)}, and some users would slide "
        "past a place that they fit. This is their last chance, so they are paired with it. The state "
        "then forgets both."
    )
    board.add(sentence, board.strips(before), child)


def _add_move(board: Board, moved: Sequence[Row], child: int, v: int) -> None:
    """A step for the pairs that the edge forces, if there are any, and one for the move."""
    d, below, here, far = board.rounded.length[child], board.name(child), board.name(v), _far(board, child)
    if any(row.state.pairs for row in moved):
        add_pairing(board, moved, child)
    owes = any(row.sources[0].owed for row in moved)
    places = " Places have fewer steps to spare and slide left, and the reach shrinks." * owes
    sentence = (
        f"The table of {below} moves up to {here}, by {far}. Users get farther away and slide right.{places}"
        if d
        else f"The edge from {below} to {here} is 0 steps long, so nothing moves."
    )
    after = [replace(row, state=row.state._replace(pairs=())) for row in moved]
    board.add(f"{sentence} {drops(moved)}".strip(), board.strips(after), v, [child])


def drops(rows: Sequence[Row]) -> str:
    """How many of these rows are dropped, and why."""
    fates = Counter(row.fate for row in rows if row.fate)
    return " ".join(
        f"{count(rows, 'state is', 'states are')} dropped {_WHY[fate]}." for fate, rows in fates.items()
    )


def add_verdict(board: Board, rows: Sequence[Row]) -> list[Strip]:
    """The step at which the root's states turn out to be plans, or not. Returns the plans."""
    ended = [at_root(row, board.rounded.K) for row in rows]
    plans = sum(not row.fate for row in ended)
    strips = [strip if strip.row.fate else strip._replace(note="✓ A plan") for strip in board.strips(ended)]
    answer = f"YES: {count(plans, 'state passes', 'states pass')}" if plans else "NO: none passes"
    sentence = (
        "At the root nobody else can come. A state is a plan if every user has somewhere to go, and free "
        f"users who fit can fill all owed places. The others go to any facility in reach. The answer is "
        f"{answer}."
    )
    board.add(sentence, strips, 0)
    return [strip for strip in strips if not strip.row.fate]
