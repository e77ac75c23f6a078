import math
from itertools import combinations, pairwise

import pytest

from rgather import Edge, Tree, Vertex, solve
from rgather.figures.base.theme import Theme
from rgather.figures.drawing.routes import Routes
from rgather.figures.plan.clusters import clusters_figure
from rgather.generate import generate
from rgather.model.problem import Problem
from rgather.model.result import Assignment, Solution
from rgather.model.rooted import rooted_form

THEME = Theme()


@pytest.mark.parametrize("seed", range(8))
def test_routes_are_the_trips_paths_and_clusters_that_meet_differ_in_colour(seed):
    tree = generate("deep", 80, seed, facility_share=0.6)
    rooted, solution = rooted_form(tree), solve(tree, 3).solution
    routes = Routes(tree, solution)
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


def test_clusters_that_touch_only_on_the_map_differ_in_colour():
    """A line that loops, so that its seventh town lies beside its first."""
    towns = [Vertex(f"t{i}", 1, True, x=math.cos(i * 1.03), y=math.sin(i * 1.03)) for i in range(9)]
    tree = Tree(towns, [Edge(one.id, other.id) for one, other in pairwise(towns)])
    colour = Routes(tree, solve(tree, 1).solution).colour
    assert colour["t0"] != colour["t6"]
