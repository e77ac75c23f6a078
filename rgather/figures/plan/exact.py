"""What the exact variants decide in place of a search: flows for min-sum, regions for proximity."""

import math
from collections import defaultdict
from functools import partial

from rgather.figures.base.options import short_name
from rgather.figures.base.scene import MOST_ROWS, Frame, Scene, Step, TextTable, first_rows
from rgather.figures.base.theme import Figure, Theme, Trace
from rgather.figures.base.words import number
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.geometry import Point, coordinates
from rgather.figures.drawing.routes import Routes
from rgather.figures.drawing.symbols import solution_marks
from rgather.figures.plan.answer import cluster_table, cost_facts
from rgather.figures.plan.clusters import plan_layout
from rgather.figures.plan.emphasis import NO_EMPHASIS, pointed_out
from rgather.model.nearest import Nearest, nearest_open
from rgather.model.result import Result, Solution
from rgather.model.rooted import Rooted, rooted_form
from rgather.model.tree import Tree

# Flows are drawn in so many widths, with one trace for each.
_WIDTHS = 6
# Where an arrow's tail and head lie, as shares of the edge from the parent.
_ARROW_TO_ROOT = (0.57, 0.55)
_ARROW_FROM_ROOT = (0.63, 0.65)


def edge_flows(tree: Rooted, solution: Solution) -> list[int]:
    """How many users cross each vertex's edge toward the root; below 0 if they travel away from it."""
    flow = [0] * len(tree)
    parents = tree.parent.tolist()
    for trip in solution.assignments:
        flow[tree.number[trip.vertex]] += trip.users
        flow[tree.number[trip.facility]] -= trip.users
    for v in range(len(tree) - 1, 0, -1):
        flow[parents[v]] += flow[v]
    return flow


def flow_scene(result: Result, theme: Theme, drawing: str = "tidy") -> Scene:
    """Each edge of a tree as wide as the number of users who cross it, who must all go the same way."""
    canvas, routes = _prepare(result, theme, drawing)
    flows = edge_flows(routes.tree, result.solution)
    sentence = (
        "Each edge carries one flow: the users who cross it, all in the same direction. "
        "Flow × length, added over the edges, is the travel cost."
    )
    figures = {"flows": canvas.with_detail(result.problem.tree, partial(_flow_figure, result, routes, flows))}
    step = Step(
        [Frame("flows", 420)],
        sentence,
        facts=cost_facts(result),
        tables=[_flow_table(result.problem.tree, flows)],
    )
    return Scene("flows", figures, [step])


def regions_scene(result: Result, theme: Theme, drawing: str = "tidy") -> Scene:
    """Every point of a tree in the colour of its nearest open facility."""
    canvas, routes = _prepare(result, theme, drawing)
    nearest = nearest_open(routes.tree, routes.tree.numbers(result.open))
    sentence = (
        "Each colour is an open facility's region: the part of the tree that is nearer to it than to any "
        f"other. Nobody may cross a border, so each must hold r = {result.problem.r:,} users by itself."
    )
    figures = {
        "regions": canvas.with_detail(result.problem.tree, partial(_regions_figure, result, routes, nearest))
    }
    table = cluster_table(result.problem, result.solution)
    step = Step([Frame("regions", 420)], sentence, facts=cost_facts(result), tables=[table])
    return Scene("regions", figures, [step])


def _flow_figure(result: Result, routes: Routes, flows: list[int], canvas: Canvas) -> Figure:
    theme = canvas.theme
    drawn = {place: flows[v] for place, v in enumerate(canvas.layout.numbers) if place and flows[v]}
    most = max(map(abs, flows)) or 1
    by_width = defaultdict(list)
    for place, flow in drawn.items():
        by_width[math.ceil(_WIDTHS * abs(flow) / most)].append(place)
    grey = theme.colour("muted")
    data = [canvas.grey_edges()]
    for width, places in by_width.items():
        data.append(canvas.edges(places, grey, canvas.stroke * (0.2 + 0.4 * width)))
    if canvas.layout.roomy:
        data += _arrows(canvas, drawn)
    data += [*solution_marks(canvas, routes), canvas.key("Flow", line={"color": grey, "width": 5})]
    data += pointed_out(canvas, routes, result.problem, NO_EMPHASIS)
    return canvas.figure(data, "The number of users who cross each edge.")


def _regions_figure(result: Result, routes: Routes, nearest: Nearest, canvas: Canvas) -> Figure:
    tree, layout, theme = routes.tree, canvas.layout, canvas.theme
    parts = defaultdict[int, list[list[Point]]](list)
    borders = []
    for place in range(1, len(layout)):
        above, v = layout.numbers[layout.parent[place]], layout.numbers[place]
        upper, lower = (routes.colour[tree.ids[nearest.facility[end]]] for end in (above, v))
        if nearest.facility[above] == nearest.facility[v]:
            parts[lower].append(layout.curve(place))
            continue
        length = int(tree.depth[v] - tree.depth[above])
        # The border is where the ways to the two facilities are equally long.
        share = (nearest.distance[v] + length - nearest.distance[above]) / (2 * length) if length else 0.5
        first, second = layout.cut(place, min(1.0, max(0.0, share)))
        parts[upper].append(first)
        parts[lower].append(second)
        borders.append(second[0])
    mark = {"symbol": "star", "color": theme.colour("ink")}
    data = [canvas.grey_edges()]
    for colour, curves in parts.items():
        dash = "3px,3px" if theme.marked(colour) else "solid"
        data.append(canvas.lines(curves, theme.cluster(colour), canvas.stroke * 1.5, dash=dash))
    data.append(canvas.markers([], 0.5, **mark) | coordinates(borders))
    data += [*solution_marks(canvas, routes), canvas.key("Border", marker=mark | {"size": 11 * theme.size})]
    data += pointed_out(canvas, routes, result.problem, NO_EMPHASIS)
    return canvas.figure(data, "The region of each open facility.")


def _prepare(result: Result, theme: Theme, drawing: str) -> tuple[Canvas, Routes]:
    problem, solution = result.problem, result.solution
    return Canvas(plan_layout(problem, solution, drawing), theme), Routes.named(problem.tree, solution, theme)


def _arrows(canvas: Canvas, flows: dict[int, int]) -> list[Trace]:
    """An arrowhead and a count on each edge. An unseen point just behind each head gives its direction."""
    points = [
        canvas.layout.on_edge(place, share)
        for place, flow in flows.items()
        for share in (_ARROW_TO_ROOT if flow > 0 else _ARROW_FROM_ROOT)
    ]
    heads = canvas.markers(
        [], 0.75, symbol="triangle-up", angleref="previous", color=canvas.theme.colour("ink")
    )
    heads["marker"] |= {"opacity": [0, 1] * len(flows), "line": canvas.outline(canvas.theme.colour("paper"))}
    counts = canvas.labels({place: f"<b>{abs(flow):,}</b>" for place, flow in flows.items()}, 0.6)
    return [
        heads | coordinates(points),
        counts | coordinates(points[1::2]) | {"textfont": canvas.theme.font(13, "muted")},
    ]


def _flow_table(given: Tree, flows: list[int]) -> TextTable:
    tree = rooted_form(given)
    used = sorted((v for v in range(1, len(tree)) if flows[v]), key=lambda v: -abs(flows[v]))
    rows = []
    for v in used[:MOST_ROWS]:
        ends = [short_name(given, tree.ids[end]) for end in (v, tree.parent[v])]
        if flows[v] < 0:
            ends.reverse()
        length = tree.edge_length(v)
        users = abs(flows[v])
        rows.append([*ends, f"{users:,}", number(length), number(users * length)])
    title = "The flows as a table" + first_rows(len(used))
    return TextTable(title, ["From", "To", "Users", "Length", "Travel"], rows, folded=True)
