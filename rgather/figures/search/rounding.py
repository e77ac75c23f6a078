"""One probe's rounding, step by step: the grid, the slide, the edges that vanish, the error, and K."""

import math
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from rgather.figures.base.scene import MOST_ROWS, Fact, Frame, Scene, Step, TextTable, first_rows
from rgather.figures.base.theme import Figure, Theme, Trace
from rgather.figures.base.words import count, number, shortened
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.layout import ROOMY, lay_out, subtree
from rgather.figures.drawing.routes import path_edges
from rgather.figures.search.rulers import cancelling, rulers_figure, rulers_table
from rgather.model.naming import vertex_name
from rgather.model.result import Result
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.search_plans import on_its_tree

_MOST_GRID_LINES = 1000
_HEIGHT = 410
# The places of two traces in a picture.
_GRID_TRACE = 0
_LIT_TRACE = 1


class Distortion(NamedTuple):
    """How much longer rounding makes the way between two vertices; below 0 if it makes it shorter."""

    change: float
    first: int
    second: int


def distortion(rounded: Rounded) -> tuple[Distortion, Distortion]:
    """The pair that shrinks most and the pair that grows most, among all pairs of vertices.

    A distance changes by twice the slide of the pair's common ancestor, less the slides of its two ends.
    """
    tree = rounded.tree
    slide = (tree.real(tree.depth) - rounded.depth.astype(np.float64) * rounded.t).tolist()
    parents = tree.parent.tolist()
    # The vertices that slid most and least, in as much of each subtree as has been seen.
    most = list(range(len(tree)))
    least = list(range(len(tree)))

    def pair(top: int, first: int, second: int) -> Distortion:
        return Distortion(2 * slide[top] - slide[first] - slide[second], first, second)

    shrunk = grown = Distortion(0.0, 0, 0)
    for v in range(len(tree) - 1, 0, -1):
        top = parents[v]
        shrunk = min(shrunk, pair(top, most[top], most[v]), key=attrgetter("change"))
        grown = max(grown, pair(top, least[top], least[v]), key=attrgetter("change"))
        most[top] = max(most[top], most[v], key=slide.__getitem__)
        least[top] = min(least[top], least[v], key=slide.__getitem__)
    return shrunk, grown


def rounding_scene(result: Result, index: int, theme: Theme, below: str | None = None) -> Scene:
    """The rounding of a probe of `on_its_tree(result)`. `below` draws only that vertex's subtree."""
    result = on_its_tree(result)
    probe = result.trace[index]
    whole = result.problem.tree
    rounded = Rounded.of(result.problem, probe)
    tree = rounded.tree
    t = probe.t
    shrunk, grown = distortion(rounded)
    worst = max(shrunk, grown, key=lambda pair: abs(pair.change))
    only = subtree(whole, below) if below else None
    # The same rows for every probe, with room for each edge that any of them collapses.
    short = max(other.t for other in result.trace) if len(only or tree) <= ROOMY else 0.0
    layout = lay_out(whole, only=only, keep=(worst.first, worst.second), short=short)
    before = Canvas(layout, theme)
    after = _snapped(rounded, before)
    vanished = (np.flatnonzero((rounded.length == 0) & (tree.length > 0))).tolist()
    delta = (result.epsilon or 0) / 2
    grids = {b: Rounded.at(result.problem, b, delta) for b in (probe.b / 2, probe.b, 2 * probe.b)}
    figures = {
        "original": before.with_detail(whole, lambda near: _picture(rounded, near, near)),
        "rounded": before.with_detail(whole, lambda near: _picture(rounded, near, _snapped(rounded, near))),
        "distortion": _gauge(t, shrunk, grown, theme),
        "rulers": rulers_figure(grids, theme),
    }

    def lit(edges: list[int]) -> Frame:
        glow = after.edges(after.places(edges), theme.colour("glow"), after.stroke + 10 * theme.size)
        return Frame("rounded", _HEIGHT, traces={_LIT_TRACE: glow})

    # Each number appears with the sentence that explains it.
    grid_step = Fact("Grid step t", number(t), f"bδ/4, with b = {number(probe.b)} and δ = {delta:g}")
    collapsed = Fact("Edges that collapse to 0", f"{len(vanished):,} of {len(tree) - 1:,}")
    change = Fact(
        "Largest change of a distance", number(abs(worst.change)), f"The bound is 2t = {number(2 * t)}"
    )
    depths = _depth_table(rounded)
    on_grid, on_slide, on_collapse, on_change = _sentences(rounded, len(vanished), worst)
    on_k = (
        f"Every vertex now sits on the grid, and the probe allows a trip of b + 2t, or K = {probe.K:,} "
        "steps. Double b and each step is twice as long, so b cancels: K depends on ε alone, and never on "
        "the tree."
    )
    worst_way = lit(path_edges(tree, worst.first, worst.second))
    steps = [
        Step([Frame("original", _HEIGHT, slide=True)], on_grid, facts=[grid_step], tables=[depths]),
        Step([Frame("rounded", _HEIGHT, slide=True)], on_slide, facts=[grid_step], tables=[depths]),
        Step([lit(vanished)], on_collapse, facts=[grid_step, collapsed], tables=[depths]),
        Step(
            [worst_way, Frame("distortion", 84, side=True)],
            on_change,
            facts=[grid_step, change],
            tables=[depths],
        ),
        Step(
            [Frame("rounded", 310), Frame("rulers", 130)],
            on_k,
            facts=[grid_step, cancelling(rounded, delta)],
            tables=[rulers_table(grids), depths],
        ),
    ]
    return Scene("rounding", figures, steps, opens_last=True)


def _snapped(rounded: Rounded, canvas: Canvas) -> Canvas:
    depths = [float(rounded.depth[v]) * rounded.t for v in canvas.layout.numbers]
    return Canvas(canvas.layout.at_depths(depths), canvas.theme)


def grid_figure(rounded: Rounded, theme: Theme) -> Figure:
    """The true tree over its grid, with the first K steps from the root shaded."""
    canvas = Canvas(lay_out(rounded.problem.tree), theme)
    figure = _picture(rounded, canvas, canvas)
    end = rounded.K * rounded.t
    band = {"type": "rect", "x0": 0, "x1": end, "y0": 0, "y1": 1, "yref": "paper", "layer": "below"}
    words = {"x": 0, "y": 1, "yref": "paper", "xanchor": "left", "yanchor": "bottom", "showarrow": False}
    figure["layout"] |= {
        "showlegend": False,
        "margin": figure["layout"]["margin"] | {"t": 26 * theme.size},
        "shapes": [band | {"fillcolor": theme.colour("glow"), "opacity": 0.45, "line": {"width": 0}}],
        "annotations": [words | {"text": f"<b>The longest trip allowed: {rounded.K:,} steps</b>"}],
    }
    figure["data"][_GRID_TRACE]["line"]["color"] = theme.colour("edge")
    return figure


def _sentences(rounded: Rounded, vanished: int, worst: Distortion) -> list[str]:
    tree, t = rounded.tree, rounded.t
    first, second = (
        shortened(vertex_name(rounded.problem.tree, tree.ids[v])) for v in (worst.first, worst.second)
    )
    largest = (
        f"The most is {number(abs(worst.change))}, on the yellow way from {first} to {second}."
        if worst.change
        else "Here none changes at all."
    )
    collapse = (
        f"In yellow: {count(vanished, 'edge')} with both ends on the same grid line. "
        "Such an edge now has length 0, so its ends count as one point."
        if vanished
        else "An edge with both ends on the same grid line would collapse to length 0. Here none does."
    )
    return [
        "This is the true tree, measured from its root, "
        f"{shortened(vertex_name(rounded.problem.tree, tree.ids[0]))}. Behind it lie grid lines, t = "
        f"{number(t)} apart.",
        "Each vertex slides toward the root until it meets a grid line. Now every length is a whole number "
        "of steps.",
        collapse,
        "No vertex slid as far as t. A trip runs toward the root and then away, and each half changes by "
        "less than t. So no trip changes by as much as 2t, however many edges it spans. " + largest,
    ]


def _picture(rounded: Rounded, before: Canvas, now: Canvas) -> Figure:
    """The tree as in `now`, over its true self. One trace is left empty, for a step to light edges with."""
    theme, layout, t = now.theme, now.layout, rounded.t
    moves = list(zip(before.layout.points, layout.points, strict=True))
    notes = {
        place: f"<br>depth {number(before.layout.depth[place])} → grid line {rounded.depth[v]:,}"
        for place, v in enumerate(layout.numbers)
    }
    grid, every = _grid(before, t)
    accent = theme.colour("accent")
    moved = now is not before
    places = range(len(layout))
    # Small markers, since a large one would hide a slide of less than a grid step.
    small = 0.42 if layout.roomy else 0.9
    data = [
        grid,
        now.edges([], theme.colour("glow"), 1),
        before.grey_edges(),
        now.edges(places, accent if moved else theme.colour("muted"), max(1, now.stroke * 0.5))
        | {"meta": {"avoid": True}},
        now.lines(moves, theme.colour("no"), now.stroke * 0.8),
        before.details(places, small, color=theme.colour("paper"), line=now.outline(theme.colour("muted"))),
        now.details(places, small, color=accent if moved else theme.colour("muted")),
        before.labels(before.names(), 0.9) if layout.listed else now.labels(now.names(), 0.5),
        now.targets(notes),
        now.key(
            "True position",
            marker={"symbol": "circle-open", "size": 9 * theme.size, "color": theme.colour("muted")},
        ),
        now.key("Rounded", marker={"size": 9 * theme.size, "color": accent}),
        now.key("Slide", line={"color": theme.colour("no"), "width": 3}),
        now.key("Grid, t apart" if every == 1 else f"Grid (one line in {every:,})", line=grid["line"]),
    ]
    state = "with each vertex moved to the grid line before it" if moved else "at its true lengths"
    return before.figure(data, f"The tree {state}, over grid lines {number(t)} apart.")


def _grid(canvas: Canvas, t: float) -> tuple[Trace, int]:
    """The grid lines, and how many of them each drawn line stands for."""
    layout = canvas.layout
    first = math.floor(layout.depth[0] / t)
    last = math.ceil(max(layout.depth) / t)
    every = (last - first) // _MOST_GRID_LINES + 1
    lines = ([(k * t, layout.rows), (k * t, -2 * layout.rows)] for k in range(first, last + 1, every))
    return canvas.lines(lines, canvas.theme.colour("grid"), 1) | {"meta": {"grid": every * t}}, every


def _gauge(t: float, shrunk: Distortion, grown: Distortion, theme: Theme) -> Figure:
    """The measured changes of distance inside the range that the proof allows."""

    def bar(low: float, high: float, role: str) -> Trace:
        line = {"color": theme.colour(role), "width": 14 * theme.size}
        return {"mode": "lines", "x": [low, high], "y": [0, 0], "line": line}

    ticks = {"tickvals": [-2, -1, 0, 1, 2], "ticktext": ["−2t", "−t", "0", "+t", "+2t"]}
    return theme.figure(
        [bar(-2, 2, "grid"), bar(shrunk.change / t, grown.change / t, "accent")],
        f"Distances change by {number(shrunk.change)} to {number(grown.change)}; 2t is {number(2 * t)}.",
        xaxis=theme.axis("Changes over all pairs of vertices", range=[-2.3, 2.3], showline=False, **ticks),
        yaxis={"visible": False, "range": [-0.4, 1]},
    )


def _depth_table(rounded: Rounded) -> TextTable:
    tree = rounded.tree
    rows = []
    for v, depth in enumerate(tree.real(tree.depth[:MOST_ROWS]).tolist()):
        name = shortened(vertex_name(rounded.problem.tree, tree.ids[v]))
        line = int(rounded.depth[v])
        parents_line = int(rounded.depth[max(0, tree.parent[v])])
        rows.append([name, number(depth), f"{line:,}", number(line * rounded.t), f"{line - parents_line:,}"])
    columns = ["Vertex", "True depth", "Grid line", "Rounded depth", "Steps from its parent"]
    return TextTable("The depths as a table" + first_rows(len(tree)), columns, rows, folded=True)
