"""The plain recurrences against exhaustive search, and the fast tables against the plain ones."""

import pytest

from rgather import solve
from rgather.generate import SHAPES, generate
from rgather.model.problem import Problem
from rgather.solvers.min_sum import recurrence as min_sum
from rgather.solvers.proximity.recurrence import Recurrence
from tests.exhaustive import optimum, small_options, small_tree

pytestmark = pytest.mark.parametrize("variant", ["min-sum", "proximity-max", "proximity-sum"])


def plain_optimum(problem):
    return Recurrence(problem).optimum if problem.is_proximity else min_sum.optimum(problem)


def test_the_plain_recurrence_is_exact(variant):
    for seed in range(40):
        tree = small_tree(seed)
        r = small_options(seed, tree)["r"]
        assert plain_optimum(Problem(tree, r, variant)) == pytest.approx(optimum(tree, r, variant)), seed


def test_the_fast_table_is_held_to_the_plain_one(variant):
    for seed, shape in enumerate(SHAPES):
        tree = generate(shape, 30, seed, longest=9, most_users=3)
        assert solve(tree, 6, variant).cost == pytest.approx(plain_optimum(Problem(tree, 6, variant))), shape
