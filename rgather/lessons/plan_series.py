"""The best plan for each value of one setting, as steps: for the lessons on r, outliers and the cap."""

import math
from collections.abc import Callable, Mapping, Sequence

from rgather.figures.base.curves import Series, curves_figure
from rgather.figures.base.scene import Frame, Scene, Step, TextTable
from rgather.figures.base.words import number
from rgather.figures.drawing.layout import ROOMY, lay_out
from rgather.figures.plan.answer import cluster_table, cost_facts
from rgather.figures.plan.clusters import clusters_figure, landmarks
from rgather.figures.table.stepping import spread
from rgather.lessons.model import Case
from rgather.model.result import Result

Runs = Mapping[float, Result]

_MOST_RUNS_WHEN_LARGE = 4
_MOST_STEPS = 3


def solve_each(case: Case, setting: str, values: Sequence[float]) -> Runs:
    """A result for each value, until the budget ends. A large tree gets fewer, from the PTAS."""
    method = "exact"
    if len(case.tree.vertices) > ROOMY:
        method = "ptas"
        values = values[:: math.ceil(len(values) / _MOST_RUNS_WHEN_LARGE)]
    runs = {}
    for value in values:
        runs[value] = case.solve(method=method, **{setting: value})
        if runs[value].status == "stopped":
            break
    return runs


def _changes(runs: Runs) -> list[float]:
    """The values at which the cost, or the number of open facilities, differs from the run before."""
    values = []
    before = None
    for value, result in runs.items():
        outcome = (result.cost, len(result.open))
        if outcome != before:
            values.append(value)
        before = outcome
    return values


def series_scene(case: Case, runs: Runs, axis: str, sentence: Callable[[Result], str]) -> Scene:
    """A step for each of a few plans that differ, beside the curve of all costs."""
    # One layout for all the plans, so that the tree stays put from step to step.
    keep = [v for result in runs.values() for v in landmarks(case.tree, result.solution)]
    layout = lay_out(case.tree, keep=keep)
    curve = Series("", list(runs), [result.cost for result in runs.values()])
    rows = [[number(value), number(result.cost), f"{len(result.open):,}"] for value, result in runs.items()]
    costs = TextTable("The curve as a table", [axis, "Longest trip", "Open"], rows, folded=True)
    figures = {}
    steps = []
    for value in spread(_changes(runs), _MOST_STEPS):
        result = runs[value]
        plan = f"plan-{value}"
        chart = f"curve-{value}"
        this_run = Series("", [value], [result.cost], role="no", symbol="diamond", size=14)
        figures[plan] = clusters_figure(result.problem, result.solution, case.theme, layout)
        figures[chart] = curves_figure([curve, this_run], axis, "Longest trip", case.theme)
        frames = [Frame(plan, 320), Frame(chart, 190, side=True)]
        tables = [costs, cluster_table(result.problem, result.solution)]
        steps.append(Step(frames, sentence(result), facts=cost_facts(result)[:1], tables=tables))
    return Scene("series", figures, steps, side_width=260)
