from collections import Counter
from unittest.mock import patch

from rgather import Edge, Tree, Vertex, evaluate, solve
from rgather.figures.base.theme import Theme
from rgather.figures.drawing.routes import Routes, path_edges
from rgather.figures.plan.exact import edge_flows, regions_scene
from rgather.figures.search.no_search import scene_without_search
from rgather.generate import generate
from rgather.model.rooted import rooted_form

THEME = Theme()


def test_flows_count_the_users_on_each_edge():
    tree = generate("random", 40, most_users=4)
    rooted, solution = rooted_form(tree), solve(tree, 7, "min-sum").solution
    crossing = Counter()
    for trip in solution.assignments:
        for v in path_edges(rooted, rooted.number[trip.vertex], rooted.number[trip.facility]):
            crossing[v] += trip.users
    assert {v: abs(flow) for v, flow in enumerate(edge_flows(rooted, solution)) if flow} == crossing


def test_a_border_lies_halfway_between_two_open_facilities():
    vertices = [Vertex("a", 1, True), Vertex("b"), Vertex("c", 1, True)]
    result = solve(Tree(vertices, [Edge("a", "b", 2), Edge("b", "c", 8)]), 1, "proximity-sum")
    traces = regions_scene(result, THEME).figures["regions"]["data"]
    assert next(trace["x"] for trace in traces if trace.get("marker", {}).get("symbol") == "star") == [5]


def test_regions_that_share_a_colour_differ_in_their_line():
    leaves = [Vertex(f"leaf{i}", 1, True) for i in range(12)]
    tree = Tree([Vertex("hub"), *leaves], [Edge("hub", leaf.id) for leaf in leaves])
    result = solve(tree, 1, "proximity-max")
    with patch.object(Routes, "colour", {leaf.id: i for i, leaf in enumerate(leaves)}):
        traces = regions_scene(result, THEME).figures["regions"]["data"]
    lines = [trace["line"] for trace in traces if "dash" in trace.get("line", {})]
    assert len({line["color"] for line in lines}) < len(leaves)
    assert len({(line["color"], line["dash"]) for line in lines}) == len(leaves)


def test_a_given_plan_whose_users_pass_each_other_is_not_drawn_as_flows():
    tree = Tree([Vertex("a", 1, True), Vertex("b", 1, True)], [Edge("a", "b", 5)])
    swapped = evaluate(tree, 1, "min-sum", assignments=[("a", "b", 1), ("b", "a", 1)])
    assert scene_without_search(swapped, Theme()).name == "overview"
    assert scene_without_search(solve(tree, 2, "min-sum"), Theme()).name == "flows"
