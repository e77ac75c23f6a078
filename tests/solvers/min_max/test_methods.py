import json
import math
import random
from dataclasses import replace
from itertools import pairwise

import pytest

from rgather import Edge, Tree, Vertex, solve
from rgather.generate import SHAPES, generate
from rgather.model.notes import RunNote, find_note
from rgather.solvers.min_max import tuning
from rgather.solvers.min_max.assignment import solution_for
from tests.exhaustive import optimum, small_options, small_tree


def path(lengths, users, facilities):
    vertices = [Vertex(str(v), count, v in facilities) for v, count in enumerate(users)]
    return Tree(vertices, [Edge(str(v), str(v + 1), length) for v, length in enumerate(lengths)])


@pytest.mark.parametrize("folded", [False, True])
@pytest.mark.parametrize(
    ("method", "epsilon", "guarantee"),
    [("ptas", 1, 2), ("ptas", 0.1, 1.1), ("ptas", 0.01, 1.01), ("three-approx", 1, 3), ("exact", 1, 1)],
)
def test_the_optimum_lies_between_bound_and_cost(monkeypatch, folded, method, epsilon, guarantee):
    if folded:
        monkeypatch.setattr(tuning, "WHOLE_TREE_UP_TO", 0)
    for seed in range(120):
        tree = small_tree(seed, most_vertices=11)
        options = small_options(seed, tree)
        best = optimum(tree, **options)
        result = solve(tree, method=method, epsilon=epsilon, **options)
        assert result.lower_bound <= best <= result.cost <= guarantee * result.lower_bound * (1 + 1e-9), seed
        assert result.status == ("optimal" if result.cost == result.lower_bound else "approximate")
        for probe in result.trace:
            assert best <= probe.cost if probe.feasible else probe.b < best, seed


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("options", [{}, {"outliers": 6}, {"max_open": 3}, {"outliers": 6, "max_open": 4}])
def test_exact_agrees_with_the_integer_program(shape, options):
    tree = generate(shape, 90, seed=len(options), most_users=3, facility_share=0.3)
    assert solve(tree, 9, method="exact", **options).cost == solve(tree, 9, method="milp", **options).cost


@pytest.mark.parametrize("epsilon", [1, 0.5, 0.1, 0.01])
def test_the_trace_is_the_papers_binary_search(epsilon):
    result = solve(generate("random", 40, seed=3), 4, epsilon=epsilon)
    B, trace = result.start.B, result.trace
    assert (trace[0].low, trace[0].high) == (B / 3, B)
    assert len(trace) == math.ceil(math.log2(6 / epsilon))
    for probe, following in pairwise(trace):
        assert (following.low, following.high) == (
            (probe.low, probe.b) if probe.feasible else (probe.b, probe.high)
        )
    for probe in trace:
        assert probe.b == (probe.low + probe.high) / 2
        assert probe.t == pytest.approx(probe.b * epsilon / 8)
        assert round(8 / epsilon) + 2 == probe.K
        if probe.feasible:
            assert solution_for(result.problem, probe.open).cost == probe.cost <= probe.b * (1 + epsilon / 2)
    assert result.cost == min([B, *(probe.cost for probe in trace if probe.feasible)])
    assert json.loads(json.dumps(result.to_dict()))["trace"][0]["b"] == trace[0].b


def test_an_epsilon_above_one_runs_as_one():
    result = solve(generate("path", 12), 2, epsilon=5)
    assert result.epsilon == 1
    assert find_note(result.notes, RunNote.EPSILON_CAPPED).facts == {"asked": 5}


def test_a_facility_between_two_users_serves_both():
    # The paper's rule on W1 and W2 would reject this.
    assert solve(path([5, 5], [1, 0, 1], {1}), 2).cost == 5


def test_an_optimum_of_zero_is_found():
    result = solve(path([0, 4, 0], [1, 1, 1, 1], {0, 1, 2, 3}), 2)
    assert (result.cost, result.status, result.trace) == (0, "optimal", ())


def test_users_of_one_vertex_split_when_that_is_shorter():
    result = solve(path([1, 1, 1, 1], [1000, 0, 2000, 0, 1000], {1, 3}), 2000, method="exact")
    assert result.cost == 1
    assert {(trip.facility, trip.users) for trip in result.assignments if trip.vertex == "2"} == {
        ("1", 1000),
        ("3", 1000),
    }


def test_nobody_is_left_out_who_could_be_served_at_no_cost():
    result = solve(path([1, 1, 50], [1, 1, 1, 1], {1}), 3, outliers=4)
    assert (result.cost, result.ignored) == (1, (("3", 1),))


@pytest.mark.parametrize("scale", [1e-30, 1 / 3, 1e40])
def test_lengths_of_any_size_and_precision(scale):
    for seed in range(25):
        rng, tree = random.Random(seed), small_tree(seed)
        edges = [
            replace(edge, length=scale * rng.random() * rng.choice([1, 1, 1e-14])) for edge in tree.edges
        ]
        tree = replace(tree, edges=edges)
        options = small_options(seed, tree)
        best = optimum(tree, **options)
        assert solve(tree, method="exact", **options).cost == pytest.approx(best, rel=1e-10, abs=0)
        assert solve(tree, epsilon=0.1, **options).cost <= 1.1 * best


def test_the_least_float_counts_as_zero():
    assert solve(path([5e-324, 2, 5e-324], [1, 1, 1, 1], {0, 3}), 2).cost == 0


def test_the_order_of_rows_changes_nothing():
    tree = generate("deep", 150, seed=2, longest=4)
    flipped = [Edge(edge.target, edge.source, edge.length) for edge in reversed(tree.edges)]
    other = Tree(tree.vertices[::-1], flipped, root=tree.root)
    assert solve(other, 5).to_dict() == solve(tree, 5).to_dict()


def test_a_very_deep_tree_needs_no_recursion():
    result = solve(generate("path", 20_000), 10, epsilon=0.5)
    assert result.ratio <= 1.5


def test_going_around_wide_probes_keeps_every_guarantee(monkeypatch):
    monkeypatch.setattr(tuning, "WHOLE_TREE_UP_TO", 0)
    trees = [generate("spider", 60, seed, facility_share=0.6) for seed in range(10)]
    optima = [solve(tree, 8, outliers=8, method="exact").cost for tree in trees]
    monkeypatch.setattr(tuning, "QUICK_WIDTH", 4)
    monkeypatch.setattr(tuning, "TRIAL_WIDTH", 4)
    monkeypatch.setattr(tuning, "POSTPONE_ABOVE_WIDTH", 4)
    results = [solve(tree, 8, outliers=8, epsilon=0.05) for tree in trees]
    assert any(find_note(result.notes, RunNote.ENDED_EARLY) for result in results)
    for tree, best, result in zip(trees, optima, results, strict=True):
        assert result.lower_bound <= best <= result.cost <= 1.05 * result.lower_bound
        assert solve(tree, 8, outliers=8, method="exact").cost == best
