"""A tree with its root on top, as arrays, with exact distances."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rgather.errors import InputError
from rgather.model.exact_numbers import whole_units
from rgather.model.memo import cache_by_identity
from rgather.model.tree import Tree

_NO_PARENT = -1
_UNSEEN = -2
# Below this depth, the sum of two depths fits int64 with room to spare.
_INT64_DEPTH = 2**61
# Floating point holds every whole number below this.
_EXACT_FLOAT = 2**53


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

        exact = np.int64 if max(depth) < _INT64_DEPTH else object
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
        if self.scale >= _EXACT_FLOAT:
            array = array.astype(object)
        return np.asarray(array / self.scale, np.float64)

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
        # In preorder it is the least parent of the vertices after `low`, up to `high`. Two runs of 2**k
        # vertices, one from each end, cover those.
        start = np.minimum(low + 1, high)
        k = np.frexp(high - start + 1)[1] - 1
        from_start = self._least_parent[k, start]
        from_end = self._least_parent[k, high + 1 - (1 << k)]
        return np.where(low == high, low, np.minimum(from_start, from_end)).astype(np.int64)

    def distance(self, first: ArrayLike, second: ArrayLike) -> NDArray[Any]:
        """The distance of each pair, in whole units. The arguments broadcast."""
        top = self.depth[self.common_ancestor(first, second)]
        return np.asarray(self.depth[np.asarray(first)] + self.depth[np.asarray(second)] - 2 * top)

    def path(self, start: int, end: int) -> list[int]:
        """The vertices from one to the other, both included."""
        from_start = [start]
        from_end = [end]
        while from_start[-1] != from_end[-1]:
            # The larger number cannot be an ancestor of the smaller, so it is the one to climb.
            climbing = from_start if from_start[-1] > from_end[-1] else from_end
            climbing.append(int(self.parent[climbing[-1]]))
        return from_start[:-1] + from_end[::-1]


class _Arcs(NamedTuple):
    """Each edge both ways. Those from the vertex at place p are `first[p]` up to `first[p + 1]`."""

    first: list[int]
    head: list[int]
    edge: list[int]


def _arcs_for_a_stack(tree: Tree, units: list[int]) -> _Arcs:
    """Each vertex's arcs come longest first, then by falling id, so that a stack pops them in order."""
    index = tree.index
    count = len(tree.vertices)
    rank_of_id = np.empty(count, dtype=np.int64)
    rank_of_id[[index[vertex_id] for vertex_id in sorted(index)]] = np.arange(count)
    sources = [index[edge.source] for edge in tree.edges]
    targets = [index[edge.target] for edge in tree.edges]
    tails = np.array(sources + targets, dtype=np.int64)
    heads = np.array(targets + sources, dtype=np.int64)
    lengths = np.array(units + units, dtype=np.float64)
    order = np.lexsort((-rank_of_id[heads], -lengths, tails))
    return _Arcs(
        first=np.searchsorted(tails[order], np.arange(count + 1)).tolist(),
        head=heads[order].tolist(),
        edge=(order % max(1, len(units))).tolist(),
    )


def _preorder(tree: Tree, units: list[int]) -> tuple[list[int], list[int], list[int]]:
    """By number: each vertex's place in the tree, its parent's number, and the length between them."""
    first_arc, head, edge = _arcs_for_a_stack(tree, units)
    root = tree.index[tree.root]
    places: list[int] = []
    parent = [_UNSEEN] * len(tree.vertices)
    length = [0] * len(tree.vertices)
    parent[root] = _NO_PARENT
    stack = [root]
    while stack:
        place = stack.pop()
        number = len(places)
        places.append(place)
        for arc in range(first_arc[place], first_arc[place + 1]):
            child = head[arc]
            if parent[child] == _UNSEEN:
                parent[child] = number
                length[child] = units[edge[arc]]
                stack.append(child)
    return places, [parent[place] for place in places], [length[place] for place in places]


@cache_by_identity
def rooted_form(tree: Tree) -> Rooted:
    """The tree's `Rooted` form, built once and kept for as long as the tree lives."""
    return Rooted(tree)
