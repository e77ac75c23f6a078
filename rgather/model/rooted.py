"""A tree hung from its root, as arrays, with exact distances."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rgather.errors import InputError
from rgather.model.exact_numbers import whole_units
from rgather.model.memo import cache_by_identity
from rgather.model.tree import Tree


class Rooted:
    """The tree with its vertices numbered in preorder, the root being 0.

    So `parent[v] < v`, and a subtree is a range of numbers. Children come shortest edge first, then by id,
    which makes the numbering independent of the order of a file's rows.

    `length` (of the edge to the parent) and `depth` are exact whole numbers of 1 / `scale`. They are int64
    arrays where sums of two depths fit, and arrays of Python integers otherwise.
    """

    def __init__(self, tree: Tree) -> None:
        units, self.scale = whole_units([edge.length for edge in tree.edges])
        places, parent, length = _preorder(tree, units)
        depth = length.copy()
        size = [1] * len(places)
        for v in range(1, len(places)):
            depth[v] += depth[parent[v]]
        for v in range(len(places) - 1, 0, -1):
            size[parent[v]] += size[v]

        exact = np.int64 if max(depth) < 2**61 else object
        self.vertices = tuple(tree.vertices[place] for place in places)
        self.ids = tuple(vertex.id for vertex in self.vertices)
        self.parent = np.array(parent, dtype=np.int64)
        self.size = np.array(size, dtype=np.int64)
        self.length: NDArray[Any] = np.array(length, dtype=exact)
        self.depth: NDArray[Any] = np.array(depth, dtype=exact)
        self.users = np.array([vertex.users for vertex in self.vertices], dtype=np.int64)
        self.facility = np.array([vertex.facility for vertex in self.vertices], dtype=np.bool_)

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def number(self) -> Mapping[str, int]:
        """Each id's number."""
        return {vertex_id: v for v, vertex_id in enumerate(self.ids)}

    def numbers(self, vertex_ids: Iterable[str]) -> list[int]:
        """The numbers of these vertices."""
        try:
            return [self.number[vertex_id] for vertex_id in vertex_ids]
        except KeyError as missing:
            raise InputError(f"The tree has no vertex {missing}.") from None

    @cached_property
    def children(self) -> list[list[int]]:
        """Each vertex's children, in order."""
        children: list[list[int]] = [[] for _ in self.ids]
        for v, parent in enumerate(self.parent.tolist()[1:], start=1):
            children[parent].append(v)
        return children

    def subtree(self, v: int) -> range:
        """The numbers of a vertex and all below it."""
        return range(v, v + int(self.size[v]))

    def edge_length(self, v: int) -> float:
        """The length of the edge above a vertex, in the tree's own measure."""
        return float(self.real(self.length[v]))

    def real(self, units: ArrayLike) -> NDArray[np.float64]:
        """Whole units as lengths in the tree's own measure."""
        array = np.asarray(units)
        return np.asarray((array if self.scale < 2**53 else array.astype(object)) / self.scale, np.float64)

    @cached_property
    def _least_parent(self) -> NDArray[np.int32]:
        """Row k holds the least parent in each run of 2**k vertices."""
        rows = np.empty((len(self).bit_length(), len(self)), dtype=np.int32)
        rows[0] = self.parent
        for k in range(1, len(rows)):
            half = 1 << (k - 1)
            rows[k] = rows[k - 1]
            np.minimum(rows[k - 1, :-half], rows[k - 1, half:], out=rows[k, :-half])
        return rows

    def common_ancestor(self, first: ArrayLike, second: ArrayLike) -> NDArray[np.int64]:
        """The lowest common ancestor of each pair. The arguments broadcast."""
        low = np.minimum(first, second)
        high = np.maximum(first, second)
        start = np.minimum(low + 1, high)
        k = np.frexp(high - start + 1)[1] - 1
        least = np.minimum(self._least_parent[k, start], self._least_parent[k, high + 1 - (1 << k)])
        return np.where(low == high, low, least).astype(np.int64)

    def distance(self, first: ArrayLike, second: ArrayLike) -> NDArray[Any]:
        """The distance of each pair, in whole units. The arguments broadcast."""
        top = self.depth[self.common_ancestor(first, second)]
        return np.asarray(self.depth[np.asarray(first)] + self.depth[np.asarray(second)] - 2 * top)

    def path(self, start: int, end: int) -> list[int]:
        """The vertices from one to the other, both included."""
        rising, falling = [start], [end]
        while rising[-1] != falling[-1]:
            deeper = rising if rising[-1] > falling[-1] else falling
            deeper.append(int(self.parent[deeper[-1]]))
        return rising + falling[-2::-1]


def _preorder(tree: Tree, units: list[int]) -> tuple[list[int], list[int], list[int]]:
    """By number: each vertex's place in the tree, its parent's number, and the length between them."""
    index = tree.index
    count = len(tree.vertices)
    rank = np.empty(count, dtype=np.int64)
    rank[[index[vertex_id] for vertex_id in sorted(index)]] = np.arange(count)
    # Each edge is two arcs. They are sorted by tail, and last to first, as a stack needs them.
    sources = [index[e.source] for e in tree.edges]
    targets = [index[e.target] for e in tree.edges]
    tails, heads = np.array([sources + targets, targets + sources], dtype=np.int64)
    order = np.lexsort((-rank[heads], -np.array(units * 2, dtype=np.float64), tails))
    starts = np.searchsorted(tails[order], np.arange(count + 1)).tolist()
    neighbours = heads[order].tolist()
    edges = (order % max(1, len(units))).tolist()

    places: list[int] = []
    parent = [-2] * count
    length = [0] * count
    stack = [index[tree.root]]
    parent[stack[0]] = -1
    while stack:
        place = stack.pop()
        for arc in range(starts[place], starts[place + 1]):
            other = neighbours[arc]
            if parent[other] == -2:
                parent[other], length[other] = len(places), units[edges[arc]]
                stack.append(other)
        places.append(place)
    return places, [parent[place] for place in places], [length[place] for place in places]


@cache_by_identity
def rooted_form(tree: Tree) -> Rooted:
    """The tree's `Rooted` form, built once and kept for as long as the tree lives."""
    return Rooted(tree)
