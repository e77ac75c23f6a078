"""Tidying, as one more step after the paper's algorithm: the plan before and after."""

from dataclasses import replace

from rgather.figures.base.scene import Fact, Frame, Scene, Step
from rgather.figures.base.theme import Theme
from rgather.figures.base.words import conclusion, cost_words, measured, plain
from rgather.figures.drawing.geometry import Layout
from rgather.figures.plan.answer import cluster_table, cost_facts
from rgather.figures.plan.clusters import clusters_figure
from rgather.model.result import Result, Solution

_CODE = "tidy it (ours, not the paper's)"
_BEFORE = "Before tidying"
_AFTER = "After tidying"
_HEIGHT_ALONE = 400
_HEIGHT_UNDER_SEARCH = 310


def with_tidying(
    scene: Scene, result: Result, theme: Theme, layout: Layout, above: Frame | None = None
) -> Scene:
    """The scene of an untidied result, and then its tidying, if it had any, under the frame `above`.

    The new step is about the user's own plan, and leads with its cost.
    """
    if result.tidying is None:
        return scene
    problem = result.problem
    before = result.tidying.before
    plans = {_AFTER: result.solution}
    if before != result.solution:
        plans = {_BEFORE: before, **plans}
    figures = {}
    # The search's table of probes stays beside it.
    tables = [table for table in scene.steps[-1].tables if not table.folded]
    for name, plan in plans.items():
        figures[name] = clusters_figure(problem, plan, theme, layout, like=result.solution)
        tables.append(replace(cluster_table(problem, plan), title=f"The clusters {name.lower()}"))
    frames = _frames(result, plans, theme, layout, _HEIGHT_UNDER_SEARCH if above else _HEIGHT_ALONE)
    step = Step(
        frames=[above, *frames] if above else frames,
        sentence=f"{conclusion(result)} Tidying (ours, not the paper's) {_effect(before, result)}.",
        lines=[len(scene.code)] if scene.code else [],
        facts=[cost_facts(result)[0], _mean_trip(before, result)],
        tables=tables,
    )
    code = [*scene.code, _CODE] if scene.code else []
    return replace(scene, figures={**scene.figures, **figures}, steps=[*scene.steps, step], code=code)


def _frames(
    result: Result, plans: dict[str, Solution], theme: Theme, layout: Layout, height: int
) -> list[Frame]:
    if len(plans) == 1:
        return [Frame(_AFTER, height)]
    frames = []
    for name, plan in plans.items():
        title = theme.heading(f"<b>{name}</b>: longest trip {plain(cost_words(result, plan.cost))}")
        titled = {"showlegend": False, "margin": {"t": 28 * theme.size}, "title": title}
        frames.append(Frame(name, height, layout=titled, half=layout.roomy))
    # A larger tree needs the whole width, so the final plan goes on top.
    return frames if layout.roomy else frames[::-1]


def _effect(before: Solution, result: Result) -> str:
    if result.solution == before:
        return "finds no trip to shorten"
    old = measured(before.mean_trip, result.problem.graph)
    new = measured(result.mean_trip, result.problem.graph)
    mean = f"leaves the mean trip at {new}" if old == new else f"takes the mean trip from {old} to {new}"
    old_cost = cost_words(result, before.cost)
    if old_cost == cost_words(result, result.cost):
        return mean
    return f"shortens it from {old_cost}, and {mean}"


def _mean_trip(before: Solution, result: Result) -> Fact:
    graph = result.problem.graph
    old = measured(before.mean_trip, graph)
    new = measured(result.mean_trip, graph)
    note = ""
    if result.mean_trip_bound:
        bound = measured(result.mean_trip_bound, graph)
        limit = "does better" if bound == new else f"gets under {bound}"
        note = result.problem.qualified(f"No plan with this longest trip {limit}")
    return Fact("Mean trip", new if old == new else f"{old} → {new}", note)
