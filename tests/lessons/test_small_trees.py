from random import Random

from rgather.generate import generate
from rgather.lessons.model import Case
from rgather.lessons.small_trees import small_case
from tests.exhaustive import all_distances

LARGE = generate("random", 45, decimals=6)


def test_a_piece_keeps_its_distances_to_two_digits():
    piece, whole = small_case(Case(LARGE, 5), Random(1)).tree, all_distances(LARGE)
    assert len(piece.vertices) < 22
    for edge in piece.edges:
        assert edge.length == float(f"{float(whole[edge.source][edge.target]):.2g}")
