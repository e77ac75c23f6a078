from collections import Counter
from itertools import combinations

import pytest

from rgather import InfeasibleError, solve
from rgather.generate import generate
from rgather.model.problem import Problem
from rgather.solvers.budget import Budget
from rgather.solvers.min_max import tuning
from rgather.solvers.min_max.assignment import solution_for
from rgather.solvers.min_max.three_approx import best_or_rest
from rgather.traces.greedy_turns import record_turns
from tests.exhaustive import all_distances, least_radius, small_options, small_tree


def test_the_lower_bound_is_the_largest_least_need():
    for seed in range(100):
        tree = small_tree(seed)
        r, distance = small_options(seed, tree)["r"], all_distances(tree)
        people = [vertex.id for vertex in tree.vertices for _ in range(vertex.users)]
        gathers = {f: sorted(distance[f][person] for person in people)[r - 1] for f in tree.facilities}
        needs = [min(max(distance[f][person], gathers[f]) for f in gathers) for person in people]
        assert best_or_rest(Problem(tree, r), Budget()).lower_bound == float(max(needs))


def test_outliers_need_no_table_for_the_bracket():
    for seed in range(100):
        tree = small_tree(seed)
        start = solve(tree, **small_options(seed, tree) | {"max_open": None}, method="three-approx").start
        assert start.source == "best-or-rest"
        assert 3 * start.lower_bound * (1 + 1e-9) >= start.B


def test_the_table_gives_the_bracket_when_the_walks_grow_too_long(monkeypatch):
    tree = generate("deep", 150)
    best = solve(tree, 20, method="exact").cost
    monkeypatch.setattr(tuning, "SEARCH_STEPS", 0)
    monkeypatch.setattr(tuning, "SEARCH_STEPS_PER_VERTEX", 0)
    result = solve(tree, 20, epsilon=0.1)
    assert result.start.source == "oracle"
    assert result.lower_bound <= best <= result.cost


def test_the_recorded_turns_open_what_the_run_opened():
    for seed in range(40):
        tree = generate("random", 20, seed, most_users=3)
        problem, taken = Problem(tree, 4), Counter()
        turns = record_turns(problem, Budget())
        for turn in turns:
            assert sum(turn.group.values()) == (4 if turn.outcome == "opened" else 0)
            assert turn.outcome != "blocked" or taken[turn.blocker]
            taken += turn.group
        opened = sorted(turn.facility for turn in turns if turn.outcome == "opened")
        assert opened == list(solve(tree, 4, method="three-approx").open)


def test_any_open_set_gets_its_best_assignment():
    for seed in range(150):
        tree = small_tree(seed, most_vertices=10)
        options = small_options(seed, tree) | {"max_open": None}
        users, distance = {v.id: v.users for v in tree.vertices if v.users}, all_distances(tree)
        for opened in combinations(tree.facilities, min(4, len(tree.facilities), tree.users // options["r"])):
            best = least_radius(distance, users, opened, options["r"], options["outliers"])
            assert solution_for(Problem(tree, **options), opened).cost == float(best)


def test_too_many_open_facilities_are_refused_with_the_numbers():
    tree = generate("path", 6, user_share=1, facility_share=1)
    with pytest.raises(InfeasibleError) as refusal:
        solution_for(Problem(tree, 3), tree.facilities[:3])
    assert refusal.value.args[0].facts == {"count": 3, "r": 3, "users": 6}
