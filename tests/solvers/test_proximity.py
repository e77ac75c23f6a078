from dataclasses import replace

import pytest

from rgather import solve
from rgather.generate import generate
from rgather.solvers.proximity import entries as proximity_entries
from rgather.solvers.proximity import passes as proximity
from tests.exhaustive import optimum
from tests.solvers.exact_cases import line, medium_case, scaled, small_case

pytestmark = pytest.mark.parametrize("variant", ["proximity-max", "proximity-sum"])


def test_passes_with_and_without_limits_agree_with_exhaustive_search(variant, monkeypatch):
    cases = [small_case(seed) for seed in range(200)]
    expected = pytest.approx([optimum(tree, r, variant) for tree, r in cases])
    assert [solve(tree, r, variant).cost for tree, r in cases] == expected
    monkeypatch.setattr(proximity, "PLAIN_PAIRS", 0)
    assert [solve(tree, r, variant).cost for tree, r in cases] == expected


def test_limits_and_batches_lose_nothing(variant, monkeypatch):
    cases = [medium_case(seed) for seed in range(24)]
    plain = [solve(tree, r, variant).cost for tree, r in cases]
    monkeypatch.setattr(proximity, "PLAIN_PAIRS", 0)
    monkeypatch.setattr(proximity_entries, "PAIRS_AT_ONCE", 20)
    assert [solve(tree, r, variant).cost for tree, r in cases] == pytest.approx(plain)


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
    expected = solve(tree, 20, variant).cost * (factor if variant.endswith("sum") else 1)
    assert solve(scaled(tree, users=factor), 20 * factor, variant).cost == pytest.approx(expected)


def test_a_deep_tree_needs_no_recursion(variant):
    assert solve(generate("path", 1500, facility_share=0.005), 5, variant).status == "optimal"
