"""A state as a plot: P up, Q down, and their running balance."""

from rgather.figures.base.theme import Figure, Theme, Trace
from rgather.figures.drawing.geometry import coordinates
from rgather.figures.table.entry_plot import whole_ticks
from rgather.figures.table.tree_picture import FREE, OWED, Patches
from rgather.traces.min_max_table import TableState

_BALANCE, _OTHERS, _P, _Q = 0, 1, (2, 3), (4, 5)


def profile_figure(K: int, theme: Theme) -> Figure:
    """Axes and styles, with no state yet."""

    def line(role: str, width: float) -> Trace:
        style = {"color": theme.colour(role), "width": width * theme.size, "shape": "hv"}
        return {"mode": "lines", "x": [], "y": [], "line": style}

    def tips(role: str, symbol: str, position: str) -> Trace:
        marker = {"symbol": symbol, "size": 11 * theme.size, "color": theme.colour(role)}
        text = {"textposition": position, "textfont": theme.font(13, role), "cliponaxis": False}
        return {"mode": "markers+text", "x": [], "y": [], "marker": marker, **text}

    balance = line("muted", 1.5) | {"fill": "tozeroy", "fillcolor": theme.colour("grid")}
    up = tips(FREE, "triangle-up", "top center")
    down = tips(OWED, "triangle-down", "bottom center")
    keys = {"P: free users": up, "Q: places owed": down, "P − Q, added up": balance}
    legend = [
        trace
        | {"x": [None], "y": [None], "name": name, "showlegend": True, "mode": trace["mode"].split("+")[0]}
        for name, trace in keys.items()
    ]
    return theme.figure(
        [balance, line("edge", 1), line(FREE, 3), up, line(OWED, 3), down, *legend],
        "The chosen state's free users and owed places by distance, and their running balance.",
        xaxis=theme.axis(range=[-0.05 * (K or 1), 1.06 * (K or 1)], **whole_ticks(K)),
        yaxis=theme.axis(zeroline=True, zerolinecolor=theme.colour("edge"), tickvals=[0]),
        margin={"l": 24 * theme.size, "r": 8, "t": 30 * theme.size, "b": 42 * theme.size},
    )


def backdrop(states: list[TableState], K: int) -> tuple[Patches, list[float]]:
    """These states' profiles as faint lines, and a range that holds all that they draw."""
    points = [point for state in states for point in (*_steps(state, K), (None, None))]
    heights = [0, *(y for _, y in points if y is not None)]
    for state in states:
        heights += [*state.free.values(), *(-places for places in state.owed.values())]
    rim = 0.36 * (max(heights) - min(heights) or 1)
    lines = coordinates(points)
    return {_OTHERS: lines}, [min(heights) - rim, max(heights) + rim]


def profile_of(state: TableState, K: int) -> Patches:
    """One state, drawn in full."""
    steps = _steps(state, K)
    patches: Patches = {_BALANCE: coordinates(steps)}
    for (stems, tips), amounts, sign in ((_P, state.free, 1), (_Q, state.owed, -1)):
        xs = [max(0, x) for x in amounts]
        ys = [sign * amount for amount in amounts.values()]
        patches[stems] = {
            "x": [value for x in xs for value in (x, x, None)],
            "y": [value for y in ys for value in (0, y, None)],
        }
        patches[tips] = {"x": xs, "y": ys, "text": [f"{abs(y):,}" if len(ys) <= 8 else "" for y in ys]}
    return patches


def _steps(state: TableState, K: int) -> list[tuple[int, int]]:
    # A dropped state may owe places that are already out of reach.
    steps = [(max(0, x), total) for x, total in state.profile(K)]
    # The line runs on past K, to show what the places owed there do to it.
    return [*steps, (2 * K + 2, steps[-1][1])]
