import math

from rgather import solve
from rgather.model.problem import Problem
from rgather.solvers.proximity.recurrence import Recurrence
from tests.solvers.exact_cases import line

A, B, C = range(3)


def test_the_example_in_the_docs():
    tree = line(("a", 2, True), 4, ("b", 1, False), 3, ("c", 2, True))
    recurrence = Recurrence(Problem(tree, 2, "proximity-sum"))
    assert recurrence.DP[C, A] == [math.inf, math.inf, 14]
    assert recurrence.DP[C, C] == [math.inf, math.inf, 0]
    assert recurrence.DP[B, A] == [math.inf, math.inf, 18]
    assert recurrence.DP[B, C] == [math.inf, math.inf, 3]
    assert recurrence.DP[A, A] == [math.inf, math.inf, 3]
    assert recurrence.DP[A, C] == [math.inf, math.inf, 17]
    assert solve(tree, 2, "proximity-sum").solution.loads == {"a": 2, "c": 3}
