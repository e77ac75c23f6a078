from dataclasses import replace

import pytest

from rgather import Edge, Network, Tree, VerificationError, Vertex, solve
from rgather.model.problem import Problem
from rgather.model.result import Assignment, Outlier, Solution
from rgather.model.verify import verify, verify_solution

# a --1-- b --2-- c --1-- d, with candidates at both ends.
TREE = Tree(
    [Vertex("a", 2, True, open_cost=5), Vertex("b", 1), Vertex("c", 1), Vertex("d", 1, True)],
    [Edge("a", "b", 1), Edge("b", "c", 2), Edge("c", "d", 1)],
)
GOOD = [("a", "a", 2, 0), ("b", "a", 1, 1), ("c", "d", 1, 1), ("d", "d", 1, 0)]
B_GOES_FAR = [GOOD[0], ("b", "d", 1, 3), *GOOD[2:]]


def check(trips=GOOD, cost=1, opened=("a", "d"), ignored=(), r=2, **options):
    solution = Solution(cost, opened, tuple(Assignment(*trip) for trip in trips), ignored)
    verify_solution(Problem(TREE, r, **options), solution)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"cost": 0.5}, "the cost is 1"),
        ({"cost": 2, "variant": "min-sum"}, "the cost is 7"),
        ({"r": 3}, "'d' serves 2 users"),
        ({"max_open": 1}, "at most 1 may be"),
        ({"opened": ("a",)}, "not the candidates in use"),
        (
            {"trips": [*GOOD[:2], ("c", "c", 1, 0), ("d", "c", 1, 1)], "opened": ("a", "c")},
            "'c' is not a candidate",
        ),
        ({"trips": GOOD[1:]}, "'a' has 2 users, and the plan lists 0"),
        ({"trips": [*GOOD, ("b", "d", 0, 3)]}, "has 0 users"),
        ({"trips": [GOOD[0], *GOOD[2:]], "ignored": (Outlier("b", 1),)}, "leaves out 1 user"),
        ({"trips": [GOOD[0], ("b", "a", 1, 0.9), *GOOD[2:]]}, "'b' is 1.0 from 'a'"),
        ({"trips": B_GOES_FAR, "cost": 3}, "needless detour"),
        ({"trips": B_GOES_FAR, "cost": 3, "variant": "proximity-max"}, "nearest open facility, 'a'"),
    ],
)
def test_each_kind_of_wrong_solution_is_caught(change, fault):
    check()
    with pytest.raises(VerificationError, match=fault):
        check(**change)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"lower_bound": 2}, "not between 0 and the cost"),
        ({"lower_bound": 0.9, "status": "optimal"}, "not within 1.0 times"),
        ({"lower_bound": 0.7, "status": "approximate"}, "not within 1.25 times"),
    ],
)
def test_a_false_claim_is_caught(change, fault):
    with pytest.raises(VerificationError, match=fault):
        verify(replace(solve(TREE, 2), **change))


def test_a_trip_on_a_network_must_be_a_shortest_path():
    ring = Network(TREE.vertices, [*TREE.edges, Edge("a", "d", 2.5)])
    problem = Problem(ring.spanning_tree, 5, network=ring)
    trips = [Assignment("a", "a", 2, 0), Assignment("b", "a", 1, 1), Assignment("c", "a", 1, 3)]
    verify_solution(problem, Solution(3, ("a",), (*trips, Assignment("d", "a", 1, 2.5))))
    with pytest.raises(VerificationError, match=r"'d' is 2\.5 from 'a'"):
        verify_solution(problem, Solution(4, ("a",), (*trips, Assignment("d", "a", 1, 4))))


def test_a_no_above_the_cost_is_caught():
    result = solve(TREE, 2)
    with pytest.raises(VerificationError, match="said NO at 9"):
        verify(replace(result, trace=(replace(result.trace[0], b=9, feasible=False),)))
