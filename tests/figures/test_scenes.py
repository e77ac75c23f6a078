import json
from collections import Counter
from dataclasses import replace
from itertools import combinations
from unittest.mock import patch

import plotly.graph_objects as go
import pytest

from rgather import Edge, Tree, Vertex, solve
from rgather.figures.base.theme import DARK_OF, Theme
from rgather.figures.base.words import proof
from rgather.figures.drawing.routes import Routes, path_edges
from rgather.figures.plan.answer import clusters_scene, overview_scene, tree_scene
from rgather.figures.plan.clusters import clusters_figure, tree_figure
from rgather.figures.plan.exact import edge_flows, flow_scene, regions_scene
from rgather.figures.search.binary_search import search_scene
from rgather.figures.search.rounding import distortion, rounding_scene
from rgather.generate import generate
from rgather.model.problem import Problem
from rgather.model.result import Assignment, Solution
from rgather.model.rooted import rooted_form
from rgather.samples import samples
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.search_plans import record_search

THEME = Theme()


@pytest.fixture(scope="module")
def valley():
    sample = samples()["valley"]
    return solve(sample.tree, **sample.settings.arguments() | {"tidy": False})


def scenes_of(tree, r, theme=THEME, drawing="tidy"):
    result = solve(tree, r)
    yield tree_scene(tree, theme, drawing)
    yield overview_scene(result, theme, drawing)
    yield clusters_scene(result, theme, drawing, focus=result.open[0])
    yield search_scene(record_search(result), theme, drawing)
    yield search_scene(record_search(solve(tree, r, method="exact")), theme, drawing)
    yield flow_scene(solve(tree, r, "min-sum"), theme, drawing)
    yield regions_scene(solve(tree, r, "proximity-max"), theme, drawing)
    if result.trace:
        yield rounding_scene(result, 0, theme)


def test_every_figure_is_valid_plotly_and_has_a_text_equivalent():
    for scene in scenes_of(samples()["valley"].tree, 100):
        assert all(figure["layout"]["meta"]["description"] for figure in scene.figures.values())
        for frame in scene.steps[-1].frames:
            go.Figure(scene.figures[frame.figure])


@pytest.mark.parametrize("drawing", ["tidy", "radial"])
@pytest.mark.parametrize(
    "tree",
    [
        Tree([Vertex("a", 2, True)], []),
        Tree([Vertex("a", 1), Vertex("b", 1, True)], [Edge("a", "b", 0)]),
        Tree([Vertex("a", 10**8), Vertex("b", 1, True)], [Edge("a", "b", 1e-30)]),
        generate("deep", 90),
    ],
    ids=["one vertex", "no length", "extremes", "crowded"],
)
def test_odd_trees_give_scenes_of_finite_numbers(tree, drawing):
    for scene in scenes_of(tree, 2, drawing=drawing):
        data = json.loads(scene.json, parse_constant=pytest.fail)
        assert {frame["figure"] for step in data["steps"] for frame in step["frames"]} <= set(data["figures"])


def test_swapping_colours_gives_the_dark_figures(valley):
    swapped = json.dumps(clusters_scene(valley, THEME).figures)
    for light, dark in DARK_OF.items():
        swapped = swapped.replace(light, dark)
    assert swapped == json.dumps(clusters_scene(valley, Theme(dark=True)).figures)


def test_a_label_stays_text():
    tree = Tree([Vertex("a", 1, True, label="<i>*x*</script>"), Vertex("b", 1)], [Edge("a", "b")])
    for scene in scenes_of(tree, 2):
        assert "<" not in scene.json
        for trace in (trace for figure in scene.figures.values() for trace in figure["data"]):
            assert "<i>" not in str([trace.get("text"), trace.get("hovertext")])


@pytest.mark.parametrize("seed", range(8))
def test_routes_are_the_trips_paths_and_clusters_that_meet_differ_in_colour(seed):
    tree = generate("deep", 80, seed, facility_share=0.6)
    rooted, solution = rooted_form(tree), solve(tree, 3).solution
    routes = Routes(rooted, solution)
    walked = {facility: set() for facility in solution.open}
    for trip in solution.assignments:
        walked[trip.facility].update(rooted.path(rooted.number[trip.vertex], rooted.number[trip.facility]))
    assert {facility: set(reach) for facility, reach in routes.reach.items()} == walked
    for first, second in combinations(walked, 2):
        if any(v in walked[second] or rooted.parent[v] in walked[second] for v in walked[first]):
            assert routes.colour[first] != routes.colour[second]


@pytest.mark.parametrize("clusters", [7, 9, 18])
def test_clusters_that_all_meet_at_one_hub_can_be_told_apart(clusters):
    ends = [Vertex(f"f{i}", 1, True) for i in range(clusters)]
    tree = Tree([Vertex("hub", clusters), *ends], [Edge("hub", end.id) for end in ends])
    trips = [Assignment(v, end.id, 1, float(v == "hub")) for end in ends for v in ("hub", end.id)]
    solution = Solution(1, tuple(end.id for end in ends), tuple(trips))
    lines = [trace.get("line", {}) for trace in clusters_figure(Problem(tree, 2), solution, THEME)["data"]]
    assert len({(line["color"], line["dash"]) for line in lines if "dash" in line}) == clusters


def test_a_search_that_left_the_papers_path_says_so(valley):
    def told(*trace):
        scene = search_scene(record_search(replace(valley, trace=trace)), THEME)
        return " ".join([*scene.code, *(step.sentence for step in scene.steps)])

    first, second, *rest = valley.trace
    departures = {
        "still open": told(first, second),
        "off-centre": told(replace(first, b=first.b * 1.1), second, *rest),
    }
    for words, text in departures.items():
        assert words in text
        assert words not in told(*valley.trace)
    assert "εB/9" not in departures["still open"]
    assert "(low + high) / 2" not in departures["off-centre"]


def test_the_search_asks_and_answers_each_probe(valley):
    scene = search_scene(record_search(valley), THEME)
    assert len(scene.steps) == 2 * len(valley.trace) + 3 and scene.opens_last
    for index, probe in enumerate(valley.trace):
        question, answer = scene.steps[2 * index + 1 : 2 * index + 3]
        word = "YES" if probe.feasible else "NO"
        assert question.tables[0].rows[-1][-2] == "?"
        assert answer.tables[0].rows[-1][-2:] == [
            word,
            f"≤ {1.25 * probe.b:.4g}" if probe.feasible else f"> {probe.b:.4g}",
        ]
        assert answer.sentence.startswith(word)
        assert scene.code[answer.lines[0]].strip().startswith(word)
        if probe.feasible:
            assert answer.frames[1].layout["meta"]["title"].endswith(f"longest trip {probe.cost:g}")


@pytest.mark.parametrize("seed", range(6))
def test_the_distortion_is_the_extreme_over_all_pairs(seed):
    result = solve(generate("random", 25, seed, decimals=2), 3, epsilon=1)
    rounded = Rounded.of(result.problem, result.trace[0])
    tree = rounded.tree

    def change(first, second):
        steps = sum(rounded.depth[v] - rounded.depth[tree.parent[v]] for v in path_edges(tree, first, second))
        return steps * rounded.t - float(tree.real(tree.distance(first, second)))

    changes = [change(*pair) for pair in combinations(range(len(tree)), 2)]
    for found, extreme in zip(distortion(rounded), (min(changes), max(changes)), strict=True):
        assert found.change == pytest.approx(extreme) == change(found.first, found.second)
        assert abs(found.change) < 2 * rounded.t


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


def test_a_column_of_leaves_asks_for_room_for_its_names():
    def room(key):
        return tree_figure(samples()[key].tree, THEME)["layout"]["meta"].get("room")

    assert room("anonymity")["x"] == 3
    assert room("valley") is None


def test_the_stated_gap_is_never_below_the_proven_one(valley):
    stated = float(proof(valley).split()[2].rstrip("%"))
    assert 0 <= stated - 100 * (valley.ratio - 1) < 0.1
