"""Changes to a tree. Each gives a new tree, or raises an `RGatherError` that says why not.

An edge goes by the id of its lower end: the one further from the root.
"""

import math
from collections.abc import Container, Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import count, product
from statistics import median_low
from string import ascii_uppercase
from typing import Any

from rgather.errors import InputError
from rgather.model.parts import Edge, Vertex
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree

_OWN_NAME = "My tree"
_EDITED = ", edited"
# In radians. New vertices that each turn by this much never line up on a map.
_GOLDEN_ANGLE = 2.4


def one_vertex() -> Tree:
    """The tree to start from: one user at one candidate facility."""
    return Tree((Vertex("A", 1, True),), (), name=_OWN_NAME)


def edited(tree: Tree, **changes: Any) -> Tree:
    """The tree with these fields changed. Its name says so, and the notes on how it was read are dropped."""
    if all(_has(tree, name, value) for name, value in changes.items()):
        return tree
    name = tree.name
    if name not in ("", _OWN_NAME) and not name.endswith(_EDITED):
        name += _EDITED
    return replace(tree, name=name, notes=(), **changes)


def _has(tree: Tree, field: str, value: Any) -> bool:
    if isinstance(value, list):
        value = tuple(value)
    return bool(getattr(tree, field) == value)


def parent_of(tree: Tree, vertex_id: str) -> str | None:
    """The next vertex toward the root, or None for the root."""
    rooted = rooted_form(tree)
    return None if vertex_id == tree.root else rooted.ids[rooted.parent[rooted.number[vertex_id]]]


def branch(tree: Tree, vertex_id: str) -> tuple[str, ...]:
    """The ids of a vertex and all below it."""
    rooted = rooted_form(tree)
    return tuple(rooted.ids[v] for v in rooted.subtree(rooted.number[vertex_id]))


def edge_above(tree: Tree, vertex_id: str) -> Edge:
    """The edge from a vertex's parent to the vertex."""
    parent = parent_of(tree, vertex_id)
    if parent is None:
        raise InputError("The root has no edge above it.")
    ends = ((parent, vertex_id), (vertex_id, parent))
    return next(edge for edge in tree.edges if (edge.source, edge.target) in ends)


def _usual_length(tree: Tree) -> float:
    """The length for a new edge: the median of those that are not 0."""
    return median_low([edge.length for edge in tree.edges if edge.length] or [1.0])


def new_vertex(vertex_id: str, users: int = 1) -> Vertex:
    """Every new vertex starts as a candidate facility, whatever the rest of the tree is like."""
    return Vertex(vertex_id, users, facility=True)


def free_id(tree: Tree) -> str:
    """The first of A, B, … Z, AA, AB, … that no vertex has as its id or label."""
    taken = {*tree.index, *(vertex.label for vertex in tree.vertices)}
    return next(name for name in _letters() if name not in taken)


def add_child(tree: Tree, parent: str, new_id: str) -> Tree:
    """A new leaf with one user, at the usual distance. On a map it lies near its parent."""
    child = new_vertex(new_id)
    near = tree.vertex(parent)
    if near.x is not None and near.y is not None:
        xs = [vertex.x for vertex in tree.vertices if vertex.x is not None]
        ys = [vertex.y for vertex in tree.vertices if vertex.y is not None]
        extent = max(max(xs) - min(xs), max(ys) - min(ys))
        reach = extent / 8 if extent else 1.0
        turn = _GOLDEN_ANGLE * len(tree.vertices)
        child = replace(child, x=near.x + reach * math.cos(turn), y=near.y + reach * math.sin(turn))
    edge = Edge(parent, new_id, _usual_length(tree))
    return edited(tree, vertices=(*tree.vertices, child), edges=(*tree.edges, edge))


def update_vertex(tree: Tree, vertex_id: str, **changes: Any) -> Tree:
    """Change a vertex's `users`, `facility`, `open_cost`, `capacity` or `label`."""
    return edited(tree, vertices=[replace(v, **changes) if v.id == vertex_id else v for v in tree.vertices])


def rename(tree: Tree, vertex_id: str, name: str) -> Tree:
    """Change the name on screen: the label if there is one, and otherwise the id."""
    name = name.strip()
    vertex = tree.vertex(vertex_id)
    if name == vertex.name:
        return tree
    if not name:
        raise InputError("A vertex needs a name.")
    if any(other.name == name for other in tree.vertices):
        raise InputError(f"Another vertex is already called {name!r}.")
    if vertex.label or name in tree.index:
        return update_vertex(tree, vertex_id, label=name)

    def now(end: str) -> str:
        return name if end == vertex_id else end

    return edited(
        tree,
        vertices=[replace(v, id=name) if v is vertex else v for v in tree.vertices],
        edges=[Edge(now(edge.source), now(edge.target), edge.length) for edge in tree.edges],
        root=now(tree.root),
    )


def renamed(before: Tree, after: Tree) -> dict[str, str]:
    """The new id by the old one, if the trees have the same vertices but for one id."""
    if len(before.index) != len(after.index):
        return {}
    changed = {old: new for old, new in zip(before.index, after.index, strict=True) if old != new}
    return changed if len(changed) == 1 else {}


def make_root(tree: Tree, vertex_id: str) -> Tree:
    """Hang the tree from another vertex."""
    return edited(tree, root=vertex_id)


def delete_vertex(tree: Tree, vertex_id: str) -> Tree:
    """Remove one vertex. Its other neighbours join its parent, and keep their distance from it.

    The root's place is taken by its nearest child.
    """
    if len(tree.vertices) == 1:
        raise InputError("This is the only vertex, and a tree needs one.")
    # The length to each neighbour.
    around = {}
    for edge in tree.edges:
        if edge.source == vertex_id:
            around[edge.target] = edge.length
        elif edge.target == vertex_id:
            around[edge.source] = edge.length
    heir = parent_of(tree, vertex_id) or min(around, key=around.__getitem__)
    bridges = [Edge(heir, end, _add(around[heir], length)) for end, length in around.items() if end != heir]
    return _without(tree, {vertex_id}, bridges, heir if vertex_id == tree.root else tree.root)


def delete_branch(tree: Tree, vertex_id: str) -> Tree:
    """Remove a vertex and all below it."""
    if vertex_id == tree.root:
        raise InputError("The root's branch is the whole tree.")
    return _without(tree, set(branch(tree, vertex_id)), [], tree.root)


def set_length(tree: Tree, lower: str, length: float) -> Tree:
    """Change the length of the edge above a vertex."""
    old = edge_above(tree, lower)
    return edited(tree, edges=[replace(old, length=length) if edge is old else edge for edge in tree.edges])


def split_edge(tree: Tree, lower: str, new_id: str) -> Tree:
    """Put a vertex without users in the middle of the edge above a vertex. No distance changes."""
    old = edge_above(tree, lower)
    middle = new_vertex(new_id, users=0)
    one = tree.vertex(old.source)
    other = tree.vertex(old.target)
    if one.x is not None and one.y is not None and other.x is not None and other.y is not None:
        middle = replace(middle, x=(one.x + other.x) / 2, y=(one.y + other.y) / 2)
    halves = (Edge(old.source, new_id, old.length / 2), Edge(new_id, old.target, old.length / 2))
    kept = (edge for edge in tree.edges if edge is not old)
    return edited(tree, vertices=(*tree.vertices, middle), edges=(*kept, *halves))


def _without(tree: Tree, gone: Container[str], bridges: list[Edge], root: str) -> Tree:
    vertices = [vertex for vertex in tree.vertices if vertex.id not in gone]
    edges = [edge for edge in tree.edges if edge.source not in gone and edge.target not in gone]
    return edited(tree, vertices=vertices, edges=edges + bridges, root=root)


def _add(first: float, second: float) -> float:
    """A sum as it would be on paper, where 0.1 + 0.2 is 0.3."""
    return float(Decimal(str(first)) + Decimal(str(second)))


def _letters() -> Iterator[str]:
    for width in count(1):
        yield from map("".join, product(ascii_uppercase, repeat=width))
