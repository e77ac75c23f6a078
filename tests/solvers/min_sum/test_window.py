import random
from dataclasses import replace

import numpy as np
import pytest

from rgather.solvers.budget import Budget
from rgather.solvers.min_sum.programme import Programme
from rgather.solvers.min_sum.terms import Terms
from rgather.solvers.min_sum.transport import cheapest_solution
from rgather.solvers.min_sum.window import Window
from tests.exhaustive import optimum
from tests.solvers.exact_cases import problems


def test_a_window_is_a_lower_bound_and_exact_when_it_holds_every_flow():
    for problem, options in problems("min-sum", 70, outliers=0, max_open=None):
        rng = random.Random(problem.tree.users)
        terms = Terms.of(problem)
        least = optimum(problem.tree, variant="min-sum", **options)
        narrow = Window(terms, rng.randint(1, 4), Budget())
        assert narrow.solve(terms.most, terms.forced, terms.fees)[0] <= least + 1e-9
        wide = Window(terms, problem.tree.users + 1, Budget())
        # What is left of an earlier solve must not matter.
        wide.solve(terms.most, terms.forced, terms.fees + [rng.choice([0, 0, 0, 99]) for _ in terms.fees])
        bound, opened = wide.solve(terms.most, terms.forced, terms.fees)
        assert bound == pytest.approx(least)
        assert cheapest_solution(problem, np.flatnonzero(opened), Budget()).cost == pytest.approx(least)


def test_with_a_price_on_outliers_it_is_held_to_the_table_of_every_flow():
    for problem, _ in problems("min-sum", 50, outliers=0, max_open=None):
        terms = Terms.of(problem)
        narrow = Window(terms, 2, Budget())
        wide = Window(terms, problem.tree.users + 1, Budget())
        # No two plans with different numbers of outliers tie at these prices.
        for price in 0.31416, 3.14159:
            least, choice = Programme(replace(terms, leaving_price=price), Budget()).solve()
            assert narrow.solve(terms.most, terms.forced, terms.fees, price)[0] <= least + 1e-9
            assert wide.solve(terms.most, terms.forced, terms.fees, price)[0] == pytest.approx(least)
            assert wide.left_out == sum(choice.left_out.values())
