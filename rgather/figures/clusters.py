"""The picture of a solution: clusters, routes, facilities, outliers and the trip that sets the cost."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from rgather.figures.canvas import Canvas
from rgather.figures.emphasis import Emphasis, found_route, pointed_out
from rgather.figures.layout import Layout, lay_out
from rgather.figures.routes import Routes, path_edges
from rgather.figures.theme import Figure, Theme, Trace
from rgather.figures.words import count, number, plain
from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import rooted
from rgather.model.tree import Tree

_MOST_LANDMARKS = 40
_NOTHING = Emphasis()


def landmarks(tree: Tree, solution: Solution) -> list[int]:
    """The vertices that an outline of this solution should keep: pass them to `lay_out` as `keep`."""
    longest = solution.longest_trip
    ids = [longest.vertex, longest.facility]
    for group in (solution.open, [row.vertex for row in solution.ignored]):
        ids += group[:: len(group) // _MOST_LANDMARKS + 1]
    return [rooted(tree).number[vertex_id] for vertex_id in ids]


def plan_layout(
    problem: Problem,
    solution: Solution,
    drawing: str = "tidy",
    *,
    emphasis: Emphasis = _NOTHING,
    only: Sequence[int] | None = None,
) -> Layout:
    """The layout that suits one solution. Give `clusters_figure` the same `emphasis`."""
    tree = problem.tree
    pointed = [*filter(None, [emphasis.found]), *problem.must_open, *problem.must_close, *emphasis.marked]
    keep = [*landmarks(tree, solution), *rooted(tree).numbers(pointed[: 5 * _MOST_LANDMARKS])]
    return lay_out(tree, drawing, only=only, keep=keep)


def tree_figure(tree: Tree, theme: Theme, layout: Layout | None = None) -> Figure:
    """The tree with its users and candidates, and no solution."""
    canvas = Canvas(layout or lay_out(tree), theme)
    data = [canvas.skeleton(), *plain_vertices(canvas), canvas.labels(canvas.names()), canvas.targets()]
    description = (
        f"A tree of {count(len(tree.vertices), 'vertex', 'vertices')} with {count(tree.users, 'user')} and "
        f"{count(len(tree.facilities), 'candidate facility', 'candidate facilities')}."
    )
    return canvas.figure([*data, *_keys(canvas, ["Users", "Candidate facility"])], description)


def plain_vertices(canvas: Canvas) -> list[Trace]:
    """Junctions, candidates and users, with no cluster's colour."""
    theme = canvas.theme
    users = [place for place, vertex in enumerate(canvas.layout.vertices) if vertex.users]
    marks = canvas.markers(users, 1, color=theme.colour("muted"), line=canvas.outline(theme.colour("paper")))
    return [*_ground(canvas), _with_counts(canvas, marks, users, theme.colour("paper"))]


def clusters_figure(
    problem: Problem,
    solution: Solution,
    theme: Theme,
    layout: Layout | None = None,
    focus: str | None = None,
    like: Solution | None = None,
    circled: Iterable[int] = (),
    *,
    emphasis: Emphasis = _NOTHING,
) -> Figure:
    """The solution on the tree. `focus` singles out a facility's cluster, and colours follow `like`.

    Names leave room for a ring around the places in `circled`.
    """
    tree = problem.tree
    canvas = Canvas(layout or plan_layout(problem, solution, emphasis=emphasis), theme)
    routes = Routes(rooted(tree), solution, like)
    glow = [] if problem.is_sum else [_longest_trip(canvas, routes, focus)]
    under = [
        *glow,
        *found_route(canvas, routes, emphasis.found),
        canvas.skeleton(),
        *_route_lines(canvas, routes, focus),
    ]
    marks = solution_marks(canvas, routes, focus, ["Longest trip"] if glow else [], circled)
    marks += pointed_out(canvas, routes, problem, emphasis)
    return canvas.figure([*under, *marks], describe(problem, solution))


def describe(problem: Problem, solution: Solution) -> str:
    """The solution in a sentence or two."""
    tree, trip = problem.tree, solution.longest_trip
    served, left = sum(solution.loads.values()), sum(row.users for row in solution.ignored)
    way = f"from {tree.vertex(trip.vertex).name} to {tree.vertex(trip.facility).name}"
    longest = f"The longest trip is {number(trip.distance)}, {way}."
    return (
        f"{count(served, 'user')} in {count(len(solution.open), 'cluster')}"
        f"{f', and {left:,} left out' if left else ''}. {longest if trip.distance else 'Nobody travels.'}"
    )


def solution_marks(
    canvas: Canvas,
    routes: Routes,
    focus: str | None = None,
    also: Iterable[str] = (),
    circled: Iterable[int] = (),
) -> list[Trace]:
    """All that lies above the edges: markers, labels, tooltips and the legend, with `also` added to it."""
    layout, theme, solution = canvas.layout, canvas.theme, routes.solution
    opened = {layout.place[v]: f for f in solution.open if (v := routes.tree.number[f]) in layout.place}
    left = {layout.place[v]: n for i, n in solution.ignored if (v := routes.tree.number[i]) in layout.place}
    trips = {layout.place[v]: trips for v, trips in routes.trips.items() if v in layout.place}

    def paint(facility: str) -> str:
        return theme.cluster(routes.colour[facility]) if focus in (None, facility) else theme.colour("edge")

    def text_on(facility: str) -> str:
        return theme.on_cluster(routes.colour[facility]) if focus in (None, facility) else theme.colour("ink")

    def users(places: list[int], scale: float, **marker: object) -> Trace:
        first = [trips[place][0].facility for place in places]
        marks = canvas.markers(places, scale, color=[paint(f) for f in first], **marker)
        return _with_counts(canvas, marks, places, [text_on(f) for f in first])

    split = [place for place in trips if len(trips[place]) > 1]
    whole = [place for place in trips if len(trips[place]) == 1]
    ringed = {place for place in whole if theme.marked(routes.colour[trips[place][0].facility])}
    paper, ink = theme.colour("paper"), theme.colour("ink")
    size = 1.4 if layout.roomy else max(1.5, 8 * theme.size / canvas.unit)
    colours = [paint(facility) for facility in opened.values()]
    second = canvas.outline([paint(trips[place][1].facility) for place in split], 2.4)
    shown = {"Users split": split, "Left out": left}
    keys = ["Users", "Open facility", "Closed", *(name for name in shown if shown[name]), *also]
    return [
        *_ground(canvas),
        canvas.markers(list(opened), size, symbol="square", color=colours, line=canvas.outline(ink, 1.3)),
        users([place for place in whole if place not in ringed], 1, line=canvas.outline(paper)),
        users(sorted(ringed), 1, line=canvas.outline(ink, 1.6)),
        users(split, 1.1, symbol="diamond", line=second),
        canvas.markers([p for p in left if p not in trips], size / 2, symbol="x", color=ink),
        canvas.markers([p for p in left if p in trips], 1.6, symbol="circle-open", color=ink),
        canvas.labels(_names(canvas, routes, opened, left), large={*opened, *split, *left, *circled}),
        canvas.targets(_notes(canvas, routes, opened, left)),
        *_keys(canvas, keys),
    ]


def _ground(canvas: Canvas) -> list[Trace]:
    """Bare junctions and candidate facilities."""
    theme, vertices = canvas.theme, canvas.layout.vertices
    bare = [place for place, vertex in enumerate(vertices) if not (vertex.users or vertex.facility)]
    square = {
        "symbol": "square",
        "color": theme.colour("paper"),
        "line": canvas.outline(theme.colour("muted"), 0.8),
    }
    empty, inhabited = (
        [
            place
            for place, vertex in enumerate(vertices)
            if vertex.facility and bool(vertex.users) == has_users
        ]
        for has_users in (False, True)
    )
    return [
        canvas.details(bare, 0.33, color=theme.colour("muted")),
        canvas.details(empty, 0.6, **square),
        canvas.details(inhabited, 1.25, **square),
    ]


def _with_counts(canvas: Canvas, marks: Trace, places: list[int], colour: str | list[str]) -> Trace:
    if not canvas.layout.roomy:
        return marks
    texts = [_compact(canvas.layout.vertices[place].users) for place in places]
    sizes = [canvas.theme.size * (13 if len(text) < 3 else 11) for text in texts]
    font = {"color": colour, "size": sizes, "weight": 600}
    return marks | {"mode": "markers+text", "text": texts, "textfont": font}


def _compact(users: int) -> str:
    for size, suffix in ((10**6, "M"), (1000, "k")):
        if users >= size:
            return f"{users / size:.0f}{suffix}"
    return str(users)


def _route_lines(canvas: Canvas, routes: Routes, focus: str | None) -> list[Trace]:
    """Each edge in the colour of the cluster that uses it. A second cluster on an edge is dashed on top."""
    place, used = canvas.layout.place, set()
    groups = defaultdict(list)
    for facility in [focus] if focus else routes.reach:
        for v in routes.reach[facility][1:]:
            if v in place:
                groups[v in used, routes.colour[facility]].append(place[v])
                used.add(v)
    return [
        canvas.edges(places, canvas.theme.cluster(colour), canvas.stroke, dash=dash)
        for (shared, colour), places in sorted(groups.items())
        for dash in ["3px,3px" if canvas.theme.marked(colour) else "7px,7px" if shared else "solid"]
    ]


def _longest_trip(canvas: Canvas, routes: Routes, focus: str | None) -> Trace:
    tree, place = routes.tree, canvas.layout.place
    trips = (trip for trip in routes.solution.assignments if focus in (None, trip.facility))
    trip = max(trips, key=lambda trip: trip.distance)
    edges = path_edges(tree, tree.number[trip.vertex], tree.number[trip.facility])
    width = canvas.stroke + 10 * canvas.theme.size
    return canvas.edges((place[v] for v in edges if v in place), canvas.theme.colour("glow"), width)


def _names(canvas: Canvas, routes: Routes, opened: dict[int, str], left: dict[int, int]) -> dict[int, str]:
    names = canvas.names()
    first = {place: f"<b>{names[place]}</b>" for place in opened}
    if canvas.layout.roomy:
        for place, v in enumerate(canvas.layout.numbers):
            parts = [f"{trip.users:,}" for trip in routes.trips.get(v, [])]
            if place in left:
                parts.append(f"{left[place]:,} left out")
            if len(parts) > 1 or place in left:
                first[place] = f"{first.get(place, names[place])} ({' + '.join(parts)})"
    return first | {place: name for place, name in names.items() if place not in first}


def _notes(canvas: Canvas, routes: Routes, opened: dict[int, str], left: dict[int, int]) -> dict[int, str]:
    tree, loads, notes = routes.tree, routes.solution.loads, {}
    for place, v in enumerate(canvas.layout.numbers):
        lines = [f"open, serving {loads[opened[place]]:,}"] if place in opened else []
        for trip in routes.trips.get(v, [])[:6]:
            goal = plain(tree.vertices[tree.number[trip.facility]].name)
            lines.append(f"{trip.users:,} → {goal}, a trip of {number(trip.distance)}")
        if place in left:
            lines.append(f"{left[place]:,} left out")
        notes[place] = "".join(f"<br>{line}" for line in lines)
    return notes


def _keys(canvas: Canvas, names: Iterable[str]) -> list[Trace]:
    theme = canvas.theme
    muted, ink, paper = (theme.colour(role) for role in ("muted", "ink", "paper"))

    def marker(symbol: str, fill: str, line: str) -> Trace:
        edge = {"color": line, "width": 1.5}
        return {"marker": {"symbol": symbol, "size": 10 * theme.size, "color": fill, "line": edge}}

    styles: dict[str, Trace] = {
        "Users": marker("circle", muted, muted),
        "Open facility": marker("square", muted, ink),
        "Closed": marker("square", paper, muted),
        "Candidate facility": marker("square", paper, muted),
        "Users split": marker("diamond", muted, muted),
        "Left out": marker("x", ink, paper),
        "Longest trip": {"line": {"color": theme.colour("glow"), "width": 8}},
    }
    return [canvas.key(name, **styles[name]) for name in names]
