import pytest

from rgather import solve
from rgather.generate import generate
from rgather.solvers.min_sum import tuning as min_sum
from rgather.solvers.proximity import tuning as proximity
from tests.solvers.exact_cases import stop_after


@pytest.mark.parametrize("variant", ["min-sum", "proximity-max", "proximity-sum"])
def test_the_tables_for_large_trees_bracket_the_optimum_whenever_they_are_stopped(variant, monkeypatch):
    tree = generate("deep", 100, facility_share=0.5)
    least = solve(tree, 6, variant).cost
    monkeypatch.setattr(min_sum, "DENSE_USERS", 0)
    monkeypatch.setattr(min_sum, "FIRST_DETAIL", 1)
    monkeypatch.setattr(proximity, "PLAIN_PAIRS", 0)
    calls = 0
    while (result := solve(tree, 6, variant, stop=stop_after(calls))).status == "stopped":
        assert 0 < result.lower_bound <= least <= result.cost
        calls = 2 * calls + 1
    assert calls > 1
    assert result.cost == least
