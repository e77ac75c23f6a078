"""The picture of a solution: clusters, routes, facilities, outliers and the trip that sets the cost."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from rgather.figures.base.options import short_name
from rgather.figures.base.theme import Figure, Theme, Trace
from rgather.figures.base.words import Wording, count, measured
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.geometry import Fold, Layout
from rgather.figures.drawing.layout import lay_out
from rgather.figures.drawing.place_names import place_names
from rgather.figures.drawing.routes import Routes
from rgather.figures.drawing.symbols import legend, plain_vertices, solution_marks
from rgather.figures.plan.bands import bands
from rgather.figures.plan.emphasis import NO_EMPHASIS, Emphasis, found_edges, found_route, pointed_out, way_to
from rgather.figures.plan.folding import fold_away, fold_traces
from rgather.model.naming import clades, has_machine_id, is_road_map, is_unnamed
from rgather.model.network import Network
from rgather.model.problem import Problem
from rgather.model.result import Assignment, Solution
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree

# What an outline keeps: so many sites, as many vertices with outliers, and so many that are pointed out.
_MOST_LANDMARKS = 40
_MOST_LANDMARKS_ON_ROADS = 1000
_MOST_POINTED_KEPT = 200
# In a large tree, so many marked and pinned vertices are always named.
_MOST_MARKED_NAMED = 3
_MOST_PINS_NAMED = 8


def landmarks(graph: Tree | Network, solution: Solution) -> list[int]:
    """The vertices that an outline of this solution should keep: pass them to `lay_out` as `keep`."""
    longest = solution.longest_trip
    ids = [longest.vertex, longest.facility]
    most = _MOST_LANDMARKS_ON_ROADS if is_road_map(graph) else _MOST_LANDMARKS
    for group in (solution.open, [row.vertex for row in solution.ignored]):
        stride = len(group) // most + 1
        ids += group[::stride]
    return rooted_form(graph.spanning_tree).numbers(ids)


def plan_layout(
    problem: Problem,
    solution: Solution,
    drawing: str = "tidy",
    *,
    emphasis: Emphasis = NO_EMPHASIS,
    only: Sequence[int] | None = None,
) -> Layout:
    """The layout that suits one solution. Give `clusters_figure` the same `emphasis`."""
    graph = problem.graph
    routes = Routes(graph, solution)
    rooted = routes.tree
    found = rooted.numbers(emphasis.found_ids)
    found_sites = [trip.facility for v in found for trip in routes.trips.get(v, [])]
    pointed = [*found, *rooted.numbers([*problem.must_open, *problem.must_close, *emphasis.marked])]
    to_fold = emphasis.folded - {emphasis.found, *found_sites}
    folds = list[Fold]()
    if to_fold and drawing != "map" and not graph.loops:
        wanted = range(len(rooted)) if only is None else only
        only, folds = fold_away(routes, to_fold, clades(graph, solution), wanted, pointed)
    keep = [*landmarks(graph, solution), *pointed[:_MOST_POINTED_KEPT], *rooted.numbers(found_sites)]
    folded = {fold.cluster for fold in folds}
    cluster_at = {v: site for v, site in routes.cluster_at.items() if site not in folded}
    return lay_out(graph, drawing, only=only, keep=keep, cluster_at=cluster_at, folds=folds)


def tree_figure(graph: Tree | Network, theme: Theme, layout: Layout | None = None) -> Figure:
    """The tree or network with its users and candidates, and no solution."""
    wording = theme.wording
    vertices = count(len(graph.vertices), "vertex", "vertices")
    sites = count(
        len(graph.facilities), wording.say("candidate {facility}"), wording.say("candidate {facilities}")
    )
    description = f"A {graph.kind} of {vertices} with {wording.count_users(graph.users)} and {sites}."

    def draw(canvas: Canvas) -> Figure:
        data = [canvas.grey_edges(), *plain_vertices(canvas), canvas.labels(canvas.names())]
        data += [*place_names(canvas), canvas.targets()]
        keys = ["{Users}", "Candidate {facility}"] if canvas.shows_candidates else ["{Users}"]
        return canvas.figure([*data, *legend(canvas, keys)], description)

    return Canvas(layout or lay_out(graph), theme).with_detail(graph, draw)


def clusters_figure(
    problem: Problem,
    solution: Solution,
    theme: Theme,
    layout: Layout | None = None,
    focus: str | None = None,
    like: Solution | None = None,
    circled: Iterable[int] = (),
    *,
    emphasis: Emphasis = NO_EMPHASIS,
) -> Figure:
    """The solution on its graph. `focus` singles out a facility's cluster, and colours follow `like`.

    Names leave room for a ring around the places in `circled`.
    """
    graph = problem.graph
    routes = Routes.named(graph, solution, theme, like)
    description = describe(problem, solution, theme.wording)
    trips = (trip for trip in solution.assignments if focus in (None, trip.facility))
    longest = None if problem.is_sum else max(trips, key=lambda trip: trip.distance)
    pins = [*problem.must_open, *problem.must_close]
    found = emphasis.found_ids
    pointed = routes.tree.numbers([*pins, *emphasis.marked, *found])
    spoken_of = [*emphasis.marked[:_MOST_MARKED_NAMED], *pins[:_MOST_PINS_NAMED]]
    spoken_of = [vertex for vertex in spoken_of if not _is_nameless(graph, vertex)]

    def draw(canvas: Canvas) -> Figure:
        tints, band_names = bands(canvas, routes, focus)
        glow = _longest_trip(canvas, routes, longest) if longest else []
        data = [*tints, *glow, *found_route(canvas, routes, emphasis.found), canvas.grey_edges()]
        data += [*_route_lines(canvas, routes, focus), *band_names]
        data += fold_traces(canvas, routes, focus, longest.facility if longest else None)
        data += solution_marks(
            canvas,
            routes,
            focus,
            more_keys=["Longest trip"] if glow else [],
            circled=[*circled, *canvas.places(pointed)],
            sought=found if canvas.layout.roomy else found + spoken_of,
            banded=bool(tints),
        )
        figure = canvas.figure([*data, *pointed_out(canvas, routes, problem, emphasis)], description)
        if emphasis.marked:
            # So that the view comes back from the marked vertices when they go.
            figure["layout"]["uirevision"] += " marked"
        if emphasis.found is not None and not canvas.layout.roomy:
            links = found_edges(routes, emphasis.found)
            figure["layout"]["meta"] |= way_to(canvas, routes.tree.number[emphasis.found], links)
        elif focus and canvas.layout.every_street and not canvas.layout.roomy:
            figure["layout"]["meta"] |= way_to(canvas, routes.tree.number[focus], routes.links[focus])
            # So that the view comes back from the cluster when it is let go.
            figure["layout"]["uirevision"] += " focus"
        return figure

    layout = layout or plan_layout(problem, solution, emphasis=emphasis)
    return Canvas(layout, theme).with_detail(graph, draw)


def _is_nameless(graph: Tree | Network, vertex_id: str) -> bool:
    vertex = graph.vertex(vertex_id)
    return has_machine_id(vertex) if graph.crs else is_unnamed(vertex)


def describe(problem: Problem, solution: Solution, wording: Wording | None = None) -> str:
    """The solution in a sentence or two."""
    graph = problem.graph
    trip = solution.longest_trip
    left_out = f", and {solution.left_out:,} left out" if solution.ignored else ""
    way = f"to {short_name(graph, trip.facility)}"
    if not (graph.crs and _is_nameless(graph, trip.vertex)):
        way = f"from {short_name(graph, trip.vertex)} {way}"
    longest = f"The longest trip is {measured(trip.distance, graph)}, {way}."
    if not trip.distance:
        longest = "Nobody travels."
    served = (wording or Wording()).count_users(solution.served)
    return f"{served} in {count(len(solution.open), 'cluster')}{left_out}. {longest}"


def _route_lines(canvas: Canvas, routes: Routes, focus: str | None) -> list[Trace]:
    """Each edge in the colour of the cluster that uses it. A second cluster on an edge is dashed on top."""
    layout = canvas.layout
    theme = canvas.theme
    sites = [focus] if focus else list(routes.reach)
    used = set()
    groups = defaultdict(list)
    for site in sites:
        if site in layout.folded:
            continue
        for link in routes.links[site]:
            is_shared = link in used
            groups[is_shared, routes.colour[site]].append(link)
            used.add(link)
    lines = []
    for (is_shared, colour), links in sorted(groups.items()):
        dash = "7px,7px" if is_shared else "solid"
        if theme.marked(colour):
            dash = "3px,3px"
        line = canvas.links(links, theme.cluster(colour), canvas.stroke, dash=dash)
        if line["x"]:
            lines.append(line)
    return lines


def _longest_trip(canvas: Canvas, routes: Routes, trip: Assignment) -> list[Trace]:
    """A band under the trip, if it starts in the picture. If its cluster is folded, the fold is lit."""
    if trip.facility in canvas.layout.folded:
        edges = []
    elif canvas.layout.every_street or routes.tree.number[trip.vertex] in canvas.layout.place:
        edges = routes.way(trip)
    else:
        return []
    width = canvas.stroke + (10 if canvas.layout.roomy else 7) * canvas.theme.size
    return [canvas.links(edges, canvas.theme.colour("glow"), width)]
