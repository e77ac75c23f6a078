import json
from itertools import count

import pytest

from rgather import solve
from rgather.figures.base.theme import Theme
from rgather.figures.plan.sweep import sweep_scene
from rgather.generate import generate
from rgather.model.settings import Settings
from rgather.model.variants import METHODS
from rgather.samples import samples
from rgather.solvers.budget import Budget
from rgather.traces.sweep import Sweep, SweepPoint, sweep, sweep_values
from tests.exhaustive import optimum
from tests.figures.phylogeny import phylogeny

VALLEY = samples()["valley"].tree


SMALL = generate("random", 10, seed=5, user_share=1, facility_share=0.6)


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    """What counts as quick must not depend on this machine's load."""
    monkeypatch.setattr("rgather.traces.sweep._QUICK_SECONDS", 600)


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


@pytest.mark.parametrize(("option", "now"), [("epsilon", 0.5), ("r", 65)])
def test_a_sweep_shows_the_users_own_plan_and_says_how_its_curve_differs(option, now):
    settings = Settings(65, epsilon=0.5)
    plan = solve(VALLEY, **settings.arguments())
    done = sweep(VALLEY, settings, option, Budget())
    scene = sweep_scene(done, "Longest trip", now, Theme(), plan)
    curve, *_, star = scene.figures["cost"]["data"]
    assert (star["x"], star["y"]) == ([now], [plan.cost])
    assert ("before tidying" in curve["name"]) == (option == "epsilon")
    assert {point.method for point in done.points} == {"ptas" if option == "epsilon" else "exact"}
    assert (METHODS["exact"].name in scene.steps[0].sentence) == (option == "r")


def test_a_cost_that_comes_back_is_not_said_to_stay():
    runs = [SweepPoint(r, cost, cost, 2, 0, 0.0, 1.0, "exact") for r, cost in ((1, 7.4), (2, 7.5), (3, 7.4))]
    [step] = sweep_scene(Sweep("r", tuple(runs), 3, method="exact"), "Longest trip", None, Theme()).steps
    assert "is 7.4 at both ends but ranges from 7.4 to 7.5" in step.sentence
    assert "open facilities stays at 2" in step.sentence
