"""A run that its budget ends keeps a valid solution and an honest bound."""

import pytest

from rgather import solve
from rgather.generate import generate
from rgather.model.notes import RunNote, find_note
from rgather.solvers.budget import StopCause
from tests.solvers.exact_cases import stop_after

pytestmark = pytest.mark.parametrize("variant", ["min-sum", "proximity-max", "proximity-sum"])
TREE = generate("deep", 100, facility_share=0.5)


def cause(result):
    return find_note(result.notes, RunNote.STOPPED).facts["cause"]


def test_stopping_at_any_moment_brackets_the_optimum(variant):
    least = solve(TREE, 6, variant).cost
    calls = 0
    while (result := solve(TREE, 6, variant, stop=stop_after(calls))).status == "stopped":
        assert 0 < result.lower_bound <= least <= result.cost
        assert cause(result) is StopCause.ASKED
        calls = 2 * calls + 1
    assert calls > 1
    assert result.cost == least


@pytest.mark.parametrize(
    ("limit", "reason"),
    [({"state_limit": 20}, StopCause.STATE_LIMIT), ({"time_limit": 1e-9}, StopCause.TIME_LIMIT)],
)
def test_a_limit_is_named(variant, limit, reason):
    result = solve(TREE, 6, variant, **limit)
    assert result.status == "stopped"
    assert cause(result) is reason


def test_progress_only_rises(variant):
    reports = []
    solve(generate("deep", 300), 6, variant, progress=reports.append)
    fractions = [report.fraction for report in reports]
    assert fractions == sorted(fractions)
    assert 0 <= fractions[0] < fractions[-1] <= 1
