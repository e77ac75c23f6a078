"""Two plans on one layout, and the three min-max methods against each other."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from rgather.figures.base.options import short_name, site_names
from rgather.figures.base.scene import MOST_ROWS, Frame, Scene, Step, TextTable, first_rows
from rgather.figures.base.theme import Figure, Theme, Trace, with_defaults
from rgather.figures.base.words import cost_words, count, measured, number, plain, proof
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.geometry import Layout
from rgather.figures.drawing.layout import lay_out
from rgather.figures.drawing.routes import Routes, keep_colours
from rgather.figures.plan.answer import cost_name, opening_costs
from rgather.figures.plan.changes import destinations, is_same_tree, mean_trip_words, movers, shift_words
from rgather.figures.plan.clusters import clusters_figure, landmarks
from rgather.model.result import Result
from rgather.model.rooted import rooted_form

# More hexagons than this merge into a band, so they wait for a zoom.
_MOST_MARKED = 200
# Among more hexagons than this a name may touch a neighbour's, or most movers would lose theirs.
_MOST_AVOIDED = 8
_MOST_ROWS_NAMED = 60
_MOST_SITES_LISTED = 8
_LEAST_HEIGHT = 420
# Pixels for the title, the legend and the axis.
_AROUND_ROWS = 165


def side_by_side_scene(
    left: Result, right: Result, names: tuple[str, str], theme: Theme, drawing: str = "tidy"
) -> Scene:
    """Two results, with a hexagon around the users who move. The trees may differ, as after an edit."""
    moved = movers(left, right)
    sentence = _about_movers(left, right, moved) if moved else _about_no_movers(left, right)
    only = None
    if drawing != "map" and not left.problem.network and _has_too_many_rows(left, right, moved):
        only = _movers_and_their_sites(left, right, moved)
        sentence += " The picture has only those who move, and their sites."
    figures = pair_figures(left, right, names, theme, drawing, only=only)
    frames = [Frame(side, _height(figures["left"], theme), half=True) for side in figures]
    tables = [_measures(left, right, names)]
    if moved:
        tables.append(_moves(left, right, list(moved), names))
    return Scene("compare", figures, [Step(frames, sentence, tables=tables)])


def _about_no_movers(left: Result, right: Result) -> str:
    if left.problem.graph is right.problem.graph:
        return "Both give the same plan."
    kind = "network" if left.problem.network or right.problem.network else "tree"
    if not is_same_tree(left.problem.graph, right.problem.graph):
        return f"These plans are for different {kind}s, so only their totals can be compared."
    if destinations(left).keys() & destinations(right).keys():
        return f"Nobody who is in both {kind}s moves."
    return f"The {kind}s have no users in common."


def _about_movers(left: Result, right: Result, moved: Mapping[str, int]) -> str:
    users = f"{sum(moved.values()):,} of {count(left.problem.graph.users, 'user')}"
    marked = "zoom in for their hexagons" if len(moved) > _MOST_MARKED else "in hexagons"
    mean = shift_words("the mean trip", mean_trip_words(left), mean_trip_words(right), "goes from ")
    both = set(left.open) & set(right.open)
    shared = count(len(both), "facility is", "facilities are") if both else "No facility is"
    return f"{users} end up elsewhere ({marked}), and {mean}. {shared} open in both plans."


def _has_too_many_rows(left: Result, right: Result, moved: Collection[str]) -> bool:
    """Whether the picture is better without those who stay."""
    tree = left.problem.graph
    if not moved or tree is not right.problem.graph:
        return False
    homes = sum(1 for vertex in tree.vertices if vertex.users)
    return homes > max(_MOST_ROWS_NAMED, len(moved))


def _movers_and_their_sites(left: Result, right: Result, moved: Collection[str]) -> list[int]:
    sites = {trip.facility for trip in (*left.assignments, *right.assignments) if trip.vertex in moved}
    return sorted(rooted_form(left.problem.tree).numbers({*moved, *sites}))


def _height(figure: Figure, theme: Theme) -> int:
    """Enough to name every row, unless there are too many."""
    rows = figure["layout"]["meta"].get("rows")
    if not rows or rows["count"] > _MOST_ROWS_NAMED:
        return _LEAST_HEIGHT
    needed: float = rows["count"] * rows["pitch"] / theme.size
    return max(_LEAST_HEIGHT, round(needed) + _AROUND_ROWS)


def pair_figures(
    left: Result,
    right: Result,
    names: tuple[str, str],
    theme: Theme,
    drawing: str,
    *,
    only: Sequence[int] | None = None,
) -> dict[str, Figure]:
    """The figures "left" and "right". A site has one colour in both. One tree has one layout."""
    moved = movers(left, right)
    if left.problem.network or right.problem.network:
        drawing = "map"
    if left.problem.graph == right.problem.graph:
        left_layout = right_layout = _layout(drawing, left, right, only=only)
    else:
        left_layout = _layout(drawing, left)
        right_layout = _layout(drawing, right)
    if is_same_tree(left.problem.graph, right.problem.graph):
        theme = keep_colours(theme, left)
    figures = {
        "left": _one_side(left, names[0], Canvas(left_layout, theme), moved),
        "right": _one_side(right, names[1], Canvas(right_layout, theme), moved),
    }
    # Room for the longer legend on both sides, so that the two trees line up.
    pinned = any(result.problem.must_open or result.problem.must_close for result in (left, right))
    for figure in figures.values():
        figure["layout"]["margin"]["t"] = (104 if pinned else 84) * theme.size
    return figures


def _one_side(result: Result, name: str, canvas: Canvas, moved: Collection[str]) -> Figure:
    places = canvas.places(rooted_form(result.problem.tree).numbers(moved))
    figure = clusters_figure(result.problem, result.solution, canvas.theme, canvas.layout, circled=places)
    figure["data"] += with_defaults(_hexagons(canvas, places, len(moved)))
    measure = cost_name(result.problem).lower()
    figure["layout"]["title"] = canvas.theme.heading(
        f"<b>{plain(name, 44)}</b>: {measure} {plain(cost_words(result, result.cost))}"
    )
    return figure


def _layout(drawing: str, *results: Result, only: Sequence[int] | None = None) -> Layout:
    graph = results[0].problem.graph
    keep = [v for result in results for v in landmarks(graph, result.solution)]
    cluster_at = Routes(graph, results[0].solution).cluster_at
    return lay_out(graph, drawing, only=only, keep=keep, cluster_at=cluster_at)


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
    def column(result: Result) -> dict[str, str]:
        solution = result.solution
        graph = result.problem.graph
        return {
            "Longest trip": measured(solution.longest_trip.distance, graph),
            "Mean trip": mean_trip_words(result),
            "All trips": measured(solution.travel, graph),
            "Opening costs": number(opening_costs(result)),
            "Open facilities": f"{len(result.open):,}",
            "Left out": f"{solution.left_out:,}",
            "Its own cost": proof(result),
        }

    first = column(left)
    second = column(right)
    rows = [[measure, first[measure], second[measure]] for measure in first]
    return TextTable("Both plans by every measure", ["Measure", *names], rows, folded=True)


def _moves(left: Result, right: Result, moved: list[str], names: tuple[str, str]) -> TextTable:
    listed = moved[:MOST_ROWS]

    def column(result: Result) -> list[str]:
        goals = destinations(result)
        sites = site_names(result.problem.graph, result.solution)
        cells = []
        for home in listed:
            groups = goals[home].most_common(_MOST_SITES_LISTED)
            cells.append(
                ", ".join(f"{sites[site] if site else 'left out'} ({users:,})" for site, users in groups)
            )
        return cells

    homes = [short_name(left.problem.graph, home) for home in listed]
    rows = [list(row) for row in zip(homes, column(left), column(right), strict=True)]
    return TextTable("Who moves" + first_rows(len(moved)), ["From", *names], rows, folded=True)


class _Run(NamedTuple):
    """A method's result, any factor that the method promises, and the factor that it took, in words."""

    name: str
    result: Result
    promise: float | None
    ratio: str


def methods_scene(rough: Result, ptas: Result, exact: Result, theme: Theme, drawing: str = "tidy") -> Scene:
    """The 3-approximation, the PTAS and the optimum: their costs, their true ratios, and two of the plans."""
    epsilon = (ptas.on_tree or ptas).epsilon or 0
    is_known = exact.status == "optimal"
    best_bound = max(result.lower_bound for result in (rough, ptas, exact))

    def ratio(result: Result) -> str:
        if not best_bound:
            return "unknown" if result.cost else "1 ×"
        factor = f"{result.cost / best_bound:.4g} ×"
        return factor if is_known else f"at most {factor}"

    best = _Run("Optimum" if is_known else "Exact, unfinished", exact, 1, ratio(exact))
    optimum = exact.problem.qualified("the optimum")
    if exact.problem.network:
        runs = [
            _Run("3-approximation", rough, None, ratio(rough)),
            _Run(f"PTAS, ε = {epsilon:g}" if epsilon else "PTAS", ptas, None, ratio(ptas)),
            best if is_known else _Run("Exact, not proven", exact, None, ratio(exact)),
        ]
        sentence = (
            "On a network these methods solve only its spanning trees, so their promises do not carry over. "
            f"The plan from the 3-approximation costs {ratio(rough)} {optimum}, and the PTAS's {ratio(ptas)}."
        )
    else:
        runs = [
            _Run("3-approximation", rough, 3, ratio(rough)),
            _Run(f"PTAS, ε = {epsilon:g}", ptas, 1 + epsilon, ratio(ptas)),
            best,
        ]
        sentence = (
            f"The 3-approximation promises 3 × {optimum} and costs {ratio(rough)}. "
            f"The PTAS promises {1 + epsilon:g} × and costs {ratio(ptas)}."
        )
    if ptas.tidying and ptas.tidying.before.cost > ptas.cost:
        untidied_cost = cost_words(ptas, ptas.tidying.before.cost)
        sentence += f" That is after tidying, which shortened it from {untidied_cost}."
    figures = {"costs": _cost_bars(runs, best_bound, sentence, theme)}
    figures |= pair_figures(rough, exact, (runs[0].name, runs[-1].name), theme, drawing)
    frames = [Frame("costs", 150), Frame("left", 350, half=True), Frame("right", 350, half=True)]
    return Scene("methods", figures, [Step(frames, sentence, tables=[_cost_table(runs)])])


def _cost_table(runs: list[_Run]) -> TextTable:
    rows = []
    for run in runs:
        promise = f"{run.promise:g} ×" if run.promise else "none"
        if run.result.status == "stopped":
            promise = "stopped"
        rows.append([run.name, cost_words(run.result, run.result.cost), run.ratio, promise])
    columns = ["Method", cost_name(runs[0].result.problem), "True ratio", "Promise"]
    return TextTable("The costs as a table", columns, rows, folded=True)


def _cost_bars(runs: list[_Run], best_bound: float, description: str, theme: Theme) -> Figure:
    """Each method's cost, over a grey bar for what the two approximations promise."""
    rows = list(range(len(runs)))
    costs = [run.result.cost for run in runs]
    limits = [best_bound * run.promise for run in runs[:-1] if run.promise]
    bars = {"type": "bar", "orientation": "h", "width": 0.66}
    promised = bars | {
        "x": limits,
        "y": rows[: len(limits)],
        "marker": {"color": theme.colour("grid")},
        "name": "What the method promises",
        "showlegend": bool(limits),
    }
    spent = bars | {
        "x": costs,
        "y": rows,
        "marker": {"color": [theme.colour(role) for role in ("accent", "accent", "yes")]},
        "text": [f"{number(run.result.cost)} ({run.ratio})" for run in runs],
        "textposition": "auto",
        "insidetextfont": theme.font(14, "paper"),
        "outsidetextfont": theme.font(14),
        "constraintext": "none",
    }
    names: dict[str, Any] = {
        "tickvals": rows,
        "ticktext": [run.name for run in runs],
        "ticks": "",
        "ticklabelstandoff": 6,
    }
    return theme.figure(
        [promised, spent],
        description,
        barmode="overlay",
        xaxis=theme.axis(range=[0, 1.02 * max(*costs, *limits) or 1]),
        yaxis=theme.axis(range=[len(runs) - 0.5, -0.5], automargin=True, **names),
        margin={"l": 8, "r": 8, "t": 8, "b": 26 * theme.size},
    )
