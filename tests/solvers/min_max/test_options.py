"""Forced and closed sites, capacities, outliers and a cap, in any mix."""

import random
from collections import Counter

import pytest

from rgather import Edge, Tree, Vertex, solve
from rgather.generate import SHAPES, generate
from rgather.model.problem import Problem
from rgather.solvers.budget import Budget
from rgather.solvers.min_max import neighbourhood, recurrence, tuning
from rgather.solvers.min_max.fast import profile_table, schedule
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces import min_max_table
from rgather.traces.greedy_turns import record_turns
from rgather.traces.min_max_table import TableRecord
from tests.exhaustive import all_distances, optimum
from tests.solvers.exact_cases import line
from tests.solvers.min_max.test_assignment import solvable
from tests.solvers.min_max.test_profile_table import check_partial_solution, rounded_tree


@pytest.fixture(scope="module")
def questions():
    """Rounded problems at, and just under, their least feasible K, with the right answer."""
    asked = []
    for seed, problem, options in solvable(260, most_vertices=8):
        t = random.Random(seed).choice([0.1, 0.7, 3.0])
        least = int(optimum(rounded_tree(Rounded(problem, t, 0)), **options))
        asked += [(Rounded(problem, t, K), least == K) for K in (least, least - 1) if K >= 0]
    return asked


def test_the_plain_table_answers_exactly(questions):
    for rounded, feasible in questions:
        assert (recurrence.decide(rounded, Budget()).open is not None) == feasible


@pytest.mark.parametrize("whole_up_to", [0, 60])
def test_the_fast_table_answers_exactly(monkeypatch, questions, whole_up_to):
    monkeypatch.setattr(tuning, "WHOLE_TREE_UP_TO", whole_up_to)
    for rounded, feasible in questions:
        assert (profile_table.decide(rounded, Budget()).open is not None) == feasible
        assert (
            profile_table.sure_pass(schedule.make_schedule(rounded, Budget()), Budget()).feasible == feasible
        )


@pytest.mark.parametrize(
    ("method", "guarantee"), [("ptas", 1.1), ("textbook", 1.1), ("three-approx", 3), ("exact", 1)]
)
def test_every_method_keeps_its_guarantee(method, guarantee):
    for seed, problem, options in solvable(70, most_vertices=7):
        result = solve(problem.tree, method=method, epsilon=0.1, tidy=False, **options)
        best = optimum(problem.tree, **options)
        assert result.lower_bound <= best <= result.cost <= guarantee * result.lower_bound * (1 + 1e-9), seed


def test_a_stopped_run_has_a_valid_solution_and_an_honest_bound():
    for seed, problem, options in solvable(60, most_vertices=7):
        checks = iter(range(seed % 12))
        result = solve(problem.tree, stop=lambda left=checks: next(left, None) is None, **options)
        assert result.lower_bound <= optimum(problem.tree, **options) <= result.cost, seed


def test_the_fast_table_is_held_to_the_plain_one(monkeypatch):
    monkeypatch.setattr(tuning, "WHOLE_TREE_UP_TO", 0)
    for seed in range(16):
        rng, tree = random.Random(seed), generate(SHAPES[seed % len(SHAPES)], 22, seed, facility_share=0.3)
        capacity = -(-tree.users // len(tree.facilities)) + rng.randint(1, 3)
        options = {"outliers": seed % 3, "must_open": tree.facilities[: seed % 2], "capacity": capacity}
        best = solve(tree, 2, method="exact", tidy=False, **options).cost
        for K in (int(best), int(best) - 1):
            opened = recurrence.decide(Rounded(Problem(tree, 2, **options), 1.0, K), Budget()).open
            assert (opened is not None) == (best == K), seed


def test_a_roomy_site_does_not_stand_in_for_a_nearer_small_one(monkeypatch):
    # Hall reaches everyone in Booth's branch, but only Booth also reaches Farm.
    vertices = [
        Vertex("Hub"),
        Vertex("Hall", 2, True),
        Vertex("Booth", 1, True, capacity=2),
        Vertex("Farm", 1),
    ]
    edges = [Edge("Hub", "Hall", 3), Edge("Hub", "Booth", 1), Edge("Hub", "Farm", 4)]
    monkeypatch.setattr(tuning, "WHOLE_TREE_UP_TO", 0)
    rounded = Rounded(Problem(Tree(vertices, edges, root="Hub"), 2), 1.0, 5)
    assert profile_table.sure_pass(schedule.make_schedule(rounded, Budget()), Budget()).feasible


def test_folding_changes_no_optimum(monkeypatch):
    for seed, problem, options in solvable(30, most_vertices=25):
        costs = set()
        for whole_up_to in (0, 60):
            monkeypatch.setattr(tuning, "WHOLE_TREE_UP_TO", whole_up_to)
            costs.add(solve(problem.tree, method="exact", tidy=False, **options).cost)
        assert len(costs) == 1, seed


def test_a_neighbourhood_never_costs_more_than_the_whole_tree(monkeypatch):
    monkeypatch.setattr(tuning, "LARGEST_NEIGHBOURHOOD", 1)
    tight = 0
    for seed, problem, options in solvable(50, most_vertices=7):
        best = optimum(problem.tree, **options)
        if part := neighbourhood.neighbourhood(problem, seed % len(problem.tree.vertices), best):
            bound = optimum(part.tree, **options | {name: getattr(part, name) for name in options})
            assert bound <= best, seed
            tight += 0 < bound == best
    assert tight


def test_exact_takes_bounds_from_the_parts_around_dead_ends(monkeypatch):
    tree = generate("path", 300, seed=2, decimals=3, facility_share=0.5)
    quick = solve(tree, 5, method="exact", capacity=6, tidy=False)
    monkeypatch.setattr(tuning, "LARGEST_NEIGHBOURHOOD", 0)
    slow = solve(tree, 5, method="exact", capacity=6, tidy=False)
    assert quick.cost == slow.cost
    assert len(quick.trace) < len(slow.trace)


def test_part_of_a_vertex_is_left_out_when_its_site_is_full():
    tree = line(("a", 9, True), 10, ("b", 2, True))
    assert solve(tree, 2, capacity=6, method="exact").cost == 10
    result = solve(tree, 2, capacity=6, outliers=3, method="exact")
    assert (result.cost, result.ignored) == (0, (("a", 3),))


def test_best_or_rest_keeps_its_factor_with_forced_sites():
    for seed in range(40):
        tree = generate(SHAPES[seed % len(SHAPES)], 30, seed, most_users=3, facility_share=0.5)
        result = solve(tree, 4, method="three-approx", must_open=tree.facilities[::4], tidy=False)
        turns = record_turns(result.problem, Budget())
        assert result.start.source == "best-or-rest"
        assert {*result.open} == {
            *tree.facilities[::4],
            *(t.facility for t in turns if t.outcome == "opened"),
        }
        assert result.cost == result.start.B <= 3 * result.start.lower_bound


def test_a_record_shows_real_partial_solutions_and_finds_every_drop_again(monkeypatch, questions):
    monkeypatch.setattr(min_max_table, "_MOST_EXAMPLES", 10_000)
    seen = Counter()
    seen_beside_cap = Counter()
    # These two drop states for the cap and for another cause at one vertex, which is rare.
    rare = [
        Rounded(problem, 1.0, 3) for seed, problem, _ in solvable(125, most_vertices=8) if seed in (45, 124)
    ]
    answers = [recurrence.decide(rounded, Budget()).open is not None for rounded in rare]
    for rounded, feasible in [*questions[:140], *zip(rare, answers, strict=True)]:
        record, distance = TableRecord(rounded, None, Budget()), all_distances(rounded_tree(rounded))
        assert record.feasible == feasible
        for table in record.tables:
            for state in table.states:
                check_partial_solution(rounded, distance, state, record.partial_solution(state))
            found = Counter(drop.reason.cause for drop in table.examples)
            assert found["unfilled"] == table.dropped.get("unfilled", 0)
            assert found["unseated"] == table.dropped.get("unseated", 0)
            assert found["cap"] <= table.dropped.get("cap", 0)
            seen += found
            if "cap" in table.dropped:
                seen_beside_cap += found
        if feasible:
            answer = record.tables[-1].answer
            assert answer.waiting is None
            assert answer.ignored <= rounded.outliers
            assert set(rounded.problem.must_open) <= set(record.partial_solution(answer).open)
    assert seen["unseated"]
    assert seen_beside_cap["unfilled"]
    assert seen_beside_cap["unseated"]
