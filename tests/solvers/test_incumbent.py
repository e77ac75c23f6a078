"""A run that its budget ends keeps a valid solution and an honest bound."""

import pytest

from rgather import solve
from rgather.generate import generate
from rgather.solvers.min_sum import programme as min_sum
from rgather.solvers.proximity import passes as proximity
from tests.solvers.exact_cases import stop_after

pytestmark = pytest.mark.parametrize("variant", ["min-sum", "proximity-max", "proximity-sum"])
TREE = generate("deep", 100, facility_share=0.5)


@pytest.mark.parametrize("as_if_large", [False, True])
def test_stopping_at_any_moment_brackets_the_optimum(variant, as_if_large, monkeypatch):
    least = solve(TREE, 6, variant).cost
    if as_if_large:
        monkeypatch.setattr(min_sum, "DENSE_USERS", 0)
        monkeypatch.setattr(min_sum, "FIRST_DETAIL", 1)
        monkeypatch.setattr(proximity, "PLAIN_PAIRS", 0)
    calls = 0
    while (result := solve(TREE, 6, variant, stop=stop_after(calls))).status == "stopped":
        assert 0 < result.lower_bound <= least <= result.cost
        assert "asked to stop" in result.notes[0]
        calls = 2 * calls + 1
    assert calls > 1
    assert result.cost == least


@pytest.mark.parametrize(
    ("limit", "reason"), [({"state_limit": 20}, "memory limit"), ({"time_limit": 1e-9}, "time limit")]
)
def test_a_limit_is_named(variant, limit, reason):
    result = solve(TREE, 6, variant, **limit)
    assert result.status == "stopped"
    assert reason in result.notes[0]


def test_progress_only_rises(variant):
    reports = []
    solve(generate("deep", 300), 6, variant, progress=reports.append)
    fractions = [report.fraction for report in reports]
    assert fractions == sorted(fractions)
    assert 0 <= fractions[0] < fractions[-1] <= 1
