"""A small chart of a few series, for lessons."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from rgather.figures.base.theme import Figure, Theme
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
    """The series on axes with these titles."""
    data = [
        {
            "name": one.name,
            "showlegend": bool(one.name),
            "x": list(one.x),
            "y": list(one.y),
            "mode": "lines+markers" if one.joined else "markers",
            "line": {"color": theme.colour(one.role), "width": 2 * theme.size},
            "marker": {"color": theme.colour(one.role), "size": one.size * theme.size, "symbol": one.symbol},
            "cliponaxis": False,
            "hoverinfo": "text",
            "hovertext": [f"{number(x)}, {number(y)}" for x, y in zip(one.x, one.y, strict=True)],
        }
        for one in series
    ]
    upright = {"showgrid": True, "nticks": 6, "automargin": True, "rangemode": "tozero"} | yaxis
    xs = [x for one in series for x in one.x]
    # Left to itself, Plotly would offer a cap of 1.5.
    few_counts = xs and max(xs) - min(xs) <= 6 and all(x == int(x) for x in xs)
    return theme.figure(
        data,
        f"{up} against: {across}.",
        xaxis=theme.axis(across, **({"dtick": 1} if few_counts else {})),
        yaxis=theme.axis(up, **upright),
        margin={"l": 52 * theme.size, "r": 8, "t": 8, "b": 44 * theme.size},
    )
