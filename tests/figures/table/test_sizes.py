from dataclasses import replace

from rgather import solve
from rgather.figures.table.sizes import allowed, size_row
from rgather.generate import generate
from rgather.model.problem import Problem
from rgather.solvers.budget import Budget
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.sizes import sizes_by_epsilon
from tests.figures.table.walks import SIX


def test_a_smaller_epsilon_allows_far_more_states_than_are_reached_or_kept():
    rows = [size_row(size) for size in sizes_by_epsilon(solve(SIX, 3), Budget())]
    assert [row[:3] for row in rows[:2]] == [("1", "10", "10¹⁸"), ("0.5", "18", "10³²")]
    assert all(1 <= int(kept) < int(reached) for *_, reached, kept in rows)
    wide = sizes_by_epsilon(solve(generate("random", 40, facility_share=1), 3), Budget())
    assert {size_row(size)[3] for size in wide} == {"too many to list"}
    assert allowed(Rounded(Problem(SIX, 3), 1, 1)) == f"{7**4:,}"
    assert allowed(Rounded(replace(Problem(SIX, 3), outliers=1), 1, 0)) == f"{2 * 7**2}"
