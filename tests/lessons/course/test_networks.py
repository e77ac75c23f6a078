from itertools import combinations

import pytest

from rgather.lessons.course.networks import factor_three, fitting_scene, loop_scene
from rgather.lessons.model import Case, Unsuited
from rgather.model.rooted import rooted_form
from rgather.samples import samples
from tests.exhaustive import optimum, small_network
from tests.lessons.helpers import sample_case, scene_of

TOWN = samples()["town"]


def test_the_ways_around_the_top_are_the_roads_that_leave_the_yellow_part_elsewhere():
    shown = 0
    for network in (TOWN.graph, *map(small_network, range(20))):
        try:
            step = loop_scene(Case.on(network, 1, own=True)).steps[0]
        except Unsuited:
            continue
        tree = rooted_form(network.spanning_tree)
        top = [note for *_, note in step.tables[0].rows].index("The top")
        below = {tree.ids[v] for v in tree.subtree(top)[1:]}
        outside = set(tree.ids) - below - {tree.ids[top]}
        ends = [{edge.source, edge.target} for edge in network.edges]
        assert int(step.facts[0].value) == sum(1 for pair in ends if pair & below and pair & outside) > 0
        shown += 1
    assert shown > 5


def test_one_fitted_tree_takes_the_town_from_its_shortest_trees_optimum_to_its_own():
    shown = [float(fact.value.replace(",", "")) for fact in scene_of("networks/Fit the tree").steps[-1].facts]
    assert shown == [optimum(TOWN.tree, TOWN.settings.r), optimum(TOWN.graph, TOWN.settings.r)]
    assert shown[0] > shown[1]


def test_a_tree_has_nothing_to_fit():
    with pytest.raises(Unsuited):
        fitting_scene(sample_case("valley", own=True))


def test_the_optimum_is_1_with_an_exact_cover_and_otherwise_at_least_3():
    rows = scene_of("networks/Only 3").steps[0].tables[0].rows
    for triples, (*_, shown) in zip(factor_three.PUZZLES.values(), rows, strict=True):
        has_cover = any(sorted(one + other) == list("abcdef") for one, other in combinations(triples, 2))
        assert (
            int(shown)
            == optimum(factor_three.cover_network(triples), factor_three.R)
            == (1 if has_cover else 3)
        )
    assert [row[-1] for row in rows] == ["1", "3"]
