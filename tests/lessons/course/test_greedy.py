import re
from collections import Counter
from dataclasses import replace

import pytest

from rgather import InfeasibleError
from rgather.lessons.course import (
    greedy,
)
from rgather.lessons.course.greedy.turns import plan_of
from rgather.lessons.model import Case
from rgather.model.rooted import rooted_form
from rgather.samples import samples
from rgather.solvers.min_max.assignment import solution_for
from rgather.traces.greedy_turns import record_turns
from tests.exhaustive import all_distances, optimum, small_tree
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


def test_the_last_picture_keeps_everyone_where_a_turn_put_them_and_sends_the_rest_to_the_nearest():
    differs_from_the_solver = 0
    for seed in range(60):
        tree = small_tree(seed)
        case = Case(tree, min(tree.users, 2 + seed % 3), own=True)
        turns = record_turns(case.problem, case.budget)
        openings = [turn for turn in turns if turn.outcome == "opened"]
        plan = plan_of(case, openings)
        rest = Counter({(trip.vertex, trip.facility): trip.users for trip in plan.assignments})
        rest.subtract(
            {(home, turn.facility): users for turn in openings for home, users in turn.group.items()}
        )
        assert min(rest.values()) >= 0
        distance = all_distances(tree)
        for home, facility in +rest:
            assert distance[home][facility] == min(distance[home][site] for site in plan.open)
        assert plan.cost <= 3 * max(turn.need for turn in turns) + 1e-9
        [last] = [
            step
            for step in greedy.turns_scene(case).steps
            if step.facts[:1] and step.facts[0].label == "Longest trip"
        ]
        assert float(last.facts[0].value) == pytest.approx(plan.cost)
        differs_from_the_solver += plan.assignments != solution_for(case.problem, plan.open).assignments
    assert differs_from_the_solver


def test_every_facility_of_least_need_is_accepted():
    for case, question, distance in drawn(greedy.least_need, 12):
        user = re.search(r"user at (\w+)", question.prompt)[1]
        needs = {}
        for f in question.options:
            trips = sorted(distance[f][home.id] for home in case.homes for _ in range(home.users))
            needs[f] = max(distance[f][user], trips[case.r - 1])
        assert set(question.right) == {f for f in needs if needs[f] == min(needs.values())}
