import json
from itertools import count

import pytest

from rgather import solve
from rgather.figures.compare import methods_scene, movers, side_by_side_scene
from rgather.figures.sweep import sweep_scene
from rgather.figures.theme import Theme
from rgather.generate import generate
from rgather.model.settings import Settings
from rgather.samples import samples
from rgather.solvers.budget import Budget
from rgather.traces.sweep import sweep
from tests.exhaustive import optimum

VALLEY = samples()["valley"].tree
SMALL = generate("random", 10, seed=5, user_share=1, facility_share=0.6)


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
