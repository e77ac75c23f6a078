"""What is drawn at the vertices: users, candidates and open facilities, with their names and tooltips."""

from collections.abc import Iterable, Sequence

from rgather.figures.base.theme import Trace
from rgather.figures.base.words import cluster_label, number
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.routes import Routes


def plain_vertices(canvas: Canvas) -> list[Trace]:
    """Junctions, candidates and users, with no cluster's colour."""
    theme = canvas.theme
    users = [place for place, vertex in enumerate(canvas.layout.vertices) if vertex.users]
    marks = canvas.markers(users, 1, color=theme.colour("muted"), line=canvas.outline(theme.colour("paper")))
    return [*_ground(canvas), _with_counts(canvas, marks, users, theme.colour("paper"))]


def shows_candidates(canvas: Canvas) -> bool:
    """Whether closed candidates get a square. In a large tree of only candidates it would say nothing."""
    return not canvas.layout.large or not all(vertex.facility for vertex in canvas.layout.vertices)


def solution_marks(
    canvas: Canvas,
    routes: Routes,
    focus: str | None = None,
    also: Iterable[str] = (),
    circled: Sequence[int] = (),
    *,
    sought: Iterable[str] = (),
    banded: bool = False,
) -> list[Trace]:
    """All that lies above the edges: markers, labels, tooltips and the legend, with `also` added to it.

    `sought` vertices are always named. Where clusters are `banded`, the bands name those at nameless forks.
    """
    layout, theme, solution = canvas.layout, canvas.theme, routes.solution
    unfolded = [facility for facility in solution.open if facility not in layout.folded]
    opened = {layout.place[v]: f for f in unfolded if (v := routes.tree.number[f]) in layout.place}
    left = {layout.place[v]: n for i, n in solution.ignored if (v := routes.tree.number[i]) in layout.place}
    trips = {
        place: shown
        for place, v in enumerate(layout.numbers)
        if (shown := [trip for trip in routes.trips.get(v, []) if trip.facility not in layout.folded])
    }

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
    paper = theme.colour("paper")
    ink = theme.colour("ink")
    size = 1.4 if layout.roomy or layout.listed else max(1.7, 9 * theme.size / canvas.unit)
    colours = [paint(facility) for facility in opened.values()]
    second = canvas.outline([paint(trips[place][1].facility) for place in split], 2.4)
    closed = shows_candidates(canvas) and not layout.wedges
    kinds = {
        "Users": trips,
        "Open facility": opened,
        "Closed": closed,
        "Users split": split,
        "Left out": left,
    }
    keys = [*(name for name in kinds if kinds[name]), *also]
    sought_places = canvas.places(routes.tree.numbers(sought))
    names, insist = _names(canvas, routes, opened, left, sought_places, banded, circled)
    return [
        *_ground(canvas),
        canvas.markers(list(opened), size, symbol="square", color=colours, line=canvas.outline(ink, 1.3)),
        users([place for place in whole if place not in ringed], 1, line=canvas.outline(paper)),
        users(sorted(ringed), 1, line=canvas.outline(ink, 1.6)),
        users(split, 1.1, symbol="diamond", line=second),
        canvas.markers([p for p in left if p not in trips], size / 2, symbol="x", color=ink),
        canvas.markers([p for p in left if p in trips], 1.6, symbol="circle-open", color=ink),
        canvas.labels(names, large={*opened, *split, *left, *circled}, insist=insist),
        canvas.targets(_notes(canvas, routes, opened, left)),
        *legend(canvas, keys),
    ]


def _ground(canvas: Canvas) -> list[Trace]:
    """Bare junctions and candidate facilities. Among wedges there are none, as most belong to a wedge."""
    layout, theme = canvas.layout, canvas.theme
    shown = {} if layout.wedges else dict(enumerate(layout.vertices))
    candidates = (
        {p: vertex for p, vertex in shown.items() if vertex.facility} if shows_candidates(canvas) else {}
    )
    # A square corner shows a nameless fork well enough.
    undotted = {*candidates, *(() if layout.roomy else canvas.nameless)}
    bare = [place for place, vertex in shown.items() if not (vertex.users or place in undotted)]
    square = {
        "symbol": "square",
        "color": theme.colour("paper"),
        "line": canvas.outline(theme.colour("muted"), 0.8),
    }
    empty = [place for place, vertex in candidates.items() if not vertex.users]
    inhabited = [place for place, vertex in candidates.items() if vertex.users]
    return [
        canvas.details(bare, 0.33 if layout.roomy else 0.45, color=theme.colour("muted")),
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


def _names(
    canvas: Canvas,
    routes: Routes,
    opened: dict[int, str],
    left: dict[int, int],
    sought: list[int],
    banded: bool,
    circled: Sequence[int],
) -> tuple[dict[int, str], int]:
    """The labels in order of importance, and how many of them must be shown."""
    names = canvas.names()
    by_bands = canvas.nameless - canvas.layout.tips - {*sought} if banded else set()
    sites = {p: f for p, f in opened.items() if p not in by_bands}
    names |= {p: cluster_label(routes.names.get(f, f)) for p, f in sites.items() if p in canvas.nameless}
    first = {place: f"<b>{names[place]}</b>" for place in (*sought, *sites)}
    insist = len(sought) if canvas.layout.roomy else len(first)
    if not canvas.layout.roomy:
        first |= {place: names[place] for place in (*circled, *left) if place not in first}
    else:
        for place, v in enumerate(canvas.layout.numbers):
            parts = [f"{trip.users:,}" for trip in routes.trips.get(v, [])]
            if place in left:
                parts.append(f"{left[place]:,} left out")
            if len(parts) > 1 or place in left:
                first[place] = f"{first.get(place, names[place])} ({' + '.join(parts)})"
    return first | {place: name for place, name in names.items() if place not in first}, insist


def _notes(canvas: Canvas, routes: Routes, opened: dict[int, str], left: dict[int, int]) -> dict[int, str]:
    loads, notes = routes.solution.loads, {}
    for place, v in enumerate(canvas.layout.numbers):
        lines = []
        if facility := opened.get(place):
            whom = f": {cluster_label(routes.names.get(facility, ''))}" if place in canvas.nameless else ""
            lines.append(f"open, serving {loads[facility]:,}{whom}")
        for trip in routes.trips.get(v, [])[:6]:
            goal = cluster_label(routes.names.get(trip.facility, trip.facility))
            lines.append(f"{trip.users:,} → {goal}, a trip of {number(trip.distance)}")
        if place in left:
            lines.append(f"{left[place]:,} left out")
        notes[place] = "".join(f"<br>{line}" for line in lines)
    return notes


def legend(canvas: Canvas, names: Iterable[str]) -> list[Trace]:
    """These entries of the legend."""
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
