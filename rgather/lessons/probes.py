"""Scenes about one probe: what it promises, why it rounds depths, and its table."""

from collections.abc import Sequence
from dataclasses import replace
from random import Random

import numpy as np

from rgather.figures.answer import MOST_ROWS, first_rows
from rgather.figures.binary_search import search_scene
from rgather.figures.curves import Series, curves_figure
from rgather.figures.layout import MOST_DRAWN, ROOMY
from rgather.figures.rounding import rounding_scene
from rgather.figures.scene import Fact, Frame, Scene, Step, Table
from rgather.figures.table import table_scene
from rgather.figures.theme import Figure, Theme
from rgather.figures.words import number
from rgather.lessons.model import Case, Unsuited
from rgather.lessons.pieces import PIECE, small_case
from rgather.model.result import Result
from rgather.solvers.min_max.assignment import solution_for
from rgather.solvers.min_max.fast.profile_table import decide
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.min_max_table import TableRecord
from rgather.traces.search_plans import record_search

# The limits that the oracle is asked about, as shares of the optimum.
_SHARES = [share / 100 for share in range(50, 131, 4)]
_PIECES_TRIED = 20


def plan_cost(case: Case, b: float, delta: float) -> float | None:
    """Put one probe to the real table: the true cost of its plan after a YES, and None after a NO."""
    rounded = Rounded.at(case.problem, b, delta)
    opened = decide(rounded, case.budget).open
    return None if opened is None else solution_for(case.problem, [rounded.tree.ids[f] for f in opened]).cost


def promise_scene(case: Case) -> Scene:
    """The oracle's real answers on both sides of the optimum, over the zone where it may say either."""
    optimum, delta = case.optimum(), case.dial / 2
    answers: dict[float, float | None] = {}
    for share in _SHARES:
        case.budget.begin("Asking the table", len(answers) / len(_SHARES))
        answers[share * optimum] = plan_cost(case, share * optimum, delta)
    fuzzy = [cost for b, cost in answers.items() if b < optimum and cost is not None]
    sentence = f"The real oracle was asked about {len(answers)} limits. " + (
        f"It said YES to {len(fuzzy)} below the optimum, and each YES came with a plan within (1 + δ)b."
        if fuzzy
        else "Below the optimum it said NO to all of them, though in the fuzzy zone it did not have to."
    )
    facts = [
        Fact("Optimum", number(optimum), "From here up: always YES", "yes"),
        Fact("Optimum / (1 + δ)", number(optimum / (1 + delta)), "Below this: always NO", "no"),
        Fact("Slack δ", f"{delta:g}", "Half of ε"),
    ]
    rows = [
        [number(b), "NO" if c is None else "YES", "" if c is None else number(c)] for b, c in answers.items()
    ]
    table = Table("The answers as a table", ["b", "Answer", "Cost of its plan"], rows, folded=True)
    step = Step([Frame("zones", 300)], sentence, facts=facts, tables=[table])
    return Scene("promise", {"zones": _zones(answers, optimum, delta, case.theme)}, [step])


def _zones(answers: dict[float, float | None], optimum: float, delta: float, theme: Theme) -> Figure:
    yes, no = ([b for b, cost in answers.items() if (cost is None) == refused] for refused in (False, True))
    series = [
        Series("", yes, [1] * len(yes), "yes", "circle", False, 14),
        Series("", no, [0] * len(no), "no", "x", False, 13),
    ]
    axis = {"tickvals": [0, 1], "ticktext": ["NO", "YES"], "range": [-0.5, 1.5]}
    figure = curves_figure(series, "b, the limit on trips that the probe asks about", "Answer", theme, **axis)
    low = optimum / (1 + delta)
    zone = {"type": "rect", "x0": low, "x1": optimum, "y0": 0, "y1": 1, "yref": "paper", "layer": "below"}
    words = [
        (low, 0, "right", "must say NO "),
        ((low + optimum) / 2, 0.5, "center", "may say<br>either"),
        (optimum, 1, "left", " must say YES"),
    ]
    figure["layout"] |= {
        "shapes": [zone | {"fillcolor": theme.colour("grid"), "line": {"width": 0}}],
        "annotations": [
            {"x": x, "y": y, "yref": "paper", "xanchor": side, "text": text, "showarrow": False}
            for x, y, side, text in words
        ],
    }
    return figure


def _search(case: Case) -> Result:
    result = case.solve(method="ptas", epsilon=case.dial)
    if not result.trace:
        raise Unsuited(" ".join(result.notes) or "Nobody on this tree has to travel, so no probe is needed.")
    return result


def bisection_scene(case: Case) -> Scene:
    """The whole search at the dial's ε."""
    scene = search_scene(record_search(_search(case)), case.theme)
    # Lower than on /search, to leave room for the lesson's text.
    steps = [
        replace(step, frames=[replace(frame, height=int(0.82 * frame.height)) for frame in step.frames])
        for step in scene.steps
    ]
    return replace(scene, steps=steps)


def slide_scene(case: Case) -> Scene:
    """The first probe's rounding at the dial's ε."""
    return rounding_scene(_search(case), 0, case.theme)


def drift_scene(case: Case) -> Scene:
    """How far each vertex moves if every edge is rounded down, against rounding its depth."""
    rounded = Rounded.of(case.problem, _search(case).trace[0])
    tree, t = rounded.tree, rounded.t
    lengths, depths = tree.real(tree.length), tree.real(tree.depth)
    by_edge = lengths / t - np.floor(np.round(lengths / t, 9))
    for v, parent in enumerate(tree.parent.tolist()[1:], start=1):
        by_edge[v] += by_edge[parent]
    by_depth = depths / t - rounded.depth.astype(np.float64)
    drawn = slice(None, None, len(tree) // MOST_DRAWN + 1)
    size = 11 if len(tree) <= ROOMY else 4

    def series(name: str, errors: Sequence[float], role: str, symbol: str) -> Series:
        return Series(name, depths[drawn].tolist(), errors[drawn], role, symbol, False, size)

    losses = [np.maximum(errors, 0).round(3).tolist() for errors in (by_edge, by_depth)]
    both = [
        series("Round each edge", losses[0], "no", "x"),
        series("Round each depth", losses[1], "accent", "circle"),
    ]
    figure = curves_figure(both, "A vertex's distance from the root", "Error, in grid steps", case.theme)
    facts = [
        Fact("Grid step t", number(t)),
        Fact("Worst error, rounding edges", f"{max(losses[0]):.3g} t", "No limit: it adds up", "no"),
        Fact("Worst error, rounding depths", f"{max(losses[1]):.3g} t", "Always under t", "yes"),
    ]
    rows = [
        [vertex.name, number(depths[v]), f"{losses[0][v]:g} t", f"{losses[1][v]:g} t"]
        for v, vertex in enumerate(tree.vertices[:MOST_ROWS])
    ]
    columns = ["Vertex", "Depth", "Error, rounding edges", "Error, rounding depths"]
    table = Table("The errors as a table" + first_rows(len(tree)), columns, rows, folded=True)
    return Scene("drift", {"drift": figure}, [Step([Frame("drift", 350)], facts=facts, tables=[table])])


def yes_table_scene(case: Case) -> Scene:
    """The table of a probe at the optimum."""
    case = _followable(case)
    return _walk(case, Rounded.at(case.problem, case.optimum(), 0.5))


def no_table_scene(case: Case) -> Scene:
    """The table of a probe that only just says NO."""
    case = _followable(case)
    b = case.optimum()
    while plan_cost(case, b, 0.5) is not None:
        b *= 0.95
    return _walk(case, Rounded.at(case.problem, b, 0.5))


def _followable(case: Case) -> Case:
    """The tree, or if it is large a piece of it in which somebody has to travel."""
    if len(case.tree.vertices) <= ROOMY:
        return case
    pieces = (small_case(case, Random(seed)) for seed in range(_PIECES_TRIED))
    return next((piece for piece in pieces if piece.solve().cost), case)


def _walk(case: Case, rounded: Rounded) -> Scene:
    scene = table_scene(TableRecord(rounded, None, case.budget), case.theme, budget=case.budget)
    piece = f"{PIECE} " if PIECE in case.tree.notes else ""
    setting = f"{piece}Here r = {case.r:,}, t = {number(rounded.t)} and K = {rounded.K}. "
    first, *rest = scene.steps
    return replace(scene, steps=[replace(first, sentence=setting + first.sentence), *rest])
