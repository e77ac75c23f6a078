"""The weighted tree, with its users and candidate facilities."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import chain
from operator import attrgetter
from typing import TYPE_CHECKING, Any

import numpy as np

from rgather.errors import InputError, LimitError
from rgather.model import node_link
from rgather.model.parts import MAX_MAGNITUDE, MAX_USERS, Edge, Vertex, check_characters, check_id, check_size

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True, eq=False)
class Tree:
    """A connected graph without cycles. Making one that is not raises `InputError`.

    `root` defaults to the first vertex. It changes how the tree is drawn and rounded, never an optimum.
    `notes` lists the defaults taken while reading. `cut_edges` counts the edges that a graph with cycles lost
    to become this spanning tree. Equality ignores those two, and the edges' order and direction.

    >>> tree = Tree([Vertex("mill", users=3, facility=True), Vertex("farm", 2)], [Edge("mill", "farm", 1.5)])
    >>> tree.users, tree.facilities, tree.total_length
    (5, ('mill',), 1.5)
    """

    vertices: tuple[Vertex, ...]
    edges: tuple[Edge, ...]
    root: str = ""
    name: str = ""
    notes: tuple[str, ...] = ()
    cut_edges: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "vertices", _parts(self.vertices, Vertex))
        object.__setattr__(self, "edges", _parts(self.edges, Edge))
        object.__setattr__(self, "notes", tuple(self.notes))
        _check_vertices(self)
        object.__setattr__(self, "root", self.root or self.vertices[0].id)
        if self.root not in self.index:
            raise InputError(f"The root {self.root!r} is not a vertex of the tree.")
        _check_edges(self)
        _check_text(self)
        if type(self.cut_edges) is not int or self.cut_edges < 0:
            raise InputError(f"cut_edges must be a whole number, 0 or more, not {self.cut_edges!r}.")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tree):
            return NotImplemented
        return (self.root, self.name, self.vertices) == (other.root, other.name, other.vertices) and (
            self.edges == other.edges or _undirected(self) == _undirected(other)
        )

    def __hash__(self) -> int:
        return hash((self.root, self.name, self.vertices, self.total_length))

    def __repr__(self) -> str:
        return f"<Tree {self.name!r}: {len(self.vertices)} vertices, {self.users} users>"

    @cached_property
    def index(self) -> Mapping[str, int]:
        """Each id's place in `vertices`."""
        return {vertex.id: place for place, vertex in enumerate(self.vertices)}

    def vertex(self, vertex_id: str) -> Vertex:
        """The vertex with this id."""
        return self.vertices[self.index[vertex_id]]

    @cached_property
    def users(self) -> int:
        """How many users there are in all."""
        return sum(vertex.users for vertex in self.vertices)

    @cached_property
    def facilities(self) -> tuple[str, ...]:
        """The ids of the candidate facilities."""
        return tuple(vertex.id for vertex in self.vertices if vertex.facility)

    @cached_property
    def total_length(self) -> float:
        """The sum of the edge lengths."""
        return math.fsum(edge.length for edge in self.edges)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Tree:
        """Build a tree from node-link data, as in a tree file.

        >>> nodes = [{"id": "mill", "facility": True, "capacity": 9}, {"id": "farm", "users": 2}]
        >>> Tree.from_dict({"nodes": nodes, "edges": [{"source": "mill", "target": "farm"}]}).users
        2
        """
        return cls(*node_link.parts_from_dict(data))

    @classmethod
    def from_networkx(cls, graph: nx.Graph) -> Tree:
        """Build a tree from a graph whose attributes are named as in a tree file.

        >>> import networkx as nx
        >>> Tree.from_networkx(nx.star_graph(3)).users
        3
        """
        return cls.from_dict(node_link.dict_from_networkx(graph))

    def to_dict(self) -> dict[str, Any]:
        """The tree file's content: NetworkX node-link data."""
        return node_link.parts_to_dict(self.vertices, self.edges, self.root, self.name, self.cut_edges)

    def to_networkx(self) -> nx.Graph:
        """The tree as an undirected graph, with attributes named as in a tree file."""
        import networkx as nx

        return nx.node_link_graph(self.to_dict(), multigraph=False, edges="edges")


class Pieces:
    """Which of the vertices 0 to count - 1 the edges so far connect."""

    def __init__(self, count: int) -> None:
        self._leader = list(range(count))

    def find(self, place: int) -> int:
        """The vertex that stands for this one's piece."""
        leader = self._leader
        while leader[place] != place:
            leader[place] = leader[leader[place]]
            place = leader[place]
        return place

    def join(self, first: int, second: int) -> bool:
        """Add an edge, and say whether it connected two pieces."""
        first = self.find(first)
        second = self.find(second)
        self._leader[second] = first
        return first != second


def _parts(given: Iterable[Any], kind: type[Vertex] | type[Edge]) -> tuple[Any, ...]:
    """The vertices or the edges, with Python's own numbers in place of NumPy's."""
    parts = tuple(given) if isinstance(given, Iterable) else (given,)
    if strays := [part for part in parts if not isinstance(part, kind)]:
        raise InputError(f"A tree needs a list of {kind.__name__} objects, not {type(strays[0]).__name__}.")
    values = attrgetter(*(field.name for field in fields(kind)))
    types = set(map(type, chain.from_iterable(map(values, parts))))
    if not any(issubclass(each, np.generic) for each in types):
        return parts
    return tuple(kind(*map(_native, values(part))) for part in parts)


def _native(value: Any) -> Any:
    if isinstance(value, np.floating):  # Widened directly, a float32 0.1 would become 0.10000000149.
        return float(str(value))
    return value.item() if isinstance(value, np.generic) else value


def _undirected(tree: Tree) -> set[tuple[frozenset[str], float]]:
    return {(frozenset((edge.source, edge.target)), edge.length) for edge in tree.edges}


def _is_amount(value: object, least: float = 0) -> bool:
    return isinstance(value, (int, float)) and not isinstance(value, bool) and least <= value <= MAX_MAGNITUDE


def _check_text(tree: Tree) -> None:
    labels = [vertex.label for vertex in tree.vertices if vertex.label is not None]
    texts = (tree.name, *tree.index, *labels)
    check_characters(sum(len(text) for text in texts if isinstance(text, str)))
    for text in texts:
        if not isinstance(text, str):
            raise InputError(f"A name or label must be text, not {text!r}.")
        # Half of a surrogate pair cannot be written to any file.
        if not text.isascii() and text.encode(errors="replace").decode() != text:
            raise InputError(f"The text {text!r} is not valid Unicode.")
    check_id(max(tree.name, *tree.index, key=len), len(tree.vertices))


def _check_vertices(tree: Tree) -> None:
    if not tree.vertices:
        raise InputError("The tree has no vertices.")
    check_size(len(tree.vertices))
    seen: set[str] = set()
    for vertex in tree.vertices:
        if not isinstance(vertex.id, str) or not vertex.id:
            raise InputError(f"A vertex id must be text that is not empty, not {vertex.id!r}.")
        if vertex.id in seen:
            raise InputError(f"Two vertices have the id {vertex.id!r}.")
        seen.add(vertex.id)
        if type(vertex.users) is not int or vertex.users < 0:
            raise InputError(
                f"Vertex {vertex.id!r} has {vertex.users!r} users; it needs a whole number, 0 or more."
            )
        if vertex.capacity is not None and (type(vertex.capacity) is not int or vertex.capacity < 0):
            raise InputError(
                f"Vertex {vertex.id!r} has the capacity {vertex.capacity!r}; "
                "it needs a whole number, 0 or more."
            )
        if vertex.facility not in (False, True):
            raise InputError(f"Vertex {vertex.id!r} has facility={vertex.facility!r}, not True or False.")
        if not _is_amount(vertex.open_cost):
            raise InputError(
                f"Vertex {vertex.id!r} has the opening cost {vertex.open_cost!r}; "
                f"it needs a number from 0 to {MAX_MAGNITUDE:g}."
            )
        for coordinate in (vertex.x, vertex.y):
            if coordinate is not None and not _is_amount(coordinate, -MAX_MAGNITUDE):
                raise InputError(
                    f"Vertex {vertex.id!r} has the coordinate {coordinate!r}; it needs a number."
                )
    if tree.users > MAX_USERS:
        raise LimitError(f"The tree has {tree.users:,} users; the limit is {MAX_USERS:,}.")


def _check_edges(tree: Tree) -> None:
    index = tree.index
    joined = Pieces(len(index))
    for count, edge in enumerate(tree.edges):
        for end in (edge.source, edge.target):
            if end not in index:
                raise InputError(
                    f"The edge {edge.source!r} – {edge.target!r} ends at {end!r}: no such vertex."
                )
        if not _is_amount(edge.length):
            raise InputError(
                f"The edge {edge.source!r} – {edge.target!r} has the length {edge.length!r}; "
                f"it needs a number from 0 to {MAX_MAGNITUDE:g}."
            )
        if not joined.join(index[edge.source], index[edge.target]):
            raise InputError(f"This is not a tree: it has the cycle {name_cycle(tree.edges[:count], edge)}.")
    pieces = len(index) - len(tree.edges)
    if pieces > 1:
        home = joined.find(index[tree.root])
        stray = next(vertex.id for place, vertex in enumerate(tree.vertices) if joined.find(place) != home)
        raise InputError(
            f"This is not a tree: it falls into {pieces:,} pieces that are not connected. "
            f"No path leads from {tree.root!r} to {stray!r}."
        )


def name_cycle(forest: Sequence[Edge], closing: Edge) -> str:
    """Spell out the cycle that one more edge closes in a forest."""
    import networkx as nx

    graph = nx.Graph((edge.source, edge.target) for edge in forest)
    graph.add_node(closing.source)
    names = [repr(end) for end in (*nx.shortest_path(graph, closing.source, closing.target), closing.source)]
    if len(names) > 12:
        names[8:-3] = [f"({len(names) - 11:,} more)"]
    return " – ".join(names)
