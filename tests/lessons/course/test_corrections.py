import random

import pytest

from rgather import Edge, Tree, Vertex
from rgather.lessons.course.corrections import examples
from rgather.lessons.course.corrections.printed import table_says_yes
from rgather.model.problem import Problem
from rgather.solvers.min_max.rounding import Rounded
from rgather.solvers.proximity.recurrence import Recurrence
from tests.exhaustive import optimum


def tiny_tree(seed, lengths):
    rng = random.Random(seed)
    vertices = [
        Vertex(
            str(v),
            int(v == 1 or (v != 2 and v != seed % 5 and rng.random() < 0.5)),
            v == 2 or rng.random() < 0.4,
        )
        for v in range(5)
    ]
    edges = [Edge(str(rng.randrange(v)), str(v), d) for v, d in enumerate(rng.sample(lengths, 4), start=1)]
    tree = Tree(vertices, edges)
    return tree, rng.randint(1, min(2, tree.users))


@pytest.mark.parametrize("seed", range(12))
def test_with_its_errata_mended_the_printed_table_is_exact(seed):
    tree, r = tiny_tree(seed, [0, 1, 1, 1, 2])
    K = 2 if tree.users <= 2 else 1
    assert table_says_yes(Rounded(Problem(tree, r), 1.0, K)) == (optimum(tree, r) <= K)


@pytest.mark.parametrize(
    ("run", "r"), [(examples.last_indices, 2), (examples.shift_of_q, 1), (examples.user_on_v, 1)]
)
def test_each_table_erratum_alone_refuses_a_plan_that_exists(run, r):
    example = run()
    assert (example.printed[0].value, example.ours.value) == ("NO", "YES")
    assert table_says_yes(Rounded(Problem(example.tree, r), 1.0, int(optimum(example.tree, r))))


def test_the_printed_search_fails_in_four_ways():
    assert examples.contract().printed[0].value == "YES and NO"
    assert examples.zero_optimum().printed[0].value == "Divides by 0"
    coarse = examples.large_epsilon()
    assert float(coarse.ours.value) <= 7 * optimum(coarse.tree, 2) < float(coarse.printed[0].value)
    remote = examples.bracket()
    (printed_low, _), (low, high) = (
        map(float, f.value.split(" to ")) for f in (*remote.printed, remote.ours)
    )
    assert low <= optimum(remote.tree, 3, outliers=1) <= high < printed_low


def test_the_printed_proximity_recurrence_claims_less_than_the_optimum():
    example = examples.proximity()
    best = optimum(example.tree, 2, "proximity-max")
    assert float(example.ours.value) == best == Recurrence(Problem(example.tree, 2, "proximity-max")).optimum
    assert all(float(fact.value) < best for fact in example.printed)
