"""How many users each open facility serves, against r and its capacity."""

from typing import Any, NamedTuple

from rgather.figures.base.options import site_names
from rgather.figures.base.theme import Figure, Theme, Trace
from rgather.figures.base.words import count, plain
from rgather.figures.drawing.routes import Routes
from rgather.model.problem import Problem
from rgather.model.result import Solution

_MOST_NAMED = 20
_MOST_SPACED = 30
_MOST_BARS = 300


class _Bar(NamedTuple):
    site: str
    name: str
    load: int
    capacity: int | None

    @property
    def of_capacity(self) -> str:
        return "" if self.capacity is None else f" of {self.capacity:,}"


def loads_height(clusters: int) -> int:
    """The pixels that the chart needs."""
    comfortable = min(250, 90 + 30 * clusters)
    if clusters > _MOST_NAMED:
        return comfortable
    with_every_name = 70 + 17 * clusters
    return max(comfortable, with_every_name)


def loads_figure(problem: Problem, solution: Solution, theme: Theme, focus: str | None = None) -> Figure:
    """A bar for each cluster, the fullest first. A click on one reports ("cluster", its facility)."""
    loads = solution.loads
    least = min(loads.values())
    most = max(loads.values())
    bars = _bars(problem, solution)
    named = len(bars) <= _MOST_NAMED
    has_capacities = any(bar.capacity is not None for bar in bars)
    # A capacity far above every load is cut off, or it would dwarf them.
    ends = [min(bar.capacity or bar.load, 2 * most) for bar in bars]

    colour = Routes.named(problem.graph, solution, theme).colour
    grey = theme.colour("edge")
    colours = [theme.cluster(colour[bar.site]) if focus in (None, bar.site) else grey for bar in bars]
    served: Trace = {
        "type": "bar",
        "orientation": "h",
        "x": [bar.load for bar in bars],
        "y": list(range(len(bars))),
        "width": 0.62 if len(bars) <= _MOST_SPACED else 1,
        "marker": {"color": colours},
        "hoverinfo": "text",
        "hovertext": [f"{plain(bar.name)}: {count(bar.load, 'user')}{bar.of_capacity}" for bar in bars],
        "customdata": [["cluster", bar.site] for bar in bars],
    }
    data = [served]
    if has_capacities:
        spare = [end - bar.load for bar, end in zip(bars, ends, strict=True)]
        data.append(served | {"x": spare, "marker": {"color": theme.colour("grid")}})
    ticks: dict[str, Any] = {"tickvals": []}
    if named:
        texts = [f"\xa0{bar.load:,}{bar.of_capacity}" for bar in bars]
        data[-1] |= {"text": texts, "textposition": "outside", "cliponaxis": False, "constraintext": "none"}
        names = [plain(bar.name, 14) for bar in bars]
        ticks = {"tickvals": served["y"], "ticktext": names}

    room_for_texts = 1.7 if named and has_capacities else 1.2
    title = "Users served, of the capacity" if has_capacities else "Users served"
    return theme.figure(
        data,
        f"The open facilities serve from {least:,} to {most:,} users each, and r is {problem.r:,}.",
        barmode="stack",
        xaxis=theme.axis(title, range=[0, max(most, *ends) * room_for_texts], nticks=4),
        yaxis=theme.axis(
            range=[len(bars) - 0.4, -0.6], ticks="", ticklabelstandoff=5, automargin=True, **ticks
        ),
        margin={"l": 12, "r": 8, "t": 22 * theme.size, "b": 44 * theme.size},
        **_line_at_r(problem.r, theme),
    )


def _bars(problem: Problem, solution: Solution) -> list[_Bar]:
    """The fullest first. Of very many, an even sample."""
    loads = solution.loads
    names = site_names(problem.graph, solution)
    stride = len(loads) // _MOST_BARS + 1
    sites = sorted(loads, key=lambda site: -loads[site])[::stride]
    return [_Bar(site, names[site], loads[site], problem.capacity_of(site)) for site in sites]


def _line_at_r(r: int, theme: Theme) -> dict[str, Any]:
    dotted = {"color": theme.colour("ink"), "width": 1.5, "dash": "dot"}
    line = {"type": "line", "x0": r, "x1": r, "y0": 0, "y1": 1, "yref": "paper", "line": dotted}
    above = {"x": r, "y": 1, "yref": "paper", "yanchor": "bottom", "showarrow": False}
    return {"shapes": [line], "annotations": [above | {"text": f"r = {r:,}", "font": theme.font(13)}]}
