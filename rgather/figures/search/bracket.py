"""What the binary search has proven: the range that holds the optimum, a row for each answer."""

from typing import Any

from rgather.figures.base.theme import Figure, Theme, Trace
from rgather.figures.base.words import number
from rgather.model.result import Result, Start

Range = tuple[float, float]
# With more probes, only the latest answer is written out, and only some rows are named.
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
    """The search after `asked` questions and `answered` answers. Once `ended`, its own bounds show too.

    Row 0 is the start, and row i + 1 is probe i.
    """
    trace = result.trace
    rows = len(trace) + 1
    *earlier, latest = [proven_after(result, start, done) for done in range(answered + 1)]
    yes = [index for index in range(answered) if trace[index].feasible]
    no = [index for index in range(answered) if not trace[index].feasible]
    waiting = list(range(answered, asked))
    overshoots = {
        index + 1: (trace[index].b, slack(result) * trace[index].b) for index in yes if result.epsilon
    }
    pending = {index + 1: (trace[index].low, trace[index].high) for index in waiting}
    width = theme.size * min(11, 60 / rows)
    data = [
        _bars(pending, theme.colour("edge"), width / 3),
        _bars(dict(enumerate(earlier)), theme.colour("grid"), width),
        _bars({answered: latest}, theme.colour("accent"), width),
        _bars(overshoots, theme.colour("yes"), width / 3),
        _marks(result, theme, yes, "yes", "circle"),
        _marks(result, theme, no, "no", "x"),
        _marks(result, theme, waiting, "ink", "diamond"),
    ]

    notes = _answer_notes(result, start, theme, answered)
    for row, (bottom, top) in pending.items():
        notes += [_beside(theme, bottom, row, "right", "low"), _beside(theme, top, row, "left", "high")]
    lines = []
    if ended:
        notes += _bound_notes(result, theme)
        lines = [_dotted_line(result.lower_bound, theme), _dotted_line(result.cost, theme)]

    # The dotted bounds use more than the answers, and can be tighter.
    lead = (
        "By the answers alone, the optimum is from" if ended and trace else "The bars hold the optimum: now"
    )
    caption = f"{lead} {number(latest[0])} to {number(latest[1])}"
    for index in waiting:
        caption += f". ◆ is the question, b = {number(trace[index].b)}"

    low, _ = proven_after(result, start, 0)
    high = max([start.B, *(slack(result) * probe.b for probe in trace if probe.feasible)])
    span = (high - low) or high or 1
    figure = theme.figure(
        data,
        f"{caption}.",
        xaxis=theme.axis(range=[low - 0.21 * span, high + 0.24 * span]),
        yaxis=theme.axis(range=[rows - 0.4, -0.7], ticks="", showline=False, **_row_names(len(trace))),
        shapes=lines,
        annotations=notes,
        margin={"l": 60 * theme.size, "r": 8, "t": 20 * theme.size, "b": 24 * theme.size},
    )
    # A YES needs room to its right. Where the screen has none, an answer does with fewer words.
    figure["layout"]["meta"]["shorter"] = {
        _answer(result, index, "optimum "): _answer(result, index) for index in range(answered)
    }
    figure["layout"]["meta"] |= {"title": caption, "room": {"x": high, "pixels": 180 * theme.size}}
    return figure


def _row_names(probes: int) -> dict[str, Any]:
    stride = probes // (_MOST_NAMED + 1) + 1
    named = range(stride, probes + 1, stride)
    return {"tickvals": [0, *named], "ticktext": ["Start", *(f"Probe {row}" for row in named)]}


def _dotted_line(x: float, theme: Theme) -> Trace:
    dotted = {"color": theme.colour("ink"), "width": 1.2, "dash": "dot"}
    return {"type": "line", "x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper", "line": dotted}


def _bound_notes(result: Result, theme: Theme) -> list[Trace]:
    above = {"y": 1, "yref": "paper", "yanchor": "bottom"}
    return [
        _beside(theme, result.lower_bound, 0, "right", f"lower bound {number(result.lower_bound)}") | above,
        _beside(theme, result.cost, 0, "left", f"best plan {number(result.cost)}") | above,
    ]


def _answer_notes(result: Result, start: Start, theme: Theme, answered: int) -> list[Trace]:
    """The first bar's ends, and what each answer proves. Of a long search, only what the latest does."""
    notes = [_beside(theme, start.B, 0, "left", "B", "muted")]
    if result.method != "exact":
        notes.append(_beside(theme, start.B / 3, 0, "right", "B/3", "muted"))
    written = range(answered)
    if len(result.trace) > _MOST_NAMED:
        written = written[-1:]
    for index in written:
        probe = result.trace[index]
        row = index + 1
        answer = _answer(result, index, "optimum ")
        if probe.feasible:
            notes.append(_beside(theme, slack(result) * probe.b, row, "left", answer, "yes"))
        else:
            notes.append(_beside(theme, probe.b, row, "right", answer, "no"))
    return notes


def _answer(result: Result, index: int, subject: str = "") -> str:
    word = "YES" if result.trace[index].feasible else "NO"
    return f"<b>{word}</b>: {subject}{finding(result, index)}"


def _beside(theme: Theme, x: float, row: int, side: str, words: str, role: str = "ink") -> Trace:
    """A note whose own left or right `side` is next to x."""
    gap = 9 * theme.size
    place = {"x": x, "y": row, "xanchor": side, "xshift": gap if side == "left" else -gap}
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
