import random
from dataclasses import replace

import networkx as nx
import pytest

from rgather import Edge, InputError, LimitError, Tree, Vertex, sample
from rgather.generate import generate
from rgather.model import edits

FORK = Tree(
    [Vertex("a", 1, True), Vertex("b"), Vertex("c", 2, label="Mill"), Vertex("d", 1)],
    [Edge("b", "a", 0.1), Edge("b", "c", 0.2), Edge("b", "d", 3)],
    name="Fork",
    notes=("A default was taken.",),
)


def distances(tree, source):
    return nx.single_source_dijkstra_path_length(tree.to_networkx(), source, weight="length")


def test_a_new_child_is_always_a_candidate_at_the_usual_distance():
    small = edits.add_child(edits.one_vertex(), "A", edits.free_id(edits.one_vertex()))
    assert (small.vertex("B"), small.edges, small.name) == (
        Vertex("B", 1, True),
        (Edge("A", "B", 1),),
        "My tree",
    )
    fork = edits.add_child(FORK, "d", "e")
    assert (fork.vertex("e"), fork.edges[-1]) == (Vertex("e", 1, True), Edge("d", "e", 0.2))
    assert (edits.make_root(fork, "e").name, fork.notes) == ("Fork, edited", ())


def test_new_ids_go_on_past_z_and_avoid_labels():
    tree = edits.update_vertex(edits.one_vertex(), "A", label="B")
    for _ in range(25):
        tree = edits.add_child(tree, "A", edits.free_id(tree))
    assert [tree.vertices[1].id, tree.vertices[-1].id] == ["C", "AA"]


def test_new_vertices_keep_a_map_drawable():
    tree = Tree([Vertex("a", x=0, y=0), Vertex("b", x=8, y=2)], [Edge("a", "b")])
    middle = edits.split_edge(tree, "b", "m").vertex("m")
    child = edits.add_child(tree, "b", "c").vertex("c")
    assert (middle.x, middle.y) == (4, 1)
    assert abs(complex(child.x - 8, child.y - 2)) == pytest.approx(1)


def test_renaming_changes_the_label_if_there_is_one_and_else_the_id():
    assert edits.rename(FORK, "c", "Barn").vertex("c").label == "Barn"
    assert edits.rename(FORK, "d", "c").vertex("d").name == "c"
    renamed = edits.rename(FORK, "a", " <b>*x* ")
    assert (renamed.root, edits.parent_of(renamed, "b")) == ("<b>*x*", "<b>*x*")


def test_deleting_keeps_the_distances_from_the_vertex_that_takes_over():
    assert edits.delete_vertex(FORK, "b").edges == (Edge("a", "c", 0.3), Edge("a", "d", 3.1))
    assert edits.delete_vertex(replace(FORK, root="b"), "b").root == "a"
    assert list(edits.delete_branch(FORK, "b").index) == ["a"]


def test_an_edit_that_changes_nothing_gives_the_same_tree():
    assert edits.set_length(FORK, "d", 3.0) is FORK
    assert edits.rename(FORK, "c", "Mill") is FORK
    assert edits.make_root(FORK, "a") is FORK


@pytest.mark.parametrize(
    ("edit", "reason"),
    [
        (lambda: edits.rename(FORK, "a", "Mill"), "already called 'Mill'"),
        (lambda: edits.rename(FORK, "a", " "), "needs a name"),
        (lambda: edits.set_length(FORK, "b", -1), "length -1"),
        (lambda: edits.set_length(FORK, "a", 1), "no edge above"),
        (lambda: edits.update_vertex(FORK, "a", users=10**9), "limit is 1,000,000,000"),
        (lambda: edits.delete_vertex(edits.one_vertex(), "A"), "only vertex"),
        (lambda: edits.delete_branch(FORK, "a"), "whole tree"),
    ],
)
def test_a_refusal_says_why(edit, reason):
    with pytest.raises((InputError, LimitError), match=reason):
        edit()


@pytest.mark.parametrize("seed", range(20))
def test_edits_move_no_vertex_that_they_do_not_touch(seed):
    rng = random.Random(seed)
    tree = generate("random", 12, seed, decimals=1)
    tree = edits.make_root(tree, rng.choice(list(tree.index)))
    before = distances(tree, tree.root)
    name = rng.choice([name for name in tree.index if name != tree.root])
    for edit in (edits.split_edge, edits.add_child):
        after = distances(edit(tree, name, "new"), tree.root)
        assert after.pop("new") > 0
        assert after == pytest.approx(before)
    del before[name]
    assert distances(edits.delete_vertex(tree, name), tree.root) == pytest.approx(before)


BEND = Tree(
    [Vertex("a", x=0, y=0), Vertex("b", x=3, y=0), Vertex("c", x=3, y=4)],
    [Edge("a", "b", 300, shape=((0, -1), (3, -1))), Edge("b", "c", 400)],
)


def test_a_new_edge_is_as_long_as_the_map_has_it_and_can_be_removed_again():
    ring = edits.add_edge(BEND, "a", "c")
    assert (ring.kind, ring.edges[-1]) == ("network", Edge("a", "c", 500))
    assert edits.remove_edge(ring, 2) == BEND


@pytest.mark.parametrize("target", ["a", "b"])
def test_a_new_edge_needs_a_vertex_that_is_no_neighbour(target):
    with pytest.raises(InputError):
        edits.add_edge(BEND, "a", target)


def test_a_bent_edge_is_split_on_its_line():
    split = edits.split_edge(BEND, 0, "m")
    assert (split.vertex("m").x, split.vertex("m").y) == (1.5, -1)
    assert [edge.shape for edge in split.edges[-2:]] == [((0, -1),), ((3, -1),)]


def test_any_vertex_of_a_network_can_be_deleted():
    town = sample("town")
    for gone in town.index:
        assert edits.delete_vertex(town, gone).index.keys() == town.index.keys() - {gone}
