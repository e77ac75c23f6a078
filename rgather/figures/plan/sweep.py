"""A sweep as curves: what changing one option does to the cost, and what it takes."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from rgather.figures.base.options import network_method_name
from rgather.figures.base.scene import Frame, Scene, Step, TextTable
from rgather.figures.base.theme import Figure, Theme, Trace
from rgather.figures.base.words import cost_words, number
from rgather.model.result import Result
from rgather.model.settings import SETTINGS
from rgather.model.variants import method_name
from rgather.traces.search_plans import on_its_tree
from rgather.traces.sweep import Sweep

# The settings that can be swept, each with its axis.
SWEPT = {
    "epsilon": "ε (more accurate to the right)",
    "r": SETTINGS["r"].label,
    "outliers": "Users who may be left out",
    "max_open": SETTINGS["max_open"].label,
    "capacity": SETTINGS["capacity"].label,
}


def sweep_scene(
    sweep: Sweep, measure: str, now: float | None, theme: Theme, plan: Result | None = None
) -> Scene:
    """`measure` names the cost, and `now` is the option's present value. The sweep needs a point.

    The curve may come from another method than the user's own `plan`, or be untidied, so that gets a star.
    """
    of_epsilon = sweep.option == "epsilon"
    if of_epsilon and plan and on_its_tree(plan).epsilon is None:
        now = None
    chart = _Chart(sweep, now, theme)
    points = sweep.points
    costs = [point.cost for point in points]
    bounds = [point.lower_bound for point in points]
    opened = [point.opened for point in points]
    columns: dict[str, Sequence[float]] = {
        SETTINGS[sweep.option].short: chart.values,
        measure: costs,
        "Lower bound": bounds,
        "Open": opened,
    }
    found = "before tidying" if _skips_tidying(sweep, plan) else "found"
    curves = [chart.curve(f"{measure} {found}", costs, "accent")]
    if bounds != costs:
        curves.append(chart.curve("Proven lower bound", bounds, "yes", "dot", "triangle-up"))
    if sweep.tidied:
        columns["Mean trip"] = [point.mean_trip for point in points]
        curves.append(chart.curve("Mean trip", columns["Mean trip"], "muted", symbol="square"))
    small_charts: dict[str, list[Trace]] = {}
    if of_epsilon and not sweep.on_network:
        columns["Guarantee"] = [(1 + point.value) * point.lower_bound for point in points]
        curves.append(
            chart.curve("Guarantee: (1 + ε) × bound", columns["Guarantee"], "no", "dash", "triangle-down")
        )
    if of_epsilon:
        columns["States kept"] = [point.states for point in points]
        columns["Time (ms)"] = [1000 * point.seconds for point in points]
        for title in ("States kept", "Time (ms)"):
            small_charts[title] = [chart.curve(title, columns[title], "muted")]
    else:
        small_charts["Open facilities"] = [chart.curve("Open facilities", opened, "muted")]
    if plan and chart.now is not None:
        curves.append(chart.star(plan.cost))
        if not of_epsilon:
            small_charts["Open facilities"].append(chart.star(len(plan.open)))

    figures = {"cost": chart.figure(measure, curves, legend=True)}
    frames = [Frame("cost", 290)]
    for place, (title, traces) in enumerate(small_charts.items()):
        figures[f"below-{place}"] = chart.figure(title, traces)
        frames.append(Frame(f"below-{place}", 180, half=len(small_charts) > 1))
    said = [_trend(sweep, measure, plan), *_provenance(sweep, plan), *_oddities(sweep)]
    return Scene("sweep", figures, [Step(frames, " ".join(said), tables=[_table(sweep, columns)])])


def _table(sweep: Sweep, columns: dict[str, Sequence[float]]) -> TextTable:
    rows = []
    for point, *cells in zip(sweep.points, *columns.values(), strict=True):
        rows.append([*map(number, cells), _method(sweep, point.method)])
    return TextTable("The sweep as a table", [*columns, "Method"], rows, folded=True)


def _method(sweep: Sweep, method: str) -> str:
    return network_method_name(method) if sweep.on_network else method_name(method)


def _skips_tidying(sweep: Sweep, plan: Result | None) -> bool:
    """Whether the curve is untidied although the user's plan may not be."""
    return sweep.tidied is False and (plan is None or plan.tidying is not None)


def _trend(sweep: Sweep, measure: str, plan: Result | None) -> str:
    points = sweep.points
    if sweep.option == "epsilon":
        points = points[::-1]
        effect = f"the number of states {_change([point.states for point in points])}"
    else:
        effect = f"the number of open facilities {_change([point.opened for point in points])}"
    in_words = partial(cost_words, plan) if plan else number
    trend = (
        f"From {SETTINGS[sweep.option].short} = {number(points[0].value)} to {number(points[-1].value)}, "
        f"the {measure.lower()} {_change([point.cost for point in points], in_words)}, and {effect}"
    )
    return f"{trend}, before tidying." if _skips_tidying(sweep, plan) else f"{trend}."


def _provenance(sweep: Sweep, plan: Result | None) -> list[str]:
    """Which points another method than the user's has solved, and the pins that hold for them all."""
    own = plan.method if plan else sweep.method
    said = []
    for method in sorted({point.method for point in sweep.points} - {own}):
        values = [number(point.value) for point in sweep.points if point.method == method]
        which = "The curve is"
        if len(values) < len(sweep.points):
            which = f"For {SETTINGS[sweep.option].short} = {', '.join(values)}, the curve is"
        said.append(f"{which} by the method “{_method(sweep, method)}”, not by your “{_method(sweep, own)}”.")
    if sweep.on_network and sweep.option == "epsilon":
        said.append("On a network ε guarantees nothing, and the states are those of a spanning tree.")
    if plan and plan.conditions:
        said.append(f"{plan.problem.qualified('All of this holds')}.")
    return said


def _oddities(sweep: Sweep) -> list[str]:
    """The values passed over, and the first step against the trend, which only an approximation can take."""
    name = SETTINGS[sweep.option].short
    said = []
    if sweep.infeasible:
        said.append(f"There is no plan for {name} = {', '.join(map(number, sweep.infeasible))}.")
    if sweep.option == "epsilon":
        return said
    strict_first = sweep.points[::-1] if sweep.option == "r" else sweep.points
    for strict, loose in pairwise(strict_first):
        if loose.cost > strict.cost and not math.isclose(loose.cost, strict.cost):
            said.append(
                f"The plan for {name} = {number(loose.value)} is only approximate, which is why "
                f"it costs more than that for {number(strict.value)}. The optimum there does not."
            )
            break
    return said


def _change(amounts: Sequence[float], in_words: Callable[[float], str] = number) -> str:
    first = in_words(amounts[0])
    last = in_words(amounts[-1])
    least = in_words(min(amounts))
    most = in_words(max(amounts))
    if least == most:
        return f"stays at {least}"
    if first == last:
        return f"is {last} at both ends but ranges from {least} to {most}"
    verb = "rises" if amounts[-1] > amounts[0] else "falls"
    return f"{verb} from {first} to {last}"


class _Chart:
    """Curves and figures over the swept values."""

    def __init__(self, sweep: Sweep, now: float | None, theme: Theme) -> None:
        self.option = sweep.option
        self.theme = theme
        self.values = [point.value for point in sweep.points]
        self.now = now if now in self.values else None

    def curve(
        self, name: str, amounts: Sequence[float], role: str, dash: str = "solid", symbol: str = "circle"
    ) -> Trace:
        colour = self.theme.colour(role)
        size = self.theme.size
        return {
            "name": name,
            "x": self.values,
            "y": amounts,
            "mode": "lines+markers",
            "line": {"color": colour, "width": 2.2 * size, "dash": dash},
            "marker": {"color": colour, "size": 9 * size, "symbol": symbol},
            "cliponaxis": False,
            "showlegend": True,
            "hoverinfo": "text",
            "hovertext": [f"{name}: {number(amount)}" for amount in amounts],
        }

    def star(self, amount: float) -> Trace:
        """The user's own plan, at the present value."""
        name = f"Your plan: {number(amount)}"
        rim = {"color": self.theme.colour("paper"), "width": 1}
        marker = {
            "symbol": "star",
            "size": 16 * self.theme.size,
            "color": self.theme.colour("ink"),
            "line": rim,
        }
        own = {"x": [self.now], "mode": "markers", "marker": marker, "hovertext": [name]}
        return self.curve(name, [amount], "ink") | own

    def figure(self, title: str, curves: list[Trace], legend: bool = False) -> Figure:
        theme = self.theme
        across: dict[str, Any] = {
            "tickvals": self.values,
            "ticktext": [number(value) for value in self.values],
        }
        if self.option == "epsilon":
            across |= {"type": "log", "autorange": "reversed"}
        elif len(self.values) > 1 and self.values[-1] > 2 * len(self.values):
            # Plotly's own ticks suit a wide range better.
            across = {}
        from_zero = self.option != "epsilon" or not legend
        marks = []
        if self.now is not None:
            line = {"color": theme.colour("glow"), "width": 14 * theme.size}
            place = {"x0": self.now, "x1": self.now, "y0": 0, "y1": 1, "yref": "paper", "layer": "below"}
            marks = [{"type": "line", "line": line, "name": "Your setting", "showlegend": True, **place}]
        return theme.figure(
            curves,
            f"{title} against {SETTINGS[self.option].short}.",
            showlegend=legend,
            xaxis=theme.axis(SWEPT[self.option], **across),
            yaxis=theme.axis(
                title, showgrid=True, nticks=5, automargin=True, rangemode="tozero" if from_zero else "normal"
            ),
            shapes=marks,
        )
