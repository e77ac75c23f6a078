"""A tree with something pointed out on it, for lessons and questions. It gives no solution away."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from rgather.figures.base.scene import MOST_ROWS, Fact, Frame, Scene, Step, TextTable, first_rows
from rgather.figures.base.theme import CLUSTER_COLOURS, Figure, Theme, Trace
from rgather.figures.base.words import number, plain
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.geometry import Point, coordinates
from rgather.figures.drawing.layout import lay_out
from rgather.figures.drawing.routes import path_edges
from rgather.figures.drawing.symbols import plain_vertices
from rgather.model.naming import vertex_name
from rgather.model.result import Solution
from rgather.model.rooted import Rooted, rooted_form
from rgather.model.tree import Tree

# The most vertices of one kind that a figure's description names.
_MOST_DESCRIBED = 12
_LONGEST_NOTE = 48


@dataclass(frozen=True)
class Marks:
    """Vertices go by id. `groups` has each open facility's users so far, and `lit` pairs whose way glows.

    `notes` are added to the vertices' names. `ring_means`, `users_are` and `open_means` word the legend.
    """

    groups: Mapping[str, Sequence[str]] = field(default_factory=dict)
    ringed: Sequence[str] = ()
    ring_means: str = ""
    lit: Sequence[tuple[str, str]] = ()
    notes: Mapping[str, str] = field(default_factory=dict)
    users_are: str = "Users"
    open_means: str = "Open"


def groups_of(plan: Solution) -> dict[str, list[str]]:
    """A plan as `Marks.groups`."""
    groups: dict[str, list[str]] = {facility: [] for facility in plan.open}
    for trip in plan.assignments:
        groups[trip.facility].append(trip.vertex)
    return groups


def split_notes(tree: Tree, plan: Solution) -> dict[str, str]:
    """As `Marks.notes`: how many go where from each vertex that is split, since its marker has one colour."""
    shares: dict[str, list[str]] = {}
    for trip in plan.assignments:
        shares.setdefault(trip.vertex, []).append(f"{trip.users:,} to {vertex_name(tree, trip.facility)}")
    return {home: f"({', '.join(parts)})" for home, parts in shares.items() if len(parts) > 1}


def marked_scene(
    tree: Tree, marks: Marks, theme: Theme, sentence: str = "", facts: Sequence[Fact] = (), height: int = 400
) -> Scene:
    """The marked tree as a still, with each edge's length on it where there is room."""
    keep = rooted_form(tree).numbers((*marks.groups, *marks.ringed)[:MOST_ROWS])
    canvas = Canvas(lay_out(tree, keep=keep), theme)
    figure = marked_figure(tree, canvas, marks, lengths=canvas.layout.roomy)
    step = Step([Frame("tree", height)], sentence, facts=facts, tables=[tree_table(tree, marks)])
    return Scene("marked", {"tree": figure}, [step], side_width=260)


def even_canvas(tree: Tree, theme: Theme, only: Sequence[int] | None = None) -> Canvas:
    """For a small picture with the lengths written on it. Edges are equally long, so that each has room."""
    layout = lay_out(tree, only=only)
    if layout.roomy:
        levels = [0.0]
        for above in layout.parent[1:]:
            levels.append(levels[above] + 1)
        layout = layout.at_depths(levels)
    return Canvas(layout, theme, shows_ids=True)


def marked_figure(tree: Tree, canvas: Canvas, marks: Marks, lengths: bool = False) -> Figure:
    """Any marks give the same traces in the same order, so that one figure can patch another."""
    rooted = rooted_form(tree)
    layout = canvas.layout
    theme = canvas.theme
    colours = {facility: turn % CLUSTER_COLOURS for turn, facility in enumerate(marks.groups)}
    open_colours = {
        place: theme.cluster(colour)
        for facility, colour in colours.items()
        for place in _places(rooted, canvas, [facility])
    }
    rings = _places(rooted, canvas, marks.ringed)
    square = {
        "symbol": "square",
        "color": list(open_colours.values()),
        "line": canvas.outline(theme.colour("ink"), 1.3),
    }
    ring = {"symbol": "circle-open", "color": theme.colour("no"), "line": {"width": 2.5 * theme.size}}
    *ground, users = plain_vertices(canvas)
    _paint_users(canvas, users, marks, colours)
    middles = [layout.on_edge(place, 0.5) for place in range(1, len(layout))] if lengths else []
    data = [
        canvas.edges(_ways(rooted, canvas, marks.lit), theme.colour("glow"), canvas.stroke + 10 * theme.size),
        canvas.grey_edges(),
        *_routes(rooted, canvas, marks, colours),
        *ground,
        canvas.markers(list(open_colours), 1.4, **square),
        users,
        canvas.markers(rings, 1.6, **ring) | {"meta": {"resize": True}},
        # Unseen, to keep the names off the lengths.
        canvas.markers([], 0.7, opacity=0) | coordinates(middles),
        _labels(rooted, canvas, marks, stressed=[*rings, *open_colours]),
        canvas.targets(),
        *_keys(canvas, marks, ring),
    ]
    figure = canvas.figure(data, _describe(tree, marks))
    figure["layout"]["annotations"] = _lengths(rooted, canvas, middles)
    return figure


def tree_table(tree: Tree, marks: Marks) -> TextTable:
    """The marked tree as a table: a row for each vertex."""
    rooted = rooted_form(tree)
    notes = dict.fromkeys(marks.ringed, marks.ring_means) | dict(marks.notes)
    rows = []
    for v, vertex in enumerate(rooted.vertices[:MOST_ROWS]):
        facility = "candidate" if vertex.facility else ""
        if vertex.id in marks.groups:
            facility = "open"
        edge = ["(root)", ""]
        if v:
            edge = [vertex_name(tree, rooted.ids[rooted.parent[v]]), number(rooted.edge_length(v))]
        rows.append(
            [vertex_name(tree, vertex.id), f"{vertex.users:,}", facility, *edge, notes.get(vertex.id, "")]
        )
    columns = ["Vertex", "Users", "Facility", "Hangs from", "Length", "Note"]
    return TextTable("The tree as a table" + first_rows(len(rooted)), columns, rows, folded=True)


def _places(rooted: Rooted, canvas: Canvas, ids: Iterable[str]) -> list[int]:
    """The places of those of these vertices that are drawn."""
    return canvas.places(rooted.numbers(ids))


def _ways(rooted: Rooted, canvas: Canvas, pairs: Iterable[tuple[str, str]]) -> list[int]:
    """The drawn edges on the ways between these pairs of vertices."""
    edges: set[int] = set()
    for one, other in pairs:
        edges.update(path_edges(rooted, rooted.number[one], rooted.number[other]))
    return canvas.places(sorted(edges))


def _routes(rooted: Rooted, canvas: Canvas, marks: Marks, colours: Mapping[str, int]) -> list[Trace]:
    """A trace for each colour, used or not, with the ways from its groups' users to their facilities."""
    trips: list[list[tuple[str, str]]] = [[] for _ in range(CLUSTER_COLOURS)]
    for facility, homes in marks.groups.items():
        trips[colours[facility]] += [(home, facility) for home in homes]
    return [
        canvas.edges(_ways(rooted, canvas, pairs), canvas.theme.cluster(colour), canvas.stroke)
        for colour, pairs in enumerate(trips)
    ]


def _paint_users(canvas: Canvas, users: Trace, marks: Marks, colours: Mapping[str, int]) -> None:
    """Give the users' markers their groups' colours."""
    theme = canvas.theme
    colour_of = {home: colours[facility] for facility, homes in marks.groups.items() for home in homes}
    fills = []
    inks = []
    for vertex in canvas.layout.vertices:
        if vertex.users and vertex.id in colour_of:
            fills.append(theme.cluster(colour_of[vertex.id]))
            inks.append(theme.on_cluster(colour_of[vertex.id]))
        elif vertex.users:
            fills.append(theme.colour("muted"))
            inks.append(theme.colour("paper"))
    users["marker"]["color"] = fills
    if "textfont" in users:
        users["textfont"]["color"] = inks


def _labels(rooted: Rooted, canvas: Canvas, marks: Marks, stressed: Sequence[int]) -> Trace:
    """Every name. Stressed and noted ones come first, so that they get the best room."""
    names = canvas.names()
    texts = {place: f"<b>{names[place]}</b>" for place in stressed}
    for vertex_id, note in marks.notes.items():
        for place in _places(rooted, canvas, [vertex_id]):
            texts[place] = f"{names[place]} <b>{plain(note, _LONGEST_NOTE)}</b>"
    for place, name in names.items():
        texts.setdefault(place, name)
    return canvas.labels(texts, large=set(stressed))


def _lengths(rooted: Rooted, canvas: Canvas, middles: Sequence[Point]) -> list[dict[str, Any]]:
    """Each edge's length, written on its middle."""
    theme = canvas.theme
    style = {"showarrow": False, "font": theme.font(13, "accent"), "bgcolor": theme.colour("paper")}
    return [
        style | {"x": x, "y": y, "borderpad": 0, "text": number(rooted.edge_length(v))}
        for (x, y), v in zip(middles, canvas.layout.numbers[1:], strict=False)
    ]


def _keys(canvas: Canvas, marks: Marks, ring: dict[str, Any]) -> list[Trace]:
    theme = canvas.theme
    dot = {"size": 10 * theme.size, "color": theme.colour("muted")}
    square = dot | {"symbol": "square", "line": {"color": theme.colour("muted"), "width": 1.5}}
    hollow = square | {"color": theme.colour("paper")}
    has_candidates = any(vertex.facility for vertex in canvas.layout.vertices)
    return [
        canvas.key(marks.users_are, marker=dot),
        canvas.key("Candidate facility", marker=hollow) | {"showlegend": has_candidates},
        canvas.key(marks.open_means, marker=square) | {"showlegend": bool(marks.groups)},
        canvas.key(marks.ring_means, marker=dot | ring) | {"showlegend": bool(marks.ring_means)},
    ]


def _describe(tree: Tree, marks: Marks) -> str:
    sentences = [f"The tree, with its users and candidates, rooted at {vertex_name(tree, tree.root)}."]
    for kind, ids in (("Open", list(marks.groups)), (marks.ring_means, marks.ringed)):
        if ids:
            names = [vertex_name(tree, vertex_id) for vertex_id in ids[:_MOST_DESCRIBED]]
            sentences.append(f"{kind}: {', '.join(names)}.")
    return " ".join(sentences)
