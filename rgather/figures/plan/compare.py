"""Two plans on one layout, and the three min-max methods against each other."""

from collections.abc import Collection, Sequence

from rgather.figures.base.options import site_names
from rgather.figures.base.scene import MOST_ROWS, Frame, Scene, Step, TextTable, first_rows
from rgather.figures.base.theme import Figure, Theme, Trace
from rgather.figures.base.words import count, number, plain, proof, shortened
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.geometry import Layout
from rgather.figures.drawing.layout import drawings_of, lay_out
from rgather.figures.drawing.routes import Routes
from rgather.figures.plan.answer import cost_name
from rgather.figures.plan.changes import destinations, movers, shift_words
from rgather.figures.plan.clusters import clusters_figure, landmarks
from rgather.model.result import Result
from rgather.model.rooted import rooted_form

# More hexagons than this merge into a band, so they wait for a zoom.
_MOST_MARKED = 200
# Among more hexagons than this a name may touch a neighbour's, or most movers would lose theirs.
_MOST_AVOIDED = 8
_MOST_ROWS_NAMED = 60
# Pixels for the title, the legend and the axis.
_AROUND_ROWS = 165


def side_by_side_scene(
    left: Result, right: Result, names: tuple[str, str], theme: Theme, drawing: str = "tidy"
) -> Scene:
    """Two results, with a hexagon around the users who move. The trees may differ, as after an edit."""
    tree = left.problem.tree
    moved = movers(left, right)
    sentence, only = "Both give the same plan.", None
    if tree is not right.problem.tree:
        shared_users = destinations(left).keys() & destinations(right).keys()
        sentence = (
            "Nobody who is in both trees moves." if shared_users else "The trees have no users in common."
        )
    if moved:
        both = {*left.open} & {*right.open}
        shared = count(len(both), "facility is", "facilities are") if both else "No facility is"
        users = f"{sum(moved.values()):,} of {count(tree.users, 'user')}"
        marked = "zoom in for their hexagons" if len(moved) > _MOST_MARKED else "in hexagons"
        mean = shift_words("the mean trip", left.mean_trip, right.mean_trip, "goes from ")
        sentence = f"{users} end up elsewhere ({marked}), and {mean}. {shared} open in both plans."
        homes = sum(1 for vertex in tree.vertices if vertex.users)
        if tree is right.problem.tree and drawing != "map" and homes > max(_MOST_ROWS_NAMED, len(moved)):
            sites = {t.facility for plan in (left, right) for t in plan.assignments if t.vertex in moved}
            only = sorted(rooted_form(tree).numbers({*moved, *sites}))
            sentence += " The picture has only those who move, and their sites."
    figures = _pair(left, right, moved, names, theme, drawing, only)
    rows = figures["left"]["layout"]["meta"].get("rows")
    named = rows["count"] * rows["pitch"] / theme.size if rows and rows["count"] <= _MOST_ROWS_NAMED else 0
    frames = [Frame(side, max(420, round(named) + _AROUND_ROWS), half=True) for side in figures]
    tables = [_measures(left, right, names), _moves(left, right, list(moved), names)]
    return Scene("compare", figures, [Step(frames, sentence, tables=tables)])


def methods_scene(rough: Result, ptas: Result, exact: Result, theme: Theme, drawing: str = "tidy") -> Scene:
    """The 3-approximation, the PTAS and the optimum: their costs, their true ratios, and two of the plans."""
    epsilon, known = ptas.epsilon or 0, exact.status == "optimal"
    best = max(result.lower_bound for result in (rough, ptas, exact))
    names = "3-approximation", f"PTAS, ε = {epsilon:g}", "Optimum" if known else "Exact, unfinished"
    results = (rough, ptas, exact)
    promises = (3, 1 + epsilon, 1)

    def ratio(result: Result) -> str:
        if not best:
            return "unknown" if result.cost else "1 ×"
        return f"{'' if known else 'at most '}{result.cost / best:.4g} ×"

    rows = [
        [
            name,
            number(result.cost),
            ratio(result),
            "stopped" if result.status == "stopped" else f"{promise:g} ×",
        ]
        for name, result, promise in zip(names, results, promises, strict=True)
    ]
    sentence = (
        f"The 3-approximation promises 3 × the optimum and costs {ratio(rough)}. "
        f"The PTAS promises {1 + epsilon:g} × and costs {ratio(ptas)}."
    )
    labels = [f"{number(result.cost)} ({ratio(result)})" for result in results]
    bars = _bars(names, [result.cost for result in results], labels, [best * p for p in promises[:2]], theme)
    bars["layout"]["meta"]["description"] = sentence
    frames = [Frame("costs", 150), *(Frame(side, 350, half=True) for side in ("left", "right"))]
    table = TextTable(
        "The costs as a table",
        ["Method", cost_name(exact.problem), "True ratio", "Promise"],
        rows,
        folded=True,
    )
    plans = _pair(rough, exact, movers(rough, exact), (names[0], names[2]), theme, drawing)
    return Scene("methods", {"costs": bars, **plans}, [Step(frames, sentence, tables=[table])])


def _bars(
    names: tuple[str, ...], costs: list[float], labels: list[str], promised: list[float], theme: Theme
) -> Figure:
    rows = list(range(len(names)))
    bars = {"type": "bar", "orientation": "h", "width": 0.66}
    room = {"x": promised, "y": rows[:2], "marker": {"color": theme.colour("grid")}}
    spent = {
        "x": costs,
        "y": rows,
        "marker": {"color": [theme.colour(role) for role in ("accent", "accent", "yes")]},
        "text": labels,
        "textposition": "auto",
        "insidetextfont": theme.font(14, "paper"),
        "outsidetextfont": theme.font(14),
        "constraintext": "none",
    }
    return theme.figure(
        [bars | room | {"name": "What the method promises", "showlegend": True}, bars | spent],
        "",
        barmode="overlay",
        xaxis=theme.axis(range=[0, 1.02 * max(*costs, *promised) or 1]),
        yaxis=theme.axis(
            range=[2.5, -0.5], tickvals=rows, ticktext=names, ticks="", automargin=True, ticklabelstandoff=6
        ),
        margin={"l": 8, "r": 8, "t": 8, "b": 26 * theme.size},
    )


def _pair(
    left: Result,
    right: Result,
    moved: Collection[str],
    names: tuple[str, str],
    theme: Theme,
    drawing: str,
    only: Sequence[int] | None = None,
) -> dict[str, Figure]:
    figures = {}
    one_tree = left.problem.tree is right.problem.tree
    shared = _layout(drawing, left, right, only=only) if one_tree else None
    like = left.solution if one_tree or _is_on(left, right) else None
    for side, name, result in zip(("left", "right"), names, (left, right), strict=True):
        layout = shared or _layout(drawing, result)
        canvas = Canvas(layout, theme)
        places = canvas.places(rooted_form(result.problem.tree).numbers(moved))
        figure = clusters_figure(result.problem, result.solution, theme, layout, like=like, circled=places)
        figure["data"] += theme.figure(_hexagons(canvas, places, len(moved)), "")["data"]
        measure = cost_name(result.problem).lower()
        title = f"<b>{plain(name, 44)}</b>: {measure} {number(result.cost)}"
        corner = {"x": 0, "y": 1, "yref": "container", "yanchor": "top", "pad": {"t": 6, "l": 4}}
        figure["layout"]["title"] = {"text": title, "font": theme.font(15), **corner}
        # Room for the longer legend on both sides, so that the two trees line up.
        pinned = any(each.problem.must_open or each.problem.must_close for each in (left, right))
        figure["layout"]["margin"]["t"] = (104 if pinned else 84) * theme.size
        figures[side] = figure
    return figures


def _layout(drawing: str, *results: Result, only: Sequence[int] | None = None) -> Layout:
    tree = results[0].problem.tree
    keep = [v for result in results for v in landmarks(tree, result.solution)]
    cluster_at = Routes(rooted_form(tree), results[0].solution).cluster_at
    drawing = drawing if drawing in drawings_of(tree) else "tidy"
    return lay_out(tree, drawing, only=only, keep=keep, cluster_at=cluster_at)


def _is_on(left: Result, right: Result) -> bool:
    """Whether the right tree has every vertex of the left plan, so that colours can follow it."""
    return {*left.open, *(trip.vertex for trip in left.assignments)} <= right.problem.tree.index.keys()


def _hexagons(canvas: Canvas, places: list[int], moved: int) -> list[Trace]:
    ring = {
        "symbol": "hexagon2-open",
        "color": canvas.theme.colour("ink"),
        "line": {"width": max(1, canvas.unit / 14)},
    }
    meta = {"resize": True, "avoid": moved <= _MOST_AVOIDED, "detail": moved > _MOST_MARKED}
    marks = canvas.markers(places, 1.6, **ring) | {"meta": meta}
    return [marks, canvas.key("Moves", marker=ring | {"size": 12})] if places else []


def _measures(left: Result, right: Result, names: tuple[str, str]) -> TextTable:
    def column(result: Result) -> list[str]:
        solution, tree = result.solution, result.problem.tree
        opening = sum(tree.vertex(facility).open_cost for facility in result.open)
        amounts = solution.longest_trip.distance, solution.mean_trip, solution.travel, opening
        return [*map(number, amounts), f"{len(result.open):,}", f"{solution.left_out:,}", proof(result)]

    labels = (
        "Longest trip",
        "Mean trip",
        "All trips",
        "Opening costs",
        "Open facilities",
        "Left out",
        "Its own cost",
    )
    rows = list(zip(labels, column(left), column(right), strict=True))
    return TextTable("Both plans by every measure", ["Measure", *names], rows, folded=True)


def _moves(left: Result, right: Result, moved: list[str], names: tuple[str, str]) -> TextTable:

    def column(result: Result) -> list[str]:
        goals = destinations(result)
        sites = site_names(result.problem.tree, result.solution)
        return [
            ", ".join(f"{sites[goal] if goal else 'left out'} ({n:,})" for goal, n in goals[v].most_common(8))
            for v in moved[:MOST_ROWS]
        ]

    starts = [shortened(left.problem.tree.vertex(v).name) for v in moved[:MOST_ROWS]]
    rows = [list(row) for row in zip(starts, column(left), column(right), strict=True)]
    return TextTable("Who moves" + first_rows(len(moved)), ["From", *names], rows, folded=True)
