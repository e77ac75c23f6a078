import json
from dataclasses import replace
from itertools import count

import pytest

from rgather import Edge, Tree, Vertex, solve
from rgather.figures.base.theme import Theme
from rgather.figures.plan.answer import overview_scene
from rgather.figures.plan.changes import effect_words, movers
from rgather.figures.plan.compare import methods_scene, side_by_side_scene
from rgather.figures.plan.sweep import sweep_scene
from rgather.generate import generate
from rgather.model.settings import Settings
from rgather.samples import samples
from rgather.solvers.budget import Budget
from rgather.traces.sweep import sweep, sweep_values
from tests.exhaustive import optimum
from tests.figures.phylogeny import phylogeny

VALLEY = samples()["valley"].tree
SMALL = generate("random", 10, seed=5, user_share=1, facility_share=0.6)


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    """What counts as quick must not depend on this machine's load."""
    monkeypatch.setattr("rgather.traces.sweep._QUICK_SECONDS", 600)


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


@pytest.mark.parametrize("option", ["r", "outliers", "max_open"])
def test_each_point_of_a_sweep_is_that_settings_optimum(option):
    done = sweep(SMALL, Settings(r=2, method="exact"), option, Budget())
    assert len(done.points) == done.planned > 2
    assert [point.cost for point in done.points] == [
        optimum(SMALL, **{"r": 2, option: point.value}) for point in done.points
    ]
    drawn = json.loads(sweep_scene(done, "Longest trip", 2, Theme()).json)["figures"]["cost"]["data"][0]
    assert drawn["y"] == [point.cost for point in done.points]


def test_a_sweep_of_a_small_tree_passes_through_the_plan_on_the_page():
    tree, settings = phylogeny(16), Settings(3, method="exact")
    plan, done = solve(tree, **settings.arguments()), sweep(tree, settings, "max_open", Budget())
    assert plan.mean_trip < solve(tree, 3, method="exact", tidy=False).mean_trip
    curves = sweep_scene(done, "Longest trip", None, Theme()).figures["cost"]["data"]
    assert (curves[-1]["name"], curves[-1]["y"][-1]) == ("Mean trip", pytest.approx(plan.mean_trip))


def test_a_sweep_of_epsilon_stays_under_its_guarantee():
    done = sweep(VALLEY, Settings(r=100, epsilon=0.3), "epsilon", Budget())
    cost, bound, guarantee = sweep_scene(done, "Longest trip", 0.3, Theme()).figures["cost"]["data"]
    assert 0.3 in cost["x"]
    assert all(
        low <= found <= high for low, found, high in zip(bound["y"], cost["y"], guarantee["y"], strict=True)
    )


def test_a_stopped_sweep_keeps_its_finished_runs():
    settings, reports, calls = Settings(r=100), [], count()
    budget = Budget(progress=reports.append, stop=lambda: reports[-1].fraction > 0.4 and next(calls) > 3)
    whole, part = sweep(VALLEY, settings, "r", Budget()), sweep(VALLEY, settings, "r", budget)
    assert 0 < len(part.points) < part.planned
    assert [point[:3] for point in part.points] == [point[:3] for point in whole.points[: len(part.points)]]
    assert part.stopped == "The sweep stopped because it was asked to stop."


@pytest.mark.parametrize("variant", ["min-max", "proximity-sum"])
def test_a_sweep_is_exact_where_that_is_quick_and_passes_over_values_without_a_plan(variant):
    done = sweep(SMALL, Settings(2, variant, epsilon=1, capacity=4), "r", Budget())
    best = {r: optimum(SMALL, r, variant, capacity=4) for r in sweep_values(SMALL, Settings(2), "r")}
    assert {point.value: point.cost for point in done.points} | dict.fromkeys(
        done.infeasible
    ) == pytest.approx(best)
    assert all(point.lower_bound == point.cost for point in done.points)
    assert f"no plan for r = {done.infeasible[0]}" in sweep_scene(done, "Cost", 2, Theme()).steps[0].sentence


def test_a_sweep_goes_back_to_the_ptas_where_the_exact_method_is_slow(monkeypatch):
    monkeypatch.setattr("rgather.traces.sweep._QUICK_SECONDS", 1e-9)
    done = sweep(VALLEY, Settings(100, epsilon=1), "r", Budget())
    assert len(done.points) == done.planned
    assert any(point.lower_bound < point.cost for point in done.points)


def test_a_sweep_that_falls_as_r_rises_says_why():
    def sentence(**settings):
        done = sweep(VALLEY, Settings(100, **settings), "r", Budget())
        costs = [point.cost for point in done.points]
        return costs == sorted(costs), sweep_scene(done, "Cost", 100, Theme()).steps[0].sentence

    rises, said = sentence()
    assert rises and "approximate" not in said
    rises, said = sentence(method="three-approx")
    assert not rises and "only approximate" in said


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
