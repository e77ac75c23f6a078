from itertools import groupby

import pytest

from rgather import solve
from rgather.model.rooted import rooted_form
from rgather.samples import OPENER, samples


def solved(key, **changes):
    sample = samples()[key]
    return solve(sample.tree, **sample.settings.arguments() | changes)


@pytest.mark.parametrize("key", samples())
def test_a_sample_solves_and_says_that_it_is_made_up(key):
    sample = samples()[key]
    assert "made-up" in sample.story.lower().replace("made up", "made-up")
    assert solved(key).status != "stopped"
    assert solved(key, **sample.compare_with or {}).status != "stopped"


@pytest.mark.parametrize("key", ["valley", "anonymity", "line", "spider", "outlier", "six_users"])
def test_the_search_hears_both_answers(key):
    assert {probe.feasible for probe in solved(key).trace} == {True, False}


def test_the_opener_splits_one_village_to_fill_a_shelter():
    assert next(iter(samples())) == OPENER
    result = solved(OPENER)
    starts = [trip.vertex for trip in result.assignments]
    assert len(starts) - len(set(starts)) == 1
    assert min(result.solution.loads.values()) == result.problem.r == 100
    assert result.lower_bound < result.cost < result.start.B


def test_jobs_are_reported_under_their_own_name_or_a_broader_one():
    result = solved("anonymity")
    tree = rooted_form(result.problem.tree)
    assert result.problem.r == 5
    for trip in result.assignments:
        assert trip.facility in (trip.vertex, tree.ids[tree.parent[tree.number[trip.vertex]]])


def test_clusters_on_the_line_are_stretches():
    result = solved("line")
    stretches = [facility for facility, _ in groupby(trip.facility for trip in sorted(result.assignments))]
    assert len(stretches) == len(result.open) > 1


def test_the_spiders_legs_lend_each_other_users():
    assert any(trip.vertex[0] != trip.facility[0] for trip in solved("spider").assignments)


def test_one_outlier_changes_everything():
    assert (solved("outlier", outliers=0, method="exact").cost, solved("outlier").cost) == (17, 3)
    assert solved("outlier").ignored == (("light", 1),)


def test_the_trap_takes_the_three_approximation_close_to_three():
    assert solved("greedy_trap", method="three-approx").cost > 2.8 * solved("greedy_trap").cost


def test_the_textbook_method_handles_the_six_users():
    assert samples()["six_users"].tree.users == 6
    answers = [[p.feasible for p in solved("six_users", method=m).trace] for m in ("textbook", "ptas")]
    assert answers[0] == answers[1]


def test_the_schools_capacity_and_pin_each_change_the_plan():
    lifted = [{}, {"capacity": None}, {"must_open": ()}, {"capacity": None, "must_open": ()}]
    both, pinned, limited, free = plans = [solved("schools", **change) for change in lifted]
    assert len({plan.open for plan in plans}) == 4
    assert free.cost < limited.cost < both.cost
    assert free.cost < pinned.cost < both.cost
    assert max(both.solution.loads.values()) <= 120 < max(pinned.solution.loads.values())
