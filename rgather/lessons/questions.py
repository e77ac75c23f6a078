"""How a lesson's predict-then-reveal questions are drawn, and the pieces that they share.

Each kind of question is an `Asker` in its lesson's module. It is asked of a small tree.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from random import Random

from rgather.figures.base.scene import Frame, Scene, Step
from rgather.figures.drawing.annotated import Marks, marked_scene
from rgather.figures.plan.answer import cluster_table
from rgather.figures.plan.clusters import clusters_figure
from rgather.lessons.model import Asker, Case, Question, Unsuited
from rgather.lessons.small_trees import PIECE, is_cramped, is_piece, small_case, to_digits
from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import rooted_form
from rgather.solvers.min_max.fast.float_tree import FloatTree

# One kind of question gets this many random draws, and then the next kind is tried.
_DRAWS = 24
# A marker shortens this many users or more, as in "2k".
_SHORTENED = 1000


def ask(askers: Sequence[Asker], case: Case, turn: int) -> Question:
    """A lesson's question number `turn`: always the same one for the same tree. The kinds take turns."""
    for draw in range(_DRAWS * len(askers)):
        case.budget.check()
        kinds_given_up, attempt = divmod(draw, _DRAWS)
        rng = Random(f"{turn} {draw}")
        small = small_case(case, rng)
        can_be_choosy = attempt < _DRAWS // 2
        if can_be_choosy and is_piece(small.tree) and is_cramped(small.tree):
            continue
        asker = askers[(turn + kinds_given_up) % len(askers)]
        question = asker(small, rng)
        if question and is_piece(small.tree):
            return replace(question, prompt=f"{PIECE} {question.prompt}")
        if question:
            return question
    raise Unsuited("This tree is too plain for a fair question here. Try the lesson's tree.")


def picture(case: Case, marks: Marks | None = None) -> Scene:
    """The tree with its lengths, and with the exact number of users where a marker shortens it."""
    marks = marks or Marks()
    crowds = {vertex.id: f"{vertex.users:,}" for vertex in case.tree.vertices if vertex.users >= _SHORTENED}
    return marked_scene(case.tree, replace(marks, notes=crowds | dict(marks.notes)), case.theme)


def choices_picture(case: Case, ids: Sequence[str]) -> Scene:
    """The tree with a ring around each possible answer."""
    return picture(case, Marks(ringed=ids, ring_means="The choices"))


def plan_picture(case: Case, problem: Problem, plan: Solution) -> Scene:
    """A plan, for after the answer."""
    step = Step([Frame("plan", 400)], tables=[cluster_table(problem, plan)])
    return Scene("plan", {"plan": clusters_figure(problem, plan, case.theme)}, [step])


def some(items: Sequence[str], most: int, rng: Random) -> list[str]:
    """A random few of the items, in their order."""
    places = rng.sample(range(len(items)), min(most, len(items)))
    return [items[place] for place in sorted(places)]


def in_full(value: float) -> str:
    """A sum of printed lengths, with all its digits and none of floating point's."""
    return f"{value:,.10g}"


def which_is_least(
    case: Case, prompt: str, scores: Mapping[str, float], why: str, scene: Scene, reveal: Scene
) -> Question | None:
    """Which of these vertices has the least score? All that tie are right, so not all may tie."""
    by_name = {case.name(vertex): to_digits(score, 12) for vertex, score in scores.items()}
    least = min(by_name.values())
    right = [name for name, score in by_name.items() if score == least]
    if len(right) == len(by_name):
        return None
    ranking = ", ".join(
        f"{name} {in_full(by_name[name])}" for name in sorted(by_name, key=by_name.__getitem__)
    )
    return Question(prompt, list(by_name), right, f"{why} {ranking}.", scene, reveal)


def gathering_radii(case: Case) -> dict[str, float]:
    """How far each candidate must look to find r users."""
    tree = rooted_form(case.tree)
    float_tree = FloatTree(tree, case.budget)
    radius, _ = float_tree.gathering_radii(case.r)
    return {facility: float_tree.real(radius[tree.number[facility]]) for facility in case.tree.facilities}
