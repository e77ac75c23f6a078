import json

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rgather import Edge, InputError, LimitError, Tree, Vertex
from rgather.generate import generate
from rgather.model.parts import MAX_VERTICES

VERSION_1 = """
{"graph": {"format": "rgather-tree", "version": 1, "name": "Valley", "root": "b"},
 "nodes": [{"id": "a", "users": 3, "facility": true, "open_cost": 5, "label": "Mill", "x": 0, "y": -1},
           {"id": "b", "users": 1}],
 "edges": [{"source": "a", "target": "b", "length": 1.5}]}
"""


def pair(node=(), edge=(), **more):
    nodes = [{"id": "a", **dict(node)}, {"id": "b"}]
    return {"nodes": nodes, "edges": [{"source": "a", "target": "b", **dict(edge)}], **more}


def test_version_1_keeps_reading():
    tree = Tree.from_dict(json.loads(VERSION_1))
    vertices = [Vertex("a", 3, True, 5, "Mill", 0, -1), Vertex("b", 1)]
    assert (tree, tree.notes) == (Tree(vertices, [Edge("a", "b", 1.5)], "b", "Valley"), ())


def test_round_trips():
    tree = generate("random", 40, decimals=3)
    assert Tree.from_dict(tree.to_dict()) == Tree.from_networkx(tree.to_networkx()) == tree


def test_each_default_is_reported():
    tree = Tree.from_networkx(nx.path_graph(3))
    assert ([v.users for v in tree.vertices], tree.facilities, tree.total_length) == (
        [1, 0, 1],
        ("0", "1", "2"),
        2,
    )
    assert len(tree.notes) == 3


def test_ids_are_text():
    data = {
        "nodes": [{"id": 7}, {"id": "007"}],
        "links": [{"source": "7", "target": "007"}],
        "graph": {"root": 7},
    }
    assert Tree.from_dict(data).root == "7"
    assert Tree.from_networkx(nx.grid_2d_graph(1, 2)).root == "(0, 0)"


def test_numpy_scalars_and_weights():
    graph = nx.DiGraph()
    graph.add_node(np.int64(1), users=np.int32(2), facility=np.True_, x=np.float32(0.1))
    graph.add_weighted_edges_from([(1, np.str_("b"), np.float64(2.5)), ("b", 1, 2.5)])
    tree = Tree.from_networkx(graph)
    assert tree == Tree([Vertex("1", 2, True, x=0.1), Vertex("b")], [Edge("1", "b", 2.5)])
    assert "'weight'" in tree.notes[0]
    json.dumps(tree.to_dict())


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([], "needs an object"),
        ({"nodes": []}, '"edges"'),
        ({"nodes": "ab", "edges": []}, "must be a list"),
        ({"nodes": [], "edges": []}, "no vertices"),
        ({"nodes": [{"id": 7}, {"id": "7"}], "edges": []}, "Two vertices"),
        (pair({"id": None}), "Node 1"),
        (pair({"users": 1.5}), "Vertex 'a'.* whole"),
        (pair({"users": True}), "whole"),
        (pair({"users": 10**5000}), "too many digits"),
        (pair({"facility": "perhaps"}), "flag"),
        (pair({"open_cost": -1}), "negative"),
        (pair({"x": float("inf")}), "coordinate"),
        (pair(edge={"length": float("nan")}), "'a' – 'b'"),
        (pair(edge={"length": None}), "missing"),
        (pair(edge={"target": "z"}), "'z': no such vertex"),
        (pair(graph={"root": "z"}), "root 'z'"),
        (pair(graph={"format": "rgather-tree", "version": 4}), "version 4.* Upgrade"),
        (nx.node_link_data(nx.cycle_graph(3), edges="edges"), "cycle"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(data, message):
    with pytest.raises(InputError, match=message):
        Tree.from_dict(data)


def test_a_length_with_a_unit_beats_weight():
    assert Tree.from_dict(pair(edge={"weight": 9, "length_km": 2})).total_length == 2
    with pytest.raises(InputError, match=r"'length_km', 'length_mi'"):
        Tree.from_dict(pair(edge={"length_km": 2, "length_mi": 1.2}))


def test_places_in_the_list_may_overlap_the_ids():
    tree = Tree.from_dict({"nodes": [1, 2, 3], "links": [{"u": 0, "v": 1}, {"u": 0, "v": 2}]})
    assert tree.edges == (Edge("1", "2"), Edge("1", "3"))


def test_only_a_graph_is_a_graph():
    with pytest.raises(InputError, match="not a dict"):
        Tree.from_networkx({})


def test_limits():
    with pytest.raises(LimitError, match="200,000"):
        Tree.from_dict({"nodes": [{}] * (MAX_VERTICES + 1), "edges": []})
    with pytest.raises(LimitError, match="1,000,000,000"):
        Tree.from_dict(pair({"users": 10**9 + 1}))


anything = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3) | st.just(np.arange(2)),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["id", "source", 0]), inner),
    max_leaves=4,
)


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(st.data(), anything)
def test_any_wrong_value_gives_a_tree_or_our_error(picks, value):
    data = json.loads(VERSION_1)
    part = picks.draw(st.sampled_from([data, data["graph"], data["nodes"][0], data["edges"][0]]))
    part[picks.draw(st.sampled_from(list(part)))] = value
    try:
        tree = Tree.from_dict(data)
    except (InputError, LimitError):
        return
    assert Tree.from_dict(json.loads(json.dumps(tree.to_dict(), allow_nan=False))) == tree
