from dataclasses import replace

import pytest

from rgather import InfeasibleError, solve
from rgather.generate import generate
from rgather.model.verify import verify_solution
from rgather.solvers.budget import Budget
from rgather.solvers.proximity import tidying, tuning
from tests.exhaustive import optimum
from tests.solvers.exact_cases import problems


def test_tidying_finds_the_least_travel_within_the_longest_trip():
    shortened = 0
    for problem, options in problems("proximity-max", 200):
        try:
            before = solve(problem.tree, variant="proximity-max", tidy=False, **options).solution
        except InfeasibleError:
            continue
        after, bound = tidying.least_travel(problem, before, Budget())
        verify_solution(problem, after)
        assert after.cost == before.cost
        assert after.travel <= before.travel
        assert sum(dict(after.ignored).values()) <= sum(dict(before.ignored).values())
        shortened += after.travel < before.travel
        if not problem.outliers:
            free = replace(problem.tree, vertices=[replace(v, open_cost=0) for v in problem.tree.vertices])
            least = optimum(free, variant="proximity-sum", within=before.cost, **options)
            assert after.travel == pytest.approx(least)
            assert (bound or 0) <= least * (1 + 1e-9)
    assert shortened


def test_tidying_that_runs_out_of_work_keeps_the_given_solution(monkeypatch):
    result = solve(generate("deep", 80, facility_share=1), 5, "proximity-max", tidy=False)
    tidied, bound = tidying.least_travel(result.problem, result.solution, Budget())
    assert bound == pytest.approx(tidied.travel)
    assert tidied.travel < result.solution.travel
    monkeypatch.setattr(tuning, "TIDYING_WORK", 0)
    monkeypatch.setattr(tuning, "TIDYING_WORK_PER_VERTEX", 1)
    assert tidying.least_travel(result.problem, result.solution, Budget()) == (result.solution, None)
