"""Tidying, as one more step after the paper's algorithm: the plan before and after."""

from collections.abc import Sequence
from dataclasses import replace

from rgather.figures.base.scene import Fact, Frame, Scene, Step, TextTable
from rgather.figures.base.theme import Figure, Theme
from rgather.figures.base.words import number, proof
from rgather.figures.drawing.geometry import Layout
from rgather.figures.plan.answer import cluster_table
from rgather.figures.plan.clusters import clusters_figure
from rgather.model.result import Result

_CODE = "tidy it (ours, not the paper's)"


def with_tidying(
    scene: Scene,
    result: Result,
    theme: Theme,
    layout: Layout,
    above: Sequence[Frame] = (),
    guarantee: str = "",
    drawn: tuple[Figure, TextTable] | None = None,
) -> Scene:
    """The scene of an untidied result, and then its tidying, if it had any, under the frames `above`.

    The step leads with the `guarantee`, or else with how near the optimum the plan is proven to be.
    `drawn` is the untidied plan's figure and table, if the scene has them in this layout.
    """
    if result.tidying is None:
        return scene
    problem, before, after = result.problem, result.tidying.before, result.solution
    drawn = drawn or (clusters_figure(problem, before, theme, layout), cluster_table(problem, before))
    plans = {"After tidying": drawn}
    if after != before:
        tidied = clusters_figure(problem, after, theme, layout, like=before), cluster_table(problem, after)
        plans = {"Before tidying": drawn, "After tidying": tidied}
    figures = {name: figure for name, (figure, _) in plans.items()}
    height = 310 if above else 400
    frames = []
    for name in plans:
        title = {"x": 0, "pad": {"l": 4}, "font": theme.font(15), "text": f"<b>{name}</b>"}
        titled = {"showlegend": False, "margin": {"t": 28 * theme.size}, "title": title}
        changed = len(plans) > 1
        frames.append(Frame(name, height, layout=titled if changed else {}, half=changed and layout.roomy))
    # A larger tree needs the whole width, so the final plan goes on top.
    frames = frames if layout.roomy else frames[::-1]
    old = number(before.mean_trip)
    new = number(after.mean_trip)
    bound = result.mean_trip_bound
    floor = f"No plan with this longest trip gets under {number(bound)}" if bound else ""
    floor = "No plan with this longest trip does better" if bound and number(bound) == new else floor
    if old != new:
        outcome = f"takes the mean trip from {old} to {new}, and never lengthens the longest"
    else:
        outcome = "finds no trip to shorten" if after == before else f"leaves the mean trip at {new}"
    guarantee = guarantee or f"The longest trip is {number(result.cost)}: {proof(result).lower()}."
    sentence = f"{guarantee} Tidying (ours, not the paper's) {outcome}."
    tables = [replace(table, title=f"The clusters {name.lower()}") for name, (_, table) in plans.items()]
    mean = Fact("Mean trip", new if old == new else f"{old} → {new}", floor)
    code = [*scene.code, _CODE] if scene.code else []
    # Beside the search's frames stay its guarantee and its probes.
    end = scene.steps[-1] if above else Step([])
    tables = [*(table for table in end.tables if not table.folded), *tables]
    step = Step([*above, *frames], sentence, [len(scene.code)] if code else [], [*end.facts, mean], tables)
    return replace(scene, figures={**scene.figures, **figures}, steps=[*scene.steps, step], code=code)
