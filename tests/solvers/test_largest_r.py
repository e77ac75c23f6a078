"""What the search for the largest r returns and says, also when it is stopped."""

import pytest

from rgather import LimitError, largest_r, sample
from rgather.model.notes import RunNote
from rgather.model.verify import verify
from rgather.solvers.budget import StopCause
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
