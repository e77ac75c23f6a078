"""The tree of a walk, and the patches that light a subtree and draw a partial solution on it.

A walk sends the tree's figure once. Each step and each option then patches some of its traces, by position.
A *place* is a vertex's position in the layout, and a *part* is a list of places with its top first.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from rgather.figures.base.theme import Figure, Theme, Trace
from rgather.figures.base.words import listing, shortened
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.geometry import coordinates
from rgather.figures.drawing.layout import lay_out
from rgather.figures.drawing.symbols import plain_vertices
from rgather.model.naming import vertex_name
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree
from rgather.traces.window import leaves_first

Patches = dict[int, dict[str, Any]]

# The theme's colours for three things, the same in every picture of a table.
SETTLED = "yes"
FREE = "accent"
OWED = "no"

# The positions of the traces that get patched. The gaps hold the grey tree and its plain markers.
_LIT_EDGES, _LIT_VERTICES = range(2)
_SETTLED_ROUTES, _FREE_ROUTES, _OWED_ROUTES, _TOP_RING = range(3, 7)
_OPEN, _OPEN_UNDER_USERS, _USERS, _LEFT_OUT = range(11, 15)
_OWED_NOTES, _FREE_NOTES, _LEFT_OUT_NOTES, _NAMES = range(15, 19)

# The ring around a part's top, as a multiple of a user's marker.
_RING_SCALE = 1.75
# More notes on free users than this would crowd the names out.
_MOST_FREE_NOTES = 2
_LONGEST_NAME = 30


@dataclass(frozen=True)
class Sketch:
    """A partial solution, by vertex id. `free` users and `owed` places meet the rest at the subtree's top.

    With a `goal`, free users head there instead. `trips` are the settled (home, facility) pairs.
    """

    open: Collection[str] = ()
    trips: Collection[tuple[str, str]] = ()
    free: Mapping[str, int] = field(default_factory=dict)
    owed: Mapping[str, int] = field(default_factory=dict)
    left_out: Mapping[str, int] = field(default_factory=dict)
    goal: str | None = None
    stranded: str | None = None
    # Whether the users of the top vertex have been taken in.
    with_top: bool = True


class TreePicture:
    """Some connected vertices of a tree. What happens below them shows at the last one that is drawn."""

    def __init__(self, tree: Tree, shown: Sequence[int], theme: Theme, drawing: str) -> None:
        self._given = tree
        self.tree = rooted_form(tree)
        self.theme = theme
        self.layout = lay_out(tree, drawing, only=shown)
        self.canvas = Canvas(self.layout, theme, shows_ids=True)
        self._homes = [place for place, vertex in enumerate(self.layout.vertices) if vertex.users]
        self._names = self.canvas.names()
        self._shown_at = self._nearest_drawn()

    @classmethod
    def of(cls, tree: Tree, vertex_ids: Iterable[str], theme: Theme, drawing: str) -> "TreePicture":
        """The picture of these vertices."""
        return cls(tree, sorted(rooted_form(tree).numbers(vertex_ids)), theme, drawing)

    def name(self, vertex_id: str) -> str:
        """A vertex's name, short enough for a sentence."""
        return shortened(vertex_name(self._given, vertex_id), _LONGEST_NAME)

    def names(self, vertex_ids: Iterable[str]) -> str:
        """A few of these vertices. Those finished last come first, since states differ most in them."""
        numbers = leaves_first(self.tree, self.tree.numbers(vertex_ids))
        return listing([self.name(self.tree.ids[v]) for v in reversed(numbers)])

    def figure(self, settled: str, free: str, owed: str = "") -> Figure:
        """The tree with nothing lit. The arguments name the three kinds of route in the legend."""
        canvas = self.canvas
        colour = self.theme.colour
        routes = {
            settled: canvas.edges([], colour(SETTLED), canvas.stroke * 1.5),
            free: canvas.edges([], colour(FREE), canvas.stroke * 0.8),
            owed: canvas.edges([], colour(OWED), canvas.stroke * 0.8, dash="5px,5px"),
        }
        *ground, users = plain_vertices(canvas)
        lit_edges = canvas.edges([], colour("glow"), canvas.unit * 0.7)
        square = {"symbol": "square", "color": colour("ink")}
        triangle = {"symbol": "triangle-right", "color": colour("edge")}
        hidden_below = Counter(self._shown_at.values()) - Counter(range(len(self.layout)))
        data = [
            lit_edges,
            canvas.markers([], 1.5, color=colour("glow"), line={"width": 0}) | {"meta": {"resize": True}},
            canvas.grey_edges(),
            *routes.values(),
            canvas.markers([], _RING_SCALE, symbol="circle-open", color=colour("ink"), line={"width": 2}),
            canvas.markers(list(hidden_below), 1.9, **triangle),
            *ground,
            canvas.markers([], 0.85, **square),
            canvas.markers([], 1.25, **square),
            users,
            canvas.markers([], 1.3, symbol="x-thin", line=canvas.outline(colour("ink"), 1.4)),
            canvas.labels({}) | {"textfont": self.theme.font(14, OWED)},
            canvas.labels({}) | {"textfont": self.theme.font(14, FREE)},
            canvas.labels({}),
            canvas.labels(self._names),
            canvas.targets({place: f"<br>{below:,} more below" for place, below in hidden_below.items()}),
        ]
        legend = [
            canvas.key("Finished", line=lit_edges["line"] | {"width": 10}),
            canvas.key("Open", marker=square | {"size": 10 * self.theme.size}),
            *(canvas.key(name, line=trace["line"]) for name, trace in routes.items() if name),
        ]
        if hidden_below:
            legend.append(canvas.key("More below", marker=triangle | {"size": 12 * self.theme.size}))
        description = "The tree, with the finished subtree lit and the chosen state drawn on it."
        return canvas.figure(data + legend, description)

    def part(self, vertex_id: str, branch: str | None = None, alone: bool = False) -> list[int]:
        """The places of a vertex and its subtree, or of its branches up to one, or of that one `alone`."""
        top = self.tree.number[vertex_id]
        last_branch = self.tree.subtree(self.tree.number[branch or vertex_id])
        below = last_branch if alone else range(top, last_branch.stop)
        return [place for place, v in enumerate(self.layout.numbers) if v == top or v in below]

    def light(self, part: Sequence[int]) -> Patches:
        """Light a part, and ring its top."""
        return {
            _LIT_EDGES: self._edges_above(part[1:]),
            _LIT_VERTICES: self._points(part),
            _TOP_RING: self._points(part[:1]),
        }

    def draw(self, part: Sequence[int], sketch: Sketch, free_word: str) -> Patches:
        """A partial solution in a part. `free_word` follows a count of free users, as in "3 free"."""
        top = part[0]
        goal = self._place(sketch.goal) if sketch.goal else top
        trips = {(self._place(home), self._place(facility)) for home, facility in sketch.trips}
        opened = self._drawn(sketch.open)
        markers = {
            _SETTLED_ROUTES: self._routes(trips),
            _FREE_ROUTES: self._routes((self._place(home), goal) for home in sketch.free),
            _OWED_ROUTES: self._routes((self._place(facility), top) for facility in sketch.owed),
            _OPEN: self._points([place for place in opened if place not in self._homes]),
            _OPEN_UNDER_USERS: self._points([place for place in opened if place in self._homes]),
            _USERS: {"marker": {"color": self._user_colours(part, sketch)}},
            _LEFT_OUT: self._points(self._all_left_out(sketch)),
        }
        return markers | self._labels(top, sketch, free_word)

    def _user_colours(self, part: Sequence[int], sketch: Sketch) -> list[str]:
        """The colour of each vertex with users. Those that the part has not taken in stay grey."""
        taken_in = part if sketch.with_top else part[1:]
        roles = dict.fromkeys(taken_in, SETTLED)
        roles |= dict.fromkeys(self._all_left_out(sketch), "muted")
        roles |= dict.fromkeys(self._drawn(sketch.free), FREE)
        return [self.theme.colour(roles.get(place, "muted")) for place in self._homes]

    def _all_left_out(self, sketch: Sketch) -> list[int]:
        """The places whose users are all left out. They get a cross, and other vertices only a note."""
        users = self.tree.users
        number = self.tree.number
        return self._drawn(home for home, gone in sketch.left_out.items() if gone == users[number[home]])

    def _labels(self, top: int, sketch: Sketch, free_word: str) -> Patches:
        """Names, with the loose ends beside them. The top's name is placed before the other plain ones."""
        names = self._names
        owed_notes = {}
        for place, places in self._totals(sketch.owed).most_common():
            owed_notes[place] = f"{names[place]} owes {places:,}"

        free = self._totals(sketch.free)
        free_notes = {}
        for place, users in free.most_common():
            marker_says_it = users == self.layout.vertices[place].users
            if marker_says_it and len(free) > _MOST_FREE_NOTES:
                continue
            note = f"{users:,} {free_word}"
            free_notes[place] = note if place in owed_notes else f"{names[place]}: {note}"

        noted = owed_notes.keys() | free_notes.keys()
        plain_names = {place: names[place] for place in (top, *names) if place not in noted}
        # A note of its own, since a remote vertex has no room for a long label.
        left_out_notes = {
            place: f"{users:,} left out" for place, users in self._totals(sketch.left_out).items()
        }
        if sketch.stranded:
            owed_notes = {self._place(sketch.stranded): "stranded"} | owed_notes
        return {
            _OWED_NOTES: self._label_patch(_bold(owed_notes), top),
            _FREE_NOTES: self._label_patch(_bold(free_notes), top),
            _LEFT_OUT_NOTES: self._label_patch(_bold(left_out_notes), top),
            _NAMES: self._label_patch(plain_names, top),
        }

    def _label_patch(self, texts: Mapping[int, str], top: int) -> Trace:
        """Labels that keep clear of their markers, and of the ring around the top."""
        trace = self.canvas.labels(texts)
        clearances = dict(zip(texts, trace["marker"]["size"], strict=True))
        if top in clearances:
            clearances[top] = _RING_SCALE * self.canvas.unit
        return self._points(list(texts)) | {
            "text": trace["text"],
            "meta": trace["meta"],
            "marker": {"size": [round(size) for size in clearances.values()]},
        }

    def _nearest_drawn(self) -> dict[int, int]:
        """For each vertex under the picture's top, the place of the nearest drawn one at or above it."""
        top = self.layout.numbers[0]
        parents = self.tree.parent.tolist()
        places = {top: 0}
        for v in self.tree.subtree(top)[1:]:
            places[v] = self.layout.place.get(v, places[parents[v]])
        return places

    def _place(self, vertex_id: str) -> int:
        """Where a vertex shows. One outside the picture shows at its top."""
        return self._shown_at.get(self.tree.number[vertex_id], 0)

    def _drawn(self, vertex_ids: Iterable[str]) -> list[int]:
        """The places of those of these vertices that are drawn themselves."""
        return self.canvas.places(self.tree.numbers(vertex_ids))

    def _totals(self, amounts: Mapping[str, int]) -> Counter[int]:
        """Amounts by vertex, added up at the places where they show."""
        totals: Counter[int] = Counter()
        for vertex_id, amount in amounts.items():
            totals[self._place(vertex_id)] += amount
        return totals

    def _routes(self, trips: Iterable[tuple[int, int]]) -> Trace:
        """The edges on the ways between these pairs of places."""
        edges = set()
        for one, other in trips:
            # A parent comes before its children, so the later place climbs until the two meet.
            while one != other:
                earlier, later = sorted((one, other))
                edges.add(later)
                one = earlier
                other = self.layout.parent[later]
        return self._edges_above(sorted(edges))

    def _edges_above(self, places: Sequence[int]) -> Trace:
        trace = self.canvas.edges(places, "", 0)
        return {"x": trace["x"], "y": trace["y"]}

    def _points(self, places: Sequence[int]) -> Trace:
        return coordinates([self.layout.points[place] for place in places])


def _bold(texts: Mapping[int, str]) -> dict[int, str]:
    return {place: f"<b>{text}</b>" for place, text in texts.items()}
