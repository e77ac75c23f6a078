"""Why it is hard: a spider can ask a subset-sum puzzle, and so ε cannot be made tiny for free."""

from dataclasses import replace
from itertools import combinations
from random import Random

from rgather.figures.base.curves import Series, curves_figure
from rgather.figures.base.scene import Frame, Scene, Step, TextTable
from rgather.figures.base.theme import Figure, Theme
from rgather.figures.base.words import count, number
from rgather.figures.drawing.annotated import Marks, marked_scene
from rgather.lessons.course.hardness.tiny_epsilon import tiny_epsilon_scene
from rgather.lessons.model import Case, Dial, Lesson, Part, Question
from rgather.lessons.questions import gathering_radii, in_full, picture, plan_picture, some
from rgather.lessons.spiders import (
    LIMIT,
    NUMBERS,
    TARGET,
    TARGETS,
    leg_of,
    plan_for,
    subset_spider,
    sum_words,
)
from rgather.model.problem import Problem
from rgather.model.tree import Tree
from rgather.solvers.min_max.assignment import solution_for

# The share of draws that ask about two facilities which can both be filled. Most pairs can.
_SHARE_OF_YES = 0.25

# Each subset, with the longest trip of its best plan.
Costs = dict[tuple[int, ...], float]


def leg_scene(case: Case) -> Scene:
    """One leg's two choices, and whom each can borrow."""
    problem = subset_spider(NUMBERS, TARGET)
    r = problem.r
    a = NUMBERS[2]
    skip, take, farm, town = leg_of(a)
    kept = {"Hub", "Near", "Far", skip, take, farm, town}
    vertices = tuple(vertex for vertex in problem.tree.vertices if vertex.id in kept)
    edges = tuple(edge for edge in problem.tree.edges if edge.target in kept)
    moments = [
        (
            Marks(groups={town: [town]}, ringed=[take], ring_means="They need a facility"),
            f"Here r = {r}, and no trip may be over {LIMIT}. This is the leg for the number {a}. {town} has "
            f"r users of its own. The {r - 2 * a} users at {take} are too far from it, so they need one of "
            f"the two other facilities, named {take} and {skip}.",
        ),
        (
            Marks(
                groups={town: [town], take: [take, farm]}, lit=[(take, "Near")], notes={take: f"is {a} short"}
            ),
            f"Open {take}. It has its own {r - 2 * a} users and the {a} at {farm}, so it is {a} short of r "
            f"= {r}. Within {LIMIT} it can borrow only from Near.",
        ),
        (
            Marks(
                groups={town: [town, farm], skip: [take]},
                lit=[(skip, "Far")],
                notes={skip: f"is {2 * a} short"},
            ),
            f"Or open {skip}. Now {farm} is out of reach, so it is {2 * a} short: twice as many. But it is "
            "nearer to the Hub, and can borrow from Far as well as from Near.",
        ),
    ]
    figures = {}
    steps = []
    for place, (marks, sentence) in enumerate(moments):
        still = marked_scene(Tree(vertices, edges), marks, case.theme, sentence)
        name = f"leg-{place}"
        figures[name] = still.figures["tree"]
        steps.append(replace(still.steps[0], frames=[Frame(name, 300)]))
    return Scene("leg", figures, steps)


def subsets_scene(case: Case) -> Scene:
    """Every subset's sum against its best plan, with the dial as the target."""
    target = int(case.dial)
    problem = subset_spider(NUMBERS, target)
    subsets = [taken for size in range(len(NUMBERS) + 1) for taken in combinations(NUMBERS, size)]
    costs = {taken: plan_for(problem, taken).cost for taken in sorted(subsets, key=sum)}
    solutions = [" + ".join(map(str, taken)) for taken, cost in costs.items() if cost <= LIMIT]
    if solutions:
        outcome = f"Only {' or '.join(solutions)} keeps within the limit."
    else:
        outcome = "None adds up to it, and none keeps within the limit."
    sentence = (
        f"Here are all {count(len(costs), 'subset')}, each with its best plan. Equal sums share a mark. The "
        f"target is {target}. {outcome}"
    )
    rows = [[sum_words(taken), number(cost)] for taken, cost in costs.items()]
    table = TextTable("The subsets as a table", ["Subset", "Longest trip"], rows, folded=True)
    step = Step([Frame("subsets", 270)], sentence, tables=[table])
    return Scene("subsets", {"subsets": _subsets_figure(costs, target, case.theme)}, [step])


def _subsets_figure(costs: Costs, target: int, theme: Theme) -> Figure:
    def marks(name: str, subsets: list[tuple[int, ...]], role: str, symbol: str) -> Series:
        sums = [sum(taken) for taken in subsets]
        return Series(name, sums, [costs[taken] for taken in subsets], role, symbol, joined=False, size=14)

    series = [
        marks("Over the limit", [taken for taken in costs if costs[taken] > LIMIT], "no", "x"),
        marks("Within it", [taken for taken in costs if costs[taken] <= LIMIT], "yes", "circle"),
    ]
    heights = [LIMIT - 2, max(costs.values()) + 1]
    figure = curves_figure(series, "The sum of the numbers taken", "Longest trip", theme, range=heights)
    rule = {"type": "line", "line": {"color": theme.colour("muted"), "width": 1.2, "dash": "dot"}}
    words = {"showarrow": False, "xanchor": "left", "yanchor": "bottom"}
    figure["layout"]["shapes"] = [
        rule | {"x0": target, "x1": target, "y0": 0, "y1": 1, "yref": "paper"},
        rule | {"x0": 0, "x1": 1, "xref": "paper", "y0": LIMIT, "y1": LIMIT},
    ]
    figure["layout"]["annotations"] = [
        words | {"x": target, "y": 0, "yref": "paper", "text": f"The target, {target}"},
        words | {"x": 0, "xref": "paper", "y": LIMIT, "text": f"The limit, {LIMIT}"},
    ]
    return figure


def both_fill(case: Case, rng: Random) -> Question | None:
    """Two facilities can each be filled alone. Can both be, at once?"""
    pair = some(case.tree.facilities, 2, rng)
    if len(pair) < 2 or 2 * case.r > case.tree.users:
        return None
    radii = gathering_radii(case)
    limit = max(radii[facility] for facility in pair)
    # With everyone else free to stay at home, the cost is the least radius that fills both.
    problem = Problem(case.tree, case.r, outliers=case.tree.users)
    plan = solution_for(problem, pair)
    both_fit = plan.cost <= limit
    wants_a_yes = rng.random() < _SHARE_OF_YES
    if both_fit != wants_a_yes:
        return None
    if both_fit:
        explanation = "There are enough users for each to have its own."
    else:
        explanation = (
            f"They count on the same users. Filling both takes a trip of {in_full(plan.cost)}. "
            "Such competition is why the choices on different legs cannot be made one by one."
        )
    names = " and ".join(map(case.name, pair))
    return Question(
        prompt=f"With trips of at most {in_full(limit)}, each of {names} could find r = {case.r:,} users if "
        "it were alone. Can both, at the same time? Other users need not be served.",
        options=["Yes", "No"],
        right=["Yes" if both_fit else "No"],
        explanation=explanation,
        scene=picture(case, Marks(groups=dict.fromkeys(pair, ()))),
        reveal=plan_picture(case, problem, plan),
    )


_TARGET_DIAL = Dial("The target", TARGETS, TARGET)

LESSON = Lesson(
    key="spiders",
    title="Why it is hard",
    page="table",
    parts=[
        Part(
            key="leg",
            name="One leg",
            text="Why settle for 1 + ε? A tree can hide a hard puzzle. **Subset sum** asks: do some of "
            "these numbers add up to a target? We build a **spider**, a tree of lines that meet at a "
            "hub, with a leg for each number.",
            point="To take a number is to borrow that many users from Near. To skip it is to borrow twice "
            "as many, from Near or Far. Neither choice dominates, so a table must keep both, on every leg.",
            symbols="r ε",
            scene=leg_scene,
        ),
        Part(
            key="puzzle",
            name="A hard spider",
            text="Near has as many users as the target, for the Takes. Far has twice the rest of the "
            "total, for the Skips. **Take or skip each of 2, 5, 6, 9**, to keep every trip within 10.",
            point="Take too much, and Near runs out. Take too little, and the Skips, who borrow double, "
            "need more than is left. Only the target itself fits.",
            symbols="r",
            scene="subset sum",
            dial=_TARGET_DIAL,
        ),
        Part(
            key="subsets",
            name="What it proves",
            text="A plan within the limit exists exactly when a subset hits the target. So a quick, exact "
            "method for spiders would solve subset sum, which is NP-hard. Turning one problem into another "
            "is a **reduction**.",
            point="**Shown here:** spiders are hard when a vertex may hold a huge number of users, as "
            "subset sum is hard only for huge numbers. The next part needs more, which we cite and "
            "do not show.",
            scene=subsets_scene,
            dial=_TARGET_DIAL,
        ),
        Part(
            key="epsilon",
            name="No cheap ε",
            text="Could a method be polynomial in 1/ε too, with a time like (n/ε)² on an input of size n? "
            "The authors' second paper proves spiders NP-hard even with users listed one by one, and "
            "whole lengths that keep every trip within a multiple of n.",
            point="Such a method would solve an NP-hard problem in polynomial time, and so all those other "
            "puzzles too. That is what **P = NP** means. Unless it is true, a PTAS is the best to "
            "hope for.",
            symbols="n ε K",
            scene=tiny_epsilon_scene,
        ),
    ],
    askers=[both_fill],
    practice="spider",
)
