"""Trees small enough to reason about by eye, with every number just as the picture prints it."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from random import Random

import numpy as np

from rgather.figures.base.words import number
from rgather.figures.drawing.geometry import Layout
from rgather.figures.drawing.layout import lay_out
from rgather.lessons.model import Case
from rgather.model.naming import vertex_name
from rgather.model.parts import Edge, Vertex
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree

PIECE = "This is a small piece of your tree, with lengths to two digits."
MOST_VERTICES = 18
# A piece of a larger tree has this many vertices with users, and this many candidates.
_HOMES = 6
_CANDIDATES = 4
_LONGEST_NAME = 20
# A length fits on its edge if the tree is at most this many times as deep as the edge is long.
_LENGTHS_ACROSS = 14


def example_tree(
    users: Mapping[str, int], facilities: Collection[str], edges: Sequence[tuple[str, str, float]]
) -> Tree:
    """A made-up tree from its edges. Its root is the first vertex named."""
    names = dict.fromkeys(end for source, target, _ in edges for end in (source, target))
    vertices = tuple(Vertex(name, users.get(name, 0), name in facilities) for name in names)
    return Tree(vertices, tuple(Edge(*edge) for edge in edges))


def small_case(case: Case, rng: Random) -> Case:
    """The tree, or a piece around a random user if it is large, with an r that suits it.

    Lengths are just what is printed, names are short and distinct, and opening is free.
    """
    is_whole = len(case.problem.tree.vertices) <= MOST_VERTICES
    layout = lay_out(case.tree, only=None if is_whole else _around_a_user(case.tree, rng))
    edges = _printed_edges(case.tree, layout, is_whole)
    tree = Tree(_plain_vertices(case.tree, layout), edges, notes=() if is_whole else (PIECE,))
    choices = [_r_for(tree.users, clusters) for clusters in (2, 3, 4)]
    if is_whole:
        choices.append(case.r)
    return replace(case, tree=tree, r=rng.choice(choices))


def is_piece(tree: Tree) -> bool:
    """Whether `small_case` cut this tree out of a larger one."""
    return PIECE in tree.notes


def is_cramped(tree: Tree) -> bool:
    """Whether some edge is too short for its length to be written on it."""
    rooted = rooted_form(tree)
    return bool((rooted.length[1:] < rooted.depth.max() / _LENGTHS_ACROSS).any())


def to_digits(value: float, digits: int) -> float:
    """The value, rounded to this many significant digits."""
    return float(f"{value:.{digits}g}")


def _around_a_user(tree: Tree, rng: Random) -> list[int]:
    """The users and the candidates nearest to a random user."""
    rooted = rooted_form(tree)
    homes = np.flatnonzero(rooted.users)
    centre = homes[rng.randrange(len(homes))]
    chosen: set[int] = set()
    for group, most in ((homes, _HOMES), (np.flatnonzero(rooted.facility), _CANDIDATES)):
        by_distance = group[np.argsort(rooted.distance(centre, group), kind="stable")]
        chosen.update(by_distance[:most].tolist())
    return sorted(chosen)


def _printed_edges(tree: Tree, layout: Layout, is_whole: bool) -> tuple[Edge, ...]:
    """The layout's edges, with the lengths that a reader of the picture would work with."""
    rooted = rooted_form(tree)
    edges = []
    for place in range(1, len(layout)):
        above = layout.parent[place]
        length = float(rooted.real(rooted.distance(layout.numbers[above], layout.numbers[place])))
        if not is_whole:
            length = to_digits(length, 2)
        printed = float(number(length).replace(",", ""))
        edges.append(Edge(layout.vertices[above].id, layout.vertices[place].id, printed))
    return tuple(edges)


def _plain_vertices(tree: Tree, layout: Layout) -> tuple[Vertex, ...]:
    """The layout's vertices, free to open. They are numbered if their short names are not distinct."""
    full_names = [vertex_name(tree, vertex.id) for vertex in layout.vertices]
    names = [" ".join(name.split())[:_LONGEST_NAME].strip() for name in full_names]
    if max(Counter(names).values()) > 1 or not all(names):
        names = [f"{name} #{place}".strip() for place, name in enumerate(names, start=1)]
    named = zip(layout.vertices, names, strict=True)
    return tuple(replace(vertex, label=name, open_cost=0.0) for vertex, name in named)


def _r_for(users: int, clusters: int) -> int:
    """An r that leaves room for about this many clusters. A large one is a multiple of 5."""
    r = users // clusters
    if r >= 20:
        r -= r % 5
    return min(users, max(2, r))
