"""What the binary search has proven: the range that holds the optimum, a row for each answer."""

from rgather.figures.base.theme import Figure, Theme, Trace
from rgather.figures.base.words import number
from rgather.model.result import Result, Start

Range = tuple[float, float]
_MOST_NAMED = 7


def bracket_after(result: Result, start: Start, answered: int) -> Range:
    """The algorithm's `low` and `high` after this many answers."""
    if result.method == "exact":
        probe = result.trace[answered - 1] if answered else None
        return (probe.lower_bound, probe.best_cost) if probe else (start.lower_bound, start.B)
    if not answered:
        return start.B / 3, start.B
    last = result.trace[answered - 1]
    return (last.low, last.b) if last.feasible else (last.b, last.high)


def proven_after(result: Result, start: Start, answered: int) -> Range:
    """The range that holds the optimum, by these answers alone. A YES is good only up to its slack."""
    low, high = bracket_after(result, start, answered)
    return low, min(start.B, slack(result) * high)


def slack(result: Result) -> float:
    """1 + δ: how far beyond b the plan of a YES may go."""
    return 1 + (result.epsilon or 0) / 2


def finding(result: Result, index: int) -> str:
    """What one answer proves of the optimum, as in "> 6.55"."""
    probe = result.trace[index]
    if probe.cost is None:
        return f"> {number(probe.b)}"
    return f"≤ {number(probe.cost if result.method == 'exact' else slack(result) * probe.b)}"


def bracket_figure(
    result: Result, start: Start, theme: Theme, asked: int, answered: int, ended: bool = False
) -> Figure:
    """The search after `asked` questions and `answered` answers. Once `ended`, its own bounds show too."""
    trace = result.trace
    rows = len(result.trace) + 1
    ranges = [proven_after(result, start, done) for done in range(answered + 1)]
    width = theme.size * min(11, 60 / rows)
    yes, no = ([i for i in range(answered) if trace[i].feasible == said] for said in (True, False))
    promises = {i + 1: (trace[i].b, slack(result) * trace[i].b) for i in yes if result.epsilon}
    pending = {i + 1: (trace[i].low, trace[i].high) for i in range(answered, asked)}
    data = [
        _bars(pending, theme.colour("edge"), width / 3),
        _bars(dict(enumerate(ranges[:-1])), theme.colour("grid"), width),
        _bars({answered: ranges[-1]}, theme.colour("accent"), width),
        _bars(promises, theme.colour("yes"), width / 3),
        _marks(result, theme, yes, "yes", "circle"),
        _marks(result, theme, no, "no", "x"),
        _marks(result, theme, list(range(answered, asked)), "ink", "diamond"),
    ]
    low = ranges[0][0]
    high = max([start.B, *(slack(result) * probe.b for probe in trace if probe.feasible)])
    margin = (high - low or high or 1) * 0.06
    ticks = {0: "Start"} | {
        i + 1: f"Probe {i + 1}" for i in range(len(trace) // 8, len(trace), len(trace) // 8 + 1)
    }
    notes = _answer_notes(result, start, theme, answered)
    for row, (bottom, top) in pending.items():
        notes += [_beside(theme, bottom, row, "right", "low"), _beside(theme, top, row, "left", "high")]
    bounds = [(result.lower_bound, "lower bound", "right"), (result.cost, "best plan", "left")] * ended
    above = {"y": 1, "yref": "paper", "yanchor": "bottom"}
    notes += [_beside(theme, x, 0, side, f"{name} {number(x)}") | above for x, name, side in bounds]
    dotted = {"color": theme.colour("ink"), "width": 1.2, "dash": "dot"}
    # The dotted bounds use more than the answers, and can be tighter.
    bars = (
        "By the answers alone, the optimum is from" if ended and trace else "The bars hold the optimum: now"
    )
    holds = f"{bars} {number(ranges[-1][0])} to {number(ranges[-1][1])}"
    holds += "".join(f". ◆ is the question, b = {number(trace[row - 1].b)}" for row in pending)
    figure = theme.figure(
        data,
        f"{holds}.",
        xaxis=theme.axis(range=[low - 3.5 * margin, high + 4 * margin]),
        yaxis=theme.axis(
            range=[rows - 0.4, -0.7],
            tickvals=list(ticks),
            ticktext=list(ticks.values()),
            ticks="",
            showline=False,
        ),
        shapes=[
            {"type": "line", "x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper", "line": dotted}
            for x, *_ in bounds
        ],
        annotations=notes,
        margin={"l": 60 * theme.size, "r": 8, "t": 20 * theme.size, "b": 24 * theme.size},
    )
    # A narrow screen would cut the last words off a YES.
    figure["layout"]["meta"] |= {"title": holds, "room": {"x": high, "pixels": 150 * theme.size}}
    return figure


def _answer_notes(result: Result, start: Start, theme: Theme, answered: int) -> list[Trace]:
    """The first bar's ends, and what each answer proves. Of a long search, only what the latest does."""
    notes = [_beside(theme, start.B, 0, "left", "B", "muted")]
    if result.method != "exact":
        notes.append(_beside(theme, start.B / 3, 0, "right", "B/3", "muted"))
    for i in range(answered)[0 if len(result.trace) <= _MOST_NAMED else -1 :]:
        b = result.trace[i].b
        proves = f"optimum {finding(result, i)}"
        if result.trace[i].feasible:
            notes.append(_beside(theme, slack(result) * b, i + 1, "left", f"<b>YES</b>: {proves}", "yes"))
        else:
            notes.append(_beside(theme, b, i + 1, "right", f"<b>NO</b>: {proves}", "no"))
    return notes


def _beside(theme: Theme, x: float, row: int, side: str, words: str, role: str = "ink") -> Trace:
    place = {"x": x, "y": row, "xanchor": side, "xshift": 9 if side == "left" else -9}
    look = {"font": theme.font(13, role), "showarrow": False, "bgcolor": theme.colour("paper")}
    return {"text": words, "borderpad": 0, **place, **look}


def _bars(ranges: dict[int, Range], colour: str, width: float) -> Trace:
    return {
        "mode": "lines+markers",
        "x": [x for low, high in ranges.values() for x in (low, high, None)],
        "y": [row for row in ranges for _ in range(3)],
        "line": {"color": colour, "width": width},
        "marker": {"symbol": "line-ns", "size": width, "line": {"color": colour, "width": 2}},
    }


def _marks(result: Result, theme: Theme, probes: list[int], role: str, symbol: str) -> Trace:
    rim = {"color": theme.colour("paper"), "width": 1}
    return {
        "mode": "markers",
        "x": [result.trace[i].b for i in probes],
        "y": [i + 1 for i in probes],
        "marker": {"symbol": symbol, "size": 13 * theme.size, "color": theme.colour(role), "line": rim},
        "hoverinfo": "text",
        "hovertext": [f"b = {number(result.trace[i].b)}" for i in probes],
    }
