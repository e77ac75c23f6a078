import pytest

from rgather import InfeasibleError, solve
from rgather.figures.base.theme import Theme
from rgather.figures.table.join import join_scene
from rgather.solvers.budget import Budget
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.plain_table import at_root, dominates, plain_tables, record_join, survivors
from tests.exhaustive import small_options, small_tree


@pytest.mark.parametrize("prune", [False, True])
def test_a_joins_steps_end_in_the_real_table_and_the_roots_in_the_real_answer(prune):
    answers = set()
    for seed in range(14):
        tree = small_tree(seed)
        pin = [{}, {"must_open": tree.facilities[:1]}, {"must_close": tree.facilities[:1]}][seed % 3]
        try:
            result = solve(tree, **small_options(seed, tree), **pin, epsilon=1, tidy=False)
        except InfeasibleError:
            continue
        for probe in result.trace[:2]:
            rounded = Rounded.of(result.problem, probe)
            tables = plain_tables(rounded, Budget(), prune)
            for v, table in tables.items():
                made = survivors(record_join(rounded, tables, v, prune).stages[-1])
                assert len(made) == len(table)
                assert all(any(dominates(a, b) and dominates(b, a) for b in table) for a in made)
            plans = [row for row in (at_root(row, rounded.K) for row in tables[0]) if not row.fate]
            assert bool(plans) == probe.feasible
            for plan in plans:
                assert sum(n for *_, n in plan.state.pairs) == sum(group.number for group in plan.state.owed)
            last = join_scene(rounded, tables, 0, prune, Theme()).steps[-1]
            assert ("The answer is YES" in last.sentence) == probe.feasible
            answers.add(probe.feasible)
    assert answers == {True, False}
