"""The plain proximity recurrence and the recorder under pins and capacities, and tidying."""

import math
from contextlib import suppress
from dataclasses import replace

import pytest

from rgather import InfeasibleError, LimitError, solve
from rgather.generate import generate
from rgather.model.problem import Problem
from rgather.model.settings import Settings
from rgather.model.verify import verify_solution
from rgather.solvers.budget import Budget
from rgather.solvers.proximity import tidying, tuning
from rgather.solvers.proximity.recurrence import Recurrence
from rgather.traces.proximity_table import record_proximity
from tests.exhaustive import every_option, optimum
from tests.solvers.exact_cases import line


def problems(variant, count, **fixed):
    """Seeded problems that `Problem` accepts, each with its options."""
    found = []
    for seed in range(count):
        tree, options = every_option(seed)
        with suppress(InfeasibleError):
            found.append((Problem.of(tree, Settings(variant=variant, **options | fixed)), options | fixed))
    assert len(found) > count // 2
    return found


@pytest.mark.parametrize("variant", ["proximity-max", "proximity-sum"])
def test_the_recurrence_and_the_record_honour_pins_and_capacities(variant):
    for problem, options in problems(variant, 60, outliers=0, max_open=None):
        least = optimum(problem.tree, variant=variant, **options)
        assert Recurrence(problem).optimum == pytest.approx(math.inf if least is None else least)
        if least is not None:
            record = record_proximity(problem, problem.tree.index, Budget())
            verify_solution(problem, record.solution)
            assert record.tables[problem.tree.root].answer.cost == pytest.approx(least)
            assert all(table.answer.cost <= least + 1e-9 for table in record.tables.values())


@pytest.mark.parametrize("options", [{"outliers": 1}, {"max_open": 1}])
def test_the_record_refuses_what_it_does_not_count(options):
    problem = Problem(line(("a", 2, True), 5, ("b", 2, True)), 2, "proximity-max", **options)
    with pytest.raises(LimitError, match="paper's proximity table"):
        record_proximity(problem, ["a"], Budget())


def test_tidying_finds_the_least_travel_within_the_longest_trip():
    shortened = 0
    for problem, options in problems("proximity-max", 200):
        if optimum(problem.tree, variant="proximity-max", **options) is None:
            continue
        before = solve(problem.tree, variant="proximity-max", tidy=False, **options).solution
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
