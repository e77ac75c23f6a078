import subprocess
import sys
from itertools import count

import networkx as nx
import numpy as np
import pytest

from rgather import InfeasibleError, InputError, Tree, Vertex, largest_r, sample, solve
from rgather.generate import generate
from tests.solvers.exact_cases import line

TREE = generate("random", 30, user_share=1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"r": 0}, "r must be a whole number, 1 or more, not 0"),
        ({"r": 2.5}, "r must be"),
        ({"r": True}, "r must be"),
        ({"epsilon": 0}, "epsilon must be"),
        ({"epsilon": float("nan")}, "epsilon must be"),
        ({"epsilon": 1e-9}, "Try the method exact"),
        ({"outliers": -1}, "outliers must be"),
        ({"outliers": "some"}, "a count such as 3 or a share"),
        ({"outliers": "120%"}, "from 0% to 100%"),
        ({"progress": 3}, "progress must be a function"),
        ({"max_open": 0}, "max_open must be"),
        ({"time_limit": -1}, "time_limit must be"),
        ({"variant": "max-min"}, "no variant 'max-min'"),
        ({"method": "magic"}, "no method 'magic'"),
        ({"variant": "min-sum", "method": "ptas"}, "no method 'ptas'"),
        ({"tidy": "no"}, "tidy must be True or False"),
        ({"capacity": 0}, "capacity must be"),
        ({"must_open": ["nowhere"]}, "must_open names 'nowhere', which is no vertex"),
        ({"must_close": [None]}, "must_close must list the ids"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(InputError, match=message):
        solve(TREE, **{"r": 3} | options)


@pytest.mark.parametrize("option", ["outliers", "max_open", "capacity", "state_limit", "time_limit"])
@pytest.mark.parametrize("variant", ["min-max", "min-sum", "proximity-max"])
def test_a_huge_limit_binds_nobody(option, variant):
    assert solve(TREE, 3, variant, **{option: 10**25}).cost == solve(TREE, 3, variant, **{option: 10**8}).cost


@pytest.mark.parametrize(
    "option", ["r", "outliers", "max_open", "capacity", "state_limit", "variant", "tidy"]
)
@pytest.mark.parametrize("sign", [1, -1])
def test_a_number_too_long_to_print_is_refused(option, sign):
    with pytest.raises(InputError, match=option):
        solve(TREE, **{"r": 3} | {option: sign * 10**5000})


def test_the_trace_and_the_sizes_are_frames():
    result = solve(TREE, 3, epsilon=0.1)
    states = [probe.states for probe in result.trace]
    assert (
        result.to_frame("trace").states.tolist() == result.to_frame("sizes").states.tolist() == states != []
    )
    assert list(result.to_frame("trace")) == list(result.trace[0].to_dict())
    assert list(solve(TREE, 3, "min-sum").to_frame("sizes")) == list(result.rows("sizes")[0])


def test_no_solution_is_explained_with_the_numbers():
    with pytest.raises(InfeasibleError, match=r"r = 31 users, and the whole tree has 30"):
        solve(TREE, 31)
    with pytest.raises(InfeasibleError, match="candidate facility"):
        solve(Tree([Vertex("a", users=2)], []), 1)


def test_an_epsilon_that_plays_no_part_is_reported():
    assert solve(TREE, 3, variant="min-sum").notes == ()
    assert "ε = 0.1 played no part" in solve(TREE, 3, variant="min-sum", epsilon=0.1).notes[0]


def test_a_graph_is_read_like_a_file_and_the_result_says_how():
    graph = nx.path_graph(3)
    nx.set_edge_attributes(graph, 250, "metres")
    result = solve(graph, 2)
    assert result.cost == 250
    assert {*result.notes} >= {*result.problem.tree.notes} != set()


def test_a_share_of_outliers_rounds_down():
    assert [solve(TREE, 3, outliers=share).problem.outliers for share in ("10%", "9.9%", "2")] == [3, 2, 2]


def test_progress_only_moves_forward():
    reports = []
    solve(TREE, 3, epsilon=0.1, progress=reports.append)
    fractions = [report.fraction for report in reports]
    assert fractions == sorted(fractions)
    assert 0 <= fractions[0] < 0.5 < fractions[-1] <= 1


@pytest.mark.parametrize("method", ["ptas", "exact"])
def test_a_run_stopped_at_any_moment_is_honest(method):
    tree = generate("spider", 70, seed=4)
    best = solve(tree, 5, max_open=4, method="exact").cost
    for checks in count(0, 7):
        calls = count()
        result = solve(
            tree, 5, max_open=4, method=method, stop=lambda calls=calls, checks=checks: next(calls) >= checks
        )
        assert result.lower_bound <= best <= result.cost
        if result.status != "stopped":
            break
        assert "asked to stop" in result.notes[0]
    assert checks > 14


@pytest.mark.parametrize(
    ("limit", "reason"), [({"time_limit": 1e-9}, "time limit"), ({"state_limit": 5}, "5 states")]
)
def test_a_limit_ends_the_run_with_a_solution(limit, reason):
    result = solve(TREE, 3, **limit)
    assert result.status == "stopped"
    assert reason in result.notes[0]
    assert "stopped" in result.summary()


def test_a_small_solve_loads_nothing_heavy():
    script = (
        "import sys, rgather; from rgather.generate import generate; rgather.solve(generate('path', 8), 2);"
        "print(sorted({'streamlit', 'plotly', 'numba', 'scipy', 'pandas', 'networkx'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"


@pytest.mark.parametrize("variant", ["min-max", "proximity-max"])
def test_rounding_noise_in_lengths_does_not_lower_the_largest_r(variant):
    tree = line(("a", 1, True), 1 / 3, ("b", 0, False), 0.1 + 0.2 - 0.3, ("c", 1, True))
    assert largest_r(tree, 1 / 3, variant=variant).r == 2


@pytest.mark.parametrize("asked_at", range(4))
def test_stop_need_be_true_only_once_even_within_a_spanning_trees_run(asked_at):
    calls = count()
    assert solve(sample("town"), 100, "min-sum", stop=lambda: next(calls) == asked_at).status == "stopped"


def test_a_seed_may_be_one_of_numpys_integers():
    assert generate("random", 30, np.int64(0), user_share=1) == TREE
