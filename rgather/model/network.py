"""A connected graph that may have cycles, such as a town's streets."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from rgather.errors import InputError, LimitError
from rgather.model.exact_numbers import EXACT_UP_TO
from rgather.model.graph import Graph
from rgather.model.parts import Edge, Vertex
from rgather.model.pieces import Pieces
from rgather.model.tree import Tree


@dataclass(frozen=True, eq=False, repr=False)
class Network(Graph):
    """A connected graph in which every trip is a shortest path. `Graph` has the fields.

    Edges are two-way. Several may join the same two vertices, and one may end where it starts.

    >>> corners = [Vertex(name, users=1, facility=True) for name in "abc"]
    >>> ring = Network(corners, [Edge("a", "b", 1), Edge("b", "c", 2), Edge("c", "a", 2.5)])
    >>> ring.loops, ring.spanning_tree.total_length
    (1, 3.0)
    """

    kind = "network"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.cut_edges:
            raise InputError("Only a spanning tree has cut_edges; a network keeps all its edges.")
        if self.total_length > EXACT_UP_TO:
            longest = max(self.edges, key=lambda edge: edge.length)
            raise LimitError(
                f"A network's lengths may add up to {EXACT_UP_TO:g}, and come to {self.total_length:g}. "
                f"The longest is {longest.source!r} – {longest.target!r}. Use a larger unit."
            )

    def _check_cycle(self, closing: int) -> None:
        """Every cycle is allowed."""

    @cached_property
    def spanning_tree(self) -> Tree:
        """The minimum spanning tree. Ids decide between equal edges, so the order of rows does not."""
        by_length = sorted(self.edges, key=lambda edge: (edge.length, *sorted((edge.source, edge.target))))
        return self.tree_from(by_length)

    def tree_from(self, preferred: Iterable[Edge]) -> Tree:
        """The spanning tree that takes each of these edges in turn, unless it closes a cycle (Kruskal)."""
        index = self.index
        pieces = Pieces(len(index))
        kept = tuple(edge for edge in preferred if pieces.join(index[edge.source], index[edge.target]))
        return Tree(
            self.vertices,
            kept,
            root=self.root,
            name=self.name,
            notes=self.notes,
            cut_edges=self.loops,
            unit=self.unit,
            crs=self.crs,
        )


def tree_or_network(vertices: Sequence[Vertex], edges: Sequence[Edge], **fields: Any) -> Tree | Network:
    """A tree if the edges close no cycle, and otherwise a network. The `fields` are those of `Graph`."""
    if len(edges) < len(vertices):
        return Tree(tuple(vertices), tuple(edges), **fields)
    fields["cut_edges"] = 0
    return Network(tuple(vertices), tuple(edges), **fields)
