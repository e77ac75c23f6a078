import io
import pickle
import random

import networkx as nx
import pandas as pd
import pytest

from rgather import Edge, InfeasibleError, InputError, PlanError, Tree, Vertex, evaluate, solve
from rgather.formats.write import result_csv
from rgather.model.notes import RunNote, find_note
from rgather.model.variants import VARIANTS
from tests.exhaustive import every_option, optimum, with_loops

# a --1-- b --2-- c --1-- d
TREE = Tree(
    [Vertex("a", 2, True, label="Mill"), Vertex("b", 1), Vertex("c", 1, True), Vertex("d", 1, True)],
    [Edge("a", "b", 1), Edge("b", "c", 2), Edge("c", "d", 1)],
)
GOOD = [("a", "a", 2), ("b", "a", 1), ("c", "d", 1), ("d", "d", 1)]
B_GOES_FAR = [GOOD[0], ("b", "d", 1), *GOOD[2:]]


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("loops", [False, True])
def test_given_sites_against_exhaustive_search(variant, loops):
    outcomes = set()
    for seed in range(50):
        graph, options = every_option(seed, most_vertices=7)
        graph = with_loops(seed, graph) if loops else graph
        options |= {"must_open": (), "must_close": ()}
        sites = random.Random(seed).sample(graph.facilities, min(2, len(graph.facilities)))
        pins = {"must_open": sites, "must_close": {*graph.facilities} - {*sites}}
        at_sites = optimum(graph, variant=variant, **options | pins)
        if at_sites is None:
            with pytest.raises((PlanError, InfeasibleError)):
                evaluate(graph, variant=variant, open=sites, **options)
            continue
        result = evaluate(graph, variant=variant, open=sites, **options)
        best = optimum(graph, variant=variant, **options)
        assert (result.open, result.cost) == (tuple(sorted(sites)), pytest.approx(at_sites)), seed
        assert result.lower_bound <= best * (1 + 1e-9), seed
        assert result.status == "feasible" or at_sites == pytest.approx(best), seed
        outcomes.add(result.status)
    assert outcomes == {"optimal", "feasible"}


def test_only_the_whole_problem_makes_a_plan_optimal():
    own = evaluate(TREE, 2, open=["Mill"])
    assert (own.status, own.cost, own.lower_bound) == ("feasible", 4, 1)
    assert find_note(own.notes, RunNote.GIVEN_PLAN).facts["best_cost"] == 1
    assert evaluate(TREE, 2, open=["a", "d"]).status == "optimal"
    assert evaluate(TREE, 2, open=["a", "d"], compare=False).status == "feasible"


def test_a_whole_plan_is_scored_as_it_stands():
    assert evaluate(TREE, 2, assignments=B_GOES_FAR).cost == 3
    assert evaluate(TREE, 2, "min-sum", assignments={"a": "Mill", "b": "d", "c": "d", "d": "d"}).cost == 4
    assert evaluate(TREE, 2, assignments=GOOD[:2], outliers=2).solution.left_out == 2


@pytest.mark.parametrize(
    ("arguments", "rule", "facts"),
    [
        ({"assignments": GOOD, "r": 3}, "r", {"site": "d", "count": 2, "limit": 3}),
        ({"assignments": GOOD, "capacity": 2, "r": 1}, "capacity", {"site": "a", "count": 3}),
        ({"assignments": GOOD, "max_open": 1}, "max_open", {"count": 2}),
        ({"assignments": GOOD, "must_open": "c"}, "must_open", {"site": "c"}),
        ({"assignments": GOOD, "must_close": "d"}, "must_close", {"site": "d"}),
        ({"assignments": GOOD[1:]}, "users", {"vertex": "a", "count": 0}),
        ({"assignments": [*GOOD, GOOD[1]]}, "users", {"vertex": "b", "count": 2}),
        ({"assignments": [("a", "a", 1.5)]}, "users", {"row": 1}),
        ({"assignments": [*GOOD, ("z", "a", 1)]}, "users", {"row": 5, "vertex": "z"}),
        ({"assignments": [GOOD[0], ("b", None, 1), *GOOD[2:]]}, "outliers", {"count": 1, "limit": 0}),
        ({"assignments": dict.fromkeys("abcd", "b")}, "candidates", {"site": "b"}),
        (
            {"assignments": B_GOES_FAR, "variant": "proximity-max"},
            "proximity",
            {"vertex": "b", "nearest": "a"},
        ),
        ({"open": ["b"]}, "candidates", {"site": "b"}),
        ({"open": []}, "candidates", {}),
        ({"open": ["a", "c", "d"]}, "r", {"count": 5, "limit": 6}),
        ({"open": ["a"], "capacity": 3}, "capacity", {"count": 5, "limit": 3}),
        ({"open": ["c", "d"], "variant": "proximity-sum"}, "r", {"site": "d", "count": 1}),
    ],
)
def test_a_bad_plan_is_told_which_rule_it_breaks(arguments, rule, facts):
    with pytest.raises(PlanError) as refusal:
        evaluate(TREE, **{"r": 2} | arguments)
    error = pickle.loads(pickle.dumps(refusal.value))
    assert error.rule == rule
    assert facts.items() <= error.facts.items()


@pytest.mark.parametrize(
    "arguments",
    [{}, {"open": "a", "assignments": GOOD}, {"assignments": 3}, {"assignments": [{"from": "a"}]}],
)
def test_what_is_no_plan_is_refused(arguments):
    with pytest.raises(InputError):
        evaluate(TREE, 2, **arguments)


@pytest.mark.parametrize("ids", [["007", "8", "09", "10"], ["=a", "-b", " c", "'d"]])
def test_an_exported_plan_comes_back_the_same(ids, tmp_path):
    edges = [Edge(ids[0], ids[1], 1), Edge(ids[1], ids[2], 2), Edge(ids[2], ids[3], 9)]
    tree = Tree([Vertex(name, 2, True) for name in ids], edges)
    result = solve(tree, 3, "min-sum", outliers=2)
    assert result.ignored
    file = tmp_path / "plan.csv"
    file.write_text(result_csv(result), encoding="utf-8")
    for form in (
        result,
        result.rows(),
        result.to_frame(),
        result.to_frame().to_numpy(),
        file,
        pd.read_csv(io.StringIO(result_csv(result))),
    ):
        again = evaluate(tree, 3, "min-sum", assignments=form, outliers=2)
        assert (again.status, again.solution) == ("optimal", result.solution)


@pytest.mark.parametrize("site", [("a", 1), (0.0, 1.5), (1,), ((0, 1), 2), frozenset([1])])
def test_a_networkx_node_names_its_vertex(site):
    graph = nx.Graph([(site, "other")])
    pinned = solve(graph, 2, must_open=[site])
    assert pinned.open != ("other",)
    assert evaluate(graph, 2, open=[site]).open == pinned.open
    assert evaluate(graph, 2, assignments=dict.fromkeys(graph, site)).open == pinned.open
