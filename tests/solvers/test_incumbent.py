"""A run that its budget ends keeps a valid solution and an honest bound."""

import pytest

from rgather import solve
from rgather.generate import generate
from rgather.model.notes import RunNote, find_note
from rgather.solvers.budget import StopCause
from rgather.solvers.min_max import fallback, overtime
from tests.solvers.exact_cases import line, stop_after

every_table = pytest.mark.parametrize("variant", ["min-sum", "proximity-max", "proximity-sum"])
TREE = generate("deep", 100, facility_share=0.5)


def cause(result):
    return find_note(result.notes, RunNote.STOPPED).facts["cause"]


@every_table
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
@every_table
def test_a_limit_is_named(variant, limit, reason):
    result = solve(TREE, 6, variant, **limit)
    assert result.status == "stopped"
    assert cause(result) is reason


@every_table
def test_progress_only_rises(variant):
    reports = []
    solve(generate("deep", 300), 6, variant, progress=reports.append)
    fractions = [report.fraction for report in reports]
    assert fractions == sorted(fractions)
    assert 0 <= fractions[0] < fractions[-1] <= 1


def test_a_run_that_is_stopped_without_a_plan_seats_users_only_for_the_overtime(monkeypatch):
    overtimes = []
    seat = fallback.fallback_solution

    def seat_and_note(problem, overtime):
        overtimes.append(overtime.is_over())
        return seat(problem, overtime)

    monkeypatch.setattr(fallback, "fallback_solution", seat_and_note)
    monkeypatch.setattr(overtime.tuning, "OVERTIME_SECONDS", 0)
    tree = line(("a", 4, True), 1, ("b", 0, True))
    result = solve(tree, 2, "min-sum", method="milp", capacity=2, stop=lambda: True)
    assert (result.status, overtimes) == ("stopped", [True])
