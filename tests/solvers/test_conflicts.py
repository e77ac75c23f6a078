"""A refusal under proximity mentions a tie where there is one."""

import pytest

from rgather import InfeasibleError, solve
from rgather.solvers import conflicts
from tests.solvers.exact_cases import line


@pytest.mark.parametrize(
    ("users", "options"),
    [
        ((2, 1, 1), {"must_open": ["a", "b"]}),
        ((0, 4, 0), {"capacity": 2}),
        ((1, 2, 1), {"capacity": 2}),
    ],
    ids=["starved site", "crowded vertex", "whole search"],
)
@pytest.mark.parametrize(("to_b", "expected"), [(1, [("m", "a", "b")]), (2, [])], ids=["tie", "no tie"])
def test_a_tie_is_named(users, options, to_b, expected, monkeypatch):
    named = []

    def tie(problem, home, winner, loser):
        named.append(tuple(problem.metric.ids[vertex] for vertex in (home, winner, loser)))
        return "[the tie]"

    monkeypatch.setattr(conflicts, "_tie", tie)
    tree = line(("a", users[0], True), 1, ("m", users[1], False), to_b, ("b", users[2], True))
    with pytest.raises(InfeasibleError) as refusal:
        solve(tree, 2, "proximity-max", **options)
    assert named == expected
    assert str(refusal.value).count("[the tie]") == len(expected)
