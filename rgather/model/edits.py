"""Changes to a tree or a network. Each gives a new one, or raises an `RGatherError` that says why not.

An edge that closes a loop makes a tree a network, and a network that loses its last loop is a tree again.
"""

import math
from collections.abc import Container, Iterator
from dataclasses import fields, replace
from decimal import Decimal
from itertools import count, pairwise, product
from statistics import median_low
from string import ascii_uppercase
from typing import Any

from rgather.errors import InputError
from rgather.model.network import Network, tree_or_network
from rgather.model.parts import Edge, Vertex
from rgather.model.pieces import Pieces
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree

# An edge goes by the id of the vertex below it, or by its place in the graph's `edges`.
EdgeKey = str | int
Point = tuple[float, float]

_OWN_NAME = "My tree"
_EDITED = ", edited"
# In radians. New vertices that each turn by this much never line up on a map.
_GOLDEN_ANGLE = 2.4


def one_vertex() -> Tree:
    """The tree to start from: one user at one candidate facility."""
    return Tree((Vertex("A", 1, True),), (), name=_OWN_NAME)


def edited(graph: Tree | Network, **changes: Any) -> Tree | Network:
    """The graph with these fields changed. Its name says so, and the notes on its reading are dropped."""
    if all(_has(graph, name, value) for name, value in changes.items()):
        return graph
    name = graph.name
    if name not in ("", _OWN_NAME) and not name.endswith(_EDITED):
        name += _EDITED
    parts: dict[str, Any] = {each.name: getattr(graph, each.name) for each in fields(graph)}
    parts.update(changes, name=name, notes=())
    return tree_or_network(**parts)


def _has(graph: Tree | Network, field: str, value: Any) -> bool:
    if isinstance(value, list):
        value = tuple(value)
    return bool(getattr(graph, field) == value)


def parent_of(graph: Tree | Network, vertex_id: str) -> str | None:
    """The next vertex toward the root, or None for the root. In a network only a dead end has a parent."""
    if isinstance(graph, Network):
        neighbours = list(_neighbours(graph, vertex_id))
        return neighbours[0] if len(neighbours) == 1 else None
    rooted = rooted_form(graph)
    return None if vertex_id == graph.root else rooted.ids[rooted.parent[rooted.number[vertex_id]]]


def _neighbours(graph: Tree | Network, vertex_id: str) -> dict[str, float]:
    """The length of the shortest edge to each neighbour."""
    lengths: dict[str, float] = {}
    for edge in graph.edges:
        for end, other_end in ((edge.source, edge.target), (edge.target, edge.source)):
            if end == vertex_id and other_end != vertex_id:
                lengths[other_end] = min(edge.length, lengths.get(other_end, math.inf))
    return lengths


def branch(graph: Tree | Network, vertex_id: str) -> tuple[str, ...]:
    """The ids of a vertex and all below it. In a network nothing is below."""
    if isinstance(graph, Network):
        return (vertex_id,)
    rooted = rooted_form(graph)
    return tuple(rooted.ids[v] for v in rooted.subtree(rooted.number[vertex_id]))


def edge_above(graph: Tree | Network, vertex_id: str) -> Edge:
    """The edge from a vertex's parent to the vertex."""
    parent = parent_of(graph, vertex_id)
    if parent is None:
        if graph.loops:
            raise InputError("Several edges meet here. Choose the one that you mean.")
        raise InputError("The root has no edge above it.")
    ends = ((parent, vertex_id), (vertex_id, parent))
    return next(edge for edge in graph.edges if (edge.source, edge.target) in ends)


def _edge(graph: Tree | Network, key: EdgeKey) -> Edge:
    return graph.edges[key] if isinstance(key, int) else edge_above(graph, key)


def _usual_length(graph: Tree | Network) -> float:
    """The length for a new edge: the median of those that are not 0."""
    return median_low([edge.length for edge in graph.edges if edge.length] or [1.0])


def new_vertex(vertex_id: str, users: int = 1) -> Vertex:
    """Every new vertex starts as a candidate facility, whatever the rest of the tree is like."""
    return Vertex(vertex_id, users, facility=True)


def free_id(graph: Tree | Network) -> str:
    """The first of A, B, … Z, AA, AB, … that no vertex has as its id or label."""
    taken = {*graph.index, *(vertex.label for vertex in graph.vertices)}
    return next(name for name in _letters() if name not in taken)


def add_child(graph: Tree | Network, parent: str, new_id: str) -> Tree | Network:
    """A new leaf with one user, at the usual distance. On a map it lies near its parent."""
    child = new_vertex(new_id)
    near = graph.vertex(parent)
    if near.x is not None and near.y is not None:
        xs = [vertex.x for vertex in graph.vertices if vertex.x is not None]
        ys = [vertex.y for vertex in graph.vertices if vertex.y is not None]
        extent = max(max(xs) - min(xs), max(ys) - min(ys))
        reach = extent / 8 if extent else 1.0
        turn = _GOLDEN_ANGLE * len(graph.vertices)
        child = replace(child, x=near.x + reach * math.cos(turn), y=near.y + reach * math.sin(turn))
    edge = Edge(parent, new_id, _usual_length(graph))
    return edited(graph, vertices=(*graph.vertices, child), edges=(*graph.edges, edge))


def add_edge(graph: Tree | Network, source: str, target: str) -> Tree | Network:
    """A new edge, the last in `edges`, which closes a loop. On a map its length suits its ends' distance."""
    name = graph.vertex(source).name
    if source == target:
        raise InputError(f"An edge from {name!r} needs another vertex to lead to.")
    if target in _neighbours(graph, source):
        raise InputError(f"An edge joins {name!r} and {graph.vertex(target).name!r} already.")
    length = _length_by_map(graph, source, target) or _usual_length(graph)
    return edited(graph, edges=(*graph.edges, Edge(source, target, length)))


def _length_by_map(graph: Tree | Network, source: str, target: str) -> float | None:
    """The straight line between two vertices, at the scale of the other edges, in three digits."""
    points = _points(graph)
    if len(points) < len(graph.vertices):
        return None
    drawn = sum(math.dist(points[edge.source], points[edge.target]) for edge in graph.edges)
    if not drawn:
        return None
    length = math.dist(points[source], points[target]) * graph.total_length / drawn
    return float(f"{length:.3g}")


def _points(graph: Tree | Network) -> dict[str, Point]:
    return {v.id: (v.x, v.y) for v in graph.vertices if v.x is not None and v.y is not None}


def remove_edge(graph: Tree | Network, key: EdgeKey) -> Tree | Network:
    """Remove an edge that lies on a loop."""
    old = _edge(graph, key)
    kept = [edge for edge in graph.edges if edge is not old]
    index = graph.index
    pieces = Pieces(len(index))
    for edge in kept:
        pieces.join(index[edge.source], index[edge.target])
    if pieces.find(index[old.source]) != pieces.find(index[old.target]):
        source = graph.vertex(old.source).name
        target = graph.vertex(old.target).name
        raise InputError(f"This edge is the only way from {source!r} to {target!r}, so it has to stay.")
    return edited(graph, edges=kept)


def update_vertex(graph: Tree | Network, vertex_id: str, **changes: Any) -> Tree | Network:
    """Change a vertex's `users`, `facility`, `open_cost`, `capacity` or `label`."""
    return edited(graph, vertices=[replace(v, **changes) if v.id == vertex_id else v for v in graph.vertices])


def rename(graph: Tree | Network, vertex_id: str, name: str) -> Tree | Network:
    """Change the name on screen: the label if there is one, and otherwise the id."""
    name = name.strip()
    vertex = graph.vertex(vertex_id)
    if name == vertex.name:
        return graph
    if not name:
        raise InputError("A vertex needs a name.")
    if any(other.name == name for other in graph.vertices):
        raise InputError(f"Another vertex is already called {name!r}.")
    if vertex.label or name in graph.index:
        return update_vertex(graph, vertex_id, label=name)

    def now(end: str) -> str:
        return name if end == vertex_id else end

    return edited(
        graph,
        vertices=[replace(v, id=name) if v is vertex else v for v in graph.vertices],
        edges=[replace(edge, source=now(edge.source), target=now(edge.target)) for edge in graph.edges],
        root=now(graph.root),
    )


def renamed(before: Tree | Network, after: Tree | Network) -> dict[str, str]:
    """The new id by the old one, if the trees have the same vertices but for one id."""
    if len(before.index) != len(after.index):
        return {}
    changed = {old: new for old, new in zip(before.index, after.index, strict=True) if old != new}
    return changed if len(changed) == 1 else {}


def make_root(graph: Tree | Network, vertex_id: str) -> Tree | Network:
    """Hang the tree from another vertex."""
    return edited(graph, root=vertex_id)


def delete_vertex(graph: Tree | Network, vertex_id: str) -> Tree | Network:
    """Remove one vertex. Its other neighbours join its parent, and keep their distance from it.

    Where there is no parent, the nearest neighbour stands in.
    """
    if len(graph.vertices) == 1:
        raise InputError("This is the only vertex, and a tree needs one.")
    around = _neighbours(graph, vertex_id)
    heir = parent_of(graph, vertex_id) or min(around, key=around.__getitem__)
    joined = {heir, *_neighbours(graph, heir)}
    bridges = [
        Edge(heir, end, _add(around[heir], length)) for end, length in around.items() if end not in joined
    ]
    return _without(graph, {vertex_id}, bridges, heir if vertex_id == graph.root else graph.root)


def delete_branch(graph: Tree | Network, vertex_id: str) -> Tree | Network:
    """Remove a vertex and all below it."""
    if vertex_id == graph.root:
        raise InputError("The root's branch is the whole tree.")
    return _without(graph, set(branch(graph, vertex_id)), [], graph.root)


def set_length(graph: Tree | Network, key: EdgeKey, length: float) -> Tree | Network:
    """Change the length of an edge."""
    old = _edge(graph, key)
    return edited(graph, edges=[replace(old, length=length) if edge is old else edge for edge in graph.edges])


def split_edge(graph: Tree | Network, key: EdgeKey, new_id: str) -> Tree | Network:
    """Put a vertex without users in the middle of an edge. No distance changes."""
    old = _edge(graph, key)
    middle = new_vertex(new_id, users=0)
    points = _points(graph)
    bends_before = 0
    if old.source in points and old.target in points:
        (x, y), bends_before = _halfway([points[old.source], *old.shape, points[old.target]])
        middle = replace(middle, x=x, y=y)
    first = Edge(old.source, new_id, old.length / 2, old.shape[:bends_before])
    second = Edge(new_id, old.target, old.length / 2, old.shape[bends_before:])
    kept = (edge for edge in graph.edges if edge is not old)
    return edited(graph, vertices=(*graph.vertices, middle), edges=(*kept, first, second))


def _halfway(line: list[Point]) -> tuple[Point, int]:
    """The middle of a line, and how many of its bends come before that."""
    steps = [math.dist(start, end) for start, end in pairwise(line)]
    left = sum(steps) / 2
    bends = 0
    while left > steps[bends]:
        left -= steps[bends]
        bends += 1
    share = left / steps[bends] if left else 0.0
    x0, y0 = line[bends]
    x1, y1 = line[bends + 1]
    return (x0 + share * (x1 - x0), y0 + share * (y1 - y0)), bends


def _without(graph: Tree | Network, gone: Container[str], bridges: list[Edge], root: str) -> Tree | Network:
    vertices = [vertex for vertex in graph.vertices if vertex.id not in gone]
    edges = [edge for edge in graph.edges if edge.source not in gone and edge.target not in gone]
    return edited(graph, vertices=vertices, edges=edges + bridges, root=root)


def _add(first: float, second: float) -> float:
    """A sum as it would be on paper, where 0.1 + 0.2 is 0.3."""
    return float(Decimal(str(first)) + Decimal(str(second)))


def _letters() -> Iterator[str]:
    for width in count(1):
        yield from map("".join, product(ascii_uppercase, repeat=width))
