import re
from dataclasses import replace

import pytest

from rgather import InfeasibleError
from rgather.lessons.course import (
    greedy,
)
from rgather.model.rooted import rooted_form
from rgather.samples import samples
from tests.exhaustive import optimum
from tests.lessons.helpers import drawn, facts, sample_case, scene_of


def test_too_few_users_is_the_solvers_own_error():
    with pytest.raises(InfeasibleError, match="has 6"):
        greedy.turns_scene(replace(sample_case("six_users"), r=7))


def test_the_trap_takes_the_real_solver_close_to_3_and_then_lets_go():
    ratios = [facts(greedy.trap_scene(sample_case("valley", dial=gap)))["Ratio"] for gap in (5, 9.9, 10.5)]
    assert ratios == ["2.5 ×", "2.99 ×", "1 ×"]
    assert optimum(greedy.trap(9.9), 2) == 10


def test_best_or_rests_lit_trip_is_the_need_and_its_three_hops_reach_an_open_facility():
    *turns, plan, hops = scene_of("greedy/Step by step").steps
    rooted = rooted_form(samples()["valley"].tree)
    place = {vertex.name: v for v, vertex in enumerate(rooted.vertices)}
    for step in turns:
        ends = [place[name] for name in step.facts[0].note.removeprefix("In yellow: ").split(" to ")]
        assert float(rooted.real(rooted.distance(*ends))) == pytest.approx(float(step.facts[0].value))
    lengths = [float(length) for *_, length in hops.tables[0].rows]
    assert len(lengths) == 3 and max(lengths) <= float(turns[0].facts[0].value)
    assert sum(lengths) == pytest.approx(float(plan.facts[0].value))


def test_every_facility_of_least_need_is_accepted():
    for case, question, distance in drawn(greedy.least_need, 12):
        user = re.search(r"user at (\w+)", question.prompt)[1]
        needs = {}
        for f in question.options:
            trips = sorted(distance[f][home.id] for home in case.homes for _ in range(home.users))
            needs[f] = max(distance[f][user], trips[case.r - 1])
        assert set(question.right) == {f for f in needs if needs[f] == min(needs.values())}
