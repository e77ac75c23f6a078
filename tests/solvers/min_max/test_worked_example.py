"""The example in docs/min-max.md is what the table does."""

from pathlib import Path

from rgather import solve
from rgather.model.problem import Problem
from rgather.solvers.budget import Budget
from rgather.solvers.min_max import recurrence
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.plain_table import balance
from tests.solvers.exact_cases import line

TREE = line(("a", 1, False), 1, ("b", 0, True), 1, ("c", 2, False), 2, ("d", 1, True))
PAGE = Path(__file__).parents[3] / "docs" / "min-max.md"


def described(rounded, v, state, opened):
    ids = rounded.tree.ids
    steps = dict(balance(state, rounded.K))
    values = [steps[max(at for at in steps if at <= x)] for x in range(rounded.K + 1)]
    cover = "settled"
    if state.waiting:
        cover = f"waits at {max(state.waiting).x}"
    elif state.reach >= 0:
        cover = f"reaches {state.reach}"
    sites = ", ".join(sorted(ids[site] for site in opened)) or "none"
    return [ids[v], sites, ", ".join(map(str, values)).replace("-", "−"), cover]


def test_the_rows_are_the_tables_states():
    section = PAGE.read_text("utf-8").partition("### An example")[2].partition("###")[0]
    rows = [row.strip("| ").split(" | ")[:4] for row in section.splitlines() if row.startswith("| ")]
    rounded = Rounded(Problem(TREE, 2), t=1.0, K=2)
    tables = recurrence.fill(rounded, Budget())
    assert rows[1:] == [described(rounded, v, *entry) for v, table in tables for entry in table]


def test_the_answer_is_as_told():
    result = solve(TREE, 2, method="exact")
    assert (result.cost, result.open) == (2, ("b", "d"))
    assert {trip.facility for trip in result.assignments if trip.vertex == "c"} == {"b", "d"}
    sizes = {v: len(table) for v, table in recurrence.fill(Rounded(Problem(TREE, 2), t=1.0, K=1), Budget())}
    assert (sizes[3], sizes[2]) == (2, 0)
