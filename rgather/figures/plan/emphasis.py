"""What a reader has asked a plan's picture to point out: one vertex's route, marked vertices, and pins."""

from dataclasses import dataclass
from typing import Any

from rgather.figures.base.theme import Trace
from rgather.figures.base.words import plain
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.routes import Routes, path_edges
from rgather.model.problem import Problem


@dataclass(frozen=True)
class Emphasis:
    """Vertices go by id, and clusters by their facility's id.

    The view goes to the `found` vertex, whose routes are lit. `marked` vertices are ringed, and
    `marked_means` is the rings' entry in the legend. Each `folded` cluster is drawn as one wedge.
    """

    found: str | None = None
    marked: tuple[str, ...] = ()
    marked_means: str = ""
    folded: frozenset[str] = frozenset()


NO_EMPHASIS = Emphasis()


def found_edges(routes: Routes, found: str) -> list[int]:
    """The edges that the users of a vertex travel."""
    tree = routes.tree
    start = tree.number[found]
    goals = tree.numbers(trip.facility for trip in routes.trips.get(start, []))
    return sorted({v for goal in goals for v in path_edges(tree, start, goal)})


def found_route(canvas: Canvas, routes: Routes, found: str | None) -> list[Trace]:
    """A band under the routes from the found vertex, and a disc under the vertex itself."""
    if found is None:
        return []
    theme = canvas.theme
    colour = theme.colour("halo")
    width = canvas.stroke + 12 * theme.size
    edges = canvas.places(found_edges(routes, found))
    scale = 2.2 if canvas.layout.listed else max(2.2, 20 * theme.size / canvas.unit)
    disc = canvas.markers(canvas.places([routes.tree.number[found]]), scale, color=colour, line={"width": 0})
    return [canvas.edges(edges, colour, width), disc | {"meta": {"resize": True}}]


def way_to(canvas: Canvas, routes: Routes, found: str) -> dict[str, Any]:
    """Where the player takes the view: the found vertex, and the box around it and its routes."""
    layout = canvas.layout
    if (place := layout.place.get(routes.tree.number[found])) is None:
        return {}
    at = layout.points[place]
    way = (
        point for edge in canvas.places(found_edges(routes, found)) if edge for point in layout.curve(edge)
    )
    xs, ys = zip(at, *way, strict=True)
    return {"goto": {"at": at, "x": [min(xs), max(xs)], "y": [min(ys), max(ys)]}}


def pointed_out(canvas: Canvas, routes: Routes, problem: Problem, emphasis: Emphasis) -> list[Trace]:
    """The marks for pins and marked vertices, and the legend's entries for all that is pointed out."""
    theme, tree = canvas.theme, routes.tree
    large = 1.9 if canvas.layout.listed else max(1.9, 13 * theme.size / canvas.unit)
    kinds = [
        ("Must open", problem.must_open, "square-open", "ink", large * (1 if canvas.layout.roomy else 1.25)),
        ("Must stay closed", problem.must_close, "square-x-open", "no", large * 0.7),
        (plain(emphasis.marked_means, 70), emphasis.marked, "circle-open", "no", large * 0.9),
    ]
    traces = []
    for name, ids, symbol, role, scale in kinds:
        style: dict[str, Any] = {"symbol": symbol, "color": theme.colour(role)}
        style["line"] = {"width": (2 if canvas.layout.roomy else 1.5) * theme.size}
        if ids:
            marks = canvas.markers(canvas.places(tree.numbers(ids)), scale, **style)
            key = canvas.key(name, marker=style | {"size": 11 * theme.size})
            traces += [marks | {"meta": {"resize": True}}, key | {"showlegend": bool(name)}]
    if emphasis.found is not None and found_edges(routes, emphasis.found):
        name = f"From {plain(tree.vertices[tree.number[emphasis.found]].name)}"
        traces.append(canvas.key(name, line={"color": theme.colour("halo"), "width": 8}))
    return traces
