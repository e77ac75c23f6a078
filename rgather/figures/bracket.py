"""The binary search's bracket, a row for each probe."""

from rgather.figures.theme import Figure, Theme, Trace
from rgather.figures.words import number
from rgather.model.result import Result, Start


def bracket_figure(result: Result, start: Start, theme: Theme, asked: int, answered: int) -> Figure:
    """The search after it has put `asked` questions and had `answered` answers."""
    trace = result.trace
    first = (trace[0].low, trace[0].high) if trace else (start.B / 3, start.B)
    brackets = [first, *(bracket_after(result, index) for index in range(answered))]
    bound, cost = start.lower_bound, start.B
    if answered:
        bound, cost = trace[answered - 1].lower_bound, trace[answered - 1].best_cost
    rows = len(trace) + 1
    width = theme.size * min(9, 60 / rows)
    data = [
        _bars(brackets[:-1], 0, theme.colour("grid"), width),
        _bars(brackets[-1:], answered, theme.colour("accent"), width),
        _marks(result, theme, [i for i in range(answered) if trace[i].feasible], "YES", "yes", "circle"),
        _marks(result, theme, [i for i in range(answered) if not trace[i].feasible], "NO", "no", "x"),
        _marks(result, theme, list(range(answered, asked)), "b?", "ink", "diamond"),
    ]
    low, high = min(first[0], result.lower_bound), max(first[1], start.B)
    margin = (high - low or high or 1) * 0.06
    ticks = {row: f"Probe {row + 1}" for row in range(0, len(trace), len(trace) // 8 + 1)}
    ticks[len(trace)] = "End" if trace else "Start"
    lines = [(bound, "lower bound", "right"), (cost, "best", "left")]
    rule = {"type": "line", "y0": 0, "y1": 1, "yref": "paper", "layer": "below"}
    label = {"y": 1, "yref": "paper", "yanchor": "bottom", "showarrow": False, "font": theme.font(13)}
    figure = theme.figure(
        data,
        f"The bracket runs from {number(brackets[-1][0])} to {number(brackets[-1][1])}. "
        f"The lower bound is {number(bound)} and the best cost is {number(cost)}.",
        xaxis=theme.axis(range=[low - 3 * margin, high + 4 * margin]),
        yaxis=theme.axis(
            range=[rows - 0.4, -0.7],
            tickvals=list(ticks),
            ticktext=list(ticks.values()),
            ticks="",
            showline=False,
        ),
        shapes=[
            rule | {"x0": x, "x1": x, "line": {"color": theme.colour("muted"), "width": 1.2, "dash": "dot"}}
            for x, _, _ in lines
        ],
        annotations=[
            label
            | {"x": x, "xanchor": side, "xshift": 6 if side == "left" else -6, "text": f"{name} {number(x)}"}
            for x, name, side in lines
        ],
        margin={"l": 60 * theme.size, "r": 8, "t": 22 * theme.size, "b": 26 * theme.size},
    )
    # A narrow screen would cut the last digits off the best cost.
    letters = len(f"best {number(start.B)}")
    figure["layout"]["meta"]["room"] = {"x": start.B, "pixels": 10 * theme.size * letters}
    return figure


def bracket_after(result: Result, index: int) -> tuple[float, float]:
    """The bracket once this probe has been answered."""
    probe = result.trace[index]
    if result.method == "exact":
        return probe.lower_bound, probe.best_cost
    return (probe.low, probe.b) if probe.feasible else (probe.b, probe.high)


def _bars(brackets: list[tuple[float, float]], first_row: int, colour: str, width: float) -> Trace:
    return {
        "mode": "lines+markers",
        "x": [x for low, high in brackets for x in (low, high, None)],
        "y": [first_row + row for row in range(len(brackets)) for _ in range(3)],
        "line": {"color": colour, "width": width},
        "marker": {"color": colour, "size": width},
    }


def _marks(result: Result, theme: Theme, rows: list[int], word: str, role: str, symbol: str) -> Trace:
    rim = {"color": theme.colour("paper"), "width": 1}
    return {
        "mode": "markers+text" if len(result.trace) <= 10 else "markers",
        "x": [result.trace[row].b for row in rows],
        "y": rows,
        "text": word if role != "ink" else "",
        "textposition": "middle right" if role == "yes" else "middle left",
        "textfont": theme.font(13, role) | {"weight": 700},
        "marker": {"symbol": symbol, "size": 13 * theme.size, "color": theme.colour(role), "line": rim},
        "hoverinfo": "text",
        "hovertext": [f"b = {number(result.trace[row].b)}" for row in rows],
    }
