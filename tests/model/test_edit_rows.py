from dataclasses import replace

import pytest

from rgather import Edge, InputError, Tree, Vertex
from rgather.model.edit_rows import edge_rows, from_rows, vertex_rows

PATH = Tree(
    [Vertex("007", 1, True, 2.5, "=1+1", 0, 1, 7), Vertex("NA", 0, True, capacity=0), Vertex("c", 2)],
    [Edge("007", "NA", 1), Edge("NA", "c", 2)],
    cut_edges=2,
)


@pytest.fixture
def rows():
    return vertex_rows(PATH), edge_rows(PATH)


def test_untouched_rows_give_the_same_tree(rows):
    assert from_rows(PATH, *rows) is PATH


def test_capacities_are_typed_and_cleared_and_the_rest_is_kept(rows):
    rows[0][0]["capacity"], rows[0][2]["capacity"] = None, 5.0
    tree = from_rows(PATH, *rows)
    assert ([vertex.capacity for vertex in tree.vertices], tree.cut_edges) == ([None, 0, 5], 2)


def test_edges_and_the_root_follow_changed_ids_even_when_two_swap(rows):
    rows[0][0]["id"], rows[0][1]["id"] = "NA", "007"
    tree = from_rows(PATH, *rows)
    assert (tree.root, tree.edges) == ("NA", (Edge("NA", "007", 1), Edge("007", "c", 2)))


def test_an_edge_to_a_new_id_adds_the_vertex(rows):
    rows[1].append({"from": "c", "to": "d", "length": 4})
    assert from_rows(PATH, *rows).vertex("d") == Vertex("d", 1, True)


@pytest.mark.parametrize(("row", "edge"), [(0, ("NA", "c", 2)), (1, ("007", "c", 3)), (2, ("007", "NA", 1))])
def test_a_deleted_row_deletes_the_vertex(rows, row, edge):
    del rows[0][row]
    assert from_rows(PATH, *rows).edges == (Edge(*edge),)


@pytest.mark.parametrize(
    ("table", "row", "reason"),
    [
        (0, {"id": "d"}, "No edge leads to 'd'"),
        (0, {"id": "c"}, "Two vertices have the id 'c'"),
        (0, {"id": "d", "users": 1.5}, "Vertex 'd' has 1.5 .* whole number"),
        (0, {"id": "d", "capacity": -1}, "Vertex 'd' has -1 .*capacity"),
        (0, {"users": 1}, "Row 4 of the vertices has nothing under “Id”"),
        (1, {"from": "c", "length": 1}, "Row 3 of the edges has nothing under “To”"),
        (1, {"from": "c", "to": "d", "length": -1}, "'c' – 'd' has -1 .* not be negative"),
        (1, {"from": "d", "to": "e", "length": 1}, "2 pieces"),
    ],
)
def test_rows_that_describe_no_tree_are_refused_with_the_place(rows, table, row, reason):
    rows[table].append(row)
    with pytest.raises(InputError, match=reason):
        from_rows(PATH, *rows)


def test_a_row_that_closes_a_loop_makes_a_network_and_bends_stay():
    bent = replace(PATH, edges=[replace(PATH.edges[0], shape=((4, 5),)), PATH.edges[1]])
    ring = from_rows(bent, vertex_rows(bent), [*edge_rows(bent), {"from": "c", "to": "007", "length": 1}])
    assert (ring.kind, ring.loops, ring.edges[0].shape) == ("network", 1, ((4, 5),))
