"""A sweep as curves: what changing one option does to the cost, and what it takes."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from rgather.figures.base.scene import Frame, Scene, Step, TextTable
from rgather.figures.base.theme import Figure, Theme, Trace
from rgather.figures.base.words import number
from rgather.model.settings import SETTINGS
from rgather.traces.sweep import Sweep

# The settings that can be swept, each with its axis.
SWEPT = {
    "epsilon": "ε (more accurate to the right)",
    "r": SETTINGS["r"].label,
    "outliers": "Users who may be left out",
    "max_open": SETTINGS["max_open"].label,
    "capacity": SETTINGS["capacity"].label,
}


def sweep_scene(sweep: Sweep, measure: str, now: float | None, theme: Theme) -> Scene:
    """`measure` names the cost, and `now` is the option's present value. The sweep needs a point."""
    chart = _Chart(sweep, now, theme)
    name = SETTINGS[sweep.option].short
    values, costs, bounds, opened, states, seconds, means = map(list, zip(*sweep.points, strict=True))
    milliseconds = [1000 * time for time in seconds]
    curves = [chart.curve(f"{measure} found", costs, "accent")]
    if bounds != costs:
        curves.append(chart.curve("Proven lower bound", bounds, "yes", "dot", "triangle-up"))
    first, last = sweep.points[0], sweep.points[-1]
    columns = {name: values, measure: costs, "Lower bound": bounds, "Open": opened}
    if sweep.tidied:
        curves.append(chart.curve("Mean trip", means, "muted", symbol="square"))
        columns["Mean trip"] = means
    if sweep.option == "epsilon":
        promised = [(1 + epsilon) * bound for epsilon, bound in zip(values, bounds, strict=True)]
        curves.append(chart.curve("Guarantee: (1 + ε) × bound", promised, "no", "dash", "triangle-down"))
        below = {"States kept": states, "Time (ms)": milliseconds}
        columns["Guarantee"] = promised
        first, last = last, first
        effect = f"the number of states {_change(first.states, last.states)}"
    else:
        below = {"Open facilities": opened}
        effect = f"the number of open facilities {_change(first.opened, last.opened)}"
        effect += " before tidying" * (sweep.tidied is False)
    sentence = (
        f"From {name} = {number(first.value)} to {number(last.value)}, the {measure.lower()} "
        f"{_change(first.cost, last.cost)}, and {effect}.{_remarks(sweep)}"
    )
    figures = {"cost": chart.figure(measure, curves, legend=True)}
    for place, (title, amounts) in enumerate(below.items()):
        figures[f"below-{place}"] = chart.figure(title, [chart.curve(title, amounts, "muted")])
    frames = [
        Frame(key, 290 if key == "cost" else 180, half=key != "cost" and len(below) > 1) for key in figures
    ]
    columns |= below if sweep.option == "epsilon" else {}
    rows = [[number(cell) for cell in row] for row in zip(*columns.values(), strict=True)]
    table = TextTable("The sweep as a table", list(columns), rows, folded=True)
    return Scene("sweep", figures, [Step(frames, sentence, tables=[table])])


def _remarks(sweep: Sweep) -> str:
    """The values passed over, and the first step against the trend, which only an approximation can take."""
    name, said = SETTINGS[sweep.option].short, ""
    if values := [number(value) for value in sweep.infeasible]:
        said = f" There is no plan for {name} = {', '.join(values)}."
    strict_first = sweep.points[::-1] if sweep.option == "r" else sweep.points
    for strict, loose in pairwise(strict_first if sweep.option != "epsilon" else ()):
        if loose.cost > strict.cost * (1 + 1e-9):
            return (
                f"{said} The plan for {name} = {number(loose.value)} is only approximate, which is why "
                f"it costs more than that for {number(strict.value)}. The optimum there does not."
            )
    return said


def _change(before: float, after: float) -> str:
    if before == after:
        return f"stays at {number(after)}"
    return f"{'rises' if after > before else 'falls'} from {number(before)} to {number(after)}"


class _Chart:
    def __init__(self, sweep: Sweep, now: float | None, theme: Theme) -> None:
        self.option, self.theme = sweep.option, theme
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

    def figure(self, title: str, curves: list[Trace], legend: bool = False) -> Figure:
        theme, name, axis = self.theme, SETTINGS[self.option].short, SWEPT[self.option]
        across: dict[str, Any] = {
            "tickvals": self.values,
            "ticktext": [number(value) for value in self.values],
        }
        if self.option == "epsilon":
            across |= {"type": "log", "autorange": "reversed"}
        elif len(self.values) > 1 and self.values[-1] > 2 * len(self.values):
            across = {}
        from_zero = self.option != "epsilon" or not legend
        marks = []
        if self.now is not None:
            line = {"color": theme.colour("glow"), "width": 14 * theme.size}
            place = {"x0": self.now, "x1": self.now, "y0": 0, "y1": 1, "yref": "paper", "layer": "below"}
            marks = [{"type": "line", "line": line, "name": "Your setting", "showlegend": True, **place}]
        return theme.figure(
            curves,
            f"{title} against {name}.",
            showlegend=legend,
            xaxis=theme.axis(axis, **across),
            yaxis=theme.axis(
                title, showgrid=True, nticks=5, automargin=True, rangemode="tozero" if from_zero else "normal"
            ),
            shapes=marks,
        )
