import gc
import math
import weakref
from dataclasses import replace
from itertools import combinations, pairwise

import pytest

from rgather import Edge, Tree, Vertex
from rgather.figures.drawing.layout import MOST_DRAWN, drawings_of, lay_out, subtree
from rgather.generate import SHAPES, generate
from rgather.model.rooted import rooted_form


def with_zero_edges(tree):
    return replace(
        tree, edges=[replace(e, length=0.0) if i % 4 == 0 else e for i, e in enumerate(tree.edges)]
    )


def cross(first, second, slack=0.0):
    """Whether each segment has its ends more than `slack` to either side of the other."""

    def sides(segment, points):
        (ax, ay), (bx, by) = segment
        low, high = sorted((bx - ax) * (y - ay) - (by - ay) * (x - ax) for x, y in points)
        return min(-low, high) > 1e-6 + slack * math.dist(*segment)

    return sides(first, second) and sides(second, first)


def test_the_crossing_check_sees_a_crossing():
    assert cross([(0, 0), (1, 1)], [(0, 1), (1, 0)])
    assert not cross([(0, 0), (1, 1)], [(0, 0), (1, 0)])


@pytest.mark.parametrize("drawing", ["tidy", "radial"])
@pytest.mark.parametrize("shape", SHAPES)
def test_edges_do_not_cross_and_vertices_do_not_coincide(shape, drawing):
    for tree in (generate(shape, 15, seed=1), with_zero_edges(generate(shape, 15, seed=2))):
        layout = lay_out(tree, drawing)
        segments = [segment for place in range(1, len(layout)) for segment in pairwise(layout.curve(place))]
        # Arcs are drawn as chords, so two that share a circle weave by a fraction of a pixel.
        slack = max(layout.depth) / 2000 if drawing == "radial" else 0
        assert not any(cross(*pair, slack) for pair in combinations(segments, 2))
        assert len(set(layout.points)) == len(tree.vertices)


@pytest.mark.parametrize("root", ["hub", "far"])
def test_siblings_at_no_distance_have_radial_edges_of_their_own(root):
    edges = [Edge("far", "hub", 5), Edge("hub", "end", 3), *(Edge("hub", name, 0) for name in "abcd")]
    layout = lay_out(Tree([Vertex(name) for name in ("far", "hub", "end", *"abcd")], edges, root), "radial")
    curves = [layout.curve(place) for place, vertex in enumerate(layout.vertices) if vertex.id in "abcd"]
    innermost = sorted(min(math.hypot(*point) for point in curve) for curve in curves)
    assert all(outer - inner > 0.05 for inner, outer in pairwise(innermost))
    assert not any(cross(*pair) for pair in combinations([s for c in curves for s in pairwise(c)], 2))


def test_the_depth_axis_is_true_distance():
    tree = generate("random", 200, decimals=2)
    rooted = rooted_form(tree)
    assert [x for x, _ in lay_out(tree).points] == pytest.approx(rooted.real(rooted.depth).tolist())


def test_a_map_needs_coordinates_and_parts_vertices_on_one_spot():
    tree = Tree([Vertex("a", x=1, y=2), Vertex("b", x=1, y=2)], [Edge("a", "b", 0)])
    assert "map" in drawings_of(tree)
    assert "map" not in drawings_of(generate("path", 3))
    first, second = lay_out(tree, "map").points
    assert first == (1, 2) != second


@pytest.mark.parametrize("shape", ["path", "star", "random"])
def test_a_large_tree_is_an_outline_that_keeps_its_landmarks(shape):
    tree = generate(shape, 5000)
    layout, rooted = lay_out(tree, keep=[4321]), rooted_form(tree)
    assert len(layout) <= MOST_DRAWN
    assert layout.left_out == 5000 - len(layout)
    assert 4321 in layout.place
    for place, v in enumerate(layout.numbers[1:], start=1):
        above = layout.numbers[layout.parent[place]]
        assert above < v < above + rooted.size[above]


def test_a_subtree_of_a_large_tree_is_drawn_whole():
    tree = generate("balanced", 5000)
    below = subtree(tree, "v40")
    assert lay_out(tree, only=below).numbers == list(below)


def test_a_cached_layout_goes_with_its_tree():
    tree = generate("random", 10)
    layout = weakref.ref(lay_out(tree))
    assert lay_out(tree) is layout()
    del tree
    gc.collect()
    assert layout() is None
