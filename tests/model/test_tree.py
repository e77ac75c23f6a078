import json
from dataclasses import replace

import numpy as np
import pytest

from rgather import Edge, InputError, Tree, Vertex

VERTICES = (Vertex("a", 2), Vertex("b", facility=True), Vertex("c", 1, label="Mill"))
EDGES = (Edge("a", "b", 0.1), Edge("b", "c", 0.2))


def test_figures():
    tree = Tree(VERTICES, EDGES)
    assert (tree.root, tree.users, tree.facilities, tree.vertex("c").name) == ("a", 3, ("b",), "Mill")
    assert tree.total_length == pytest.approx(0.3)


def test_equality_ignores_notes_and_how_edges_are_listed():
    tree = Tree(VERTICES, EDGES)
    same = Tree(VERTICES, [Edge("c", "b", 0.2), EDGES[0]], notes=("A note.",))
    assert (same, hash(same)) == (tree, hash(tree))
    assert tree != replace(tree, root="b")
    assert tree != Tree(VERTICES, [Edge("a", "b", 0.2), Edge("b", "c", 0.1)])


@pytest.mark.parametrize(
    ("vertices", "edges", "message"),
    [
        (VERTICES, (*EDGES, Edge("a", "c")), "cycle 'a' – 'b' – 'c' – 'a'"),
        (VERTICES, EDGES[:1], "2 pieces.*'c'"),
        (VERTICES, (EDGES[0], Edge("b", "z")), "no such vertex"),
        (VERTICES, (EDGES[0], Edge("b", "c", -1)), "length -1"),
        (VERTICES, [("a", "b", 1)], "Edge objects, not tuple"),
        ([Vertex("a", facility="no")], (), "True or False"),
        ([Vertex("")], (), "not empty"),
        ([Vertex("a", 1.5)], (), "whole number"),
        ([Vertex("a", open_cost=float("inf"))], (), "opening cost"),
        ([Vertex("a", x=float("nan"))], (), "coordinate"),
        ([Vertex("a", label=7)], (), "must be text"),
    ],
)
def test_refusals(vertices, edges, message):
    with pytest.raises(InputError, match=message):
        Tree(vertices, edges)


def test_numpy_scalars_become_plain():
    vertices = (Vertex("a", np.int64(2)), Vertex("b", facility=np.True_), VERTICES[2])
    tree = Tree(vertices, (Edge("a", "b", np.float32(0.1)), EDGES[1]))
    assert json.dumps(tree.to_dict()) == json.dumps(Tree(VERTICES, EDGES).to_dict())


def test_a_long_cycle_is_abridged():
    with pytest.raises(InputError, match=r"\(990 more\)"):
        Tree([Vertex(str(v)) for v in range(1000)], [Edge(str(v), str((v + 1) % 1000)) for v in range(1000)])
