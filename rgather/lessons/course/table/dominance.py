"""Dominance: one state that is at least as good as another, two that do not compare, and a pruned table."""

from itertools import permutations
from typing import NamedTuple

from rgather.figures.base.scene import Scene
from rgather.figures.base.words import count
from rgather.figures.table.board import Board
from rgather.lessons.course.table.probe import filling_order, with_setting, yes_probe
from rgather.lessons.model import Case
from rgather.traces.plain_table import Row, dominates, judged, plain_tables, survivors

# Examples are sought among this many of each table's states.
_MOST_COMPARED = 12


class _Pair(NamedTuple):
    """Two states of the vertex v."""

    v: int
    first: Row
    second: Row


def dominance_scene(case: Case) -> Scene:
    """The examples are real states of the unpruned tables."""
    rounded = yes_probe(case)
    board = Board(rounded, case.theme)
    tables = plain_tables(rounded, case.budget, prune=False)
    pairs = [
        _Pair(v, first, second)
        for v in filling_order(rounded)
        for first, second in permutations(tables[v][:_MOST_COMPARED], 2)
    ]
    dominating = [pair for pair in pairs if dominates(pair.first, pair.second)]
    if not dominating:
        board.add("On this tree no state dominates another, so none is dropped.", board.strips(tables[0]), 0)
        return with_setting(board.scene("dominance"), rounded)

    # The clearest example has a higher balance, and visibly no less reach.
    example = max(
        dominating,
        key=lambda pair: (
            reaches_as_far(pair.first, pair.second),
            _is_higher_somewhere(pair.first, pair.second),
        ),
    )
    _add_dominating(board, example)
    crossing = [pair for pair in pairs if _balances_cross(pair.first, pair.second)]
    if crossing:
        _add_crossing(board, crossing[0])
    rows = judged(tables[example.v], rounded, prune=True)
    sentence = (
        f"So drop every dominated state: the answer cannot change. At {board.name(example.v)} that keeps "
        f"{len(survivors(rows)):,} of {count(len(rows), 'state')}, and every join above has fewer sums to "
        "try."
    )
    board.add(sentence, board.strips(rows), example.v)
    return with_setting(board.scene("dominance"), rounded)


def reaches_as_far(better: Row, worse: Row) -> bool:
    """Whether the better state's band is as long. It need not be, if the worse one has a hollow user."""
    return better.state.reach >= worse.state.reach


def _add_dominating(board: Board, pair: _Pair) -> None:
    v, better, worse = pair
    good = board.title(better.opened)
    bad = board.title(worse.opened)
    sentences = [f"At {board.name(v)}, the balance of “{good}” is nowhere below that of “{bad}”."]
    if not reaches_as_far(better, worse):
        sentences.append(
            f"Its reach is shorter, but “{bad}” has a hollow user: whatever opens for that user reaches "
            "further still."
        )
    elif better.state.reach >= 0:
        sentences.append("It also reaches as far.")
    if better.state.waiting:
        sentences.append("Its hollow users are no farther off.")
    sentences.append(f"So whatever finishes “{bad}” would finish “{good}” too.")
    board.add_balances(" ".join(sentences), board.strips([worse, better]), v)


def _add_crossing(board: Board, pair: _Pair) -> None:
    sentence = (
        f"Not all states compare. At {board.name(pair.v)}, with nothing dropped yet, the balances of "
        f"“{board.title(pair.first.opened)}” and “{board.title(pair.second.opened)}” cross: each is higher "
        "somewhere. So neither dominates the other."
    )
    board.add_balances(sentence, board.strips([pair.first, pair.second]), pair.v)


def _balance_at(row: Row, x: int) -> int:
    """The free users up to the distance x, less the owed places up to it."""
    users = sum(group.number for group in row.state.free if group.x <= x)
    places = sum(group.number for group in row.state.owed if group.x <= x)
    return users - places


def _is_higher_somewhere(one: Row, other: Row) -> bool:
    loose_ends = one.state.free + one.state.owed + other.state.free + other.state.owed
    return any(_balance_at(one, group.x) > _balance_at(other, group.x) for group in loose_ends)


def _balances_cross(one: Row, other: Row) -> bool:
    return _is_higher_somewhere(one, other) and _is_higher_somewhere(other, one)
