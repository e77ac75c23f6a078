import random
from dataclasses import replace

import pytest

from rgather import Edge, LimitError, Tree, solve
from rgather.generate import SHAPES, generate
from rgather.model.problem import Problem
from rgather.solvers.budget import Budget
from rgather.solvers.min_max import recurrence
from rgather.solvers.min_max.assignment import assign
from rgather.solvers.min_max.fast import profile_table
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.sizes import count_reached
from tests.exhaustive import optimum, small_tree
from tests.solvers.exact_cases import line


def problem_for(seed):
    rng, tree = random.Random(seed), small_tree(seed, most_users=2)
    options = {"outliers": rng.choice([0, 0, 1, 3]), "max_open": rng.choice([None, None, 1, 2])}
    return Problem(tree, rng.randint(1, max(1, tree.users // 2)), **options)


def on_the_grid(rounded):
    tree = rounded.tree
    edges = [Edge(tree.ids[tree.parent[v]], tree.ids[v], int(rounded.length[v])) for v in range(1, len(tree))]
    return replace(rounded.problem, tree=Tree(tree.vertices, edges, root=tree.ids[0]))


def test_decides_the_rounded_question_exactly():
    answers = set()
    for seed in range(150):
        problem, rng = problem_for(seed), random.Random(seed)
        rounded = Rounded(problem, rng.choice([0.1, 1.0, 4.0]), rng.randint(0, 12))
        grid, opened = on_the_grid(rounded), recurrence.decide(rounded, Budget()).open
        least = optimum(grid.tree, grid.r, outliers=grid.outliers, max_open=grid.max_open)
        assert (opened is not None) == (least <= rounded.K), seed
        answers.add(opened is not None)
        if opened is not None:
            numbers = Rounded(grid, 1.0, 0).tree.number
            solution = assign(grid, [numbers[rounded.tree.ids[facility]] for facility in opened])
            assert solution.cost <= rounded.K
            assert len(opened) <= (grid.max_open or len(opened))
    assert answers == {True, False}


@pytest.mark.parametrize("epsilon", [1, 0.25, 0.01])
def test_says_what_the_profile_form_says_at_every_probe(epsilon):
    answers = set()
    for seed in range(40):
        problem = problem_for(seed)
        options = {"outliers": problem.outliers, "max_open": problem.max_open, "epsilon": epsilon}
        for probe in solve(problem.tree, problem.r, method="textbook", **options).trace:
            profile = profile_table.decide(Rounded.of(problem, probe), Budget())
            assert probe.feasible == (profile.open is not None), seed
            answers.add(probe.feasible)
    assert answers == {True, False}


@pytest.mark.parametrize("shape", SHAPES)
def test_handles_eight_users_on_twenty_vertices(shape):
    tree = generate(shape, 20, facility_share=1)
    tree = replace(
        tree, vertices=[replace(v, users=int(place >= 12)) for place, v in enumerate(tree.vertices)]
    )
    options = {"r": 2, "outliers": 2, "max_open": 3}
    result = solve(tree, epsilon=0.01, method="textbook", **options)
    assert result.cost <= 1.01 * solve(tree, method="exact", **options).cost


def test_refuses_a_large_tree_and_names_the_way_out():
    with pytest.raises(LimitError, match="Use the method ptas"):
        solve(generate("spider", 390), 30, outliers=20, method="textbook")


def test_counts_the_states_at_each_vertex():
    # The facility at c is closed or open. Closed, it leaves users waiting, which is no dead end yet.
    problem = Problem(line(("a", 1, False), 1, ("b", 1, False), 1, ("c", 1, True)), 2)
    rounded = Rounded(problem, 1.0, 2)
    assert count_reached(rounded, Budget()) == {"a": 2, "b": 2, "c": 2}
    assert count_reached(replace(rounded, K=1), Budget()) == {"a": 1, "b": 2, "c": 2}


def test_counts_what_it_can_of_a_large_tree():
    rounded = Rounded.at(Problem(generate("random", 200), 10), 400, 0.25)
    counts = count_reached(rounded, Budget())
    assert counts["v0"] is None
    assert 1 in counts.values()


@pytest.mark.parametrize("size", [25, 70], ids=["whole", "folded"])
def test_the_fast_table_is_held_to_the_plain_one(size):
    answers = set()
    for seed in range(24):
        rng, tree = random.Random(seed), generate(SHAPES[seed % len(SHAPES)], size, seed, facility_share=0.15)
        problem = Problem(
            tree, rng.randint(2, 9), outliers=rng.choice([0, 2]), max_open=rng.choice([None, 3])
        )
        best = solve(tree, problem.r, outliers=problem.outliers, max_open=problem.max_open).cost
        rounded = Rounded.at(problem, best * rng.uniform(0.6, 1.1), 0.5)
        plain, fast = (table.decide(rounded, Budget()).open is None for table in (recurrence, profile_table))
        assert plain == fast, seed
        answers.add(plain)
    assert answers == {True, False}
