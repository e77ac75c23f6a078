"""A graph's edges by number, so that routes are told the same way on a tree and on a network."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

from rgather.model.memo import cache_by_identity
from rgather.model.network import Network
from rgather.model.parts import Edge
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree


class Links:
    """A spanning tree's edge has the number of its lower end in `Rooted`. Those that close loops follow.

    So the numbers start at 1. Each edge's `ends` are vertex numbers, the lower number first, and its `place`
    is that in the graph's own `edges`.
    """

    def __init__(self, graph: Tree | Network) -> None:
        number = rooted_form(graph.spanning_tree).number
        self.edge = dict[int, Edge]()
        self.ends = dict[int, tuple[int, int]]()
        self.place = dict[int, int]()
        # Parallel edges can be equal, and even one object, so the tree's are counted off.
        in_tree = Counter(map(id, graph.spanning_tree.edges))
        next_loop = len(number)
        for place, edge in enumerate(graph.edges):
            upper, lower = sorted((number[edge.source], number[edge.target]))
            if in_tree[id(edge)]:
                in_tree[id(edge)] -= 1
                link = lower
            else:
                link = next_loop
                next_loop += 1
            self.edge[link] = edge
            self.ends[link] = (upper, lower)
            self.place[link] = place

    @cached_property
    def _shortest(self) -> dict[tuple[int, int], int]:
        longest_first = sorted(self.edge, key=lambda link: (self.edge[link].length, link), reverse=True)
        return {self.ends[link]: link for link in longest_first}

    def between(self, first: int, second: int) -> int:
        """The shortest edge between two neighbours."""
        return self._shortest[min(first, second), max(first, second)]

    def along(self, path: Sequence[int]) -> list[int]:
        """The edges of a path of vertices."""
        return [self.between(first, second) for first, second in pairwise(path)]


@cache_by_identity
def links_of(graph: Tree | Network) -> Links:
    """The graph's `Links`, built once and kept for as long as the graph lives."""
    return Links(graph)
