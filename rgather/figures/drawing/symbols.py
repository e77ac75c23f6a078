"""What is drawn at the vertices: users, candidates and open facilities, with their names and tooltips."""

from collections.abc import Iterable, Sequence
from typing import Any

from rgather.figures.base.theme import Trace
from rgather.figures.base.words import measured, plain
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.place_names import place_names
from rgather.figures.drawing.routes import Routes
from rgather.model.result import Assignment

_MOST_TRIPS_IN_TOOLTIP = 6
# The least pixels across an open site on a map of roads.
_SITE_AMONG_ROADS = 12


def plain_vertices(canvas: Canvas) -> list[Trace]:
    """Junctions, candidates and users, with no cluster's colour."""
    theme = canvas.theme
    users = [place for place, vertex in enumerate(canvas.layout.vertices) if vertex.users]
    marks = canvas.markers(users, 1, color=theme.colour("muted"), line=canvas.outline(theme.colour("paper")))
    return [*_forks_and_candidates(canvas), _with_counts(canvas, marks, users, theme.colour("paper"))]


def cluster_colour(canvas: Canvas, routes: Routes, facility: str, focus: str | None) -> str:
    """A cluster's colour, or grey while another is singled out."""
    if focus in (None, facility):
        return canvas.theme.cluster(routes.colour[facility])
    return canvas.theme.colour("edge")


def solution_marks(
    canvas: Canvas,
    routes: Routes,
    focus: str | None = None,
    *,
    more_keys: Iterable[str] = (),
    circled: Sequence[int] = (),
    sought: Iterable[str] = (),
    banded: bool = False,
) -> list[Trace]:
    """All that lies above the edges: markers, labels, tooltips and the legend, with `more_keys` added to it.

    Names keep clear of a ring around the `circled` places, and `sought` vertices are always named. Where
    clusters are `banded`, the bands name those at nameless forks.
    """
    plan = _DrawnPlan(canvas, routes, focus)
    sought_places = canvas.places(routes.tree.numbers(sought))
    return [
        *_forks_and_candidates(canvas),
        *plan.markers(),
        plan.labels(sought_places, circled, banded),
        *place_names(canvas),
        canvas.targets({place: plan.tooltip(place) for place in range(len(canvas.layout))}),
        *legend(canvas, [*plan.keys(), *more_keys]),
    ]


class _DrawnPlan:
    """The part of a plan that a layout shows, by place. Folded clusters are left out."""

    def __init__(self, canvas: Canvas, routes: Routes, focus: str | None) -> None:
        self.canvas = canvas
        self.routes = routes
        self.focus = focus
        self.loads = routes.solution.loads
        layout = canvas.layout
        place_of = {vertex.id: place for place, vertex in enumerate(layout.vertices)}
        unfolded = [site for site in routes.solution.open if site not in layout.folded]
        self.opened = {place_of[site]: site for site in unfolded if site in place_of}
        self.left_out = {place_of[home]: users for home, users in routes.solution.ignored if home in place_of}
        self.trips = dict[int, list[Assignment]]()
        for place in range(len(layout)):
            trips = [trip for trip in self._all_trips(place) if trip.facility not in layout.folded]
            if trips:
                self.trips[place] = trips
        self.split = [place for place, trips in self.trips.items() if len(trips) > 1]

    def keys(self) -> list[str]:
        """The legend's entries for the kinds of marker that appear."""
        kinds = {
            "{Users}": self.trips,
            "Open {facility}": self.opened,
            "Closed": self.canvas.shows_candidates and not self.canvas.layout.folds,
            "{Users} split": self.split,
            "Left out": self.left_out,
        }
        return [name for name, present in kinds.items() if present]

    def markers(self) -> list[Trace]:
        canvas = self.canvas
        ink = canvas.theme.colour("ink")
        site_scale = 1.4 if canvas.layout.roomy or canvas.layout.listed else canvas.at_least(1.7, pixels=9)
        if canvas.has_few_sites_among_roads:
            site_scale = canvas.at_least(1.7, pixels=_SITE_AMONG_ROADS)
        site_colours = [self._colour(site) for site in self.opened.values()]
        sites = canvas.markers(
            list(self.opened), site_scale, symbol="square", color=site_colours, line=canvas.outline(ink, 1.3)
        )
        unringed = []
        ringed = []
        for place, (trip, *others) in self.trips.items():
            if others:
                continue
            if canvas.theme.marked(self.routes.colour[trip.facility]):
                ringed.append(place)
            else:
                unringed.append(place)
        second_colours = [self._colour(self.trips[place][1].facility) for place in self.split]
        all_left_out = [place for place in self.left_out if place not in self.trips]
        some_left_out = [place for place in self.left_out if place in self.trips]
        users = [
            self._users(unringed, 1, line=canvas.outline(canvas.theme.colour("paper"))),
            self._users(ringed, 1, line=canvas.outline(ink, 1.6)),
            self._users(self.split, 1.1, symbol="diamond", line=canvas.outline(second_colours, 2.4)),
            canvas.markers(all_left_out, site_scale / 2, symbol="x", color=ink),
            canvas.markers(some_left_out, 1.6, symbol="circle-open", color=ink),
        ]
        # Among roads, a site would be lost under the homes beside it.
        return [*users, sites] if canvas.has_few_sites_among_roads else [sites, *users]

    def labels(self, sought: list[int], circled: Sequence[int], banded: bool) -> Trace:
        """Every name, with those of the `sought` places and the sites first, in bold."""
        canvas = self.canvas
        layout = canvas.layout
        names = canvas.names()
        named_by_bands = canvas.nameless - layout.tips - set(sought) if banded else set()
        sites = [place for place in self.opened if place not in named_by_bands]
        for place in canvas.nameless.intersection(sites):
            names[place] = canvas.theme.wording.site(layout.name(place))
        first = {place: f"<b>{names[place]}</b>" for place in (*sought, *sites)}
        if layout.roomy:
            insist = len(sought)
            for place in range(len(layout)):
                if shares := self._shares(place):
                    first[place] = f"{first.get(place, names[place])} ({shares})"
        else:
            # Where bands name the clusters, a site's own name need not be forced into the thick of the tree.
            insist = len(sought) if banded else len(first)
            for place in (*circled, *self.left_out):
                first.setdefault(place, names[place])
        rest = {place: name for place, name in names.items() if place not in first}
        large = {*self.opened, *self.split, *self.left_out, *circled}
        trace = canvas.labels(first | rest, large=large, insist=insist)
        if canvas.has_few_sites_among_roads:
            least_gap = _SITE_AMONG_ROADS * canvas.theme.size
            trace["marker"]["size"] = [max(gap, least_gap) for gap in trace["marker"]["size"]]
        return trace

    def tooltip(self, place: int) -> str:
        """What the plan adds to a vertex's tooltip."""
        lines = []
        if place in self.opened:
            lines.append(f"open, serving {self.loads[self.opened[place]]:,}")
        for trip in self._all_trips(place)[:_MOST_TRIPS_IN_TOOLTIP]:
            goal = self._site_name(trip.facility)
            length = plain(measured(trip.distance, self.routes.graph))
            lines.append(f"{trip.users:,} → {goal}, a trip of {length}")
        if place in self.left_out:
            lines.append(f"{self.left_out[place]:,} left out")
        return "".join(f"<br>{line}" for line in lines)

    def _all_trips(self, place: int) -> list[Assignment]:
        return self.routes.trips.get(self.canvas.layout.numbers[place], [])

    def _site_name(self, site: str) -> str:
        return self.canvas.theme.wording.site(self.routes.names[site])

    def _shares(self, place: int) -> str:
        """As in "45 + 10", if a vertex's users are split or some are left out."""
        parts = [f"{trip.users:,}" for trip in self._all_trips(place)]
        if place in self.left_out:
            parts.append(f"{self.left_out[place]:,} left out")
        elif len(parts) < 2:
            return ""
        return " + ".join(parts)

    def _colour(self, site: str) -> str:
        return cluster_colour(self.canvas, self.routes, site, self.focus)

    def _text_colour(self, site: str) -> str:
        if self.focus in (None, site):
            return self.canvas.theme.on_cluster(self.routes.colour[site])
        return self.canvas.theme.colour("ink")

    def _users(self, places: list[int], scale: float, **marker: Any) -> Trace:
        """Markers in the colour of each vertex's largest group."""
        sites = [self.trips[place][0].facility for place in places]
        marks = self.canvas.markers(places, scale, color=[self._colour(site) for site in sites], **marker)
        return _with_counts(self.canvas, marks, places, [self._text_colour(site) for site in sites])


def _forks_and_candidates(canvas: Canvas) -> list[Trace]:
    """Dots for bare junctions, and squares for candidates. Among folds there are none, as most are hidden."""
    layout = canvas.layout
    muted = canvas.theme.colour("muted")
    with_squares = canvas.shows_candidates
    dots = []
    empty_candidates = []
    inhabited_candidates = []
    shown = () if layout.folds else layout.vertices
    for place, vertex in enumerate(shown):
        if vertex.facility and with_squares:
            if vertex.users:
                inhabited_candidates.append(place)
            else:
                empty_candidates.append(place)
        # A square corner shows a nameless fork well enough.
        elif not vertex.users and (layout.roomy or place not in canvas.nameless):
            dots.append(place)
    square = {"symbol": "square", "color": canvas.theme.colour("paper"), "line": canvas.outline(muted, 0.8)}
    if canvas.has_few_sites_among_roads:
        candidates = [*empty_candidates, *inhabited_candidates]
        square["line"] = {"color": muted, "width": 1}
        return [
            canvas.details(dots, 0.45, color=muted),
            canvas.markers(candidates, canvas.at_least(1.25, pixels=7), **square),
        ]
    return [
        canvas.details(dots, 0.33 if layout.roomy else 0.45, color=muted),
        canvas.details(empty_candidates, 0.6, **square),
        canvas.details(inhabited_candidates, 1.25, **square),
    ]


def _with_counts(canvas: Canvas, marks: Trace, places: list[int], colour: str | list[str]) -> Trace:
    """The markers with the number of users in each, if they are large enough."""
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


def legend(canvas: Canvas, names: Iterable[str]) -> list[Trace]:
    """These entries of the legend, in the theme's words."""
    theme = canvas.theme
    muted, ink, paper = (theme.colour(role) for role in ("muted", "ink", "paper"))

    def marker(symbol: str, fill: str, line: str) -> Trace:
        edge = {"color": line, "width": 1.5}
        return {"marker": {"symbol": symbol, "size": 10 * theme.size, "color": fill, "line": edge}}

    styles: dict[str, Trace] = {
        "{Users}": marker("circle", muted, muted),
        "Open {facility}": marker("square", muted, ink),
        "Closed": marker("square", paper, muted),
        "Candidate {facility}": marker("square", paper, muted),
        "{Users} split": marker("diamond", muted, muted),
        "Left out": marker("x", ink, paper),
        "Longest trip": {"line": {"color": theme.colour("glow"), "width": 8}},
    }
    return [canvas.key(theme.wording.say(name), **styles[name]) for name in names]
