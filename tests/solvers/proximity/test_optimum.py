from dataclasses import replace

import pytest

from rgather import InfeasibleError, solve
from rgather.generate import generate
from rgather.solvers import jit, prices
from rgather.solvers.budget import StopCause, Stopped
from rgather.solvers.milp import models
from rgather.solvers.proximity import tuning
from rgather.solvers.proximity.folded import FoldedTree
from tests.exhaustive import every_option, optimum
from tests.solvers.exact_cases import cost_or_none, line, medium_case, scaled, small_case

pytestmark = pytest.mark.parametrize("variant", ["proximity-max", "proximity-sum"])


def test_passes_with_and_without_limits_agree_with_exhaustive_search(variant, monkeypatch):
    cases = [small_case(seed) for seed in range(200)]
    expected = pytest.approx([optimum(tree, r, variant) for tree, r in cases])
    assert [solve(tree, r, variant).cost for tree, r in cases] == expected
    monkeypatch.setattr(tuning, "PLAIN_PAIRS", 0)
    assert [solve(tree, r, variant).cost for tree, r in cases] == expected


def test_limits_and_batches_lose_nothing(variant, monkeypatch):
    cases = [(*medium_case(seed), seed % 2) for seed in range(24)]

    def costs():
        return [
            cost_or_none(tree, r=r, variant=variant, capacity=3 * r + 9 if capped else None, tidy=False)
            for tree, r, capped in cases
        ]

    monkeypatch.setattr(tuning, "PLAIN_PAIRS", 10**6)
    plain = costs()
    monkeypatch.setattr(tuning, "PLAIN_PAIRS", 0)
    monkeypatch.setattr(jit, "quota", lambda: 20)
    assert costs() == pytest.approx(plain)


@pytest.mark.parametrize("plain_pairs", [0, tuning.PLAIN_PAIRS])
def test_every_option_agrees_with_exhaustive_search(variant, plain_pairs, monkeypatch):
    monkeypatch.setattr(tuning, "PLAIN_PAIRS", plain_pairs)
    for seed in range(plain_pairs, plain_pairs + 120):
        tree, options = every_option(seed)
        expected = optimum(tree, variant=variant, **options)
        assert cost_or_none(tree, variant=variant, **options) == pytest.approx(expected), seed


def test_pins_and_capacities_stay_on_the_table(variant):
    tree = generate("deep", 60, facility_share=0.5)
    plain = solve(tree, 4, variant)
    spare = min(set(tree.facilities) - set(plain.open))
    options = {"must_open": [spare], "must_close": plain.open[:1], "capacity": 9}
    result = solve(tree, 4, variant, **options)
    assert (result.method, result.status) == ("exact", "optimal")
    assert result.cost == pytest.approx(solve(tree, 4, variant, method="milp", **options).cost)


@pytest.mark.parametrize("method", ["exact", "milp"])
@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"r": 3, "must_open": ["a", "b"]}, "With 'b' open too, 'a' gets at most 2 of the r = 3 users"),
        ({"r": 1, "capacity": 3}, "the 4 users at 'b' share one, and the largest capacity is 3"),
        ({"r": 3, "capacity": 5}, r"between r = 3 users and its capacity \(5\)"),
    ],
)
def test_what_only_the_proximity_rule_rules_out_is_explained(variant, method, options, words):
    tree = line(("a", 2, True), 5, ("b", 4, True), 1, ("c", 1, True))
    assert solve(tree, **options).status != "stopped"
    with pytest.raises(InfeasibleError, match=words):
        solve(tree, variant=variant, method=method, **options)


@pytest.mark.parametrize(("left", "right", "opened"), [("a", "b", 2), ("b", "a", 1), ("10", "9", 2)])
def test_a_tie_goes_to_the_id_that_sorts_first(variant, left, right, opened):
    # The left facility reaches r only if it wins the middle user, who is 0.1 + 0.2 and 0.3 away.
    tree = line((left, 1, True), 0.1, ("x", 0, False), 0.2, ("middle", 1, False), 0.3, (right, 2, True))
    result = solve(tree, 2, variant)
    assert len(result.open) == opened
    assert result.ties == (("middle",) if opened == 2 else ())
    assert any("sorts first" in note for note in result.notes) == (opened == 2)


def test_a_difference_below_floating_point_is_no_tie(variant):
    tree = line(("a", 1, True), 1e-30, ("x", 0, False), 1, ("middle", 1, False), 1, ("b", 2, True))
    assert len(solve(tree, 2, variant).open) == 1


def test_neither_the_root_nor_the_order_of_rows_changes_the_optimum(variant):
    tree = generate("deep", 80, longest=2, facility_share=0.6)
    turned = replace(tree, vertices=tree.vertices[::-1], edges=tree.edges[::-1], root="v79")
    assert solve(turned, 4, variant).cost == solve(tree, 4, variant).cost


def test_a_billion_users_cost_in_proportion(variant):
    tree = generate("deep", 100, most_users=9)
    factor = 10**9 // tree.users
    expected = solve(tree, 20, variant).cost * (factor if variant == "proximity-sum" else 1)
    assert solve(scaled(tree, users=factor), 20 * factor, variant).cost == pytest.approx(expected)


def test_a_deep_tree_needs_no_recursion(variant):
    assert solve(generate("path", 1500, facility_share=0.005), 5, variant).status == "optimal"


def test_a_model_too_large_to_hand_over_keeps_the_tables_plan_and_bound(variant, monkeypatch):
    monkeypatch.setattr(models, "STATES_PER_COEFFICIENT", 10**9)
    if variant == "proximity-max":
        monkeypatch.setattr(prices, "_MOST_TRIES", 1)
    else:
        monkeypatch.setattr(tuning, "MOST_CHOICES", 0)
    tree = generate("deep", 60, 10, facility_share=0.3)
    options = {"max_open": 2, "tidy": False}
    result = solve(tree, 12, variant, outliers=2, **options)
    assert (result.method, result.status) == ("milp", "stopped")
    monkeypatch.undo()
    assert result.lower_bound >= solve(tree, 12, variant, outliers=2, tidy=False).cost / 2
    assert result.cost <= solve(tree, 12, variant, **options).cost


def test_with_many_outliers_folding_and_corners_lose_nothing(variant):
    for seed, shape in enumerate(["deep", "random", "spider", "balanced"]):
        tree = generate(shape, 12, seed, longest=9, most_users=15, facility_share=0.5)
        r = tree.users // 4
        options = {"r": r, "variant": variant, "outliers": r // 2, "capacity": 2 * r if seed % 2 else None}
        assert cost_or_none(tree, tidy=False, **options) == pytest.approx(optimum(tree, **options))


def test_a_run_with_outliers_and_capacities_has_a_plan_before_its_first_table_with_outliers(
    variant, monkeypatch
):
    tree = generate("deep", 80, 2, facility_share=0.7)
    options = {"r": 8, "variant": variant, "capacity": 16, "max_open": 7, "tidy": False}
    all_served = solve(tree, **options)

    def stop_at_outliers(folded):
        raise Stopped(StopCause.ASKED)

    monkeypatch.setattr(FoldedTree, "walks", property(stop_at_outliers))
    stopped = solve(tree, outliers=3, **options)
    assert stopped.status == "stopped"
    assert stopped.cost <= all_served.cost
