"""How many users each open facility serves, against r."""

from typing import Any

from rgather.figures.routes import Routes
from rgather.figures.theme import Figure, Theme
from rgather.figures.words import count, plain
from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import rooted

_MOST_NAMED = 10
_MOST_BARS = 300


def loads_figure(problem: Problem, solution: Solution, theme: Theme, focus: str | None = None) -> Figure:
    """A bar for each cluster, the fullest first. A click on one reports ("cluster", its facility)."""
    loads, colour = solution.loads, Routes(rooted(problem.tree), solution).colour
    order = sorted(loads, key=lambda facility: -loads[facility])[:: len(loads) // _MOST_BARS + 1]
    names = [problem.tree.vertex(facility).name for facility in order]
    named, rows = len(order) <= _MOST_NAMED, list(range(len(order)))
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": [loads[facility] for facility in order],
        "y": rows,
        "width": 0.62 if len(order) <= 30 else 1,
        "marker": {
            "color": [theme.cluster(colour[f]) if focus in (None, f) else theme.colour("edge") for f in order]
        },
        "hoverinfo": "text",
        "hovertext": [f"{plain(n)}: {count(loads[f], 'user')}" for n, f in zip(names, order, strict=True)],
        "customdata": [["cluster", facility] for facility in order],
    }
    if named:
        bars |= {"text": [f"\xa0{loads[f]:,}" for f in order], "textposition": "outside", "cliponaxis": False}
    floor = {"type": "line", "x0": problem.r, "x1": problem.r, "y0": 0, "y1": 1, "yref": "paper"}
    label = {"x": problem.r, "y": 1, "yref": "paper", "yanchor": "bottom", "showarrow": False}
    ticks: dict[str, Any] = (
        {"tickvals": rows, "ticktext": [plain(name, 13) for name in names]} if named else {"tickvals": []}
    )
    least, most = min(loads.values()), max(loads.values())
    return theme.figure(
        [bars],
        f"The open facilities serve from {least:,} to {most:,} users each, and r is {problem.r:,}.",
        xaxis=theme.axis("Users served", range=[0, most * 1.2], nticks=4),
        yaxis=theme.axis(
            range=[len(order) - 0.4, -0.6], ticks="", ticklabelstandoff=5, automargin=True, **ticks
        ),
        shapes=[floor | {"line": {"color": theme.colour("ink"), "width": 1.5, "dash": "dot"}}],
        annotations=[label | {"text": f"r = {problem.r:,}", "font": theme.font(13)}],
        margin={"l": 12, "r": 8, "t": 22 * theme.size, "b": 44 * theme.size},
    )
