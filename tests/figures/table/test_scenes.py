import json

import plotly.graph_objects as go
import pytest

from rgather import Edge, LimitError, Tree, Vertex, solve
from rgather.figures.base.words import number
from rgather.figures.table.min_sum import corners
from rgather.figures.table.stepping import spread
from rgather.model.variants import VARIANTS
from rgather.solvers.budget import Budget
from rgather.traces.min_sum_table import FlowEntry
from tests.exhaustive import small_options, small_tree
from tests.figures.table.walks import SIX, drawn, stars, step_at, walk
from tests.solvers.exact_cases import stop_after


@pytest.mark.parametrize("variant", VARIANTS)
def test_every_vertex_has_one_entry_that_leads_to_the_answer(variant):
    for seed in range(15):
        tree = small_tree(seed)
        options = small_options(seed, tree)
        result = solve(tree, variant=variant, **options if variant == "min-max" else {"r": options["r"]})
        for probe in range(min(3, len(result.trace)) or 1):
            scene = walk(result, probe).scene
            assert {vertex_id for vertex_id, _ in scene.jumps} == set(tree.index)
            if result.trace and not result.trace[probe].feasible:
                assert scene.steps[-1].sentence.startswith("NO")
                continue
            for step in scene.steps[: len(tree.vertices)]:
                assert stars(step) == [step.menu.options[step.menu.chosen]]
            ending = "YES" if variant == "min-max" else f"the optimum: {number(result.cost)}."
            assert ending in scene.steps[-1].sentence


@pytest.mark.parametrize("variant", ["min-max", "min-sum", "proximity-sum"])
def test_figures_are_valid_plotly_and_keep_labels_as_text(variant):
    tree = Tree([Vertex("a", 2, True, label="<i>*x*"), Vertex("b", 2, True)], [Edge("a", "b")])
    scene = walk(solve(tree, 2, variant), drawing="radial").scene
    step = step_at(scene, "a")
    for place, frame in enumerate(step.frames):
        traces = drawn(scene, step, step.menu.options[0], place)
        go.Figure(traces, scene.figures[frame.figure]["layout"]).update_layout(frame.layout)
        assert "<i>" not in json.dumps([traces, frame.layout])
    assert "<i>*x*" in step.sentence
    assert step.tables[0].rows


@pytest.mark.parametrize("variant", ["min-max", "min-sum", "proximity-max"])
def test_a_recording_can_be_stopped(variant):
    with pytest.raises(LimitError, match="asked to stop"):
        walk(solve(SIX, 3, variant), budget=Budget(stop=stop_after(3)))


def test_a_long_list_is_thinned_to_its_corners_and_keeps_the_answer():
    entries = [FlowEntry(flow, 0.1 * abs(flow - 3)) for flow in range(10)]
    assert [entry.flow for entry in corners(entries)] == [0, 3, 9]
    assert spread(range(101), 5, keep=30) == [0, 30, 50, 75, 100]
