"""The chain of inequalities from a finished search to 1 + ε (Lemma 1), in the run's own numbers."""

from collections.abc import Sequence
from typing import NamedTuple

from rgather.figures.base.scene import TextTable
from rgather.figures.base.theme import Figure, Theme
from rgather.figures.base.words import number
from rgather.figures.search.bracket import bracket_after, slack
from rgather.model.result import Result, Start


class Link(NamedTuple):
    """A quantity that is at least the one before: why in a few words, and then in full."""

    formula: str
    value: float
    reason: str
    sentence: str


def has_chain(result: Result, start: Start) -> bool:
    """Whether the search ran until `low` and `high` were as close as the paper asks."""
    low, high = bracket_after(result, start, len(result.trace))
    return bool(result.epsilon and result.trace and high - low <= result.epsilon * start.B / 9)


def chain(result: Result, start: Start) -> list[Link]:
    """From the untidied result's longest trip up to 1 + ε times the optimum, whose own value is unknown."""
    epsilon = result.epsilon or 0
    low, high = bracket_after(result, start, len(result.trace))
    overshoot = slack(result)
    gap = 1 + epsilon / 3
    whole = 1 + epsilon
    any_yes = any(probe.feasible for probe in result.trace)
    any_no = any(not probe.feasible for probe in result.trace)
    top = "the last b that got a YES" if any_yes else "still B, as no probe got a YES"
    floor = "the last b that got a NO" if any_no else "still B/3, as no probe got a NO"

    def link(formula: str, factors: Sequence[float], value: float, reason: str, sentence: str) -> Link:
        product = " × ".join(map(number, factors))
        return Link(f"≤ {formula} = {product} = {number(value)}", value, reason, sentence)

    return [
        Link(
            f"The plan's longest trip = {number(result.cost)}",
            result.cost,
            "",
            f"The search ended with low = {number(low)} and high = {number(high)}, and its best plan has a "
            f"longest trip of {number(result.cost)}. The optimum is unknown. So how can we be sure that the "
            "plan is within 1 + ε of it?",
        ),
        link(
            "(1 + δ) × high",
            [overshoot, high],
            overshoot * high,
            f"high is {top}, and a plan came with it",
            f"High is {top}. A plan came with it, whose longest trip is at most (1 + δ) × high = "
            f"{number(overshoot * high)}. That is the first slack, and δ is half of ε.",
        ),
        link(
            "(1 + δ)(1 + ε/3) × low",
            [overshoot, gap, low],
            overshoot * gap * low,
            "the search stops only when high is at most (1 + ε/3) × low",
            f"The search stopped when high − low was at most εB/9 = {number(epsilon * start.B / 9)}, which "
            "is ε/3 of B/3. Low is never under B/3, so high is at most (1 + ε/3) × low. That is the second "
            "slack.",
        ),
        link(
            "(1 + ε) × low",
            [whole, low],
            whole * low,
            "the two slacks, ε/2 and ε/3, fit inside ε",
            f"Half of ε and a third of ε fit inside ε, even multiplied out: {number(overshoot)} × "
            f"{number(gap)} is at most {number(whole)}. That holds for every ε up to 1, and is why the "
            "slacks have these sizes.",
        ),
        Link(
            "≤ (1 + ε) × optimum",
            whole * low,
            f"low is {floor}, so the optimum is at least low",
            f"Low is {floor}, so the optimum is at least {number(low)}. Read from the top: the plan is "
            "within 1 + ε of the optimum, and we never had to know the optimum.",
        ),
    ]


def chain_figure(links: Sequence[Link], shown: int, theme: Theme) -> Figure:
    """A bar for each of the first `shown` links, under its formula. The last one has no known end."""
    end = 1.12 * links[-1].value
    data = []
    notes = []
    for row, link in enumerate(links[:shown]):
        colour = theme.colour("accent" if row in (0, shown - 1) else "edge")
        line = {"color": colour, "width": 8 * theme.size}
        bar = {"mode": "lines", "y": [row, row], "line": line}
        data.append(bar | {"x": [0, link.value]})
        if row == len(links) - 1:
            data.append(bar | {"x": [link.value, end], "line": line | {"dash": "4px,4px"}})
        text = {"x": 0, "y": row, "xanchor": "left", "yanchor": "bottom", "showarrow": False, "borderpad": 0}
        lift = 5 * theme.size
        notes.append(text | {"text": link.reason, "font": theme.font(13, "muted"), "yshift": lift})
        if link.reason:
            lift += 17 * theme.size
        notes.append(text | {"text": f"<b>{link.formula}</b>", "font": theme.font(15), "yshift": lift})
    return theme.figure(
        data,
        " ".join(link.formula for link in links[:shown]),
        xaxis={"visible": False, "range": [0, end]},
        yaxis={"visible": False, "range": [len(links) - 0.8, -0.55]},
        annotations=notes,
        margin={"l": 4, "r": 4, "t": 2, "b": 2},
    )


def chain_table(links: Sequence[Link]) -> TextTable:
    """The chain as text."""
    rows = [[link.formula, link.reason] for link in links]
    return TextTable("The chain as a table", ["Quantity", "Because"], rows, folded=True)
