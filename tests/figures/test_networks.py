import json
import math
from dataclasses import replace
from itertools import pairwise

import plotly.graph_objects as go
import pytest
from pyproj import Geod, Transformer

from rgather import Edge, InputError, Network, Vertex, evaluate, plot, solve
from rgather.figures.base.outline import Window
from rgather.figures.base.theme import Theme
from rgather.figures.base.words import proof
from rgather.figures.drawing.layout import MOST_DRAWN, lay_out
from rgather.figures.drawing.links import links_of
from rgather.figures.drawing.routes import Routes
from rgather.figures.drawing.streets import streets_of
from rgather.figures.plan.answer import clusters_scene, overview_scene, tree_scene
from rgather.figures.plan.clusters import clusters_figure, tree_figure
from rgather.figures.plan.compare import methods_scene, side_by_side_scene
from rgather.figures.plan.editor import Selection, bare_scene, solved_scene
from rgather.figures.plan.emphasis import Emphasis
from rgather.figures.plan.reasons import about_vertex
from rgather.figures.plan.sweep import sweep_scene
from rgather.figures.search.no_search import has_search, scene_without_search, spanning_tree_note
from rgather.generate import streets
from rgather.handout import handout_html
from rgather.model.naming import clades
from rgather.model.settings import Settings
from rgather.solvers.budget import Budget
from rgather.traces.sweep import sweep
from tests.exhaustive import all_distances, small_network
from tests.towns import made_up_town

THEME = Theme()


@pytest.fixture(scope="module")
def plan():
    return solve(made_up_town(), 30)


def segments(lines):
    return {frozenset(pair) for line in lines for pair in pairwise(line) if (None, None) not in pair}


def drawn(traces):
    return segments(list(zip(trace["x"], trace["y"], strict=True)) for trace in traces)


def in_colour(figure, colour):
    return [trace for trace in figure["data"] if trace.get("line", {}).get("color") == colour]


def scale_bars(figure):
    return [trace for trace in figure["data"] if "scale" in trace.get("meta", {})]


@pytest.mark.parametrize("seed", range(12))
def test_any_small_network_is_drawn_whole_with_routes_along_shortest_paths(seed):
    network = small_network(seed)
    result = solve(network, 1)
    routes = Routes(network, result.solution)
    edges = links_of(network).edge
    distance = all_distances(network)
    for trip in result.assignments:
        length = sum(edges[link].length for link in routes.way(trip))
        assert length == pytest.approx(float(distance[trip.vertex][trip.facility]))
        assert set(routes.way(trip)) <= set(routes.links[trip.facility])
    selected = Selection("road", "0") if network.loops else Selection("vertex", network.root)
    for scene in (
        tree_scene(network, THEME),
        clusters_scene(result, THEME, "radial", focus=result.open[0], emphasis=Emphasis(network.root)),
        solved_scene(result, THEME, "tidy", selected),
        scene_without_search(solve(network, 1, "min-sum"), THEME, "map"),
    ):
        assert json.loads(scene.json, parse_constant=pytest.fail)["figures"]


def test_the_map_has_every_street_with_its_bends_and_the_routes_over_them(plan):
    town = plan.problem.graph
    figure = overview_scene(plan, THEME).figures["clusters"]
    go.Figure(figure)
    lines = streets_of(town)
    grey = drawn(in_colour(figure, THEME.colour("edge")))
    assert len(grey) == sum(len(edge.shape) + 1 for edge in town.edges)
    routes = Routes(town, plan.solution)
    coloured = drawn(trace for trace in figure["data"] if "dash" in trace.get("line", {}))
    assert coloured == segments(lines.line(link) for trip in plan.assignments for link in routes.way(trip))
    assert coloured < grey
    assert any(link >= len(town.vertices) for links in routes.links.values() for link in links)


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857", ""])
def test_a_map_is_in_true_metres_whatever_its_coordinates(crs):
    town = made_up_town(bends=False)
    move = Transformer.from_crs(town.crs, crs or town.crs, always_xy=True).transform
    moved = [replace(v, x=move(v.x, v.y)[0], y=move(v.x, v.y)[1]) for v in town.vertices]
    layout = lay_out(replace(town, vertices=moved, crs=crs))
    spot = {vertex.id: point for vertex, point in zip(layout.vertices, layout.points, strict=True)}
    for edge in town.edges:
        one, other = town.vertex(edge.source), town.vertex(edge.target)
        metres = Geod(ellps="WGS84").line_length([one.x, other.x], [one.y, other.y])
        assert math.dist(spot[one.id], spot[other.id]) == pytest.approx(metres, rel=0.01)


def test_only_a_map_to_scale_has_a_scale_bar():
    town = streets(100)
    [bar] = scale_bars(tree_figure(town, THEME))
    assert (bar["x"][1] - bar["x"][0], bar["text"][1]) == (200, "200 m")
    unplaced = replace(town, vertices=[replace(v, x=None, y=None) for v in town.vertices])
    schematic = replace(town, edges=[replace(edge, length=1) for edge in town.edges])
    assert not scale_bars(tree_figure(unplaced, THEME))
    assert not scale_bars(tree_figure(schematic, THEME))


def test_a_map_writes_the_sites_names_and_no_ids(plan):
    town = plan.problem.graph
    unlabelled = replace(town, vertices=[replace(v, label=None) for v in town.vertices])
    alike = replace(town, vertices=[replace(v, label="Broadway") for v in town.vertices])
    for graph, word in ((town, "Hall"), (unlabelled, "Site"), (alike, "Broadway,")):
        figure = plot(evaluate(graph, 30, open=plan.open, compare=False))
        texts = [text for trace in figure.data for text in trace.text or () if text]
        assert sum(text.startswith(f"<b>{word} ") for text in texts) == len(plan.open)
        assert not any(vertex_id in text for text in texts for vertex_id in town.index)


def test_a_map_names_each_street_once():
    town = streets(64)
    named = [v if v.facility else replace(v, label=f"Street {v.y // 300:.0f}") for v in town.vertices]
    figure = tree_figure(replace(town, vertices=named), THEME)
    texts = [text for trace in figure["data"] for text in trace.get("text", ()) if "Street" in text]
    assert sorted(texts) == sorted({vertex.label for vertex in named if vertex.label})


def test_a_large_map_has_every_street_in_few_lines_and_a_zoom_only_the_near_ones():
    town = streets(2 * MOST_DRAWN)
    figure = tree_figure(town, THEME)
    [grey] = in_colour(figure, THEME.colour("edge"))
    assert len(drawn([grey])) == len(town.edges)
    assert grey["x"].count(None) < len(town.edges) / 10
    near = drawn(in_colour(figure.detail(Window(1000, 1500, 1000, 1500)), THEME.colour("edge")))
    in_view = {ends for ends in drawn([grey]) if any(1000 < x < 1500 and 1000 < y < 1500 for x, y in ends)}
    assert in_view <= near
    assert len(near) < len(town.edges) / 5


def test_the_editor_can_pick_each_of_two_roads_between_the_same_ends():
    ends = [Vertex("a", 1, True), Vertex("b", 1)]
    network = Network(ends, [Edge("a", "b", 2), Edge("b", "a", 1)])
    data = bare_scene(network, THEME, "map", Selection("road", "0"), "").figures["tree"]["data"]
    [targets] = [trace for trace in data if ["road", "0"] in trace.get("customdata", ())]
    middles = {targets["y"][targets["customdata"].index(["road", place])] for place in "01"}
    assert len(middles) == 2


def test_a_network_has_no_clades_and_no_other_drawing(plan):
    assert not clades(plan.problem.graph, plan.solution)
    for arguments in ({"fold": True}, {"drawing": "tidy"}):
        with pytest.raises(InputError):
            plot(plan, **arguments)
    folded = Emphasis(folded=frozenset(plan.open))
    assert "clade" not in str(clusters_figure(plan.problem, plan.solution, THEME, emphasis=folded))


def test_the_search_is_the_spanning_trees_and_says_so(plan):
    assert has_search(plan)
    assert "spanning tree" in plot(plan, "search").layout.title.text
    assert "spanning tree" in plot(plan, "rounding").layout.title.text
    assert "Its numbers hold on that tree only." in spanning_tree_note(plan)
    assert handout_html(plan).count("Its numbers hold on that tree only.") == 2


def test_no_guarantee_is_claimed_on_a_network(plan):
    unproven = replace(plan, status="feasible", lower_bound=plan.cost / 1.05)
    assert proof(unproven) == "Proven within 5% of the optimum"
    scene = methods_scene(unproven, unproven, unproven, THEME)
    assert [row[-1] for row in scene.steps[0].tables[0].rows] == ["none"] * 3
    network = streets(16, sites=4)
    swept = sweep(network, Settings(5), "epsilon", Budget())
    assert min(point.cost for point in swept.points) >= solve(network, 5, method="milp").cost
    assert swept.points[0].cost == solve(network, 5, epsilon=swept.points[0].value, tidy=False).cost
    assert "Guarantee" not in sweep_scene(swept, "Longest trip", None, THEME).json


def test_a_plan_on_the_spanning_tree_lines_up_with_the_networks(plan):
    scene = side_by_side_scene(plan, plan.on_tree, ("Network", "Tree"), THEME)
    left, right = (figure["layout"]["xaxis"]["range"] for figure in scene.figures.values())
    assert left == pytest.approx(right, abs=1)
    assert "on the spanning tree" in scene.figures["right"]["layout"]["title"]["text"]


def test_a_given_plans_needless_detour_gets_no_false_reason():
    corners = [Vertex("a", 2, True), Vertex("b", 2, True), Vertex("c", 1)]
    ring = Network(corners, [Edge("a", "b", 5), Edge("a", "c", 1), Edge("b", "c", 2)])
    given = evaluate(ring, 2, assignments=[("a", "a", 2), ("b", "b", 2), ("c", "b", 1)])
    assert about_vertex(given, "c") == "c's one user goes to b, 2 away: a is nearer."
