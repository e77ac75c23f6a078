import pytest

from rgather import InfeasibleError, solve
from rgather.model.verify import verify_solution
from rgather.solvers.budget import Budget
from rgather.traces.min_sum_table import FlowEntry, record_min_sum
from tests.exhaustive import every_option


def test_the_record_reaches_the_optimum_under_every_option():
    for seed in range(40):
        tree, options = every_option(seed)
        try:
            result = solve(tree, variant="min-sum", **options)
        except InfeasibleError:
            continue
        record = record_min_sum(result.problem, tree.index, Budget())
        verify_solution(result.problem, record.solution)
        assert record.tables[tree.root].answer == FlowEntry(0, pytest.approx(result.cost))
        assert ("who is left out" in record.note) == bool(result.ignored)
        for top, table in record.tables.items():
            flows = [flow for first, last in table.runs for flow in range(first, last + 1)]
            assert flows == [entry.flow for entry in table.entries]
            partial = record.partial(top, table.entries[0])
            assert sum(dict(partial.leaving).values()) - sum(dict(partial.owed).values()) == flows[0]
