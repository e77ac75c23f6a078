"""Walks of the table, and what the player would draw of them."""

from types import SimpleNamespace

from rgather.figures.base.theme import Theme
from rgather.figures.table.scenes import note_on, scene_of
from rgather.samples import samples
from rgather.solvers.budget import Budget
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.walk import question_at_cost, record_walk

SIX = samples()["six_users"].tree


def walk(result, probe=0, top=None, drawing="tidy", budget=None):
    rounded = None
    if result.problem.variant == "min-max":
        trace = result.trace
        rounded = Rounded.of(result.problem, trace[probe]) if trace else question_at_cost(result, 0.5)
    budget = budget or Budget()
    done = record_walk(result, rounded, top, budget)
    return SimpleNamespace(scene=scene_of(done, Theme(), drawing, budget), top=done.top, note=note_on(done))


def step_at(scene, vertex_id):
    return scene.steps[dict(scene.jumps)[vertex_id]]


def drawn(scene, step, option, place=0):
    """A frame's traces with its own and an option's patches, as the player merges them."""
    frame = step.frames[place]
    traces = [dict(trace) for trace in scene.figures[frame.figure]["data"]]
    for patches in (frame.traces, option.patches[place]):
        for index, patch in patches.items():
            traces[index] |= patch
    return traces


def texts(traces):
    return [text for trace in traces for text in trace.get("text", ())]


def stars(step):
    return [option for option in step.menu.options if option.badge.startswith("★")]
