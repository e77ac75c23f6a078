import random

import pytest

from rgather.solvers.min_sum.pieces import best_split, convolve, outline, value_at

LIMIT = 40


def random_pieces(rng, gaps):
    pieces, k = [(0, 0, rng.randrange(50), 0)], rng.randint(1, 4)
    while k <= LIMIT:
        last = min(LIMIT, k + rng.choice([0, 0, 1, 5]))
        slope = rng.randint(-4, 4)
        pieces.append((k, last, rng.randrange(50) - slope * k, slope))
        k = last + 1 + rng.choice(gaps)
    return pieces


def values(pieces):
    return {k: base + slope * k for first, last, base, slope in pieces for k in range(first, last + 1)}


@pytest.mark.parametrize("seed", range(30))
def test_convolution_tries_every_split(seed):
    rng = random.Random(seed)
    left, right = random_pieces(rng, [0, 0, 3]), random_pieces(rng, [0, 9])
    expected = {}
    for i, first in values(left).items():
        for j, second in values(right).items():
            if i + j <= LIMIT:
                expected[i + j] = min(first + second, expected.get(i + j, first + second))
    assert values(convolve(left, right, LIMIT, lambda held: None)) == expected
    for k, least in expected.items():
        i = best_split(left, right, k)
        assert value_at(left, i) + value_at(right, k - i) == least


@pytest.mark.parametrize("seed", range(30))
def test_an_outline_is_nowhere_larger_and_exact_at_its_anchors(seed):
    rng = random.Random(seed)
    pieces = random_pieces(rng, [0])
    exact = values(pieces)
    anchors = rng.sample(sorted(exact), 2)
    simpler = values(outline(pieces, anchors, 1))
    assert simpler.keys() == exact.keys()
    assert all(simpler[k] <= exact[k] for k in exact)
    assert all(simpler[k] == exact[k] for k in anchors)
