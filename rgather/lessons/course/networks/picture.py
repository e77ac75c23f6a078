"""A network as one of its spanning trees, with marks on it, and the roads that the tree leaves out."""

from collections import Counter
from collections.abc import Sequence

from rgather.figures.base.theme import Figure, Theme, Trace
from rgather.figures.drawing.annotated import Marks, marked_figure
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.layout import drawings_of, lay_out
from rgather.model.network import Network
from rgather.model.parts import Edge
from rgather.model.tree import Tree


def left_out_of(network: Network, tree: Tree) -> list[Edge]:
    """The roads that are not in this spanning tree."""
    return list((Counter(network.edges) - Counter(tree.edges)).elements())


def spanning_figure(
    network: Network,
    tree: Tree,
    marks: Marks,
    theme: Theme,
    stressed: Sequence[Edge] = (),
    dashed: bool = True,
) -> Figure:
    """On a map, if there are coordinates. The roads left out are `dashed`, and some may be `stressed`."""
    canvas = Canvas(lay_out(tree, "map" if "map" in drawings_of(tree) else "tidy"), theme)
    figure = marked_figure(tree, canvas, marks)
    others = [edge for edge in left_out_of(network, tree) if edge not in stressed]
    if dashed:
        roads = [
            _roads(canvas, others, "muted", 1.2, "3px,4px") | {"name": "Not in the tree", "showlegend": True}
        ]
    else:
        roads = [_roads(canvas, others, "edge", 1.6, "solid")]
    if stressed:
        roads.append(
            _roads(canvas, stressed, "no", 3, "6px,4px") | {"name": "Another way out", "showlegend": True}
        )
    # Over the glow, and under everything else.
    figure["data"][1:1] = roads
    return figure


def _roads(canvas: Canvas, edges: Sequence[Edge], role: str, width: float, dash: str) -> Trace:
    layout = canvas.layout
    points = {vertex.id: point for vertex, point in zip(layout.vertices, layout.points, strict=True)}
    lines = [(points[edge.source], points[edge.target]) for edge in edges]
    trace = canvas.lines(lines, canvas.theme.colour(role), width * canvas.theme.size, dash=dash)
    # Labels keep off them.
    return trace | {"meta": {"avoid": True}}
