from dataclasses import replace
from itertools import combinations

import pytest

from rgather import Edge, InputError, Tree, Vertex, plot, solve
from rgather.figures.base.theme import Theme
from rgather.figures.base.words import conclusion
from rgather.figures.plan.answer import overview_scene
from rgather.figures.plan.changes import effect_words, is_same_tree, movers
from rgather.figures.plan.compare import methods_scene, side_by_side_scene
from rgather.handout import handout_html
from rgather.model import edits
from rgather.samples import samples
from tests.figures.phylogeny import phylogeny

VALLEY = samples()["valley"].tree


def test_only_the_part_of_a_vertex_that_changes_facility_moves():
    rough, best = (solve(VALLEY, 100, method=method) for method in ("three-approx", "exact"))
    moved = {VALLEY.vertex(vertex).name: users for vertex, users in movers(rough, best).items()}
    assert moved == {"Bridge": 45, "Weir": 20, "Tarn": 25, "Quarry": 35}
    scene = side_by_side_scene(rough, best, ("<b>a", "b"), Theme())
    assert scene.steps[0].sentence.startswith("125 of 335 users")
    left, right = scene.figures.values()
    assert left["data"][-2]["x"] == right["data"][-2]["x"]
    assert len(left["data"][-2]["x"]) == 4
    assert "&lt;b&gt;a" in left["layout"]["title"]["text"]


def test_a_large_tree_is_compared_by_those_who_move():
    before = solve(tree := phylogeny(90), 6)
    after = solve(tree, 6, must_open=["Species 40"])
    scene = side_by_side_scene(before, after, ("a", "b"), Theme())
    for figure in scene.figures.values():
        drawn = {vertex for trace in figure["data"] for _, vertex in trace.get("customdata", [])}
        assert (
            {v for v in drawn - {*before.open, *after.open} if tree.vertex(v).users}
            <= {*movers(before, after)}
            <= drawn
        )
    assert "only those who move" in scene.steps[0].sentence
    assert f"mean {before.mean_trip:.4g} to {after.mean_trip:.4g}" in effect_words(before, after)


def test_a_user_who_is_left_out_counts_as_moved():
    strict, lenient = solve(VALLEY, 100, method="exact"), solve(VALLEY, 100, outliers=60, method="exact")
    assert lenient.ignored
    assert all(movers(strict, lenient)[vertex] == users for vertex, users in lenient.ignored)
    assert movers(strict, strict) == {}


def test_ratios_are_true_only_against_a_proven_optimum():
    rough, ptas, exact = (solve(VALLEY, 100, method=method) for method in ("three-approx", "ptas", "exact"))
    rows = methods_scene(rough, ptas, exact, Theme()).steps[0].tables[0].rows
    assert rows[0][2] == f"{rough.cost / exact.cost:.4g} ×"
    unfinished = solve(VALLEY, 100, method="exact", time_limit=1e-9)
    assert methods_scene(rough, ptas, unfinished, Theme()).steps[0].tables[0].rows[0][2].startswith("at most")


def test_users_whom_an_edit_adds_or_removes_do_not_count_as_moved():
    more = [replace(vertex, users=vertex.users + 5 * (vertex.id == "pines")) for vertex in VALLEY.vertices]
    before, after = (solve(tree, 100, method="exact") for tree in (VALLEY, replace(VALLEY, vertices=more)))
    assert movers(before, after) == movers(after, before) == {}
    assert effect_words(before, after) == "longest trip stays 7.8, nobody moves."


def test_a_cost_on_a_spanning_tree_says_so_and_a_long_name_is_cut():
    leaves = [Vertex(f"v{n}", 1) for n in range(50)]
    edges = [Edge("hub", leaf.id) for leaf in leaves]
    tree = Tree([Vertex("hub", 0, True, label="h" * 200), *leaves], edges, cut_edges=2)
    step = overview_scene(solve(tree, 2), Theme()).steps[0]
    assert step.facts[0].label == "Longest trip on the spanning tree"
    assert len(step.tables[0].rows[0][0]) < 50


def test_nobody_moves_between_two_samples_that_happen_to_share_ids():
    trees = [sample.tree for sample in samples().values() if isinstance(sample.tree, Tree)]
    plans = [solve(tree, 2, method="three-approx", tidy=False) for tree in trees]
    pairs = [
        (a, b) for a, b in combinations(plans, 2) if a.problem.tree.index.keys() & b.problem.tree.index.keys()
    ]
    assert pairs
    assert not any(is_same_tree(a.problem.tree, b.problem.tree) or movers(a, b) for a, b in pairs)


def test_users_do_move_after_an_edit():
    edited = edits.set_length(VALLEY, "mill", 30)
    assert movers(solve(VALLEY, 100), solve(edited, 100))


@pytest.mark.parametrize("method", ["ptas", "exact"])
def test_a_claim_carries_its_condition(method):
    result = solve(replace(VALLEY, cut_edges=1), 100, method=method, must_open=["mill"])
    condition = result.problem.qualified("").strip()
    facts = overview_scene(result, Theme()).steps[0].facts
    claims = [fact.note for fact in facts[:-1] if fact.note]
    claims += [conclusion(result), plot(result).layout.title.text.replace("<br>", " ")]
    claims.append(handout_html(result).split("<section")[0])
    assert condition and all(condition in claim for claim in claims)


def test_a_change_of_length_has_its_unit():
    before, after = (solve(replace(VALLEY, unit="km"), r, method="exact") for r in (100, 65))
    assert f"{before.cost:.4g} km to {after.cost:.4g} km" in effect_words(before, after)
    sentence = side_by_side_scene(before, after, ("a", "b"), Theme()).steps[0].sentence
    assert f"{before.mean_trip:.4g} km to {after.mean_trip:.4g} km" in sentence


def test_titles_of_two_plans_are_not_mathematics_and_must_leave_room():
    plans = [solve(replace(VALLEY, name=name), 100) for name in ("From $5 to $10", "Free")]
    assert "From &#36;5 to &#36;10" in plot(plans).layout.annotations[0].text
    with pytest.raises(InputError, match="no room"):
        plot(plans, width=200, height=200)
