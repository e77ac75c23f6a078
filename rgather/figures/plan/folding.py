"""Clusters as blocks of a large tree's rows: folded to a wedge, or as a tinted band behind their leaves."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from rgather.figures.base.theme import Trace
from rgather.figures.base.words import cluster_label, count
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.geometry import Fold, coordinates
from rgather.figures.drawing.routes import Routes

# Bands tell the truth only where nearly all users are at the leaves.
_SHARE_AT_TIPS = 0.9
_NAME_SPOTS = 12
# Just under half a row, which leaves a fine line between two bands.
_HALF_BAND = 0.46


def fold_away(
    routes: Routes, folded: Collection[str], wanted: Sequence[int], pointed: Iterable[int]
) -> tuple[list[int], list[Fold]]:
    """Those `wanted` vertices that folding these clusters leaves, and the folds. `pointed` vertices stay."""
    tree = routes.tree
    within = set(wanted)
    needed = {*pointed, *tree.numbers(row.vertex for row in routes.solution.ignored)}
    covered = set[int]()
    folds = []
    for site, reach in routes.reach.items():
        # A cluster is folded only if it is there whole, and is more than one vertex.
        if site in folded and len(reach) > 1 and within.issuperset(reach):
            deepest = float(tree.real(tree.depth[reach].max()))
            folds.append(Fold(site, reach[0], deepest))
            needed.add(reach[0])
            covered.update(reach)
        else:
            needed.update(reach)
    for v, parent in enumerate(tree.parent.tolist()):
        # Side branches that nobody uses go with the cluster that they hang from.
        if parent in covered and v not in needed:
            covered.add(v)
    return [v for v in wanted if v in needed or v not in covered], folds


def wedges(canvas: Canvas, routes: Routes, focus: str | None, lit: str | None) -> list[Trace]:
    """The folded clusters, with their names and counts. A click on one reports ("cluster", its facility)."""
    layout, theme, loads = canvas.layout, canvas.theme, routes.solution.loads
    if not layout.folds:
        return []
    shapes = defaultdict(list)
    glow = []
    for wedge in layout.folds:
        colour = theme.cluster(routes.colour[wedge.cluster])
        shapes[colour if focus in (None, wedge.cluster) else theme.colour("edge")].append(layout.shape(wedge))
        if wedge.cluster == lit:
            glow.append(layout.shape(wedge))
    spots = [(wedge, share) for wedge in layout.folds for share in (0.3, 0.5, 0.7, 0.85, 1)]
    names = {wedge: routes.names[wedge.cluster] for wedge in layout.folds}
    labels = [f"{cluster_label(name)} · {loads[wedge.cluster]:,}" for wedge, name in names.items()]
    tips = [f"<b>{cluster_label(names[w], 48)}</b><br>{count(loads[w.cluster], 'user')}" for w, _ in spots]
    key = {"symbol": "triangle-left", "size": 12 * theme.size, "color": theme.colour("muted")}
    filled = {"fill": "toself", "meta": {"avoid": True}}
    return [
        canvas.lines(glow, theme.colour("glow"), 9 * theme.size),
        *(canvas.lines(each, colour, 1) | filled | {"fillcolor": colour} for colour, each in shapes.items()),
        canvas.labels_at([layout.along(wedge, 1) for wedge in names], labels, tips=[1] * len(names)),
        canvas.lines([], theme.colour("paper"), 0)
        | coordinates(layout.along(*spot) for spot in spots)
        | {"hoverinfo": "text", "hovertext": tips, "customdata": [["cluster", w.cluster] for w, _ in spots]},
        canvas.key("Cluster · users", marker=key),
    ]
