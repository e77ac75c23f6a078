"""A small chart of a few series, for lessons."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from rgather.figures.base.theme import Figure, Theme, Trace
from rgather.figures.base.words import number


class Series(NamedTuple):
    """Points in the colour of one of the theme's roles. A series without a name stays out of the legend."""

    name: str
    x: Sequence[float]
    y: Sequence[float]
    role: str = "accent"
    symbol: str = "circle"
    joined: bool = True
    size: float = 8


def curves_figure(series: Sequence[Series], across: str, up: str, theme: Theme, **yaxis: Any) -> Figure:
    """The series on axes with these titles. Further arguments go to the upright axis."""
    xaxis = theme.axis(across)
    # Left to itself, Plotly would offer a cap of 1.5.
    if _are_few_counts([x for one in series for x in one.x]):
        xaxis["dtick"] = 1
    return theme.figure(
        [_trace(one, theme) for one in series],
        f"{up} against: {across}.",
        xaxis=xaxis,
        yaxis=theme.axis(up, showgrid=True, nticks=6, automargin=True, rangemode="tozero") | yaxis,
        margin={"l": 52 * theme.size, "r": 8, "t": 8, "b": 44 * theme.size},
    )


def _trace(series: Series, theme: Theme) -> Trace:
    colour = theme.colour(series.role)
    return {
        "name": series.name,
        "showlegend": bool(series.name),
        "x": list(series.x),
        "y": list(series.y),
        "mode": "lines+markers" if series.joined else "markers",
        "line": {"color": colour, "width": 2 * theme.size},
        "marker": {"color": colour, "size": series.size * theme.size, "symbol": series.symbol},
        "cliponaxis": False,
        "hoverinfo": "text",
        "hovertext": [f"{number(x)}, {number(y)}" for x, y in zip(series.x, series.y, strict=True)],
    }


def _are_few_counts(values: Sequence[float]) -> bool:
    """Whether the values are whole numbers, and close enough for a tick at each."""
    if not values:
        return False
    return max(values) - min(values) <= 6 and all(value == int(value) for value in values)
