"""Why the problem is hard: a spider that asks a subset-sum puzzle, and why ε cannot be made tiny for free."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, pairwise

from rgather.figures.base.curves import Series, curves_figure
from rgather.figures.base.scene import Fact, Frame, Scene, Step, TextTable
from rgather.figures.base.theme import CLUSTER_COLOURS, Figure, Theme
from rgather.figures.base.words import count, number
from rgather.figures.drawing.annotated import Marks, marked_figure, marked_scene
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.layout import lay_out
from rgather.figures.drawing.routes import path_edges
from rgather.figures.plan.answer import cluster_table
from rgather.lessons.model import Case, Dial, Part
from rgather.model.parts import Edge, Vertex
from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree
from rgather.solvers.min_max.assignment import solution_for

NUMBERS = (2, 5, 6, 9)
# No subset adds up to 12.
TARGETS = (11, 12, 13, 16)
TARGET = 13
LIMIT = 10
_LEG = {"Skip": 4, "Take": 4, "Farm": 10, "Town": 4}
# A spider with whole lengths, for the argument about ε: its optimum, and the longest trip that it could have.
_OPTIMUM, _DIAMETER = 20, 30


def subset_spider(numbers: Sequence[int], target: int) -> Problem:
    """A spider with a plan within `LIMIT` exactly when some of these distinct numbers add up to the target.

    The users at a leg's Take need it or the leg's Skip. Take a is then a users short, and only Near is in
    reach. Skip a is 2a short, and reaches Far too. Near limits the sum of the numbers taken from above, and
    Near and Far together limit it from below.
    """
    r = 2 * max(numbers) + 2
    vertices = [Vertex("Hub")]
    edges = []
    for a in numbers:
        names = [f"{stop} {a}" for stop in _LEG]
        stops = (0, True), (r - 2 * a, True), (a, False), (r, True)
        vertices += [Vertex(name, *stop) for name, stop in zip(names, stops, strict=True)]
        edges += [Edge(*ends, d) for ends, d in zip(pairwise(["Hub", *names]), _LEG.values(), strict=True)]
    vertices += [Vertex("Near", target), Vertex("Far", 2 * (sum(numbers) - target))]
    edges += [Edge("Hub", "Near", 2), Edge("Near", "Far", 4)]
    return Problem(Tree(tuple(vertices), tuple(edges)), r)


def hard_spider(legs: int, numbers: Sequence[int]) -> tuple[Tree, int]:
    """The spider, and its r, for the first of these numbers and a target that every other one adds up to."""
    problem = subset_spider(numbers[:legs], sum(numbers[:legs:2]))
    return problem.tree, problem.r


def plan_for(problem: Problem, taken: Collection[int]) -> Solution:
    """The best plan that takes these of `NUMBERS` and skips the others."""
    return solution_for(
        problem, [f"{stop} {a}" for a in NUMBERS for stop in ("Take" if a in taken else "Skip", "Town")]
    )


def _sum(taken: Sequence[int]) -> str:
    return f"{' + '.join(map(str, taken))} = {sum(taken)}" if taken[1:] else str(sum(taken))


def leg_scene(case: Case) -> Scene:
    """One leg's two choices, and whom each can borrow."""
    problem = subset_spider(NUMBERS, TARGET)
    a = NUMBERS[2]
    skip, take, farm, town = (f"{stop} {a}" for stop in _LEG)
    r, kept = problem.r, {"Hub", "Near", "Far", skip, take, farm, town}
    edges = tuple(edge for edge in problem.tree.edges if edge.target in kept)
    tree = Tree(tuple(vertex for vertex in problem.tree.vertices if vertex.id in kept), edges)
    told = [
        (
            Marks({town: [town]}, [take], "They need a facility"),
            f"Here r = {r}, and no trip may be over {LIMIT}. This is the leg for the number {a}. {town} has "
            f"r users of its own. The {r - 2 * a} users at {take} are too far from it, so they need one of "
            f"the two other facilities, named {take} and {skip}.",
        ),
        (
            Marks({town: [town], take: [take, farm]}, lit=[(take, "Near")], notes={take: f"is {a} short"}),
            f"Open {take}. It has its own {r - 2 * a} users and the {a} at {farm}, so it is {a} short of r "
            f"= {r}. Within {LIMIT} it can borrow only from Near.",
        ),
        (
            Marks({town: [town, farm], skip: [take]}, lit=[(skip, "Far")], notes={skip: f"is {2 * a} short"}),
            f"Or open {skip}. Now {farm} is out of reach, so it is {2 * a} short: twice as many. But it is "
            "nearer to the Hub, and can borrow from Far as well as from Near.",
        ),
    ]
    stills = [marked_scene(tree, marks, case.theme, sentence, height=300) for marks, sentence in told]
    figures = {f"leg-{i}": still.figures["tree"] for i, still in enumerate(stills)}
    steps = [
        replace(still.steps[0], frames=[Frame(name, 300)])
        for name, still in zip(figures, stills, strict=True)
    ]
    return Scene("leg", figures, steps)


def puzzle_scene(case: Case, taken: Sequence[int]) -> Scene:
    """The best plan for the visitor's subset, with the dial as its target."""
    target = int(case.dial)
    problem = subset_spider(NUMBERS, target)
    total = sum(taken)
    plan = plan_for(problem, taken)
    supply = target + problem.tree.vertex("Far").users
    needs = {f"Take {a}": a for a in taken} | {f"Skip {a}": 2 * a for a in NUMBERS if a not in taken}
    demand = sum(needs.values())
    if total > target:
        verdict = f"Too much: the Takes must borrow {total}, and their only lender, Near, has {target}."
    elif total < target:
        verdict = (
            f"Too little: a Skip borrows double, so the legs need {demand} users, and Near and Far have "
            f"{supply}."
        )
    else:
        verdict = f"Solved. The Takes use up Near's {target}, and the Skips use up Far's {supply - target}."
    fits = plan.cost <= LIMIT
    outcome = (
        f"Every trip is within {LIMIT}."
        if fits
        else f"So someone must come from farther: a trip of {number(plan.cost)}."
    )
    facts = [
        _checked("Your subset", _sum(taken), total == target, f"The target is {target}"),
        _checked("Longest trip", number(plan.cost), fits, f"The limit is {LIMIT}, with r = {problem.r}"),
    ]
    rows = [
        ["The Takes, from Near", str(total), str(target)],
        ["All legs, from both", str(demand), str(supply)],
    ]
    tables = [TextTable("Borrowing", ["Borrowing", "Need", "Have"], rows), cluster_table(problem, plan)]
    frame = Frame("spider", 340)
    step = Step([frame], f"{verdict} {outcome}", facts=facts, tables=tables)
    return Scene(
        "puzzle", {"spider": _spider_figure(problem, plan, needs, case.theme)}, [step], side_width=250
    )


def _checked(label: str, value: str, good: bool, note: str) -> Fact:
    return Fact(label, value, f"{'✓' if good else '✗'} {note}", "yes" if good else "no")


def _spider_figure(problem: Problem, plan: Solution, needs: dict[str, int], theme: Theme) -> Figure:
    """The plan, with columns and legs named in place of the vertices, whose names would fall between rows."""
    tree, trip = problem.tree, plan.longest_trip
    # Near and Far are shared out among the legs, so they keep no leg's colour.
    own = [t for t in plan.assignments if t.vertex not in ("Near", "Far")]
    groups = {facility: [t.vertex for t in own if t.facility == facility] for facility in plan.open}
    canvas = Canvas(lay_out(tree), theme)
    marks = Marks(groups, lit=[(trip.vertex, trip.facility)] * (plan.cost > LIMIT))
    figure = marked_figure(tree, canvas, marks, lengths=True)
    figure["data"] = [trace for trace in figure["data"] if not trace.get("meta", {}).get("labels")]
    rooted = rooted_form(tree)
    loans = [t for t in plan.assignments if t not in own]
    lent = {v for t in loans for v in path_edges(rooted, rooted.number[t.vertex], rooted.number[t.facility])}
    dots = canvas.edges(canvas.places(sorted(lent)), theme.colour("ink"), canvas.stroke * 0.6, dash="dot")
    figure["data"].insert(
        2 + CLUSTER_COLOURS, dots | {"name": "Borrowed users", "showlegend": True, "legendrank": 2000}
    )
    at = {
        vertex.id: point for vertex, point in zip(canvas.layout.vertices, canvas.layout.points, strict=True)
    }
    names: list[tuple[str, str, dict[str, object]]] = [
        (
            min((f"{stop} {a}" for a in NUMBERS), key=lambda name: at[name][1]),
            f"<b>{stop}</b>",
            {"yshift": -27 * theme.size},
        )
        for stop in _LEG
    ]
    names += [(name, name, {"yshift": 22 * theme.size}) for name in ("Hub", "Near", "Far")]
    for choice, short in needs.items():
        beside = {"xanchor": "left", "xshift": 20 * theme.size}
        names.append((f"Town {choice.split()[1]}", f"<b>{choice}</b>: borrow {short}", beside))
    figure["layout"]["annotations"] += [
        {"x": at[vertex][0], "y": at[vertex][1], "text": text, "showarrow": False, **place}
        for vertex, text, place in names
    ]
    # The columns' names take the axis's place.
    figure["layout"]["xaxis"]["visible"] = False
    figure["layout"]["meta"]["room"] = {"x": max(canvas.layout.depth), "pixels": 150 * theme.size}
    return figure


def subsets_scene(case: Case) -> Scene:
    """Every subset's sum against its best plan, with the dial as the target."""
    target = int(case.dial)
    problem = subset_spider(NUMBERS, target)
    subsets = [taken for size in range(len(NUMBERS) + 1) for taken in combinations(NUMBERS, size)]
    costs = {taken: plan_for(problem, taken).cost for taken in sorted(subsets, key=sum)}
    within, over = (
        [taken for taken, cost in costs.items() if (cost <= LIMIT) == fits] for fits in (True, False)
    )
    series = [
        Series(
            name, [sum(taken) for taken in group], [costs[taken] for taken in group], role, symbol, False, 14
        )
        for name, group, role, symbol in (
            ("Over the limit", over, "no", "x"),
            ("Within it", within, "yes", "circle"),
        )
    ]
    heights = {"range": [LIMIT - 2, max(costs.values()) + 1]}
    figure = curves_figure(series, "The sum of the numbers taken", "Longest trip", case.theme, **heights)
    rule = {"type": "line", "line": {"color": case.theme.colour("muted"), "width": 1.2, "dash": "dot"}}
    words = {"showarrow": False, "xanchor": "left", "yanchor": "bottom"}
    figure["layout"] |= {
        "shapes": [
            rule | {"x0": target, "x1": target, "y0": 0, "y1": 1, "yref": "paper"},
            rule | {"x0": 0, "x1": 1, "xref": "paper", "y0": LIMIT, "y1": LIMIT},
        ],
        "annotations": [
            words | {"x": target, "y": 0, "yref": "paper", "text": f"The target, {target}"},
            words | {"x": 0, "xref": "paper", "y": LIMIT, "text": f"The limit, {LIMIT}"},
        ],
    }
    found = " or ".join(" + ".join(map(str, taken)) for taken in within)
    outcome = (
        f"Only {found} keeps within the limit."
        if within
        else "None adds up to it, and none keeps within the limit."
    )
    sentence = (
        f"Here are all {count(len(costs), 'subset')}, each with its best plan. Equal sums share a mark. The "
        f"target is {target}. {outcome}"
    )
    rows = [[_sum(taken), number(cost)] for taken, cost in costs.items()]
    table = TextTable("The subsets as a table", ["Subset", "Longest trip"], rows, folded=True)
    return Scene("subsets", {"subsets": figure}, [Step([Frame("subsets", 270)], sentence, tables=[table])])


def tiny_epsilon_scene(case: Case) -> Scene:
    """With whole lengths, a small enough ε leaves no room for any answer but the optimum."""
    figures = {}
    steps = list[Step]()
    theme = case.theme
    costs = range(_OPTIMUM, _DIAMETER + 1)
    for inverse in (2, 4, 10, _DIAMETER + 1):
        top = _OPTIMUM * (1 + 1 / inverse)
        K = math.floor(4 / Fraction(1, 2 * inverse) + 2)
        allowed = [cost for cost in costs if cost <= top]
        series = [
            Series("Allowed", allowed, [0] * len(allowed), "yes", "circle", False, 16),
            Series(
                "Ruled out", costs[len(allowed) :], [0] * (len(costs) - len(allowed)), "muted", "x", False, 11
            ),
        ]
        name = f"epsilon-{inverse}"
        figure = figures[name] = curves_figure(
            series, "The longest trip of a plan", "", theme, visible=False, range=[-1, 1]
        )
        band = {"type": "rect", "x0": _OPTIMUM, "x1": top, "y0": -0.5, "y1": 0.5, "layer": "below"}
        words = {"x": _OPTIMUM, "y": 0.5, "xanchor": "left", "yanchor": "bottom", "showarrow": False}
        figure["layout"]["xaxis"] |= {"dtick": 1, "range": [_OPTIMUM - 0.7, _DIAMETER + 0.7]}
        figure["layout"] |= {
            "shapes": [band | {"fillcolor": theme.colour("glow"), "line": {"width": 0}}],
            "annotations": [words | {"text": f"Within 1 + ε: {_OPTIMUM} to {number(top)}"}],
        }
        if not steps:
            sentence = (
                f"Say that no trip on such a spider can be over {_DIAMETER}, and its optimum is {_OPTIMUM}. "
                f"With ε = 1/{inverse}, a plan may have any of these longest trips."
            )
        elif allowed[1:]:
            sentence = (
                f"With ε = 1/{inverse} the plan may go up to {number(top)}, so "
                f"{count(len(allowed), 'answer')} remain."
            )
        else:
            sentence = (
                f"With ε = 1/{inverse}, the slack is under 1 for any optimum up to {_DIAMETER}. Only one "
                "whole number fits, so a plan within 1 + ε is the optimum itself. We have solved the hard "
                "problem exactly."
            )
        facts = [Fact("ε", f"1/{inverse}"), Fact("K", f"{K:,}", "The table's work has K in its exponent")]
        rows = [[str(cost), "allowed" if cost in allowed else "ruled out"] for cost in costs]
        table = TextTable("The answers as a table", ["Longest trip", "Within 1 + ε"], rows, folded=True)
        steps.append(Step([Frame(name, 200)], sentence, facts=facts, tables=[table]))
    return Scene("epsilon", figures, steps)


_TARGET_DIAL = Dial("The target", TARGETS, TARGET)
_NUMBERS = ", ".join(map(str, NUMBERS))
SPIDERS_PARTS = [
    Part(
        "One leg",
        "Why settle for 1 + ε? Because a tree can hide a hard puzzle. **Subset sum** asks: do some of these "
        "numbers add up to a target? We build a **spider**, a tree of lines that meet at a hub, with a leg "
        "for each number.",
        "To take a number is to borrow that many users from Near. To skip it is to borrow twice as many, "
        "from Near or Far. Neither choice dominates, so a table must keep both, on every leg.",
        "r ε",
        "",
        leg_scene,
        key="leg",
    ),
    Part(
        "A hard spider",
        "Near has as many users as the target, for the Takes. Far has twice the rest of the total, for the "
        f"Skips. **Take or skip each of {_NUMBERS}**, to keep every trip within {LIMIT}.",
        "Take too much, and Near runs out. Take too little, and the Skips, who borrow double, need more "
        "than is left. Only the target itself fits.",
        "r",
        "",
        "subset sum",
        _TARGET_DIAL,
        key="puzzle",
    ),
    Part(
        "What it proves",
        "A plan within the limit exists exactly when a subset hits the target. So a quick, exact method "
        "for spiders would solve subset sum, which is NP-hard. Turning one problem into another is a "
        "**reduction**.",
        "**Shown here:** spiders are hard when a vertex may hold a huge number of users, as subset sum is "
        "hard only for huge numbers. **Cited, not shown:** a second paper by Kumabe and Maehara proves "
        "that they stay hard with users listed one by one and short whole lengths.",
        "",
        "",
        subsets_scene,
        _TARGET_DIAL,
        key="subsets",
    ),
    Part(
        "No cheap ε",
        "Our work explodes as ε shrinks. Could a better method stay quick, with a time like (size/ε)², where "
        "the size counts users and facilities? Try it on the hard spiders of the cited result, whose "
        "lengths are short whole numbers.",
        "Those spiders are only about as long as their size, so ε near 1/size already gives the optimum. "
        "The better method would then take about size⁴ steps to solve an NP-hard problem. Unless that is "
        "possible, a small ε must be costly.",
        "ε K",
        "",
        tiny_epsilon_scene,
        key="epsilon",
    ),
]
