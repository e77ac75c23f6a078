"""The picture of a solution: clusters, routes, facilities, outliers and the trip that sets the cost."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from rgather.figures.base.theme import Figure, Theme, Trace
from rgather.figures.base.words import count, number, shortened
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.geometry import Fold, Layout
from rgather.figures.drawing.layout import lay_out
from rgather.figures.drawing.routes import Routes, path_edges
from rgather.figures.drawing.symbols import legend, plain_vertices, shows_candidates, solution_marks
from rgather.figures.plan.clades import bands, fold_away, wedges
from rgather.figures.plan.emphasis import NO_EMPHASIS, Emphasis, found_route, pointed_out, way_to
from rgather.model.naming import cluster_names, is_unnamed
from rgather.model.problem import Problem
from rgather.model.result import Assignment, Solution
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree

_MOST_LANDMARKS, _MOST_PINS_NAMED = 40, 8


def landmarks(tree: Tree, solution: Solution) -> list[int]:
    """The vertices that an outline of this solution should keep: pass them to `lay_out` as `keep`."""
    longest = solution.longest_trip
    ids = [longest.vertex, longest.facility]
    for group in (solution.open, [row.vertex for row in solution.ignored]):
        ids += group[:: len(group) // _MOST_LANDMARKS + 1]
    return rooted_form(tree).numbers(ids)


def plan_layout(
    problem: Problem,
    solution: Solution,
    drawing: str = "tidy",
    *,
    emphasis: Emphasis = NO_EMPHASIS,
    only: Sequence[int] | None = None,
) -> Layout:
    """The layout that suits one solution. Give `clusters_figure` the same `emphasis`."""
    tree = problem.tree
    rooted = rooted_form(problem.tree)
    found = rooted.numbers(filter(None, [emphasis.found]))
    pointed = [*found, *rooted.numbers([*problem.must_open, *problem.must_close, *emphasis.marked])]
    routes = Routes(rooted, solution)
    folds = list[Fold]()
    folded = emphasis.folded - {emphasis.found, *(t.facility for v in found for t in routes.trips.get(v, []))}
    if folded and drawing != "map":
        only, folds = fold_away(routes, folded, range(len(rooted)) if only is None else only, pointed)
    keep = [*landmarks(tree, solution), *pointed[: 5 * _MOST_LANDMARKS]]
    keep += [rooted.number[trip.facility] for v in found for trip in routes.trips.get(v, [])]
    gone = {fold.cluster for fold in folds}
    cluster_at = {v: facility for v, facility in routes.cluster_at.items() if facility not in gone}
    return lay_out(tree, drawing, only=only, keep=keep, cluster_at=cluster_at, folds=folds)


def tree_figure(tree: Tree, theme: Theme, layout: Layout | None = None) -> Figure:
    """The tree with its users and candidates, and no solution."""
    description = (
        f"A tree of {count(len(tree.vertices), 'vertex', 'vertices')} with {count(tree.users, 'user')} and "
        f"{count(len(tree.facilities), 'candidate facility', 'candidate facilities')}."
    )

    def draw(canvas: Canvas) -> Figure:
        data = [canvas.skeleton(), *plain_vertices(canvas), canvas.labels(canvas.names()), canvas.targets()]
        keys = ["Users", *["Candidate facility"] * shows_candidates(canvas)]
        return canvas.figure([*data, *legend(canvas, keys)], description)

    return Canvas(layout or lay_out(tree), theme).with_detail(tree, draw)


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
    """The solution on the tree. `focus` singles out a facility's cluster, and colours follow `like`.

    Names leave room for a ring around the places in `circled`.
    """
    tree = problem.tree
    routes = Routes.named(tree, solution, like)
    description = describe(problem, solution)
    trips = (trip for trip in solution.assignments if focus in (None, trip.facility))
    longest = None if problem.is_sum else max(trips, key=lambda trip: trip.distance)
    pins = [*problem.must_open, *problem.must_close]
    found = [*filter(None, [emphasis.found])]
    pointed = [*pins, *emphasis.marked, *found]
    spoken_of = [
        v for v in (*emphasis.marked[:3], *pins[:_MOST_PINS_NAMED]) if not is_unnamed(tree.vertex(v))
    ]

    def draw(canvas: Canvas) -> Figure:
        tints, band_names = bands(canvas, routes, focus)
        glow = _longest_trip(canvas, routes, longest) if longest else []
        data = [*tints, *glow, *found_route(canvas, routes, emphasis.found), canvas.skeleton()]
        data += [*_route_lines(canvas, routes, focus), *band_names]
        data += wedges(canvas, routes, focus, longest.facility if longest else None)
        data += solution_marks(
            canvas,
            routes,
            focus,
            ["Longest trip"] * len(glow),
            [*circled, *canvas.places(routes.tree.numbers(pointed))],
            sought=found if canvas.layout.roomy else found + spoken_of,
            banded=bool(tints),
        )
        figure = canvas.figure([*data, *pointed_out(canvas, routes, problem, emphasis)], description)
        if emphasis.marked:
            # So that the view comes back from the marked vertices when they go.
            figure["layout"]["uirevision"] += " marked"
        if emphasis.found is not None and not canvas.layout.roomy:
            figure["layout"]["meta"] |= way_to(canvas, routes, emphasis.found)
        return figure

    layout = layout or plan_layout(problem, solution, emphasis=emphasis)
    return Canvas(layout, theme).with_detail(problem.tree, draw)


def describe(problem: Problem, solution: Solution) -> str:
    """The solution in a sentence or two."""
    tree, trip = problem.tree, solution.longest_trip
    left_out = f", and {solution.left_out:,} left out" if solution.ignored else ""
    goal = tree.vertex(trip.facility).name
    name = cluster_names(tree, solution)[trip.facility]
    if is_unnamed(tree.vertex(trip.facility)) and name != goal:
        goal = f"the site of the {shortened(name, 60)}"
    way = f"from {shortened(tree.vertex(trip.vertex).name)} to {shortened(goal, 80)}"
    longest = f"The longest trip is {number(trip.distance)}, {way}."
    return (
        f"{count(solution.served, 'user')} in {count(len(solution.open), 'cluster')}"
        f"{left_out}. {longest if trip.distance else 'Nobody travels.'}"
    )


def _route_lines(canvas: Canvas, routes: Routes, focus: str | None) -> list[Trace]:
    """Each edge in the colour of the cluster that uses it. A second cluster on an edge is dashed on top."""
    place = canvas.layout.place
    used = set()
    groups = defaultdict(list)
    for facility in [focus] if focus else routes.reach:
        if facility in canvas.layout.folded:
            continue
        for v in routes.reach[facility][1:]:
            if v in place:
                groups[v in used, routes.colour[facility]].append(place[v])
                used.add(v)
    return [
        canvas.edges(places, canvas.theme.cluster(colour), canvas.stroke, dash=dash)
        for (shared, colour), places in sorted(groups.items())
        for dash in ["3px,3px" if canvas.theme.marked(colour) else "7px,7px" if shared else "solid"]
    ]


def _longest_trip(canvas: Canvas, routes: Routes, trip: Assignment) -> list[Trace]:
    """A band under the trip, if it starts in the picture. If its cluster is folded, the wedge is lit."""
    tree, folded = routes.tree, trip.facility in canvas.layout.folded
    if not folded and tree.number[trip.vertex] not in canvas.layout.place:
        return []
    edges = [] if folded else path_edges(tree, tree.number[trip.vertex], tree.number[trip.facility])
    width = canvas.stroke + (10 if canvas.layout.roomy else 7) * canvas.theme.size
    return [canvas.edges(canvas.places(edges), canvas.theme.colour("glow"), width)]
