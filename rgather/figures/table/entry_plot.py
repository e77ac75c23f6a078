"""The plot of an exact table's entries, and axes that fit a table."""

from collections.abc import Sequence
from typing import Any

from rgather.figures.base.theme import Figure, Theme, Trace
from rgather.figures.drawing.geometry import Point, coordinates

# The traces of `entries_figure`, by position.
LINE, ENTRIES, ANSWER, CHOSEN, LABELS = range(5)


def entries_figure(theme: Theme, across: str, up: str, description: str) -> Figure:
    """Axes and styles for entries that can be clicked, with no entry yet."""

    def marks(symbol: str, size: float, role: str, outline: float = 0) -> Trace:
        marker = {
            "symbol": symbol,
            "size": size * theme.size,
            "color": theme.colour(role),
            "opacity": 1,
            "line": {"width": outline},
        }
        return {"mode": "markers", "marker": marker}

    line = {"mode": "lines", "line": {"color": theme.colour("muted"), "width": 1.5 * theme.size}}
    entries = marks("circle", 8, "muted") | {"hoverinfo": "text"}
    answer = marks("star", 15, "yes")
    chosen = marks("circle-open", 20, "ink", outline=1.5)
    labels = {
        "mode": "markers+text",
        "textposition": "middle right",
        "textfont": theme.font(12),
        "marker": {"size": 18 * theme.size, "opacity": 0},
    }
    data = [coordinates([]) | style for style in (line, entries, answer, chosen, labels)]
    axes = {"xaxis": theme.axis(across), "yaxis": theme.axis(up, automargin=True)}
    margin = {"l": 64 * theme.size, "r": 8, "t": 8, "b": 42 * theme.size}
    return theme.figure(data, description, margin=margin, **axes)


def targets(points: Sequence[Point], tooltips: Sequence[str]) -> Trace:
    """Points that choose the step's options, in order."""
    options = [["option", place] for place in range(len(points))]
    return coordinates(points) | {"hovertext": tooltips, "customdata": options}


def padded(values: Sequence[float], share: float = 0.06) -> dict[str, Any]:
    """An axis range with room around these values."""
    low = min(values)
    high = max(values)
    margin = share * (high - low) or 1
    return {"range": [low - margin, high + margin]}


def whole_ticks(span: float) -> dict[str, Any]:
    """Keeps a short axis of counts from showing halves."""
    return {"dtick": 1} if span < 6 else {}
