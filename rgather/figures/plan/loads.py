"""How many users each open facility serves, against r and its capacity."""

from typing import Any

from rgather.figures.base.options import site_names
from rgather.figures.base.theme import Figure, Theme, Trace
from rgather.figures.base.words import count, plain
from rgather.figures.drawing.routes import Routes
from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import rooted_form

_MOST_NAMED = 20
_MOST_BARS = 300


def loads_height(clusters: int) -> int:
    """The pixels that the chart needs."""
    for_names = 70 + 17 * clusters if clusters <= _MOST_NAMED else 0
    return max(min(250, 90 + 30 * clusters), for_names)


def loads_figure(problem: Problem, solution: Solution, theme: Theme, focus: str | None = None) -> Figure:
    """A bar for each cluster, the fullest first. A click on one reports ("cluster", its facility)."""
    loads = solution.loads
    colour = Routes(rooted_form(problem.tree), solution).colour
    order = sorted(loads, key=lambda facility: -loads[facility])[:: len(loads) // _MOST_BARS + 1]
    name_of = site_names(problem.tree, solution)
    names = [name_of[facility] for facility in order]
    least = min(loads.values())
    most = max(loads.values())
    named = len(order) <= _MOST_NAMED
    rows = list(range(len(order)))
    capacities = [problem.capacity_of(facility) for facility in order]
    limits = ["" if capacity is None else f" of {capacity:,}" for capacity in capacities]
    # A capacity far above every load is cut off, or it would dwarf them.
    ends = [min(capacity or loads[f], 2 * most) for f, capacity in zip(order, capacities, strict=True)]
    bars: Trace = {
        "type": "bar",
        "orientation": "h",
        "x": [loads[facility] for facility in order],
        "y": rows,
        "width": 0.62 if len(order) <= 30 else 1,
        "marker": {
            "color": [theme.cluster(colour[f]) if focus in (None, f) else theme.colour("edge") for f in order]
        },
        "hoverinfo": "text",
        "hovertext": [
            f"{plain(name)}: {count(loads[f], 'user')}{limit}"
            for name, f, limit in zip(names, order, limits, strict=True)
        ],
        "customdata": [["cluster", facility] for facility in order],
    }
    room = {
        "x": [end - loads[facility] for facility, end in zip(order, ends, strict=True)],
        "marker": {"color": theme.colour("grid")},
    }
    data = [bars, bars | room] if any(limits) else [bars]
    if named:
        texts = [f"\xa0{loads[f]:,}{limit}" for f, limit in zip(order, limits, strict=True)]
        data[-1] |= {"text": texts, "textposition": "outside", "cliponaxis": False, "constraintext": "none"}
    floor = {"type": "line", "x0": problem.r, "x1": problem.r, "y0": 0, "y1": 1, "yref": "paper"}
    label = {"x": problem.r, "y": 1, "yref": "paper", "yanchor": "bottom", "showarrow": False}
    ticks: dict[str, Any] = (
        {"tickvals": rows, "ticktext": [plain(name.removesuffix(" group"), 14) for name in names]}
        if named
        else {"tickvals": []}
    )
    return theme.figure(
        data,
        f"The open facilities serve from {least:,} to {most:,} users each, and r is {problem.r:,}.",
        barmode="stack",
        xaxis=theme.axis(
            "Users served, of the capacity" if any(limits) else "Users served",
            range=[0, max(most, *ends) * (1.7 if named and any(limits) else 1.2)],
            nticks=4,
        ),
        yaxis=theme.axis(
            range=[len(order) - 0.4, -0.6], ticks="", ticklabelstandoff=5, automargin=True, **ticks
        ),
        shapes=[floor | {"line": {"color": theme.colour("ink"), "width": 1.5, "dash": "dot"}}],
        annotations=[label | {"text": f"r = {problem.r:,}", "font": theme.font(13)}],
        margin={"l": 12, "r": 8, "t": 22 * theme.size, "b": 44 * theme.size},
    )
