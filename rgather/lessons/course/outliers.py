"""Outliers: the best plan when a few users may be left out, or only a few facilities may open."""

from dataclasses import replace
from random import Random

from rgather.figures.base.scene import Scene
from rgather.figures.base.words import count, number
from rgather.figures.plan.clusters import describe
from rgather.lessons.model import Case, Lesson, Part, Question
from rgather.lessons.plan_series import series_scene, solve_each
from rgather.lessons.questions import picture, plan_picture, some
from rgather.model.result import Result
from rgather.model.settings import Settings
from rgather.traces.sweep import sweep_values

# The numbers of outliers that are tried, as multiples of the fewest users on one vertex.
_MULTIPLES = (0, 1, 2, 3, 4, 6, 8)
_MOST_OPTIONS = 5


def outliers_scene(case: Case) -> Scene:
    """The best plan as more and more users may be left out."""
    most = case.problem.tree.users - case.r
    smallest_group = min(home.users for home in case.homes)
    values = sorted({min(smallest_group * times, most) for times in _MULTIPLES})
    return series_scene(case, solve_each(case, "outliers", values), "Outliers allowed", _outliers_sentence)


def _outliers_sentence(result: Result) -> str:
    allowed = result.problem.outliers
    rule = f"Up to {count(allowed, 'user')} may be left out" if allowed else "Everyone must be served"
    return f"{rule}. {describe(result.problem, result.solution)}"


def cap_scene(case: Case) -> Scene:
    """The best plan as more and more facilities may open."""
    values = sweep_values(case.tree, Settings(case.problem.r), "max_open")
    return series_scene(case, solve_each(case, "max_open", values), "Cap", _cap_sentence)


def _cap_sentence(result: Result) -> str:
    return f"At most {result.problem.max_open:,} may open. {describe(result.problem, result.solution)}"


def left_out(case: Case, rng: Random) -> Question | None:
    """Who is left out? An option is right in the drawn plan, or else wrong in every optimal one.

    A place that only another optimal plan leaves out is not offered, as nothing on screen would explain it.
    """
    homes = case.homes
    allowed = rng.choice(homes).users + rng.choice([0, rng.choice(homes).users])
    if case.tree.users - allowed < case.r:
        return None
    before = case.solve()
    after = case.solve(outliers=allowed)
    if after.cost >= before.cost or after.status != "optimal":
        return None

    right = [row.vertex for row in after.ignored][: _MOST_OPTIONS - 1]
    served = [home.id for home in homes if home.id not in dict(after.ignored)]
    tried = some(served, _MOST_OPTIONS - len(right), rng)
    wrong = [home for home in tried if not _can_be_left_out(case, home, after)]
    if not wrong:
        return None
    elsewhere = " or ".join(map(case.name, wrong))
    gone = ", ".join(f"{row.users:,} at {case.name(row.vertex)}" for row in after.ignored)
    return Question(
        prompt=f"With r = {case.r:,}, up to {count(allowed, 'user')} may be left out to make the longest "
        "trip as short as it can be. Who is left out? Name a place that an optimal plan takes an outlier "
        "from.",
        options=[home.name for home in homes if home.id in right + wrong],
        right=[case.name(home) for home in right],
        explanation=f"Leaving out {gone} cuts the longest trip from {number(before.cost)} to "
        f"{number(after.cost)}. No plan that leaves out anyone at {elsewhere} does as well.",
        scene=picture(case),
        reveal=plan_picture(case, after.problem, after.solution),
    )


def _can_be_left_out(case: Case, home: str, best: Result) -> bool:
    """Whether a plan as good as the best leaves out a user of this vertex."""
    vertices = tuple(
        replace(vertex, users=vertex.users - 1) if vertex.id == home else vertex
        for vertex in case.tree.vertices
    )
    without = replace(case, tree=replace(case.tree, vertices=vertices))
    return without.solve(outliers=best.problem.outliers - 1).cost <= best.cost


LESSON = Lesson(
    key="outliers",
    title="Outliers",
    page="compare",
    parts=[
        Part(
            key="0",
            name="Leave some out",
            text="The longest trip is set by one user, so one remote user can decide the whole plan. What "
            "if a few **outliers** may go unserved? Step forward.",
            point="The solver chooses who is left out, and it need not be the most remote. Each state only "
            "has to count its outliers too. A **cap** on the open facilities is one more such count.",
            symbols="r=",
            sample="outlier",
            scene=outliers_scene,
        ),
    ],
    extras=[
        Part(
            key="1",
            name="A cap",
            text="A budget sets a cap on how many facilities may open. Step forward to raise it.",
            point="The curve ends where the users can fill no more facilities, so a higher cap buys "
            "nothing. Each state only has to count its open facilities too.",
            symbols="r=",
            sample="valley",
            scene=cap_scene,
        ),
    ],
    askers=[left_out],
    practice="outlier",
)
