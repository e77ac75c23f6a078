"""The tree of a walk, and the patches that light a subtree and draw a partial solution on it."""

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
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree
from rgather.traces.window import leaves_first

Patches = dict[int, dict[str, Any]]

# Every part of a walk gives these three things the same colours.
SETTLED, FREE, OWED = "yes", "accent", "no"

# The traces that get patched, by position. Four of plain markers lie before _OPEN.
_LIT_EDGES, _LIT_VERTICES, _SETTLED, _FREE, _OWED, _HERE = 0, 1, 3, 4, 5, 6
_OPEN, _OPEN_UNDER_USERS, _USERS, _LEFT_OUT, _OWED_NOTES, _FREE_NOTES, _NAMES = range(11, 18)


@dataclass(frozen=True)
class Sketch:
    """A partial solution, by vertex id. `free` users and `owed` places meet the rest at the subtree's top.

    With a `goal`, free users head there instead. `trips` are the settled (home, facility) pairs.
    """

    open: Collection[str] = ()
    trips: Collection[tuple[str, str]] = ()
    free: Mapping[str, int] = field(default_factory=dict)
    owed: Mapping[str, int] = field(default_factory=dict)
    left_out: Collection[str] = ()
    goal: str | None = None
    stranded: str | None = None
    # Whether the users of the top vertex have been taken in.
    with_top: bool = True


class Picture:
    """Some connected vertices of a tree. What happens below them shows at the last one that is drawn."""

    def __init__(self, tree: Tree, shown: Sequence[int], theme: Theme, drawing: str) -> None:
        self.tree = rooted_form(tree)
        self.theme = theme
        self.layout = lay_out(tree, drawing, only=shown)
        self.canvas = Canvas(self.layout, theme, shows_ids=True)
        self._homes = [place for place, vertex in enumerate(self.layout.vertices) if vertex.users]
        self._names = self.canvas.names()
        top = self.layout.numbers[0]
        self._drawn_at = {top: 0}
        for v, parent in enumerate(self.tree.parent[top + 1 : top + self.tree.size[top]].tolist(), top + 1):
            self._drawn_at[v] = self.layout.place.get(v, self._drawn_at[parent])

    @classmethod
    def of(cls, tree: Tree, vertex_ids: Iterable[str], theme: Theme, drawing: str) -> "Picture":
        """The picture of these vertices."""
        return cls(tree, sorted(rooted_form(tree).numbers(vertex_ids)), theme, drawing)

    def name(self, vertex_id: str) -> str:
        """A vertex's name, short enough for a sentence."""
        return shortened(self.tree.vertices[self.tree.number[vertex_id]].name, 30)

    def names(self, vertex_ids: Iterable[str]) -> str:
        """A few of these vertices. Those finished last come first, since states differ most in them."""
        numbers = leaves_first(self.tree, self.tree.numbers(vertex_ids))
        return listing([self.name(self.tree.ids[v]) for v in reversed(numbers)])

    def figure(self, settled: str, free: str, owed: str = "") -> Figure:
        """The tree with nothing lit. The arguments name the three kinds of line in the legend."""
        canvas, colour, stroke = self.canvas, self.theme.colour, self.canvas.stroke
        *ground, users = plain_vertices(canvas)
        lines = {
            settled: canvas.edges([], colour(SETTLED), stroke * 1.5),
            free: canvas.edges([], colour(FREE), stroke * 0.8),
            owed: canvas.edges([], colour(OWED), stroke * 0.8, dash="5px,5px"),
        }
        lit = canvas.edges([], colour("glow"), canvas.unit * 0.7)
        square = {"symbol": "square", "color": colour("ink")}
        more = {"symbol": "triangle-right", "color": colour("edge")}
        hidden = Counter(self._drawn_at.values()) - Counter(range(len(self.layout)))
        data = [
            lit,
            canvas.markers([], 1.5, color=colour("glow"), line={"width": 0}) | {"meta": {"resize": True}},
            canvas.skeleton(),
            *lines.values(),
            canvas.markers([], 1.75, symbol="circle-open", color=colour("ink"), line={"width": 2}),
            canvas.markers(list(hidden), 1.9, **more),
            *ground,
            *(canvas.markers([], scale, **square) for scale in (0.85, 1.25)),
            users,
            canvas.markers([], 1.3, symbol="x-thin", line=canvas.outline(colour("ink"), 1.4)),
            *(canvas.labels({}) | {"textfont": self.theme.font(14, role)} for role in (OWED, FREE)),
            canvas.labels(self._names),
            canvas.targets({place: f"<br>{below:,} more below" for place, below in hidden.items()}),
            canvas.key("Finished", line=lit["line"] | {"width": 10}),
            canvas.key("Open", marker=square | {"size": 10 * self.theme.size}),
            *(canvas.key(name, line=trace["line"]) for name, trace in lines.items() if name),
            *[canvas.key("More below", marker=more | {"size": 12 * self.theme.size})] * bool(hidden),
        ]
        return canvas.figure(
            data, "The tree, with the finished subtree lit and the chosen state drawn on it."
        )

    def part(self, vertex_id: str, branch: str | None = None, alone: bool = False) -> list[int]:
        """The places of a vertex and its subtree, or of its branches up to one, or of that one `alone`."""
        top, last = self.tree.number[vertex_id], self.tree.number[branch or vertex_id]
        start = last if alone else top
        end = last + int(self.tree.size[last])
        return [place for place, v in enumerate(self.layout.numbers) if v == top or start <= v < end]

    def light(self, part: Sequence[int]) -> Patches:
        """Light a part, and ring its top."""
        return {_LIT_EDGES: self._edges(part[1:]), _LIT_VERTICES: self._at(part), _HERE: self._at(part[:1])}

    def draw(self, part: Sequence[int], sketch: Sketch, free_word: str) -> Patches:
        """A partial solution in a part."""
        colour = self.theme.colour
        free = self._gathered(sketch.free)
        owed = self._gathered(sketch.owed)
        goal = self._place(sketch.goal) if sketch.goal else part[0]
        trips = {(self._place(home), self._place(facility)) for home, facility in sketch.trips}
        left_out = self._drawn(sketch.left_out)
        opened = self._drawn(sketch.open)
        roles = dict.fromkeys(part[not sketch.with_top :], SETTLED) | dict.fromkeys(left_out, "muted")
        roles |= dict.fromkeys(self._drawn(sketch.free), FREE)
        return {
            _SETTLED: self._routes(trips),
            _FREE: self._routes((place, goal) for place in free),
            _OWED: self._routes((place, part[0]) for place in owed),
            _OPEN: self._at([place for place in opened if place not in self._homes]),
            _OPEN_UNDER_USERS: self._at([place for place in opened if place in self._homes]),
            _USERS: {"marker": {"color": [colour(roles.get(place, "muted")) for place in self._homes]}},
            _LEFT_OUT: self._at(left_out),
        } | self._labels(part[0], free, owed, free_word, sketch.stranded)

    def _labels(
        self, top: int, free: Counter[int], owed: Counter[int], free_word: str, stranded: str | None
    ) -> Patches:
        """Names, with the loose ends beside them. The top's name is placed before the other plain ones."""
        names, vertices = self._names, self.layout.vertices
        owing = {place: f"{names[place]} owes {places:,}" for place, places in owed.most_common()}
        # Where all of a vertex's users are free its marker says so, and many notes would crowd the names out.
        loose = {
            place: f"{names[place]}: " * (place not in owed) + f"{users:,} {free_word}"
            for place, users in free.most_common()
            if len(free) <= 2 or users != vertices[place].users
        }
        others = {place: names[place] for place in (top, *names) if place not in owing and place not in loose}
        if stranded:
            owing = {self._place(stranded): "stranded"} | owing

        def patch(texts: Mapping[int, str]) -> Trace:
            trace = self.canvas.labels(texts)
            sizes = [
                1.75 * self.canvas.unit if p == top else s
                for p, s in zip(texts, trace["marker"]["size"], strict=True)
            ]
            return self._at(list(texts)) | {
                "text": trace["text"],
                "meta": trace["meta"],
                "marker": {"size": [round(size) for size in sizes]},
            }

        def bold(texts: Mapping[int, str]) -> dict[int, str]:
            return {place: f"<b>{text}</b>" for place, text in texts.items()}

        return {_OWED_NOTES: patch(bold(owing)), _FREE_NOTES: patch(bold(loose)), _NAMES: patch(others)}

    def _place(self, vertex_id: str) -> int:
        return self._drawn_at.get(self.tree.number[vertex_id], 0)

    def _drawn(self, vertex_ids: Iterable[str]) -> list[int]:
        return self.canvas.places(self.tree.numbers(vertex_ids))

    def _gathered(self, amounts: Mapping[str, int]) -> Counter[int]:
        total: Counter[int] = Counter()
        for vertex_id, amount in amounts.items():
            total[self._place(vertex_id)] += amount
        return total

    def _routes(self, trips: Iterable[tuple[int, int]]) -> Trace:
        edges = set()
        for first, second in trips:
            while first != second:
                first, second = max(first, second), min(first, second)
                edges.add(first)
                first = self.layout.parent[first]
        return self._edges(sorted(edges))

    def _edges(self, places: Sequence[int]) -> Trace:
        trace = self.canvas.edges(places, "", 0)
        return {"x": trace["x"], "y": trace["y"]}

    def _at(self, places: Sequence[int]) -> Trace:
        return coordinates([self.layout.points[place] for place in places])
