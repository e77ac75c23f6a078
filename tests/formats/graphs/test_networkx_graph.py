from datetime import timedelta

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from rgather import Tree, read_tree
from rgather.formats import AmbiguousError
from rgather.formats.read import read_graph
from rgather.generate import generate


def path(name, first, second):
    return nx.Graph([("a", "b", {name: first}), ("b", "c", {name: second})])


@pytest.mark.parametrize(
    "graph",
    [
        path("metres", np.float32(90), np.int64(30)),
        path("walk", timedelta(minutes=1.5), pd.Timedelta("30s")),
        path("travel_time", np.timedelta64(90, "s"), np.timedelta64(30 * 10**9, "ns")),
    ],
)
def test_lengths_are_found_as_in_a_file(graph):
    assert [edge.length for edge in read_graph(graph).edges] == [90, 30]


def test_asks_about_numbers_that_may_be_lengths():
    graph = path("travel_time", 90, 30)
    with pytest.raises(AmbiguousError) as caught:
        read_graph(graph)
    assert caught.value.candidates == ("travel_time", "none")
    assert read_tree(graph, length="travel_time").total_length == 120


def test_nan_is_an_empty_cell():
    graph = path("length", 1, 1)
    nx.set_node_attributes(graph, {"a": 2.0, "b": np.nan}, "users")
    assert Tree.from_networkx(graph).users == 2
    graph.nodes["c"]["users"] = pd.NA
    assert read_graph(graph).users == 2


def test_our_own_graph_reads_back():
    tree = generate("random", 12, decimals=2)
    assert read_graph(tree.to_networkx()) == tree
