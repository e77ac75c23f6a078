from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

from rgather import InputError
from rgather.generate import SHAPES, generate
from rgather.model.exact_numbers import whole_units
from rgather.model.rooted import rooted_form
from tests.exhaustive import all_distances, small_tree


def test_distances_and_paths_are_exact():
    for seed in range(60):
        tree = small_tree(seed, most_vertices=14)
        rooted, expected = rooted_form(tree), all_distances(tree)
        numbers = np.arange(len(rooted))
        for (u, v), units in np.ndenumerate(rooted.distance(numbers[:, None], numbers)):
            way = [rooted.ids[step] for step in rooted.path(u, v)]
            walked = sum(expected[a][b] for a, b in pairwise(way))
            assert Fraction(int(units), rooted.scale) == expected[rooted.ids[u]][rooted.ids[v]] == walked


@pytest.mark.parametrize(
    "values", [[0.1, 0.2, 0.3], [1e-30, 2.5, 1e22], [0.00417596832047934, 1 / 3], [], [7]]
)
def test_whole_units_are_the_printed_decimals(values):
    units, scale = whole_units(values)
    assert [Fraction(unit, scale) for unit in units] == [Fraction(repr(value)) for value in values]


@pytest.mark.parametrize("shape", SHAPES)
def test_generated_trees_follow_their_seed_and_can_be_solved(shape):
    assert generate(shape, 30, seed=1) == generate(shape, 30, seed=1) != generate(shape, 30, seed=2)
    alone = generate(shape, 1)
    assert (alone.users, alone.facilities) == (1, ("v0",))


def test_an_unknown_shape_is_refused():
    with pytest.raises(InputError, match="no shape 'ring'"):
        generate("ring", 5)
