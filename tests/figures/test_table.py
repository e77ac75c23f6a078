import json
from dataclasses import replace
from types import SimpleNamespace

import plotly.graph_objects as go
import pytest

from rgather import Edge, LimitError, Tree, Vertex, solve
from rgather.figures.base.theme import Theme
from rgather.figures.base.words import number
from rgather.figures.table.flows import corners
from rgather.figures.table.scenes import note_on, scene_of
from rgather.figures.table.sizes import allowed, size_row
from rgather.figures.table.walk import spread
from rgather.generate import generate
from rgather.model.problem import Problem
from rgather.model.variants import VARIANTS
from rgather.samples import samples
from rgather.solvers.budget import Budget
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.min_sum_table import FlowEntry
from rgather.traces.sizes import sizes_by_epsilon
from rgather.traces.walk import question_at_cost, record_walk
from tests.exhaustive import small_options, small_tree
from tests.solvers.exact_cases import stop_after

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


def test_a_state_reads_as_a_sentence_as_vectors_as_a_profile_and_on_the_tree():
    scene = walk(solve(SIX, 3, epsilon=1)).scene
    step = step_at(scene, "b")
    opened, closed = step.menu.options
    assert (opened.title, opened.text) == ("Opens B", "2 users still free, 3 places owed within 10 steps.")
    assert " ".join(opened.notes[0].split()) == "P[2] = 1, P[5] = 1 · Q[10] = 3"
    balance = drawn(scene, step, opened, 1)[0]
    assert (balance["x"][:4], balance["y"][:4]) == ([0, 2, 5, 10], [0, 1, 2, -1])
    assert "<b>B owes 3</b>" in texts(drawn(scene, step, opened))
    assert "B" in texts(drawn(scene, step, closed))
    assert (closed.title, closed.badge) == ("Opens nothing", "✕ Dominated")
    assert [fact.value for fact in step.facts] == ["10¹⁸", "2", "1"]


def test_the_finished_subtree_is_lit():
    scene = walk(solve(SIX, 3, epsilon=1)).scene
    step = step_at(scene, "e")
    traces = drawn(scene, step, step.menu.options[0])
    targets = next(trace for trace in traces if "customdata" in trace)
    at = {
        (x, y): id_ for x, y, (_, id_) in zip(targets["x"], targets["y"], targets["customdata"], strict=True)
    }
    assert {at[point] for point in zip(traces[1]["x"], traces[1]["y"], strict=True)} == {"e", "f", "g"}


def test_a_no_ends_where_the_last_state_died_and_says_why():
    scene = walk(solve(SIX, 3, epsilon=1), probe=2).scene
    last = scene.steps[-1]
    assert last.sentence.startswith("NO. The last state dies at A, on taking in the branch of E")
    assert all("cannot be filled" in option.text for option in last.menu.options)
    assert step_at(scene, "h") is last
    assert not any(stars(step) for step in scene.steps)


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


def test_a_large_tree_is_walked_around_the_dead_end_or_in_a_chosen_subtree():
    result = solve(generate("random", 400, 1), 5)
    answers = [probe.feasible for probe in result.trace]
    died = walk(result, answers.index(False))
    assert died.scene.steps[-1].sentence.startswith("NO")
    assert "dead_end" not in died.scene.figures
    whole = walk(result, answers.index(True), top=result.problem.tree.root)
    assert whole.top == result.problem.tree.root
    assert len(whole.scene.steps) <= 25
    assert "more below" in json.dumps(whole.scene.figures["tree"])
    leaf = next(
        v for v in dict(walk(result, answers.index(True)).scene.jumps) if v not in dict(died.scene.jumps)
    )
    elsewhere = walk(result, answers.index(False), top=leaf)
    assert elsewhere.note
    assert elsewhere.scene.steps[-1].frames[0].figure == "dead_end"


def test_a_no_that_the_cap_alone_proves_says_so_and_plots_no_state():
    result = solve(generate("path", 100, facility_share=1), 1, max_open=2)
    last = walk(result, [probe.feasible for probe in result.trace].index(False)).scene.steps[-1]
    assert "A count over the whole tree" in last.sentence
    assert (len(last.frames), last.menu) == (1, None)


@pytest.mark.parametrize("variant", ["min-max", "min-sum", "proximity-max"])
def test_a_recording_can_be_stopped(variant):
    with pytest.raises(LimitError, match="asked to stop"):
        walk(solve(SIX, 3, variant), budget=Budget(stop=stop_after(3)))


def test_a_smaller_epsilon_allows_far_more_states_than_are_reached_or_kept():
    rows = [size_row(size) for size in sizes_by_epsilon(solve(SIX, 3), Budget())]
    assert [row[:3] for row in rows[:2]] == [("1", "10", "10¹⁸"), ("0.5", "18", "10³²")]
    assert all(1 <= int(kept) < int(reached) for *_, reached, kept in rows)
    wide = sizes_by_epsilon(solve(generate("random", 40, facility_share=1), 3), Budget())
    assert {size_row(size)[3] for size in wide} == {"too many to list"}
    assert allowed(Rounded(Problem(SIX, 3), 1, 1)) == f"{7**4:,}"
    assert allowed(Rounded(replace(Problem(SIX, 3), outliers=1), 1, 0)) == f"{2 * 7**2}"


def test_a_long_list_is_thinned_to_its_corners_and_keeps_the_answer():
    entries = [FlowEntry(flow, 0.1 * abs(flow - 3)) for flow in range(10)]
    assert [entry.flow for entry in corners(entries)] == [0, 3, 9]
    assert spread(range(101), 5, keep=30) == [0, 30, 50, 75, 100]
