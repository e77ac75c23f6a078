import pytest

import rgather
from rgather.experiments import sweep

VALLEY = rgather.sample("valley")


def test_each_row_is_the_run_that_solve_gives():
    frame = sweep(VALLEY, "r", [65, 10**6, 100], epsilon=0.1, tidy=False).set_index("r")
    for r in (65, 100):
        run = rgather.solve(VALLEY, r, epsilon=0.1, tidy=False)
        row = frame.loc[r]
        assert (row.status, row.cost, row.lower_bound, row.open) == (
            run.status,
            run.cost,
            run.lower_bound,
            len(run.open),
        )
        assert row.states == run.to_frame("trace")["states"].sum()
    assert frame.loc[10**6].dropna().to_dict() == {"status": "infeasible"}


def test_a_network_counts_the_probes_on_its_tree():
    assert (
        sweep(rgather.sample("town"), "r", [100])["probes"][0]
        == len(rgather.solve(rgather.sample("town"), 100).on_tree.trace)
        > 0
    )


@pytest.mark.parametrize(("option", "options"), [("k", {"r": 2}), ("r", {"r": 2}), ("epsilon", {})])
def test_refusals(option, options):
    with pytest.raises(rgather.InputError):
        sweep(VALLEY, option, [1], **options)
