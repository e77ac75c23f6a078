"""Why no scheme is polynomial in 1/ε unless P = NP: on short whole lengths, a small ε gives the optimum.

This is the paper's Proposition 1. It needs spiders that are hard though their users are few, which the
paper cites. The subset-sum spider will not do: its users are exponentially many in the puzzle's digits.
"""

from rgather.figures.base.curves import Series, curves_figure
from rgather.figures.base.scene import Fact, Frame, Scene, Step, TextTable
from rgather.figures.base.theme import Figure, Theme
from rgather.figures.base.words import count, number
from rgather.lessons.model import Case

# An imagined spider with whole lengths: its optimum, and the longest trip that it could have.
OPTIMUM = 20
DIAMETER = 30
_COSTS = range(OPTIMUM, DIAMETER + 1)
# Two values of 1/ε. With the second, ε times any optimum is under 1.
_COARSE = 4
_FINE = DIAMETER + 1


def allowed_costs(inverse: int) -> list[int]:
    """The whole costs within 1 + ε of the optimum, for ε = 1 / `inverse`."""
    return [cost for cost in _COSTS if cost * inverse <= OPTIMUM * (inverse + 1)]


def tiny_epsilon_scene(case: Case) -> Scene:
    """A coarse ε leaves several answers, a fine one only the optimum, and a quick scheme could afford it."""
    figures = {f"epsilon-{inverse}": _figure(inverse, case.theme) for inverse in (_COARSE, _FINE)}
    coarse = (
        f"Say that no trip on such a spider can be over {DIAMETER}, and its optimum is {OPTIMUM}. Every trip "
        f"is a whole number. With ε = 1/{_COARSE}, {count(len(allowed_costs(_COARSE)), 'answer')} remain."
    )
    fine = (
        f"Take ε = 1/{_FINE}. For any optimum up to {DIAMETER}, the slack is now under 1, so only one whole "
        "number fits. A plan within 1 + ε is the optimum itself: the hard problem is solved exactly."
    )
    cost = (
        "So 1/ε need only be a multiple of n. A time of (n/ε)² would then be about n⁴: polynomial. Our PTAS "
        "is no threat, because its 1/ε is in the exponent, through K."
    )
    times = [
        Fact("A time of (n/ε)²", "about n⁴", "Too good to be true", "no"),
        Fact("The PTAS", "n^O(n)", "Not polynomial"),
    ]
    steps = [
        _step(_COARSE, coarse, _slack_facts(_COARSE)),
        _step(_FINE, fine, _slack_facts(_FINE)),
        _step(_FINE, cost, times),
    ]
    return Scene("epsilon", figures, steps)


def _slack_facts(inverse: int) -> list[Fact]:
    return [Fact("ε", f"1/{inverse}"), Fact("The slack, ε × optimum", number(OPTIMUM / inverse))]


def _step(inverse: int, sentence: str, facts: list[Fact]) -> Step:
    allowed = allowed_costs(inverse)
    rows = [[str(cost), "allowed" if cost in allowed else "ruled out"] for cost in _COSTS]
    table = TextTable("The answers as a table", ["Longest trip", "Within 1 + ε"], rows, folded=True)
    return Step([Frame(f"epsilon-{inverse}", 200)], sentence, facts=facts, tables=[table])


def _figure(inverse: int, theme: Theme) -> Figure:
    """The whole costs on a line, with a band over those within 1 + ε."""
    allowed = allowed_costs(inverse)
    ruled_out = [cost for cost in _COSTS if cost not in allowed]
    series = [
        Series("Allowed", allowed, [0] * len(allowed), role="yes", joined=False, size=16),
        Series("Ruled out", ruled_out, [0] * len(ruled_out), role="muted", symbol="x", joined=False, size=11),
    ]
    figure = curves_figure(series, "The longest trip of a plan", "", theme, visible=False, range=[-1, 1])
    limit = OPTIMUM * (1 + 1 / inverse)
    band = {"type": "rect", "x0": OPTIMUM, "x1": limit, "y0": -0.5, "y1": 0.5, "layer": "below"}
    words = {"x": OPTIMUM, "y": 0.5, "xanchor": "left", "yanchor": "bottom", "showarrow": False}
    layout = figure["layout"]
    layout["xaxis"] |= {"dtick": 1, "range": [OPTIMUM - 0.7, DIAMETER + 0.7]}
    layout["shapes"] = [band | {"fillcolor": theme.colour("glow"), "line": {"width": 0}}]
    layout["annotations"] = [words | {"text": f"Within 1 + ε: {OPTIMUM} to {number(limit)}"}]
    return figure
