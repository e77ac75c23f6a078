"""The picture that the tree is edited on: the answer so far, the selection, and edges that can be clicked."""

import math
from typing import NamedTuple

from rgather.figures.base.scene import Frame, Scene, Step
from rgather.figures.base.theme import Figure, Theme, Trace, with_defaults
from rgather.figures.base.words import measured, number, plain, proof
from rgather.figures.drawing.axes import Extent
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.geometry import Layout, Point, coordinates
from rgather.figures.drawing.layout import lay_out
from rgather.figures.drawing.links import links_of
from rgather.figures.drawing.streets import streets_of
from rgather.figures.plan.answer import cluster_table
from rgather.figures.plan.clusters import clusters_figure, describe, landmarks, tree_figure
from rgather.model.network import Network
from rgather.model.result import Result
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree

_HEIGHT = 430
# Points that take a click, along an edge as long as the picture is wide.
_TARGETS_ACROSS = 24
# The mark of the selection is pale enough for a label to lie on it.
_HALO_OPACITY = 0.3


class Selection(NamedTuple):
    """A "vertex" by its id, or a tree's "edge" by the id of its lower end.

    An edge of a network is a "road", and goes by its place in the network's `edges`.
    """

    kind: str
    id: str


class _DrawnEdge(NamedTuple):
    """What a click on an edge selects, what to say of it, and where it is."""

    selection: Selection
    ends: tuple[str, str]
    length: float
    line: list[Point]


def solved_scene(result: Result, theme: Theme, drawing: str, selection: Selection) -> Scene:
    """The clusters, ready to be edited."""
    problem, solution = result.problem, result.solution
    graph = problem.graph
    layout = lay_out(graph, drawing, keep=[*landmarks(graph, solution), *_ends(graph, selection)])

    def draw(canvas: Canvas) -> Figure:
        return _editable(clusters_figure(problem, solution, theme, canvas.layout), graph, canvas, selection)

    figure = Canvas(layout, theme).with_detail(graph, draw)
    cost = f"The total cost is {number(result.cost)}. " if problem.is_sum else ""
    sentence = f"{describe(problem, solution)} {cost}{proof(result)}."
    step = Step([Frame("tree", _HEIGHT)], sentence, tables=[cluster_table(problem, solution)])
    return Scene("editor", {"tree": figure}, [step])


def bare_scene(graph: Tree | Network, theme: Theme, drawing: str, selection: Selection, why: str) -> Scene:
    """The tree or network without clusters, and a line on why there are none."""
    layout = lay_out(graph, drawing, keep=_ends(graph, selection))

    def draw(canvas: Canvas) -> Figure:
        return _editable(tree_figure(graph, theme, canvas.layout), graph, canvas, selection)

    figure = Canvas(layout, theme).with_detail(graph, draw)
    return Scene("editor", {"tree": figure}, [Step([Frame("tree", _HEIGHT)], why)])


def _ends(graph: Tree | Network, selection: Selection) -> list[int]:
    """The selected vertex and its parent, or the selected edge's ends."""
    rooted = rooted_form(graph.spanning_tree)
    if selection.kind == "road":
        edge = graph.edges[int(selection.id)]
        return rooted.numbers([edge.source, edge.target])
    v = rooted.number[selection.id]
    return [v, max(0, int(rooted.parent[v]))]


def _tree_edges(tree: Tree, layout: Layout) -> list[_DrawnEdge]:
    rooted = rooted_form(tree)
    edges = []
    for place, v in enumerate(layout.numbers):
        above = layout.parent[place]
        # In an outline a line may stand for a whole path, and only true edges can be edited.
        if place and layout.numbers[above] == rooted.parent[v]:
            ends = (layout.name(above), layout.name(place))
            selection = Selection("edge", rooted.ids[v])
            edges.append(_DrawnEdge(selection, ends, rooted.edge_length(v), layout.curve(place)))
    return edges


def _roads(network: Tree | Network, layout: Layout) -> list[_DrawnEdge]:
    """Of a large network, only those between marked vertices, of which a zoom brings more."""
    links = links_of(network)
    streets = streets_of(network)
    roads = []
    for link, (upper, lower) in links.ends.items():
        if upper in layout.place and lower in layout.place:
            ends = (layout.name(layout.place[upper]), layout.name(layout.place[lower]))
            selection = Selection("road", str(links.place[link]))
            roads.append(_DrawnEdge(selection, ends, links.edge[link].length, streets.line(link)))
    return roads


def _editable(figure: Figure, graph: Tree | Network, canvas: Canvas, selection: Selection) -> Figure:
    layout = canvas.layout
    edges = _roads(graph, layout) if graph.loops else _tree_edges(graph.spanning_tree, layout)
    selected = layout.place[_ends(graph, selection)[0]]
    if selection.kind == "vertex":
        halo = _vertex_halo(canvas, selected)
    else:
        halo = _edge_halo(canvas, [edge.line for edge in edges if edge.selection == selection])
    # The root is selected at first, when the view should stay at the top.
    if layout.listed and selected:
        x, y = layout.points[selected]
        figure["layout"]["meta"]["goto"] = {"at": (x, y), "x": [x, x], "y": [y, y]}
    labels = [_length_labels(canvas, edges)] if layout.roomy else []
    data = [halo, *figure["data"], _edge_targets(graph, canvas, edges), *labels]
    if not graph.total_length:
        figure["layout"]["xaxis"]["visible"] = False
    return figure | {"data": with_defaults(data)}


def _vertex_halo(canvas: Canvas, place: int) -> Trace:
    scale = 2.6 if canvas.layout.listed else canvas.at_least(2.4, pixels=32)
    accent = canvas.theme.colour("accent")
    disc = canvas.markers([place], scale, color=accent, opacity=_HALO_OPACITY, line={"width": 0})
    return disc | {"meta": {"resize": True}}


def _edge_halo(canvas: Canvas, lines: list[list[Point]]) -> Trace:
    width = canvas.stroke + 20 * canvas.theme.size
    return canvas.lines(lines, canvas.theme.colour("accent"), width) | {"opacity": _HALO_OPACITY}


def _edge_targets(graph: Tree | Network, canvas: Canvas, edges: list[_DrawnEdge]) -> Trace:
    """Unseen points along each edge, the middle first, that report a click as its `Selection`."""
    extent = Extent.of(canvas.layout.points)
    spots = [(edge, share) for edge in edges for share in _shares(edge.line, extent)]

    def tooltip(edge: _DrawnEdge) -> str:
        upper, lower = map(plain, edge.ends)
        return f"<b>{upper} – {lower}</b><br>length {plain(measured(edge.length, graph))}"

    return {
        "mode": "lines",
        "line": {"width": 0},
        **coordinates(_along(canvas, edge, share) for edge, share in spots),
        "hoverinfo": "text",
        "hovertext": [tooltip(edge) for edge, _ in spots],
        "customdata": [list(edge.selection) for edge, _ in spots],
    }


def _along(canvas: Canvas, edge: _DrawnEdge, share: float) -> Point:
    _, rest = canvas.layout.cut_line(edge.line, share)
    return rest[0]


def _shares(line: list[Point], extent: Extent) -> list[float]:
    """Where along an edge to take clicks. The ends are left to the vertices."""
    x0, y0 = line[0]
    x1, y1 = line[-1]
    # As a share of the picture's width, which is about twice its height.
    length = math.hypot((x1 - x0) / (extent.width or 1.0), (y1 - y0) / (extent.height or 1.0) / 2)
    steps_each_way = max(1, round(length * _TARGETS_ACROSS / 2))
    middle_first = sorted(range(1 - steps_each_way, steps_each_way), key=abs)
    return [0.5 + step / (2 * steps_each_way) for step in middle_first]


def _length_labels(canvas: Canvas, edges: list[_DrawnEdge]) -> Trace:
    middles = [_along(canvas, edge, 0.5) for edge in edges]
    return canvas.labels_at(middles, [number(edge.length) for edge in edges]) | {
        "marker": {"size": [0.4 * canvas.unit] * len(middles), "opacity": 0},
        "textfont": canvas.theme.font(12, "muted"),
    }
