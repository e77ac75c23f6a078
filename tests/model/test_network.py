import random
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from rgather import Edge, InputError, LimitError, Network, Tree, Vertex, sample, solve
from rgather.model.conditions import Condition
from rgather.model.metric import metric_of, route
from rgather.model.network import tree_or_network
from tests.exhaustive import all_distances, small_network, small_tree

CORNERS = [Vertex(name, 1, True) for name in "abc"]
RING = [Edge("a", "b", 1), Edge("b", "c", 2), Edge("c", "a", 2.5)]


def test_only_a_network_may_have_a_cycle():
    assert isinstance(tree_or_network(CORNERS, RING), Network)
    assert isinstance(tree_or_network(CORNERS, RING[:2]), Tree)
    with pytest.raises(InputError, match="cycle"):
        Tree(CORNERS, RING)


def test_a_network_is_connected():
    with pytest.raises(InputError, match="2 pieces"):
        Network([*CORNERS, Vertex("d")], RING)


def test_lengths_too_large_to_add_exactly_are_refused():
    with pytest.raises(LimitError, match="'a' – 'c'"):
        Network(CORNERS, [*RING, Edge("a", "c", 1e20)])


def test_what_only_a_map_needs_plays_no_part_in_equality():
    bent = [replace(RING[0], shape=((0, 1), (2, 3))), RING[1]]
    assert Tree(CORNERS, bent, unit="m", crs="EPSG:4326") == Tree(CORNERS, RING[:2])
    with pytest.raises(InputError, match="shape"):
        Tree(CORNERS, [replace(RING[0], shape=((0, "north"),)), RING[1]])


def test_parallel_edges_survive_in_networkx():
    network = Network(CORNERS, [*RING, Edge("b", "a", 7)])
    assert network.to_networkx().number_of_edges() == 4
    assert network.edge("b", "a").length == 1


@pytest.mark.parametrize("make", [small_tree, small_network])
def test_the_metric_agrees_with_networkx(make):
    for seed in range(60):
        graph = make(seed)
        metric = metric_of(graph)
        true = all_distances(graph)
        everyone = np.arange(len(metric.ids))
        order = random.Random(seed).sample(everyone.tolist(), (len(everyone) + 1) // 2)
        table = metric.distance(everyone[:, None], everyone)
        nearest, units = metric.nearest(order)
        assert table.max() <= metric.longest
        for v, start in enumerate(metric.ids):
            assert table[v].tolist() == [true[start][end] * metric.scale for end in metric.ids]
            assert nearest[v] == min(order, key=table[v].__getitem__)
            assert units[v] == table[v, nearest[v]]
            way = route(graph, start, graph.root)
            assert (way[0], way[-1]) == (start, graph.root)
            length = sum(graph.edge(*step).length for step in pairwise(way))
            assert length == pytest.approx(float(true[start][graph.root]))


def test_a_claim_carries_its_conditions():
    result = solve(Network(CORNERS, RING).spanning_tree, 3, method="exact", must_open=["a"])
    assert result.conditions == (Condition.SPANNING_TREE, Condition.KEPT_OPEN)
    assert result.claim == "optimal on the spanning tree with these sites kept open"
    assert result.claim in result.summary()
    assert result.to_dict()["conditions"] == ["spanning-tree", "kept-open"]
    assert solve(sample("six_users"), 3, method="exact").claim == "optimal"
