import math

import pytest

from rgather import LimitError
from rgather.model.problem import Problem
from rgather.model.verify import verify_solution
from rgather.solvers.budget import Budget
from rgather.solvers.proximity.recurrence import Recurrence
from rgather.traces.proximity_table import record_proximity
from tests.exhaustive import optimum
from tests.solvers.exact_cases import line, problems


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
