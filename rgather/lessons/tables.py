"""The lesson on the table: its states, a join, dominance, both answers, and pruning that looks ahead."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations
from random import Random

from rgather.figures.base.scene import Scene
from rgather.figures.base.words import count
from rgather.figures.drawing.annotated import Marks
from rgather.figures.table.board import Board
from rgather.figures.table.join import add_pairing, add_verdict, drops, join_scene
from rgather.figures.table.sentences import ingredients
from rgather.figures.table.states import table_scene
from rgather.figures.table.strips import Strip
from rgather.lessons.model import Case, Part, lowered
from rgather.lessons.pieces import PIECE, small_case
from rgather.lessons.probes import plan_cost
from rgather.solvers.min_max.assignment import solution_for
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.min_max_table import TableRecord
from rgather.traces.plain_table import Row, balance, dominates, judged, plain_tables, record_join, survivors
from rgather.traces.window import leaves_first

_PIECES_TRIED = 20
_MOST_VERTICES = 18
_DELTA = 0.5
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


def _probe(case: Case, yes: bool = True) -> Rounded:
    """A probe that only just gets this answer. The lesson's own tree has its lengths in steps already."""
    if not case.own:
        return Rounded(case.problem, 1.0, int(case.optimum()) - (not yes))
    if len(case.tree.vertices) > _MOST_VERTICES:
        pieces = (small_case(case, Random(seed)) for seed in range(_PIECES_TRIED))
        case = next((piece for piece in pieces if piece.solve().cost), case)
    b = case.optimum()
    while not yes and plan_cost(case, b, _DELTA) is not None:
        b *= 0.95
    return Rounded.at(case.problem, b, _DELTA)


def _introduced(scene: Scene, rounded: Rounded) -> Scene:
    piece = f"{PIECE} " * (PIECE in rounded.problem.tree.notes)
    setting = (
        f"{piece}Here r = {rounded.problem.r:,}, and no trip may be over K = {count(rounded.K, 'step')}. "
    )
    first, *rest = scene.steps
    return replace(scene, steps=[replace(first, sentence=setting + first.sentence), *rest])


def _order(rounded: Rounded) -> list[int]:
    return leaves_first(rounded.tree, list(range(len(rounded.tree))))


def _made_of(board: Board, v: int) -> str:
    tree = board.rounded.tree
    return ingredients(board.rounded.problem, v, lambda vertex_id: board.name(tree.number[vertex_id]))


def states_scene(case: Case) -> Scene:
    """Each vertex's table below the root, with nothing pruned."""
    rounded = _probe(case)
    board = Board(rounded, case.theme)
    tables = plain_tables(rounded, case.budget, False)
    untold = dict(_IDEAS)
    paired = False
    for v in _order(rounded)[:-1]:
        for part in () if paired else record_join(rounded, tables, v, prune=False).parts:
            if not paired and part.child is not None and any(row.state.pairs for row in part.moved):
                add_pairing(board, part.moved, part.child)
                paired = True
        rows = tables[v]
        states = [row.state for row in tables[v]]
        seen = {
            "free": any(state.free for state in states),
            "owed": any(state.owed for state in states),
            "moved": any(group.x < rounded.K for state in states for group in state.owed),
            "fits": any(u.x <= place.x for state in states for u in state.free for place in state.owed),
        }
        idea = next((idea for idea in untold if seen[idea]), "")
        size = f"Its table has {count(len(rows), 'state')}"
        if not idea and _doubles(rows, v):
            size += ": half with this facility closed, and half with it open"
        board.add(f"{_made_of(board, v)}. {size}. {untold.pop(idea, '')}".strip(), board.strips(rows), v)
    return _introduced(board.scene("states"), rounded)


def _doubles(rows: Sequence[Row], v: int) -> bool:
    return 2 * sum(v in row.opened for row in rows) == len(rows) > 0


def joining_scene(case: Case) -> Scene:
    """The join nearest the root that has two children, with nothing pruned."""
    rounded = _probe(case)
    v = next((v for v, children in enumerate(rounded.tree.children) if len(children) > 1), 0)
    tables = plain_tables(rounded, case.budget, False, v)
    return _introduced(join_scene(rounded, tables, v, False, case.theme), rounded)


def dominance_scene(case: Case) -> Scene:
    """Two states of which one dominates, two of which neither does, and a table before and after."""
    rounded = _probe(case)
    board = Board(rounded, case.theme)
    tables = plain_tables(rounded, case.budget, False)
    K = rounded.K

    def higher(a: Row, b: Row) -> bool:
        """Whether a's balance is above b's somewhere."""
        one = balance(a.state, K)
        other = balance(b.state, K)
        return any(_height(one, x) > _height(other, x) for x, _ in one + other)

    pairs = [(v, a, b) for v in _order(rounded) for a, b in permutations(tables[v][:12], 2)]
    beating = [(v, a, b) for v, a, b in pairs if dominates(a, b)]
    if not beating:
        board.add("On this tree no state dominates another, so none is dropped.", board.strips(tables[0]), 0)
        return _introduced(board.scene("dominance"), rounded)
    v, better, worse = max(beating, key=lambda pair: higher(*pair[1:]))
    good = board.title(better.opened)
    bad = board.title(worse.opened)
    board.add(
        f"Take the state “{bad}” at {board.name(v)}. Walk its strip from left to right, adding each free "
        "user and taking away each owed place. That running count is its balance. Below 0, it needs users "
        "from outside.",
        board.strips([worse]),
        v,
        balances=True,
    )
    board.add(
        f"The balance of “{good}” is nowhere below that of “{bad}”, so it never needs more help. It also "
        f"reaches as far, and opens no more facilities. Whatever finishes “{bad}” would finish “{good}” "
        "too: it dominates.",
        board.strips([worse, better]),
        v,
        balances=True,
    )
    for u, a, b in [(u, a, b) for u, a, b in pairs if higher(a, b) and higher(b, a)][:1]:
        board.add(
            f"Not all states compare. At {board.name(u)}, with nothing dropped yet, the balances of "
            f"“{board.title(a.opened)}” and “{board.title(b.opened)}” cross: each is higher somewhere. So "
            "neither dominates the other.",
            board.strips([a, b]),
            u,
            balances=True,
        )
    rows = judged(tables[v], rounded, prune=True)
    sentence = (
        f"So drop every dominated state: the answer cannot change. At {board.name(v)} that keeps "
        f"{len(survivors(rows)):,} of {count(len(rows), 'state')}, and every join above has fewer sums to "
        "try."
    )
    board.add(sentence, board.strips(rows), v)
    return _introduced(board.scene("dominance"), rounded)


def _height(steps: Sequence[tuple[int, int]], x: int) -> int:
    return [height for start, height in steps if start <= x][-1]


def yes_scene(case: Case) -> Scene:
    """The whole table, with dominance, for a probe at the optimum."""
    return _walk(case, _probe(case))


def no_scene(case: Case) -> Scene:
    """The same for a probe that only just says NO."""
    return _walk(case, _probe(case, yes=False))


def _walk(case: Case, rounded: Rounded) -> Scene:
    board = Board(rounded, case.theme)
    tables = plain_tables(rounded, case.budget, True)
    for v in _order(rounded):
        join = record_join(rounded, tables, v, prune=True)
        rows = next((rows for rows in join.stages if not survivors(rows)), join.stages[-1])
        rows = rows or next(part.moved for part in join.parts if not survivors(part.moved))
        kept = (
            f"Its table keeps {count(len(survivors(rows)), 'state')}."
            if tables[v]
            else "No state is left, so the answer is NO."
        )
        # The moves are the join's to show.
        strips = board.strips([replace(row, sources=()) for row in rows])
        lost = drops([row for part in join.parts if part.moved is not rows for row in part.moved])
        told = [f"{_made_of(board, v)}.", f"On the way up, {lost}" * bool(lost), drops(rows), kept]
        board.add(" ".join(filter(None, told)), strips, v)
        if not tables[v]:
            break
    else:
        if plans := add_verdict(board, tables[0]):
            _add_plan(board, plans[0])
    return _introduced(board.scene("walk"), rounded)


def _add_plan(board: Board, passed: Strip) -> None:
    problem, ids = board.rounded.problem, board.rounded.tree.ids
    plan = solution_for(problem, [ids[v] for v in passed.row.opened])
    groups = {site: [trip.vertex for trip in plan.assignments if trip.facility == site] for site in plan.open}
    trip = plan.longest_trip
    start, end = (board.name(board.rounded.tree.number[vertex]) for vertex in (trip.vertex, trip.facility))
    sentence = (
        f"Here is the plan of the state “{passed.name}”. Each open facility gets at least r users. The "
        f"longest trip, in yellow, is from {start} to {end}."
    )
    board.add_plan(sentence, [passed], Marks(groups, lit=[(trip.vertex, trip.facility)]))


def look_ahead_scene(case: Case) -> Scene:
    """The same probe in the solver's own table."""
    rounded = _probe(case)
    scene = lowered(table_scene(TableRecord(rounded, None, case.budget), case.theme, budget=case.budget), 320)
    # The counts of states are the Table page's to explain.
    return _introduced(replace(scene, steps=[replace(step, facts=()) for step in scene.steps]), rounded)


TABLE_PARTS = [
    Part(
        "States",
        "The oracle works *up* from the leaves to the root: here, from right to left. It tries every choice "
        "of what opens in the yellow part, and keeps only that choice's loose ends: its **state**. Each "
        "strip is a state, and together they are the vertex's **table**.",
        "A state is only a few counts, one for each distance from 0 to K. So for a fixed K, a table grows "
        "like a power of the number of users, and does not keep doubling with every facility. That is why K "
        "matters.",
        "r K P Q",
        "two_roads",
        states_scene,
        key="states",
    ),
    Part(
        "A join",
        "Where branches meet, their tables are **joined**, in four moves: pair, slide, add and drop. A user "
        "who fits a place is not paired with it until the last moment, since a better match may yet turn up.",
        "A join moves each table up its edge, adds every state of one to every state of the other, and "
        "drops those that cannot be finished. The paper tries every pairing. Waiting is our shortcut, and "
        "gives the same answers.",
        "r K P Q",
        "two_roads",
        joining_scene,
        key="join",
    ),
    Part(
        "Dominance",
        "A facility can double a table, and a join multiplies the sizes of two tables. But some states are "
        "plainly worse than others. One state **dominates** another if it is at least as good, whatever "
        "the rest of the tree does.",
        "Spare users never hurt: they can fill places, or else go to any facility in reach. So a higher "
        "balance is better, if the reach is as good. Dropping the dominated states is called **pruning**.",
        "r K P Q",
        "two_roads",
        dominance_scene,
        key="dominance",
    ),
    Part(
        "A YES",
        "Now a whole probe, from the leaves to the root. This time each table is pruned, so fewer states "
        "may reach the root than in “A join”.",
        "A state that passes at the root says which facilities to open. That is the plan that comes with a "
        "YES.",
        "r K P Q",
        "two_roads",
        yes_scene,
        key="0",
    ),
    Part(
        "A NO",
        "The same tree with a tighter limit. Every state now fails: watch for a user who stays hollow, or a "
        "hexagon that too few users fit.",
        "The table has covered every choice of facilities, so its NO is a proof that no plan fits.",
        "r K P Q",
        "two_roads",
        no_scene,
        key="1",
    ),
    Part(
        "Looking ahead",
        "*Optional.* Our solver prunes more, by also looking at the users and facilities outside the yellow "
        "part. Choose a dropped state to see why it could never be finished, or never be needed.",
        "This is ours, not the paper's. It gives the same answers from smaller tables, and is what the Table "
        "page shows.",
        "r t K P Q",
        "two_roads",
        look_ahead_scene,
        key="ahead",
    ),
]
