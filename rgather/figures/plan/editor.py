"""The picture that the tree is edited on: the answer so far, the selection, and edges that can be clicked."""

import math
from typing import NamedTuple

from rgather.figures.base.scene import Frame, Scene, Step
from rgather.figures.base.theme import Figure, Theme, Trace, with_defaults
from rgather.figures.base.words import number, plain, proof
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.geometry import Layout, coordinates
from rgather.figures.drawing.layout import lay_out
from rgather.figures.plan.answer import cluster_table
from rgather.figures.plan.clusters import clusters_figure, describe, landmarks, tree_figure
from rgather.model.result import Result
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree

_HEIGHT = 430
# Points that take a click, along an edge as long as the picture is wide.
_TARGETS_ACROSS = 24


class Selection(NamedTuple):
    """A "vertex" by its id, or an "edge" by the id of its lower end."""

    kind: str
    id: str


def solved_scene(result: Result, theme: Theme, drawing: str, selection: Selection) -> Scene:
    """The clusters, ready to be edited."""
    problem, solution, tree = result.problem, result.solution, result.problem.tree
    layout = lay_out(tree, drawing, keep=[*landmarks(tree, solution), *_ends(tree, selection)])

    def draw(canvas: Canvas) -> Figure:
        return _editable(clusters_figure(problem, solution, theme, canvas.layout), tree, canvas, selection)

    figure = Canvas(layout, theme).with_detail(tree, draw)
    cost = f"The total cost is {number(result.cost)}. " if problem.is_sum else ""
    sentence = f"{describe(problem, solution)} {cost}{proof(result)}."
    step = Step([Frame("tree", _HEIGHT)], sentence, tables=[cluster_table(problem, solution)])
    return Scene("editor", {"tree": figure}, [step])


def bare_scene(tree: Tree, theme: Theme, drawing: str, selection: Selection, why: str) -> Scene:
    """The tree without clusters, and a line on why there are none."""
    layout = lay_out(tree, drawing, keep=_ends(tree, selection))

    def draw(canvas: Canvas) -> Figure:
        return _editable(tree_figure(tree, theme, canvas.layout), tree, canvas, selection)

    figure = Canvas(layout, theme).with_detail(tree, draw)
    return Scene("editor", {"tree": figure}, [Step([Frame("tree", _HEIGHT)], why)])


def _ends(tree: Tree, selection: Selection) -> list[int]:
    rooted = rooted_form(tree)
    v = rooted.number[selection.id]
    return [v, max(0, int(rooted.parent[v]))]


def _editable(figure: Figure, tree: Tree, canvas: Canvas, selection: Selection) -> Figure:
    rooted = rooted_form(tree)
    layout = canvas.layout
    # In an outline a line may stand for a whole path, and only true edges can be edited.
    lengths = {
        place: rooted.edge_length(v)
        for place, v in enumerate(layout.numbers)
        if place and layout.numbers[layout.parent[place]] == rooted.parent[v]
    }
    selected = layout.place[rooted.number[selection.id]]
    halo = _halo(canvas, selection.kind, selected)
    # The root is selected at first, when the view should stay at the top.
    if layout.listed and selected:
        x, y = layout.points[selected]
        figure["layout"]["meta"]["goto"] = {"at": (x, y), "x": [x, x], "y": [y, y]}
    labels = [_length_labels(canvas, lengths)] if layout.roomy else []
    data = [halo, *figure["data"], _edge_targets(canvas, lengths), *labels]
    if not tree.total_length:
        figure["layout"]["xaxis"]["visible"] = False
    return figure | {"data": with_defaults(data)}


def _halo(canvas: Canvas, kind: str, place: int) -> Trace:
    """The mark of the selection. It is pale enough for a label to lie on it."""
    size = canvas.theme.size
    accent = canvas.theme.colour("accent")
    if kind == "edge":
        return canvas.edges([place], accent, canvas.stroke + 20 * size) | {"opacity": 0.3}
    scale = 2.6 if canvas.layout.listed else canvas.at_least(2.4, pixels=32)
    disc = canvas.markers([place], scale, color=accent, opacity=0.3, line={"width": 0})
    return disc | {"meta": {"resize": True}}


def _edge_targets(canvas: Canvas, lengths: dict[int, float]) -> Trace:
    """Unseen points along each edge, the middle first, that report a click as ("edge", its lower end)."""
    layout = canvas.layout
    xs, ys = zip(*layout.points, strict=True)
    spans = (max(xs) - min(xs) or 1.0, max(ys) - min(ys) or 1.0)
    spots = [(place, share) for place in lengths for share in _shares(layout, place, spans)]
    points = [layout.on_edge(place, share) for place, share in spots]

    def tooltip(place: int) -> str:
        upper, lower = (plain(layout.name(end)) for end in (layout.parent[place], place))
        return f"<b>{upper} – {lower}</b><br>length {number(lengths[place])}"

    return {
        "mode": "lines",
        "line": {"width": 0},
        **coordinates(points),
        "hoverinfo": "text",
        "hovertext": [tooltip(place) for place, _ in spots],
        "customdata": [["edge", layout.vertices[place].id] for place, _ in spots],
    }


def _shares(layout: Layout, place: int, spans: tuple[float, float]) -> list[float]:
    """Where along an edge to take clicks. The ends are left to the vertices."""
    x0, y0 = layout.points[layout.parent[place]]
    x1, y1 = layout.points[place]
    width, height = spans
    # As a share of the picture's width, which is about twice its height.
    length = math.hypot((x1 - x0) / width, (y1 - y0) / height / 2)
    steps_each_way = max(1, round(length * _TARGETS_ACROSS / 2))
    middle_first = sorted(range(1 - steps_each_way, steps_each_way), key=abs)
    return [0.5 + step / (2 * steps_each_way) for step in middle_first]


def _length_labels(canvas: Canvas, lengths: dict[int, float]) -> Trace:
    middles = [canvas.layout.on_edge(place, 0.5) for place in lengths]
    return canvas.labels_at(middles, [number(length) for length in lengths.values()]) | {
        "marker": {"size": [0.4 * canvas.unit] * len(middles), "opacity": 0},
        "textfont": canvas.theme.font(12, "muted"),
    }
