"""Clusters folded to one row each. A biologist reads a wedge as a clade, so only a clade gets one."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence

from rgather.figures.base.theme import Trace
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.geometry import Fold, coordinates
from rgather.figures.drawing.routes import Routes
from rgather.figures.drawing.symbols import cluster_colour

# The shares of a fold's length at which it takes a click.
_CLICK_SPOTS = (0.3, 0.5, 0.7, 0.85, 1)
_DOTS = "2px,3px"


def fold_away(
    routes: Routes,
    folded: Collection[str],
    clade_roots: Mapping[str, str],
    wanted: Sequence[int],
    pointed: Iterable[int],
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
            is_clade = site in clade_roots
            # A clade's wedge is the clade alone, without the way to a site outside it.
            top = tree.number[clade_roots[site]] if is_clade else reach[0]
            below_top = tree.subtree(top)
            deepest = float(tree.real(tree.depth[[v for v in reach if v in below_top]].max()))
            folds.append(Fold(site, top, deepest, is_clade))
            needed.add(top)
            covered.update(reach)
        else:
            needed.update(reach)
    for v, parent in enumerate(tree.parent.tolist()):
        # Side branches that nobody uses go with the cluster that they hang from.
        if parent in covered and v not in needed:
            covered.add(v)
    return [v for v in wanted if v in needed or v not in covered], folds


def fold_traces(canvas: Canvas, routes: Routes, focus: str | None, lit: str | None) -> list[Trace]:
    """The folded clusters, with their names and counts. The one with the facility `lit` glows."""
    layout = canvas.layout
    theme = canvas.theme
    if not layout.folds:
        return []
    shapes = defaultdict(list)
    for fold in layout.folds:
        shapes[fold.is_clade, cluster_colour(canvas, routes, fold.cluster, focus)].append(layout.shape(fold))
    glowing = [layout.shape(fold) for fold in layout.folds if fold.cluster == lit]
    traces = [canvas.lines(glowing, theme.colour("glow"), 11 * theme.size)]
    for (is_clade, colour), curves in shapes.items():
        if is_clade:
            trace = canvas.lines(curves, colour, 1) | {"fill": "toself", "fillcolor": colour}
        else:
            trace = canvas.lines(curves, colour, 5 * theme.size, dash=_DOTS)
        traces.append(trace | {"meta": {"avoid": True}})
    return [*traces, _labels(canvas, routes), _targets(canvas, routes), *_keys(canvas)]


def _labels(canvas: Canvas, routes: Routes) -> Trace:
    folds = canvas.layout.folds
    loads = routes.solution.loads
    ends = [canvas.layout.along(fold, 1) for fold in folds]
    texts = [
        f"{canvas.theme.wording.site(routes.names[fold.cluster], 48)} · {loads[fold.cluster]:,}"
        for fold in folds
    ]
    return canvas.labels_at(ends, texts, tips=[1] * len(folds))


def _targets(canvas: Canvas, routes: Routes) -> Trace:
    """Unseen points that give each fold a tooltip, and report a click as ("cluster", its facility)."""
    wording = canvas.theme.wording
    loads = routes.solution.loads
    points = []
    tooltips = []
    clicks = []
    for fold in canvas.layout.folds:
        name = wording.site(routes.names[fold.cluster], 48)
        kind = "a clade" if fold.is_clade else "not a clade"
        for share in _CLICK_SPOTS:
            points.append(canvas.layout.along(fold, share))
            tooltips.append(f"<b>{name}</b><br>{wording.count_users(loads[fold.cluster])}, {kind}")
            clicks.append(["cluster", fold.cluster])
    unseen = canvas.lines([], canvas.theme.colour("paper"), 0) | coordinates(points)
    return unseen | {"hoverinfo": "text", "hovertext": tooltips, "customdata": clicks}


def _keys(canvas: Canvas) -> list[Trace]:
    theme = canvas.theme
    muted = theme.colour("muted")
    keys = []
    if any(fold.is_clade for fold in canvas.layout.folds):
        wedge = {"symbol": "triangle-left", "size": 12 * theme.size, "color": muted}
        keys.append(canvas.key(theme.wording.say("Whole branch (clade) · {users}"), marker=wedge))
    if not all(fold.is_clade for fold in canvas.layout.folds):
        dotted = {"color": muted, "width": 5, "dash": _DOTS}
        keys.append(canvas.key(theme.wording.say("Not a clade · {users}"), line=dotted))
    return keys
