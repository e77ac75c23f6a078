"""The lessons on one probe: what it promises, what that proves, and how it rounds."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rgather.figures.base.curves import Series, curves_figure
from rgather.figures.base.scene import MOST_ROWS, Fact, Frame, Scene, Step, TextTable, first_rows
from rgather.figures.base.theme import Figure, Theme
from rgather.figures.base.words import count, number, shortened
from rgather.figures.drawing.layout import MOST_DRAWN, ROOMY
from rgather.figures.search.binary_search import search_scene
from rgather.figures.search.bracket import bracket_after
from rgather.figures.search.guarantee import chain, chain_figure, chain_table, has_chain
from rgather.figures.search.rounding import grid_figure, rounding_scene
from rgather.figures.search.rulers import cancelling, rulers_table
from rgather.lessons.model import Case, Dial, Part, Unsuited, lowered
from rgather.model.result import Result
from rgather.model.rooted import rooted_form
from rgather.solvers.min_max.assignment import solution_for
from rgather.solvers.min_max.fast.profile_table import decide
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.search_plans import record_search

# The limits that the oracle is asked about, as shares of the optimum.
_SHARES = [share / 100 for share in range(50, 131, 4)]
_STRETCH = 1000


def plan_cost(case: Case, b: float, delta: float) -> float | None:
    """Put one probe to the real table: the true cost of its plan after a YES, and None after a NO."""
    rounded = Rounded.at(case.problem, b, delta)
    opened = decide(rounded, case.budget).open
    return None if opened is None else solution_for(case.problem, [rounded.tree.ids[f] for f in opened]).cost


def promise_scene(case: Case) -> Scene:
    """The oracle's real answers on both sides of the optimum, over the zone where it may say either."""
    optimum = case.optimum()
    delta = case.dial / 2
    answers: dict[float, float | None] = {}
    for share in _SHARES:
        case.budget.begin("Asking the table", len(answers) / len(_SHARES))
        answers[share * optimum] = plan_cost(case, share * optimum, delta)
    fuzzy = [cost for b, cost in answers.items() if b < optimum and cost is not None]
    sentence = f"Each mark is the oracle's real answer, for {len(answers)} limits in all. " + (
        f"For {len(fuzzy)} of them it said YES although b was under the optimum."
        if fuzzy
        else "Below the optimum it said NO to all of them, though in the grey zone it did not have to."
    )
    facts = [
        Fact("Optimum", number(optimum), "From here up: always YES", "yes"),
        Fact("Optimum / (1 + δ)", number(optimum / (1 + delta)), "Below this: always NO", "no"),
        Fact("YES in the grey zone", count(len(fuzzy), "probe"), f"Allowed by δ = {delta:g}"),
    ]
    rows = [
        [number(b), "NO" if c is None else "YES", "" if c is None else number(c)] for b, c in answers.items()
    ]
    table = TextTable("The answers as a table", ["b", "Answer", "Its plan's longest trip"], rows, folded=True)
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
    result = case.solve(method="ptas", epsilon=case.dial, tidy=False)
    if not result.trace:
        raise Unsuited(" ".join(result.notes) or "Nobody on this tree has to travel, so no probe is needed.")
    return result


def bisection_scene(case: Case) -> Scene:
    """The search's questions and answers at the dial's ε. The guarantee has a part of its own."""
    result = _search(case)
    scene = search_scene(record_search(result), case.theme, grid=False)
    # The plans would crowd out the bar, so only their captions stay.
    steps = [
        replace(
            step, frames=[replace(bar, height=310, layout=plan.layout)], facts=(), tables=step.tables[:-1]
        )
        for step in scene.steps
        for bar, plan in [step.frames[:2]]
        if plan.figure != "chain"
    ]
    if result.start and has_chain(result, result.start):
        sentence = (
            "Now low and high are close enough to stop, and the best plan found is returned. The next part "
            "shows why it must be within 1 + ε of the optimum."
        )
        steps[-1] = replace(steps[-2], sentence=sentence, lines=steps[-1].lines)
    return replace(scene, steps=steps, opens_last=False)


def guarantee_scene(case: Case) -> Scene:
    """The chain from the search's end to 1 + ε, a link at a time."""
    result = _search(case)
    if not (result.start and has_chain(result, result.start)):
        raise Unsuited("On this tree the search ended early, so it has no such chain. Try the lesson's tree.")
    links = chain(result, result.start)
    done = len(result.trace)
    low, high = bracket_after(result, result.start, done)
    ends = {
        "B": result.start.B,
        "high": high,
        "low": low,
        "high − low": high - low,
        "εB/9": case.dial * result.start.B / 9,
        "ε": case.dial,
        "δ": case.dial / 2,
    }
    table = TextTable(
        "The search's numbers", ["When the search ends", ""], [[name, number(x)] for name, x in ends.items()]
    )
    figures = {f"chain-{shown}": chain_figure(links, shown + 1, case.theme) for shown in range(len(links))}
    steps = [
        Step([Frame(name, 290)], link.sentence, tables=[table, chain_table(links)])
        for name, link in zip(figures, links, strict=True)
    ]
    return Scene("guarantee", figures, steps)


def slide_scene(case: Case) -> Scene:
    """The first probe's rounding at the dial's ε. Its last step, on K, has a part of its own."""
    scene = rounding_scene(_search(case), 0, case.theme)
    return lowered(replace(scene, steps=scene.steps[:-1]), 310)


def stretch_scene(case: Case) -> Scene:
    """The grid for larger and larger b, and then on a far larger tree."""
    depth = float(rooted_form(case.tree).real(rooted_form(case.tree).depth.max()))
    delta = case.dial / 2
    if not depth:
        raise Unsuited("This tree has no length to measure. Try the lesson's tree.")
    edges = tuple(replace(edge, length=_STRETCH * edge.length) for edge in case.tree.edges)
    unit = float(f"{depth / 4:.1g}")
    large = replace(case, tree=replace(case.tree, edges=edges))
    turns = [
        (
            case,
            unit,
            "With b = {b}, a step is t = bδ/4 = {t} long. A trip may be b + 2t = {limit}, which is {K} "
            "steps.",
        ),
        (
            case,
            2 * unit,
            "Double the limit, to b = {b}. The step doubles too, to t = {t}. It is still {K} steps.",
        ),
        (case, 3 * unit, "With b = {b} the grid has stretched again, to t = {t}. It is still {K} steps."),
        (
            large,
            3 * unit * _STRETCH,
            "On a far larger tree, b = {b} and t = {t}. Still {K} steps: b is always 4/δ steps, and 2 more "
            "are added.",
        ),
    ]
    figures = {}
    steps = []
    grids = dict[float, Rounded]()
    for turn, (shown, b, sentence) in enumerate(turns):
        grid = grids[b] = Rounded.at(shown.problem, b, delta)
        figures[f"grid-{turn}"] = grid_figure(grid, case.theme)
        told = sentence.format(b=number(b), t=number(grid.t), limit=number(b + 2 * grid.t), K=grid.K)
        facts = [cancelling(grid, delta)]
        tables = [rulers_table(grids)]
        steps.append(Step([Frame(f"grid-{turn}", 320)], told, facts=facts, tables=tables))
    return Scene("stretch", figures, steps, side_width=260)


def drift_scene(case: Case) -> Scene:
    """How far each vertex moves if every edge is rounded down, against rounding its depth."""
    rounded = Rounded.of(case.problem, _search(case).trace[0])
    tree, t = rounded.tree, rounded.t
    lengths = tree.real(tree.length)
    depths = tree.real(tree.depth)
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
        [shortened(vertex.name), number(depths[v]), f"{losses[0][v]:g} t", f"{losses[1][v]:g} t"]
        for v, vertex in enumerate(tree.vertices[:MOST_ROWS])
    ]
    columns = ["Vertex", "Depth", "Error, rounding edges", "Error, rounding depths"]
    table = TextTable("The errors as a table" + first_rows(len(tree)), columns, rows, folded=True)
    return Scene("drift", {"drift": figure}, [Step([Frame("drift", 350)], facts=facts, tables=[table])])


_ACCURACY = Dial("ε, how far above the optimum", (0.1, 0.25, 0.5, 1.0), 1.0)
ORACLE_PARTS = [
    Part(
        "The promise",
        "We now follow **the paper** by Kumabe and Maehara, to get within 1 + ε times the optimum. It asks "
        "**probes**: “can every trip be at most b?” Exact answers are NP-hard, so the **oracle** that "
        "answers may cheat a little: its plan may overshoot b by a share δ, which is half of ε.",
        "Both answers still prove something. A NO puts the optimum above b. A YES comes with a plan whose "
        "longest trip is at most (1 + δ)b, so the optimum is at most that.",
        "r= b ε δ",
        "valley",
        promise_scene,
        _ACCURACY,
    ),
    Part(
        "The search",
        "A first plan, with a longest trip of B, traps the optimum between *low* = B/3 and *high* = B. "
        "Probe halfway: a NO raises low, and a YES lowers high. Watch the bar shrink.",
        "A YES may overshoot, so the bar reaches past high, to (1 + δ) × high. That is why a probe is not in "
        "the middle of the bar, and why the bar never closes fully.",
        "r= B b ε δ",
        "valley",
        bisection_scene,
        _ACCURACY._replace(start=0.5),
    ),
    Part(
        "Why 1 + ε",
        "The search gives a little away twice: a YES may overshoot, and low and high never quite meet. "
        "Step down the chain to add the two up.",
        "A NO keeps the optimum above low. A YES keeps the plan below (1 + δ) × high. The search brings high "
        "close to low, and so the plan close to the optimum.",
        "r= B b ε δ",
        "valley",
        guarantee_scene,
        _ACCURACY._replace(start=0.5),
    ),
]
ROUNDING_PARTS = [
    Part(
        "The wrong way",
        "How does the oracle answer? It counts users by distance, so it wants few different distances. It "
        "measures on a **grid**, in whole steps of length t. Each cross is a vertex, and shows how much of "
        "its distance from the root is lost if every edge on the way is rounded down.",
        "Small errors add up along a path. Round each vertex's *depth*, its distance from the root, and "
        "there is only ever one error.",
        "t ε",
        "line",
        drift_scene,
        _ACCURACY,
    ),
    Part(
        "Snap to the grid",
        "So draw grid lines t = bδ/4 apart, and let every vertex slide toward the root until it meets one.",
        "Rounding may add 2t to a trip, so the probe allows b + 2t and misses no plan. It may also hide "
        "2t, so a plan that passes is truly within b + 4t = (1 + δ)b. That is the overshoot, and the "
        "reason for the 4.",
        "b ε δ t",
        "valley",
        slide_scene,
        _ACCURACY,
    ),
    Part(
        "b cancels",
        "A probe allows trips of b + 2t, which is K = (b + 2t)/t steps. Does a larger b, or a larger tree, "
        "mean more steps? Step forward, and count them.",
        "The step t is a fixed share of b, so b cancels: **K = 4/δ + 2, whatever the tree**. The oracle only "
        "ever has to tell the distances 0 to K apart. A smaller ε is what costs more.",
        "b ε δ t K",
        "valley",
        stretch_scene,
        _ACCURACY,
    ),
]
