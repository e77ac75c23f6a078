"""What a reader has asked a plan's picture to point out: one vertex's route, marked vertices, and pins."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from rgather.figures.base.theme import Trace
from rgather.figures.base.words import plain
from rgather.figures.drawing.axes import Extent
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.routes import Routes
from rgather.model.naming import vertex_name
from rgather.model.problem import Problem


@dataclass(frozen=True)
class Emphasis:
    """Vertices go by id, and clusters by their facility's id.

    The view goes to the `found` vertex, whose routes are lit. `marked` vertices are ringed, and
    `marked_means` is the rings' entry in the legend. Each `folded` cluster is drawn in one row.
    """

    found: str | None = None
    marked: tuple[str, ...] = ()
    marked_means: str = ""
    folded: frozenset[str] = frozenset()

    @property
    def found_ids(self) -> list[str]:
        """The found vertex as a list, which is empty if there is none."""
        return [] if self.found is None else [self.found]


NO_EMPHASIS = Emphasis()


def found_edges(routes: Routes, found: str) -> list[int]:
    """The edges that the users of a vertex travel."""
    trips = routes.trips.get(routes.tree.number[found], [])
    return sorted({link for trip in trips for link in routes.way(trip)})


def found_route(canvas: Canvas, routes: Routes, found: str | None) -> list[Trace]:
    """A band under the routes from the found vertex, and a disc under the vertex itself."""
    if found is None:
        return []
    theme = canvas.theme
    colour = theme.colour("halo")
    width = canvas.stroke + 12 * theme.size
    scale = 2.2 if canvas.layout.listed else canvas.at_least(2.2, pixels=20)
    disc = canvas.markers(canvas.places([routes.tree.number[found]]), scale, color=colour, line={"width": 0})
    return [canvas.links(found_edges(routes, found), colour, width), disc | {"meta": {"resize": True}}]


def way_to(canvas: Canvas, vertex: int, links: Sequence[int]) -> dict[str, Any]:
    """Where the player takes the view: a vertex, and the box around it and these edges."""
    place = canvas.layout.place.get(vertex)
    if place is None:
        return {}
    points = [canvas.layout.points[place], *(point for curve in canvas.curves(links) for point in curve)]
    box = Extent.of(points)
    return {"goto": {"at": points[0], "x": [box.left, box.right], "y": [box.bottom, box.top]}}


def pointed_out(canvas: Canvas, routes: Routes, problem: Problem, emphasis: Emphasis) -> list[Trace]:
    """The marks for pins and marked vertices, and the legend's entries for all that is pointed out."""
    theme = canvas.theme
    tree = routes.tree
    roomy = canvas.layout.roomy
    large = 1.9 if canvas.layout.listed else canvas.at_least(1.9, pixels=13)

    def marks(ids: Sequence[str], name: str, symbol: str, role: str, scale: float) -> list[Trace]:
        if not ids:
            return []
        line = {"width": (2 if roomy else 1.5) * theme.size}
        style: dict[str, Any] = {"symbol": symbol, "color": theme.colour(role), "line": line}
        drawn = canvas.markers(canvas.places(tree.numbers(ids)), scale, **style)
        key = canvas.key(name, marker=style | {"size": 11 * theme.size})
        return [drawn | {"meta": {"resize": True}}, key | {"showlegend": bool(name)}]

    traces = [
        *marks(problem.must_open, "Must open", "square-open", "ink", large if roomy else large * 1.25),
        *marks(problem.must_close, "Must stay closed", "square-x-open", "no", large * 0.7),
        *marks(emphasis.marked, plain(emphasis.marked_means, 70), "circle-open", "no", large * 0.9),
    ]
    if emphasis.found is not None and found_edges(routes, emphasis.found):
        name = theme.wording.name(vertex_name(problem.graph, emphasis.found))
        traces.append(canvas.key(f"From {name}", line={"color": theme.colour("halo"), "width": 8}))
    return traces
