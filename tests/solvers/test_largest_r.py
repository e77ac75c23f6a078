"""What the search for the largest r returns and says, also when it is stopped."""

import pytest

from rgather import InfeasibleError, LimitError, largest_r, sample
from rgather.model.conditions import Condition
from rgather.model.notes import RunNote
from rgather.model.verify import verify
from rgather.solvers.budget import StopCause
from tests.exhaustive import optimum, small_network
from tests.solvers.exact_cases import stop_after

VALLEY = sample("valley")


def test_a_finished_search_says_that_r_is_the_largest():
    result = largest_r(VALLEY, 8)
    note = result.notes[0]
    assert (result.status, note.kind, note.facts) == ("optimal", RunNote.LARGEST_R, {"r": 111, "within": 8})


@pytest.mark.parametrize("variant", ["min-max", "proximity-max"])
def test_a_search_stopped_at_any_moment_returns_a_plan_for_the_r_that_it_has_proven(variant):
    checks = []
    largest = largest_r(VALLEY, 8, variant=variant, tidy=False, stop=lambda: checks.append(True)).r
    proven = set()
    for calls in range(0, len(checks), 1 + len(checks) // 25):
        try:
            result = largest_r(VALLEY, 8, variant=variant, tidy=False, stop=stop_after(calls))
        except LimitError:
            assert not proven
            continue
        verify(result)
        note = result.notes[0]
        assert result.cost <= 8
        if note.kind is RunNote.LARGEST_R:
            assert result.r == note.facts["r"] == largest
        else:
            assert (result.status, note.facts["cause"]) == ("stopped", StopCause.ASKED)
            assert result.r == note.facts["low"] <= largest <= note.facts["high"]
        proven.add(result.r)
    assert len(proven) >= 3


@pytest.mark.parametrize("variant", ["min-max", "proximity-max"])
@pytest.mark.parametrize("method", ["exact", "milp"])
def test_on_a_network_what_is_said_of_the_largest_r_is_true(variant, method):
    for seed in range(12):
        network = small_network(seed, most_vertices=7)
        costs = {r: optimum(network, r, variant) for r in range(1, network.users + 1)}
        within = costs[(network.users + 1) // 2]
        largest = max(r for r, cost in costs.items() if cost <= within)
        result = largest_r(network, within, variant=variant, method=method)
        note = result.notes[0]
        assert result.cost <= within
        if method == "milp" or note.kind is RunNote.LARGEST_R:
            assert result.r == note.facts["r"] == largest, seed
        else:
            assert result.status == "feasible"
            assert result.r == note.facts["low"] <= largest <= note.facts["high"], seed


def test_a_distance_too_short_for_any_r_is_refused_with_its_conditions():
    with pytest.raises(InfeasibleError) as refusal:
        largest_r(VALLEY, 0.1, must_close=VALLEY.facilities[:1])
    assert refusal.value.conditions == (Condition.KEPT_CLOSED,)
