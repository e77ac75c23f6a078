import json

from rgather import solve
from rgather.figures.base.theme import Theme
from rgather.figures.table.strips import Strip, strip_of, strips_figure
from rgather.generate import generate
from rgather.traces.plain_table import Group, Row, State
from tests.figures.table.walks import SIX, drawn, stars, step_at, texts, walk

B_OPEN = State(free=(Group(2, 2, 1), Group(5, 3, 1)), owed=(Group(10, 1, 3),), reach=10)


def marks(traces):
    counted = [trace for trace in traces if trace.get("text")]
    return {
        (t["marker"]["symbol"], x, text) for t in counted for x, text in zip(t["x"], t["text"], strict=True)
    }


def test_marks_that_would_overlap_are_added_up():
    state = State(free=(Group(40, 1, 2), Group(41, 2, 3), Group(60, 3, 1)))
    assert marks(strip_of(state, 82, Theme()).values()) == {("circle", 40, "5"), ("circle", 60, "1")}


def test_a_state_reads_as_a_sentence_as_vectors_as_a_strip_and_on_the_tree():
    scene = walk(solve(SIX, 3, epsilon=1)).scene
    step = step_at(scene, "b")
    opened, closed = step.menu.options
    assert (opened.title, opened.text) == ("Opens B", "2 users still free, 3 places owed within 10 steps.")
    assert " ".join(opened.notes[0].split()) == "P[2] = 1, P[5] = 1 · Q[10] = 3"
    assert marks(drawn(scene, step, opened, 1)) == {
        ("circle", 2, "1"),
        ("circle", 5, "1"),
        ("hexagon", 10, "3"),
    }
    in_a_lesson = strips_figure([Strip("B", Row(B_OPEN, ()))], 10, "B", Theme())
    assert drawn(scene, step, opened, 1) == in_a_lesson["data"]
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
    assert all("be filled" in option.text for option in last.menu.options)
    assert step_at(scene, "h") is last
    assert not any(stars(step) for step in scene.steps)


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
