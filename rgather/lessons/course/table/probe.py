"""The probe that the table lesson's parts look at, and the words that they share."""

from dataclasses import replace
from random import Random

from rgather.figures.base.scene import Scene
from rgather.figures.base.words import count
from rgather.figures.table.board import Board
from rgather.figures.table.sentences import ingredients
from rgather.lessons.model import Case
from rgather.lessons.probes import plan_cost
from rgather.lessons.small_trees import MOST_VERTICES, PIECE, is_piece, small_case
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.window import leaves_first

_PIECES_TRIED = 20
_DELTA = 0.5
# The limit shrinks by this factor until the answer turns to NO.
_TIGHTER = 0.95


def yes_probe(case: Case) -> Rounded:
    """A probe that only just says YES. The lesson's own tree has its lengths in steps already."""
    if not case.own:
        return Rounded(case.problem, t=1.0, K=int(case.optimum()))
    case = _small_enough(case)
    return Rounded.at(case.problem, case.optimum(), _DELTA)


def no_probe(case: Case) -> Rounded:
    """A probe that only just says NO."""
    if not case.own:
        return Rounded(case.problem, t=1.0, K=int(case.optimum()) - 1)
    case = _small_enough(case)
    b = case.optimum()
    while plan_cost(case, b, _DELTA) is not None:
        b *= _TIGHTER
    return Rounded.at(case.problem, b, _DELTA)


def _small_enough(case: Case) -> Case:
    """The case, or of a large tree a piece on which somebody has to travel."""
    if len(case.tree.vertices) <= MOST_VERTICES:
        return case
    for seed in range(_PIECES_TRIED):
        piece = small_case(case, Random(seed))
        if piece.solve().cost:
            return piece
    return case


def with_setting(scene: Scene, rounded: Rounded) -> Scene:
    """The scene, with r and K stated at its start."""
    setting = f"Here r = {rounded.problem.r:,}, and no trip may be over K = {count(rounded.K, 'step')}."
    if is_piece(rounded.problem.tree):
        setting = f"{PIECE} {setting}"
    first, *rest = scene.steps
    return replace(scene, steps=[replace(first, sentence=f"{setting} {first.sentence}"), *rest])


def filling_order(rounded: Rounded) -> list[int]:
    """Every vertex, after all that lie below it."""
    return leaves_first(rounded.tree, list(range(len(rounded.tree))))


def made_of(board: Board, v: int) -> str:
    """What v's table is made from, as a sentence."""
    number = board.rounded.tree.number
    return ingredients(board.rounded.problem, v, lambda vertex_id: board.name(number[vertex_id])) + "."
