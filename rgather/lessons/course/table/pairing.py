"""Which users are paired with a place, when, and why that loses no plan."""

from rgather.figures.base.scene import Scene
from rgather.figures.table.board import Board
from rgather.figures.table.strips import Strip
from rgather.lessons.model import Case
from rgather.lessons.small_trees import example_tree
from rgather.model.problem import Problem
from rgather.solvers.min_max import recurrence
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.plain_table import Group, Row, State, plain_tables

# Ben's users come level with Hall's places exactly at Top, where Mill's places wait too.
EXAMPLE = example_tree(
    users={"Ada": 2, "Ben": 2},
    facilities=["Hall", "Mill"],
    edges=[
        ("Top", "Fork", 1),
        ("Top", "Mill", 1),
        ("Fork", "Ada", 1),
        ("Fork", "Hall", 2),
        ("Fork", "Ben", 3),
    ],
)
R = 2
K = 7


def pairing_scene(case: Case) -> Scene:
    """A real state, the pair that the next edge forces on it, and the swap that shows the pair to be safe."""
    rounded = Rounded(Problem(EXAMPLE, R), t=1.0, K=K)
    board = Board(rounded, case.theme)
    top, fork, ada, ben, hall, mill = rounded.tree.numbers(["Top", "Fork", "Ada", "Ben", "Hall", "Mill"])
    tables = plain_tables(rounded, case.budget, prune=False)
    [at_fork] = [row for row in tables[fork] if row.opened == (hall,)]
    [at_mill] = [row for row in tables[mill] if row.opened == (mill,)]

    sentence = (
        "Hall is open, and the users at Ada and at Ben all fit its places. Nobody is paired yet: the rest of "
        "the tree may need some of them more, and may bring other users for Hall."
    )
    board.add(sentence, board.strips([at_fork]), fork)

    moved = recurrence.climb(at_fork.state, 1, K)
    paired = _with_pairs(at_fork, moved.pairs)
    at_top = Row(moved._replace(pairs=()), at_fork.opened)
    sentence = (
        "One step up, Ben's users and the places meet. After that they would no longer fit, so they are "
        "paired, and the state forgets both. Ada's are nearer, can fit more, and stay free."
    )
    strips = [Strip("At Fork", paired, "Ben to Hall", "yes"), Strip("At Top", at_top)]
    board.add(sentence, strips, fork, across="each strip's own vertex")

    # Top's loose ends as they would stand if nobody had been paired.
    users = tuple(Group(group.x + 1, group.vertex, group.number) for group in at_fork.state.free)
    places = tuple(
        Group(group.x - 1, group.vertex, group.number) for group in at_fork.state.owed + at_mill.state.owed
    )
    unpaired = Row(State(free=users, owed=places), opened=(hall, mill))
    strips = [
        Strip(
            "Another plan",
            _with_pairs(unpaired, ((ada, hall, R), (ben, mill, R))),
            "Ada to Hall,\nBen to Mill",
        ),
        Strip(
            "Swapped",
            _with_pairs(unpaired, ((ben, hall, R), (ada, mill, R))),
            "Ben to Hall,\nAda to Mill",
            "yes",
        ),
    ]
    sentence = (
        "Why is that safe? Say a plan pairs them otherwise. Whoever it sends to Hall is left of the meeting "
        "point, and wherever it sends Ben's users is right of it, or level. So those two fit each other: "
        "swap."
    )
    board.add(sentence, strips, top)
    return board.scene("pairing")


def _with_pairs(row: Row, pairs: tuple[tuple[int, int, int], ...]) -> Row:
    """The row, with lines drawn between these (home, facility, users)."""
    return Row(row.state._replace(pairs=pairs), row.opened, sources=(row.state,))
