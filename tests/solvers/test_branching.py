"""Branch and bound over both solvers' priced tables, against exhaustive search and the plain recurrence."""

from contextlib import suppress

import pytest

from rgather import InfeasibleError, solve
from rgather.generate import generate
from rgather.solvers.branching import BranchAndBound
from rgather.solvers.min_sum import optimum as min_sum
from rgather.solvers.min_sum import recurrence, tuning
from tests.exhaustive import optimum
from tests.solvers.exact_cases import gapped_cases


@pytest.fixture
def closed(monkeypatch):
    """For each search that had to branch, whether that closed its gap."""
    answers = []
    branch = BranchAndBound.branch

    def listening(search, most_tables):
        answers.append(branch(search, most_tables))
        return answers[-1]

    monkeypatch.setattr(BranchAndBound, "branch", listening)
    return answers


def test_branching_on_the_window_finds_the_min_sum_optimum(closed, monkeypatch):
    monkeypatch.setattr(tuning, "WINDOW_VERTICES", 0)
    monkeypatch.delattr(min_sum, "Counters")
    for tree, options in gapped_cases():
        with suppress(InfeasibleError):
            result = solve(tree, variant="min-sum", **options)
            assert result.cost == pytest.approx(recurrence.optimum(result.problem))
    assert closed.count(True) >= 3


def test_branching_finds_the_proximity_sum_optimum(closed):
    # Prices alone settle most seeds. These leave a gap.
    for seed in (5, 29, 55, 57, 62, 67, 70, 71, 73, 87, 88, 94):
        tree = generate("deep", 12, seed, longest=9, most_users=3, facility_share=0.5)
        options = {"r": 4, "outliers": 3, "max_open": 2 + seed % 2, "variant": "proximity-sum"}
        result = solve(tree, **options)
        assert (result.method, result.cost) == ("exact", pytest.approx(optimum(tree, **options)))
    assert closed.count(True) >= 3
