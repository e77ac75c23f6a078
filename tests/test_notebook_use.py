"""What a notebook user reaches for: samples, graphs, frames, a display and the largest r."""

import doctest
import json
from itertools import count
from pathlib import Path

import networkx as nx
import pytest

import rgather
from rgather import Edge, InfeasibleError, InputError, Tree, Vertex
from rgather.formats import read_bytes
from rgather.model.naming import cluster_names, vertex_name
from tests.exhaustive import every_option, optimum


def test_a_graph_goes_straight_into_solve():
    graph = nx.path_graph(3)
    assert rgather.solve(graph, 2).open == rgather.largest_r(graph, 1).open == ("1",)


def test_an_unknown_sample_lists_the_others():
    with pytest.raises(InputError, match=r"no sample 'vally'.*valley"):
        rgather.sample("vally")


def test_the_frames_account_for_every_user():
    result = rgather.solve(rgather.sample("outlier"), 3, outliers=1)
    trips, facilities = result.to_frame(), result.to_frame("facilities")
    assert (trips.users.sum(), trips.facility.isna().sum()) == (result.problem.tree.users, 1)
    assert dict(zip(facilities.facility, facilities.load, strict=True)) == result.solution.loads
    assert facilities.longest_trip.max() == result.cost
    with pytest.raises(InputError, match="no table 'sites'"):
        result.to_frame("sites")


def test_the_display_keeps_names_as_text():
    tree = Tree([Vertex("a", 1, True, label="<img src=x>"), Vertex("b", 1)], [Edge("a", "b")])
    assert "<td>&lt;img src=x&gt;</td><td>2</td>" in rgather.solve(tree, 2)._repr_html_()


def test_an_unnamed_site_is_called_after_the_names_below_it():
    tree = read_bytes(b"((Pinus_a:1,Pinus_b:1,Pinus_c:1):9,(Taxus:1,Torreya:1,Cedrus:1):9);", "t").tree
    result = rgather.solve(tree, 3)
    assert sorted(cluster_names(tree, result).values()) == ["Cedrus + Taxus fork", "Pinus group"]
    assert vertex_name(tree, tree.root) == "Cedrus + Pinus fork"


@pytest.mark.parametrize("variant", ["min-max", "proximity-max"])
def test_the_largest_r_is_exact(variant):
    found = set()
    for seed in range(40):
        tree, options = every_option(seed, most_vertices=6)
        within = optimum(tree, options.pop("r"), variant, **options) or 1
        costs = {r: optimum(tree, r, variant, **options) for r in range(1, tree.users + 1)}
        best = max((r for r, cost in costs.items() if cost is not None and cost <= within), default=None)
        found.add(best)
        if best is None:
            with pytest.raises(InfeasibleError):
                rgather.largest_r(tree, within, variant=variant, **options)
        else:
            result = rgather.largest_r(tree, within, variant=variant, **options)
            assert (result.r, result.cost, result.status) == (best, pytest.approx(costs[best]), "optimal"), (
                seed
            )
    assert {None, 1, 2, 3} < found


def test_a_stopped_search_for_the_largest_r_keeps_the_limit_and_says_so():
    calls = count()
    rgather.largest_r(rgather.sample(), 8, stop=lambda: next(calls) < 0, tidy=False)
    half, calls = next(calls) // 2, count()
    result = rgather.largest_r(rgather.sample(), 8, stop=lambda: next(calls) > half, tidy=False)
    assert (result.status, result.cost <= 8) == ("stopped", True)
    assert "The largest r is from" in result.notes[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"within": -1}, "within must be"),
        ({"variant": "min-sum"}, "needs min-max or proximity-max"),
        ({"method": "ptas"}, "exact or milp"),
        ({"r": 3}, "no option 'r'"),
    ],
)
def test_largest_r_names_a_bad_option(options, message):
    with pytest.raises(InputError, match=message):
        rgather.largest_r(rgather.sample(), **{"within": 8} | options)


def test_the_example_notebook_goes_from_a_frame_to_a_plan_and_its_picture():
    notebook = json.loads((Path(__file__).parents[1] / "examples/from_a_dataframe.ipynb").read_text("utf-8"))
    names, shown = {}, []
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            *statements, last = "".join(cell["source"]).splitlines()
            exec("\n".join(statements), names)
            shown.append(eval(last, names))
    _, result, figure, trips, facilities, r = shown
    assert result.cost == optimum(names["tree"], 60)
    assert all(site in figure.to_json() for site in result.open)
    assert trips.users.sum() == facilities.load.sum() == 220
    assert optimum(names["tree"], r) <= 7 < optimum(names["tree"], r + 1)


@pytest.mark.parametrize("name", ["Result", "Tree", "largest_r", "plot", "read_tree", "sample", "solve"])
def test_the_docstring_examples_hold(name):
    runner = doctest.DocTestRunner()
    for test in doctest.DocTestFinder().find(getattr(rgather, name)):
        runner.run(test)
    assert (runner.failures, runner.tries > 0) == (0, True)


def test_a_graph_is_plotted_and_pinned_by_its_own_nodes_and_its_defaults_are_shown():
    graph = nx.grid_2d_graph(1, 5)
    result = rgather.solve(graph, 2, must_open=[(0, 1)])
    assert result.open == ("(0, 1)",)
    assert "each leaf has one" in result._repr_html_()
    assert rgather.plot(graph) == rgather.plot(result.problem.tree)
