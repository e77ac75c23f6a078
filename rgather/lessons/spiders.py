"""A spider that asks a subset-sum puzzle, and the game of solving the puzzle on it.

Each number a has a leg from the Hub: Skip a, Take a, Farm a, Town a. Town has r users, and opens for them.
The users at Take a need it or Skip a. Take a is then a users short, and only Near is within its reach.
Skip a is 2a short, and reaches Far too. So Near limits the sum of the numbers taken from above, and Near
and Far together limit it from below. docs/lecturers.md has the proof in full.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from rgather.figures.base.scene import Fact, Frame, Scene, Step, TextTable
from rgather.figures.base.theme import CLUSTER_COLOURS, Figure, Theme, Trace
from rgather.figures.base.words import number
from rgather.figures.drawing.annotated import Marks, marked_figure
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.layout import lay_out
from rgather.figures.drawing.routes import path_edges
from rgather.figures.plan.answer import cluster_table
from rgather.lessons.model import Case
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
# The longest trip allowed.
LIMIT = 10
STOPS = ("Skip", "Take", "Farm", "Town")
_LENDERS = ("Near", "Far")


def subset_spider(numbers: Sequence[int], target: int) -> Problem:
    """A spider with a plan within `LIMIT` exactly when some of these distinct numbers have this sum."""
    r = 2 * max(numbers) + 2
    vertices = [Vertex("Hub")]
    edges = []
    for a in numbers:
        skip, take, farm, town = leg_of(a)
        vertices += [
            Vertex(skip, facility=True),
            Vertex(take, users=r - 2 * a, facility=True),
            Vertex(farm, users=a),
            Vertex(town, users=r, facility=True),
        ]
        edges += [Edge("Hub", skip, 4), Edge(skip, take, 4), Edge(take, farm, 10), Edge(farm, town, 4)]
    vertices += [Vertex("Near", users=target), Vertex("Far", users=2 * (sum(numbers) - target))]
    edges += [Edge("Hub", "Near", 2), Edge("Near", "Far", 4)]
    return Problem(Tree(tuple(vertices), tuple(edges)), r)


def leg_of(a: int) -> list[str]:
    """The ids of a number's leg, from the Hub outward."""
    return [f"{stop} {a}" for stop in STOPS]


def hard_spider(legs: int, numbers: Sequence[int]) -> tuple[Tree, int]:
    """The spider, and its r, for the first of these numbers and a target that every other one adds up to."""
    problem = subset_spider(numbers[:legs], sum(numbers[:legs:2]))
    return problem.tree, problem.r


def plan_for(problem: Problem, taken: Collection[int]) -> Solution:
    """The best plan that takes these of `NUMBERS` and skips the others."""
    opened = []
    for a in NUMBERS:
        opened += [_choice(a, taken), f"Town {a}"]
    return solution_for(problem, opened)


def sum_words(taken: Sequence[int]) -> str:
    """As in "2 + 5 = 7", or just "5"."""
    if len(taken) < 2:
        return str(sum(taken))
    return f"{' + '.join(map(str, taken))} = {sum(taken)}"


def puzzle_scene(case: Case, taken: Sequence[int]) -> Scene:
    """The best plan for the visitor's subset, with the dial as its target."""
    target = int(case.dial)
    problem = subset_spider(NUMBERS, target)
    plan = plan_for(problem, taken)
    total = sum(taken)
    far_users = problem.tree.vertex("Far").users
    supply = target + far_users
    borrowed = {a: a for a in taken} | {a: 2 * a for a in NUMBERS if a not in taken}
    demand = sum(borrowed.values())
    if total > target:
        verdict = f"Too much: the Takes must borrow {total}, and their only lender, Near, has {target}."
    elif total < target:
        verdict = (
            f"Too little: a Skip borrows double, so the legs need {demand} users, and Near and Far have "
            f"{supply}."
        )
    else:
        verdict = f"Solved. The Takes use up Near's {target}, and the Skips use up Far's {far_users}."
    fits = plan.cost <= LIMIT
    if fits:
        outcome = f"Every trip is within {LIMIT}."
    else:
        outcome = f"So someone must come from farther: a trip of {number(plan.cost)}."

    facts = [
        _ticked("Your subset", sum_words(taken), total == target, f"The target is {target}"),
        _ticked("Longest trip", number(plan.cost), fits, f"The limit is {LIMIT}, with r = {problem.r}"),
    ]
    rows = [
        ["The Takes, from Near", str(total), str(target)],
        ["All legs, from both", str(demand), str(supply)],
    ]
    tables = [TextTable("Borrowing", ["Borrowing", "Need", "Have"], rows), cluster_table(problem, plan)]
    step = Step([Frame("spider", 340)], f"{verdict} {outcome}", facts=facts, tables=tables)
    leg_notes = {a: f"<b>{_choice(a, taken)}</b>: borrow {users}" for a, users in borrowed.items()}
    figure = _spider_figure(problem.tree, plan, leg_notes, case.theme)
    return Scene("puzzle", {"spider": figure}, [step], side_width=250)


def _choice(a: int, taken: Collection[int]) -> str:
    return f"Take {a}" if a in taken else f"Skip {a}"


def _ticked(label: str, value: str, is_good: bool, note: str) -> Fact:
    if is_good:
        return Fact(label, value, f"✓ {note}", "yes")
    return Fact(label, value, f"✗ {note}", "no")


def _spider_figure(tree: Tree, plan: Solution, leg_notes: Mapping[int, str], theme: Theme) -> Figure:
    """The plan, with columns and legs named in place of the vertices, whose names would fall between rows."""
    # Near and Far are shared out among the legs, so they keep no leg's colour.
    groups: dict[str, list[str]] = {facility: [] for facility in plan.open}
    for trip in plan.assignments:
        if trip.vertex not in _LENDERS:
            groups[trip.facility].append(trip.vertex)
    longest = plan.longest_trip
    too_long = [(longest.vertex, longest.facility)] if plan.cost > LIMIT else []
    canvas = Canvas(lay_out(tree), theme)
    figure = marked_figure(tree, canvas, Marks(groups=groups, lit=too_long), lengths=True)
    figure["data"] = [trace for trace in figure["data"] if not trace.get("meta", {}).get("labels")]
    # Over the glow, the grey tree and each colour's routes, and under the markers.
    figure["data"].insert(2 + CLUSTER_COLOURS, _loans(tree, plan, canvas))
    layout = figure["layout"]
    layout["annotations"] += _names(canvas, leg_notes)
    # The columns' names take the axis's place.
    layout["xaxis"]["visible"] = False
    layout["meta"]["room"] = {"x": max(canvas.layout.depth), "pixels": 150 * theme.size}
    return figure


def _loans(tree: Tree, plan: Solution, canvas: Canvas) -> Trace:
    """Dotted routes for the users of Near and Far."""
    rooted = rooted_form(tree)
    edges: set[int] = set()
    for trip in plan.assignments:
        if trip.vertex in _LENDERS:
            edges.update(path_edges(rooted, rooted.number[trip.vertex], rooted.number[trip.facility]))
    ink = canvas.theme.colour("ink")
    dots = canvas.edges(canvas.places(sorted(edges)), ink, canvas.stroke * 0.6, dash="dot")
    return dots | {"name": "Borrowed users", "showlegend": True, "legendrank": 2000}


def _names(canvas: Canvas, leg_notes: Mapping[int, str]) -> list[dict[str, Any]]:
    """A name under each column, over the Hub and the lenders, and a note at the end of each leg."""
    size = canvas.theme.size
    ids = [vertex.id for vertex in canvas.layout.vertices]
    points = dict(zip(ids, canvas.layout.points, strict=True))

    def beside(vertex_id: str, text: str, **shift: object) -> dict[str, Any]:
        x, y = points[vertex_id]
        return {"x": x, "y": y, "text": text, "showarrow": False, **shift}

    lowest_leg = min(NUMBERS, key=lambda a: points[f"Town {a}"][1])
    names = [beside(f"{stop} {lowest_leg}", f"<b>{stop}</b>", yshift=-27 * size) for stop in STOPS]
    names += [beside(name, name, yshift=22 * size) for name in ("Hub", *_LENDERS)]
    names += [beside(f"Town {a}", note, xanchor="left", xshift=20 * size) for a, note in leg_notes.items()]
    return names
