import pytest

from rgather import Edge, InfeasibleError, InputError, Tree, Vertex, sample
from rgather.model.problem import Problem
from rgather.model.settings import Settings
from tests.exhaustive import every_option, optimum

TREE = Tree(
    [Vertex("a", 3, True, label="Mill", capacity=4), Vertex("b", 2), Vertex("c", 3, True)],
    [Edge("a", "b"), Edge("b", "c")],
)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"must_open": "a", "must_close": "Mill"}, "'Mill' must both open and stay closed"),
        ({"r": 5, "must_open": "a"}, "r = 5 users, and its capacity is 4"),
        ({"must_open": ["a", "c"], "max_open": 1}, "2 sites must open, and at most 1 may"),
        ({"must_close": ["a", "c"]}, "Every candidate must stay closed"),
        ({"r": 5, "capacity": 2}, "the largest capacity is 4"),
        ({"capacity": 3}, "8 users must be served, and the capacities leave room for 7"),
    ],
)
def test_a_conflict_is_named(options, message):
    with pytest.raises(InfeasibleError, match=message):
        Problem.of(TREE, Settings(**options))


def test_only_a_candidate_can_be_pinned():
    with pytest.raises(InputError, match="'b', which is not a candidate"):
        Problem.of(TREE, Settings(must_open=["b"]))


def test_a_misspelt_pin_is_offered_the_nearest_name():
    with pytest.raises(InputError, match="Did you mean 'Chapel'"):
        Problem.of(sample("valley"), Settings(must_close=["Chapl"]))


def test_min_max_has_a_solution_exactly_when_no_conflict_is_found():
    verdicts = set()
    for seed in range(150):
        tree, options = every_option(seed, most_vertices=7)
        try:
            possible = bool(Problem.of(tree, Settings(**options)))
        except InfeasibleError:
            possible = False
        assert possible == (optimum(tree, **options) is not None), seed
        verdicts.add(possible)
    assert verdicts == {True, False}
