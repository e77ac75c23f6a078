"""Why r matters: the problem as a game, and what a larger r costs."""

from random import Random

from rgather.figures.base.scene import Scene
from rgather.figures.drawing.annotated import Marks, groups_of
from rgather.figures.plan.clusters import describe
from rgather.lessons.model import Case, Lesson, Part, Question
from rgather.lessons.plan_series import series_scene, solve_each
from rgather.lessons.questions import choices_picture, picture, plan_picture, some, which_is_least
from rgather.model.nearest import tied_vertices
from rgather.model.result import Result
from rgather.model.rooted import rooted_form
from rgather.model.settings import Settings
from rgather.solvers.min_max.assignment import solution_for
from rgather.solvers.solutions import nearest_solution
from rgather.traces.sweep import sweep_values

_NONE_SHORT = "None falls short"


def r_scene(case: Case) -> Scene:
    """The best plan as r rises from 1."""
    values = sweep_values(case.tree, Settings(case.problem.r), "r")
    return series_scene(case, solve_each(case, "r", values), "r", _r_sentence)


def _r_sentence(result: Result) -> str:
    r = result.problem.r
    rule = "With r = 1 the rule asks nothing" if r == 1 else f"With r = {r:,}"
    return f"{rule}: {describe(result.problem, result.solution)}"


def falls_short(case: Case, rng: Random) -> Question | None:
    """If all go to the nearest open facility, which one has too few?"""
    tree = rooted_form(case.tree)
    opened = some(case.tree.facilities, min(3, case.tree.users // case.r), rng)
    if len(opened) < 2 or tied_vertices(tree, tree.numbers(opened)):
        return None
    plan = nearest_solution(case.problem, tree.numbers(opened))
    loads = {facility: plan.loads.get(facility, 0) for facility in opened}
    short = [case.name(facility) for facility, load in loads.items() if load < case.r]
    if short:
        verdict = "A facility that falls short cannot open, unless users are sent to it past a nearer one."
    else:
        verdict = "Each has at least r, so nobody needs a detour."
    counts = ", ".join(f"{case.name(facility)} gets {load:,}" for facility, load in loads.items())
    served = groups_of(plan)
    groups = {facility: served.get(facility, []) for facility in opened}
    notes = {facility: f"gets {load:,}" for facility, load in loads.items()}
    return Question(
        prompt=f"The coloured squares are open, and everyone goes to the nearest one. With r = {case.r:,}, "
        "which of them falls short of users? Name any that does.",
        options=[*map(case.name, opened), _NONE_SHORT],
        right=short or [_NONE_SHORT],
        explanation=f"{counts}. {verdict}",
        scene=picture(case, Marks(groups=dict.fromkeys(opened, ()))),
        reveal=picture(case, Marks(groups=groups, notes=notes)),
    )


def best_single(case: Case, rng: Random) -> Question | None:
    """Which one facility gives the shortest longest trip?"""
    choices = some(case.tree.facilities, 3, rng)
    plans = {facility: solution_for(case.problem, [facility]) for facility in choices}
    best = min(plans.values(), key=lambda plan: plan.cost)
    return which_is_least(
        case,
        prompt=f"Suppose r = {case.tree.users:,}: all the users, so only one facility can open. "
        "Which of these makes the longest trip shortest?",
        scores={facility: plan.cost for facility, plan in plans.items()},
        why="Only the farthest user counts, however few live there. The longest trips:",
        scene=choices_picture(case, choices),
        reveal=plan_picture(case, case.problem, best),
    )


LESSON = Lesson(
    key="why-r",
    title="Why r matters",
    page="clusters",
    parts=[
        Part(
            key="0",
            name="Try it yourself",
            text="These roads form a *tree*, with its *root* at the left. Circles are users. A square may "
            "open as a facility **only if r users come**. Which would you open, to keep the longest "
            "trip short? The best possible is the **optimum**.",
            point="One more facility can make things *worse*: it has to be filled, even from far away.",
            symbols="r=",
            sample="valley",
            scene="open facilities",
        ),
        Part(
            key="1",
            name="Raise r",
            text="How much does the rule cost? Step through the best plans as r rises. Each colour is a "
            "*cluster*: an open facility with its users.",
            point="The optimum never falls as r rises. To find it we could try every set of squares, but "
            "each extra square doubles the work. The next lessons look for something cleverer.",
            symbols="r",
            sample="valley",
            scene=r_scene,
        ),
    ],
    askers=[falls_short, best_single],
)
