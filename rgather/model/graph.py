"""What trees and networks share: vertices with users and candidate facilities, joined by weighted edges."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self

from rgather.errors import InputError
from rgather.model import node_link, part_checks
from rgather.model.parts import Edge, Vertex
from rgather.model.pieces import Pieces

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True, eq=False, repr=False)
class Graph(ABC):
    """A `Tree` or a `Network`. Both are connected, and making one that is not raises `InputError`.

    `root` defaults to the first vertex. It changes how a tree is drawn and rounded, never an optimum.
    `notes` lists the defaults taken while reading. `cut_edges` counts the edges that a graph with cycles lost
    to become this spanning tree. `unit` is the unit of length, such as "m", and `crs` the coordinate system
    of x, y and the edges' shapes, such as "EPSG:4326"; each is empty if unknown. Equality ignores those four,
    and the edges' order and direction.
    """

    # What messages call it.
    kind: ClassVar[str]

    vertices: tuple[Vertex, ...]
    edges: tuple[Edge, ...]
    root: str = ""
    name: str = ""
    notes: tuple[str, ...] = ()
    cut_edges: int = 0
    unit: str = ""
    crs: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "vertices", part_checks.native_parts(self.vertices, Vertex, self.kind))
        object.__setattr__(self, "edges", part_checks.native_parts(self.edges, Edge, self.kind))
        object.__setattr__(self, "notes", tuple(self.notes))
        part_checks.check_vertices(self.vertices, self.kind)
        object.__setattr__(self, "root", self.root or self.vertices[0].id)
        if self.root not in self.index:
            raise InputError(f"The root {self.root!r} is not a vertex of the {self.kind}.")
        self._check_edges()
        part_checks.check_text(self.vertices, self.name, self.unit, self.crs)
        if not part_checks.is_count(self.cut_edges):
            raise InputError(f"cut_edges must be a whole number, 0 or more, not {self.cut_edges!r}.")

    def _check_edges(self) -> None:
        index = self.index
        pieces = Pieces(len(index))
        piece_count = len(index)
        for place, edge in enumerate(self.edges):
            part_checks.check_edge(edge, index)
            if pieces.join(index[edge.source], index[edge.target]):
                piece_count -= 1
            else:
                self._check_cycle(place)
        if piece_count > 1:
            main_piece = pieces.find(index[self.root])
            stray = next(vertex_id for vertex_id, place in index.items() if pieces.find(place) != main_piece)
            raise InputError(
                f"This is not a {self.kind}: it falls into {piece_count:,} pieces that are not connected. "
                f"No path leads from {self.root!r} to {stray!r}."
            )

    @abstractmethod
    def _check_cycle(self, closing: int) -> None:
        """Raise `InputError` if the edge at this place, which closes a cycle, may not."""

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Graph) or other.kind != self.kind:
            return NotImplemented
        if (self.root, self.name, self.vertices) != (other.root, other.name, other.vertices):
            return False
        return self.edges == other.edges or self._undirected_edges() == other._undirected_edges()

    def _undirected_edges(self) -> Counter[tuple[frozenset[str], float]]:
        return Counter((frozenset((edge.source, edge.target)), edge.length) for edge in self.edges)

    def __hash__(self) -> int:
        return hash((self.root, self.name, self.vertices, self.total_length))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name!r}: {len(self.vertices)} vertices, {self.users} users>"

    @cached_property
    def index(self) -> Mapping[str, int]:
        """Each id's place in `vertices`."""
        return {vertex.id: place for place, vertex in enumerate(self.vertices)}

    def vertex(self, vertex_id: str) -> Vertex:
        """The vertex with this id."""
        return self.vertices[self.index[vertex_id]]

    def edge(self, first: str, second: str) -> Edge:
        """The shortest edge between two neighbours. Either may be its source."""
        return self._shortest_edges[frozenset((first, second))]

    @cached_property
    def _shortest_edges(self) -> Mapping[frozenset[str], Edge]:
        shortest: dict[frozenset[str], Edge] = {}
        for edge in sorted(self.edges, key=lambda edge: edge.length):
            shortest.setdefault(frozenset((edge.source, edge.target)), edge)
        return shortest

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

    @property
    def loops(self) -> int:
        """How many edges there are beyond those of a spanning tree."""
        return len(self.edges) - len(self.vertices) + 1

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Build one from node-link data, as in a tree file.

        >>> from rgather import Tree
        >>> nodes = [{"id": "mill", "facility": True, "capacity": 9}, {"id": "farm", "users": 2}]
        >>> Tree.from_dict({"nodes": nodes, "edges": [{"source": "mill", "target": "farm"}]}).users
        2
        """
        parts = node_link.parts_from_dict(data)
        attributes = data.get("graph")
        about = node_link.read_about(attributes if isinstance(attributes, Mapping) else {})
        return cls(*parts, unit=about.unit, crs=about.crs)

    @classmethod
    def from_networkx(cls, graph: nx.Graph) -> Self:
        """Build one from a graph whose attributes are named as in a tree file.

        >>> import networkx as nx
        >>> from rgather import Tree
        >>> Tree.from_networkx(nx.star_graph(3)).users
        3
        """
        return cls.from_dict(node_link.dict_from_networkx(graph))

    def to_dict(self) -> dict[str, Any]:
        """The tree file's content: NetworkX node-link data."""
        return node_link.parts_to_dict(
            self.vertices, self.edges, self.root, self.name, self.cut_edges, unit=self.unit, crs=self.crs
        )

    def to_networkx(self) -> nx.Graph:
        """An undirected graph with attributes named as in a tree file; a multigraph if edges are parallel."""
        import networkx as nx

        return nx.node_link_graph(self.to_dict(), edges="edges")
