import random
from dataclasses import replace

import pytest

from rgather import solve
from rgather.generate import generate
from rgather.model.problem import Problem
from rgather.model.verify import verify_solution
from rgather.solvers.budget import Budget
from rgather.solvers.methods import proposal
from rgather.solvers.min_sum import tuning as min_sum
from rgather.solvers.proximity import tuning as proximity
from tests.exhaustive import optimum
from tests.solvers.exact_cases import line, problems, scaled, stop_after


@pytest.mark.parametrize("variant", ["min-sum", "proximity-max", "proximity-sum"])
def test_the_tables_for_large_trees_bracket_the_optimum_whenever_they_are_stopped(variant, monkeypatch):
    tree = generate("deep", 100, facility_share=0.5)
    least = solve(tree, 6, variant).cost
    monkeypatch.setattr(min_sum, "DENSE_USERS", 0)
    monkeypatch.setattr(min_sum, "FIRST_DETAIL", 1)
    monkeypatch.setattr(proximity, "PLAIN_PAIRS", 0)
    calls = 0
    while (result := solve(tree, 6, variant, stop=stop_after(calls))).status == "stopped":
        assert 0 < result.lower_bound <= least <= result.cost
        calls = 2 * calls + 1
    assert calls > 1
    assert result.cost == least


@pytest.mark.parametrize("tuning", [{}, {"DENSE_USERS": 0}, {"WINDOW_VERTICES": 0}], ids=str)
@pytest.mark.parametrize("lengths", [[1.1e-100, 2e-100, 3.7e-100], [1.3e-100, 1], [1.2e-100, 1, 1e100]])
def test_min_sum_ends_with_the_optimum_however_small_or_large_the_lengths(lengths, tuning, monkeypatch):
    for name, value in tuning.items():
        monkeypatch.setattr(min_sum, name, value)
    rng = random.Random(0)
    for problem, options in problems("min-sum", 30):
        edges = [replace(edge, length=rng.choice(lengths)) for edge in problem.tree.edges]
        vertices = [replace(vertex, open_cost=rng.choice([0, 5e-324])) for vertex in problem.tree.vertices]
        tree = replace(problem.tree, vertices=vertices, edges=edges)
        result = solve(tree, variant="min-sum", stop=stop_after(5_000), **options)
        least = optimum(tree, variant="min-sum", **options)
        assert (result.status, result.cost) == ("optimal", pytest.approx(least, rel=1e-9, abs=0))


def test_a_proposal_leaves_a_gap_open_with_a_true_bound():
    tree = scaled(line(("a", 3, True), 10, ("b", 3, True), 10, ("c", 3, True)), users=10)
    problem = Problem(tree, 40, "min-sum", outliers=15)
    proposed = proposal(problem, "exact", 0, Budget())
    verify_solution(problem, proposed.solution)
    assert (proposed.method, proposed.status) == ("exact", "feasible")
    assert 0 < proposed.lower_bound < solve(tree, 40, "min-sum", outliers=15).cost <= proposed.cost
