"""The course's scenes and questions, in forms that tests can check."""

import json
import re
from fractions import Fraction
from functools import cache
from random import Random

from rgather.lessons.course import (
    COURSE,
)
from rgather.lessons.model import Case
from rgather.lessons.small_trees import small_case
from rgather.samples import samples
from tests.exhaustive import all_distances, small_tree

PARTS = {
    f"{lesson.key}/{part.name}": part
    for lesson in COURSE
    for part in (*lesson.parts, *lesson.extras)
    if callable(part.scene)
}


def sample_case(key, **more):
    return Case.on(samples()[key].graph, samples()[key].settings.r, **more)


@cache
def scene_of(name):
    part = PARTS[name]
    return part.scene(sample_case(part.sample or "valley", dial=part.dial.start if part.dial else 0))


def on_screen(scene, step):
    """All that a step prints beside its sentence, without tooltips and coordinates."""
    texts = [text for fact in step.facts for text in fact[:3]]
    texts += [cell for table in step.tables for row in table.rows for cell in row]
    for option in step.menu.options if step.menu else ():
        texts += [option.title, option.text, *option.notes]
    for frame in step.frames:
        figure = scene.figures[frame.figure]
        layout = figure["layout"]
        texts += [note["text"] for note in layout.get("annotations", ())]
        texts += [layout["meta"]["description"], json.dumps(frame.layout.get("meta"), ensure_ascii=False)]
        for trace in (*figure["data"], *frame.traces.values()):
            texts += trace.get("text", ())
        texts += layout["xaxis"].get("ticktext", ())
    return " ".join(texts)


def facts(scene):
    return {fact.label: fact.value for fact in scene.steps[0].facts}


def drawn(asker, wanted=6):
    """Questions on small trees full of ties, each with its tree and the distances in it."""
    found = 0
    for seed in range(400):
        case = small_case(Case(small_tree(seed), 1), Random(seed))
        if question := asker(case, Random(seed)):
            yield case, question, all_distances(case.tree)
            found += 1
            if found == wanted:
                return
    raise AssertionError("too few questions")


def stated(question, name):
    return Fraction(re.search(rf"\b{name} = (\d+(\.\d+)?)", question.prompt)[1])
