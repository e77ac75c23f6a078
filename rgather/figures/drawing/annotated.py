"""A tree with something pointed out on it, for lessons and questions. It gives no solution away."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from rgather.figures.base.scene import MOST_ROWS, Fact, Frame, Scene, Step, TextTable, first_rows
from rgather.figures.base.theme import CLUSTER_COLOURS, Figure, Theme, Trace
from rgather.figures.base.words import number, plain
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.geometry import coordinates
from rgather.figures.drawing.layout import lay_out
from rgather.figures.drawing.routes import path_edges
from rgather.figures.drawing.symbols import plain_vertices
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree


@dataclass(frozen=True)
class Marks:
    """Vertices go by id. `groups` has each open facility's users so far, and `lit` pairs whose way glows.

    `notes` are added to the vertices' names, and `ring_means` is the rings' entry in the legend.
    """

    groups: Mapping[str, Sequence[str]] = field(default_factory=dict)
    ringed: Sequence[str] = ()
    ring_means: str = ""
    lit: Sequence[tuple[str, str]] = ()
    notes: Mapping[str, str] = field(default_factory=dict)


def marked_scene(
    tree: Tree, marks: Marks, theme: Theme, sentence: str = "", facts: Sequence[Fact] = (), height: int = 400
) -> Scene:
    """The marked tree as a still, with each edge's length on it where there is room."""
    keep = rooted_form(tree).numbers((*marks.groups, *marks.ringed)[:MOST_ROWS])
    canvas = Canvas(lay_out(tree, keep=keep), theme)
    figure = marked_figure(tree, canvas, marks, lengths=canvas.layout.roomy)
    step = Step([Frame("tree", height)], sentence, facts=facts, tables=[tree_table(tree, marks)])
    return Scene("marked", {"tree": figure}, [step], side_width=260)


def marked_figure(tree: Tree, canvas: Canvas, marks: Marks, lengths: bool = False) -> Figure:
    """Any marks give the same traces in the same order, so that one figure can patch another."""
    rooted = rooted_form(tree)
    layout = canvas.layout
    theme = canvas.theme

    def places(ids: Sequence[str]) -> list[int]:
        return canvas.places(rooted.numbers(ids))

    def ways(pairs: Sequence[tuple[str, str]]) -> list[int]:
        edges = {
            v for one, other in pairs for v in path_edges(rooted, rooted.number[one], rooted.number[other])
        }
        return canvas.places(sorted(edges))

    colour = {facility: turn % CLUSTER_COLOURS for turn, facility in enumerate(marks.groups)}
    trips = [(vertex, facility) for facility, group in marks.groups.items() for vertex in group]
    routes = [
        canvas.edges(ways([trip for trip in trips if colour[trip[1]] == c]), theme.cluster(c), canvas.stroke)
        for c in range(CLUSTER_COLOURS)
    ]
    opened = {place: theme.cluster(colour[f]) for f in marks.groups for place in places([f])}
    ink = theme.colour("ink")
    rings = places(marks.ringed)
    square = {"symbol": "square", "color": list(opened.values()), "line": canvas.outline(ink, 1.3)}
    ring = {"symbol": "circle-open", "color": theme.colour("no"), "line": {"width": 2.5 * theme.size}}
    *ground, users = plain_vertices(canvas)
    names = canvas.names()
    noted = {p: f"{names[p]} <b>{plain(note)}</b>" for v, note in marks.notes.items() for p in places([v])}
    first = {place: f"<b>{names[place]}</b>" for place in (*rings, *opened)} | noted
    middles = [layout.on_edge(place, 0.5) for place in range(1, len(layout))] if lengths else []
    data = [
        canvas.edges(ways(marks.lit), theme.colour("glow"), canvas.stroke + 10 * theme.size),
        canvas.skeleton(),
        *routes,
        *ground,
        canvas.markers(list(opened), 1.4, **square),
        _painted(canvas, users, {vertex: colour[facility] for vertex, facility in trips}),
        canvas.markers(rings, 1.6, **ring) | {"meta": {"resize": True}},
        # Unseen, to keep the names off the lengths.
        canvas.markers([], 0.7, opacity=0) | coordinates(middles),
        canvas.labels(
            first | {p: name for p, name in names.items() if p not in first}, large={*opened, *rings}
        ),
        canvas.targets(),
        *_keys(canvas, marks, ring),
    ]
    figure = canvas.figure(data, _describe(tree, marks))
    style = {"showarrow": False, "font": theme.font(13, "accent"), "bgcolor": theme.colour("paper")}
    figure["layout"]["annotations"] = [
        style | {"x": x, "y": y, "borderpad": 0, "text": number(rooted.edge_length(v))}
        for (x, y), v in zip(middles, layout.numbers[1:], strict=False)
    ]
    return figure


def tree_table(tree: Tree, marks: Marks) -> TextTable:
    """The marked tree as a table: a row for each vertex."""
    rooted = rooted_form(tree)
    rows = []
    for v, vertex in enumerate(rooted.vertices[:MOST_ROWS]):
        facility = "open" if vertex.id in marks.groups else "candidate" if vertex.facility else ""
        edge = [rooted.vertices[rooted.parent[v]].name, number(rooted.edge_length(v))]
        note = marks.notes.get(vertex.id, marks.ring_means if vertex.id in marks.ringed else "")
        rows.append([vertex.name, f"{vertex.users:,}", facility, *(edge if v else ["(root)", ""]), note])
    columns = ["Vertex", "Users", "Facility", "Hangs from", "Length", "Note"]
    return TextTable("The tree as a table" + first_rows(len(rooted)), columns, rows, folded=True)


def _painted(canvas: Canvas, users: Trace, colour: Mapping[str, int]) -> Trace:
    """The users' markers, in their groups' colours."""
    theme = canvas.theme
    own = [colour.get(vertex.id) for vertex in canvas.layout.vertices if vertex.users]
    users["marker"]["color"] = [theme.colour("muted") if c is None else theme.cluster(c) for c in own]
    if "textfont" in users:
        users["textfont"]["color"] = [
            theme.colour("paper") if c is None else theme.on_cluster(c) for c in own
        ]
    return users


def _keys(canvas: Canvas, marks: Marks, ring: dict[str, Any]) -> list[Trace]:
    theme = canvas.theme
    dot = {"size": 10 * theme.size, "color": theme.colour("muted")}
    square = dot | {"symbol": "square", "line": {"color": theme.colour("muted"), "width": 1.5}}
    return [
        canvas.key("Users", marker=dot),
        canvas.key("Candidate facility", marker=square | {"color": theme.colour("paper")}),
        canvas.key("Open", marker=square) | {"showlegend": bool(marks.groups)},
        canvas.key(marks.ring_means, marker=dot | ring) | {"showlegend": bool(marks.ring_means)},
    ]


def _describe(tree: Tree, marks: Marks) -> str:
    kinds = {"Open": list(marks.groups), marks.ring_means: marks.ringed}
    return f"The tree, with its users and candidates, rooted at {tree.vertex(tree.root).name}." + "".join(
        f" {kind}: {', '.join(tree.vertex(vertex).name for vertex in ids[:12])}."
        for kind, ids in kinds.items()
        if ids
    )
