"""The weighted tree, with its users and candidate facilities."""

from collections.abc import Sequence
from dataclasses import dataclass

from rgather.errors import InputError
from rgather.model.graph import Graph
from rgather.model.parts import Edge

# A longer cycle is named by its first and last vertices.
_NAMED_FIRST = 8
_NAMED_LAST = 3


@dataclass(frozen=True, eq=False, repr=False)
class Tree(Graph):
    """A connected graph without cycles. Making one that is not raises `InputError`. `Graph` has the fields.

    >>> from rgather import Vertex
    >>> tree = Tree([Vertex("mill", users=3, facility=True), Vertex("farm", 2)], [Edge("mill", "farm", 1.5)])
    >>> tree.users, tree.facilities, tree.total_length
    (5, ('mill',), 1.5)
    """

    kind = "tree"

    def _check_cycle(self, closing: int) -> None:
        cycle = name_cycle(self.edges[:closing], self.edges[closing])
        raise InputError(f"This is not a tree: it has the cycle {cycle}.")

    @property
    def spanning_tree(self) -> "Tree":
        """The tree itself, for code that takes a network too."""
        return self


def name_cycle(forest: Sequence[Edge], closing: Edge) -> str:
    """Spell out the cycle that one more edge closes in a forest."""
    import networkx as nx

    graph = nx.Graph((edge.source, edge.target) for edge in forest)
    graph.add_node(closing.source)
    cycle = [*nx.shortest_path(graph, closing.source, closing.target), closing.source]
    names = [repr(vertex_id) for vertex_id in cycle]
    between = len(names) - _NAMED_FIRST - _NAMED_LAST
    if between > 1:
        names[_NAMED_FIRST:-_NAMED_LAST] = [f"({between:,} more)"]
    return " – ".join(names)
