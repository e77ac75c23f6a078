"""Within a factor of 3: Best-or-Rest turn by turn, and a family of trees that fools it."""

from dataclasses import replace
from itertools import pairwise
from random import Random

from rgather.figures.base.scene import Fact, Frame, Scene, Step
from rgather.figures.base.words import number
from rgather.figures.drawing.annotated import Marks
from rgather.figures.drawing.layout import lay_out
from rgather.figures.plan.answer import cluster_table
from rgather.figures.plan.clusters import clusters_figure, landmarks
from rgather.lessons.course.greedy.turns import turns_scene
from rgather.lessons.model import Case, Dial, Lesson, Part, Question
from rgather.lessons.questions import gathering_radii, picture, which_is_least
from rgather.model.parts import Edge, Vertex
from rgather.model.tree import Tree

# The length of each of the trap's edges, but for the two at its centre.
_TRAP_STEP = 10.0


def trap(gap: float) -> Tree:
    """Two pairs of users, each around a facility, and one more facility `gap` from the inner two."""
    vertices = [Vertex(name, facility=True) for name in ("Centre", "West", "East")]
    vertices += [Vertex(name, users=1) for name in ("Ada", "Ben", "Dora", "Finn")]
    edges = []
    for arm in (("Ada", "West", "Ben"), ("Dora", "East", "Finn")):
        edges.append(Edge("Centre", arm[0], gap))
        edges += [Edge(inner, outer, _TRAP_STEP) for inner, outer in pairwise(arm)]
    return Tree(tuple(vertices), tuple(edges))


def trap_scene(case: Case) -> Scene:
    """The 3-approximation beside the optimum, on the trap or on the visitor's tree."""
    if not case.own:
        case = replace(case, tree=trap(case.dial), r=2)
    theme = case.theme
    rough = case.solve(method="three-approx")
    exact = case.solve()
    exact_name = "Optimum" if exact.status == "optimal" else "Best found"
    keep = landmarks(case.tree, rough.solution) + landmarks(case.tree, exact.solution)
    layout = lay_out(case.tree, keep=keep)

    figures = {}
    frames = []
    facts = []
    tables = []
    for name, result in (("Best-or-Rest", rough), (exact_name, exact)):
        figures[name] = clusters_figure(case.problem, result.solution, theme, layout)
        title = {"text": f"<b>{name}</b>", "x": 0, "pad": {"l": 4}, "font": theme.font(15)}
        titled = {"title": title, "showlegend": False, "margin": {"t": 32 * theme.size}}
        frames.append(Frame(name, 340, layout=titled, half=True))
        facts.append(Fact(name, number(result.cost)))
        tables.append(replace(cluster_table(case.problem, result.solution), title=f"{name} as a table"))
    if exact.cost:
        facts.append(Fact("Ratio", f"{rough.cost / exact.cost:.3g} ×", "Never above 3"))
    return Scene("trap", figures, [Step(frames, facts=facts, tables=tables)], side_width=140)


def least_need(case: Case, rng: Random) -> Question | None:
    """Which facility would Best-or-Rest prefer for this user?"""
    radii = gathering_radii(case)
    home = rng.choice(case.homes).id
    nearest = sorted(radii, key=lambda facility: case.distance(home, facility))[:3]
    needs = {facility: max(case.distance(home, facility), radii[facility]) for facility in sorted(nearest)}
    best = min(needs, key=needs.__getitem__)
    marks = Marks(ringed=[home], ring_means="The user")
    notes = {facility: f"looks {number(radii[facility])}" for facility in needs}
    return which_is_least(
        case,
        prompt=f"With r = {case.r:,}, where is the need of a user at {case.name(home)} least? A need is the "
        "larger of the user's own trip and how far the facility must look to find r users.",
        scores=needs,
        why="The picture now shows how far each must look. The needs:",
        scene=picture(case, marks),
        reveal=picture(case, replace(marks, notes=notes, lit=[(home, best)])),
    )


LESSON = Lesson(
    key="greedy",
    title="Within a factor of 3",
    page="compare",
    parts=[
        Part(
            key="0",
            name="Step by step",
            text="Armon's **Best-or-Rest** finds a first plan quickly. To serve you, a facility must look "
            "far enough to find r users, with you among them. That distance is your *need* there, "
            "and your *best* facility is where it is least.",
            point="No plan beats the greatest need: it is a **lower bound** on the optimum. Whoever waits "
            "is within three hops of an open facility, none over that need. So the plan is within 3 "
            "times the optimum.",
            symbols="r=",
            sample="valley",
            scene=turns_scene,
        ),
        Part(
            key="1",
            name="Close to 3",
            text="Can all three hops be long at once? While Centre is Ada's best facility, it opens for "
            "her and Dora. That leaves Ben and Finn with no partner, so they must come to Centre too. "
            "**Slide Centre farther away.**",
            point="The ratio creeps up to 3, and drops to 1 once Ada prefers West. On roads with loops, "
            "always beating 3 is **NP-hard**: a quick method would crack thousands of other hard "
            "puzzles too. On a tree we can do far better.",
            symbols="r=",
            sample="greedy_trap",
            scene=trap_scene,
            dial=Dial("From Centre to Ada and Dora", (1, 3, 5, 7, 9, 9.5, 9.9, 10.5), start=5),
            on_own="How close to 3 does Best-or-Rest come on your tree?",
        ),
    ],
    askers=[least_need],
)
