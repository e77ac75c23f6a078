"""Why K does not depend on b: the longest trip allowed, as a ruler whose steps stretch with it."""

from collections.abc import Mapping
from typing import Any

from rgather.figures.base.scene import Fact, TextTable
from rgather.figures.base.theme import Figure, Theme
from rgather.figures.base.words import number
from rgather.solvers.min_max.rounding import Rounded

_MOST_TICKS = 90


def rulers_figure(grids: Mapping[float, Rounded], theme: Theme) -> Figure:
    """For each b, its K steps of length t."""
    data = []
    notes = []
    colour = theme.colour("accent")
    for row, grid in enumerate(grids.values()):
        every = grid.K // _MOST_TICKS + 1
        ticks = [step * grid.t for step in (*range(0, grid.K, every), grid.K)]
        marker = {"symbol": "line-ns", "size": 10 * theme.size, "line": {"color": colour, "width": 1.2}}
        line = {"color": colour, "width": 1.5}
        data.append(
            {"mode": "lines+markers", "x": ticks, "y": [row] * len(ticks), "marker": marker, "line": line}
        )
        text = f"<b>{grid.K:,} steps</b> of {number(grid.t)}"
        notes.append(
            {"x": ticks[-1], "y": row, "xanchor": "left", "xshift": 6, "showarrow": False, "text": text}
        )
    end = max(grid.K * grid.t for grid in grids.values())
    names: dict[str, Any] = {
        "tickvals": list(range(len(grids))),
        "ticktext": [f"b = {number(b)}" for b in grids],
    }
    figure = theme.figure(
        data,
        "Rulers for several limits b. A longer one has longer steps, and no more of them.",
        xaxis=theme.axis(range=[-0.01 * end, 1.05 * end]),
        yaxis=theme.axis(range=[len(grids) - 0.4, -0.6], ticks="", showline=False, automargin=True, **names),
        annotations=notes,
        margin={"l": 70 * theme.size, "r": 8, "t": 4, "b": 24 * theme.size},
    )
    figure["layout"]["meta"]["room"] = {"x": end, "pixels": 160 * theme.size}
    return figure


def rulers_table(grids: Mapping[float, Rounded]) -> TextTable:
    """The same as numbers."""
    rows = [[number(b), number(grid.t), number(b + 2 * grid.t), f"{grid.K:,}"] for b, grid in grids.items()]
    return TextTable("K for several limits", ["b", "t", "b + 2t", "K"], rows)


def cancelling(rounded: Rounded, delta: float) -> Fact:
    """K, with the algebra in which b cancels."""
    algebra = "(b + 2t)/t", "b/t + 2", "b/(bδ/4) + 2", "4/δ + 2"
    note = " ".join(_unbreakable(f"= {part}") for part in algebra)
    if abs(4 / delta + 2 - rounded.K) > 1e-6:
        note += ", rounded down"
    return Fact("K, the steps in a trip", f"{rounded.K:,}", note)


def _unbreakable(text: str) -> str:
    """The text with no place at which a browser would start a new line."""
    return text.replace(" ", "\N{NO-BREAK SPACE}").replace("/", "/\N{WORD JOINER}")
