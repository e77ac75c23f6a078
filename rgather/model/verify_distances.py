"""The verifier's own distances, in whole units of 1 / `scale`. A vertex is its place in `vertices`.

`between` measures pairs. `nearest_keys` gives each vertex the least, over a list of facilities, of
distance * len(facilities) + place in the list: one number that compares as the pair does.
"""

from collections import defaultdict
from heapq import heappop, heappush

import numpy as np
from numpy.typing import NDArray

from rgather.model.exact_numbers import summable_units, whole_units
from rgather.model.graph import Graph
from rgather.model.network import Network
from rgather.model.tree import Tree


def _neighbours(graph: Graph, units: list[int]) -> list[list[tuple[int, int]]]:
    """For each vertex, the other end and the length of each of its edges."""
    index = graph.index
    neighbours: list[list[tuple[int, int]]] = [[] for _ in graph.vertices]
    for edge, length in zip(graph.edges, units, strict=True):
        source = index[edge.source]
        target = index[edge.target]
        neighbours[source].append((target, length))
        neighbours[target].append((source, length))
    return neighbours


def _pluck_leaves(
    count: int, sources: NDArray[np.int64], targets: NDArray[np.int64]
) -> tuple[list[int], list[int]]:
    """Each vertex's parent, and all but the root in an order that has children before their parent."""
    ends = np.concatenate((sources, targets))
    degrees = np.bincount(ends, minlength=count)
    # Once a vertex has one neighbour left, the sum of its neighbours is its parent.
    neighbour_sums = np.bincount(ends, np.concatenate((targets, sources)), minlength=count)
    parent: list[int] = neighbour_sums.astype(np.int64).tolist()
    order: list[int] = (1 + np.flatnonzero(degrees[1:] == 1)).tolist()
    degree = degrees.tolist()
    for leaf in order:
        above = parent[leaf]
        parent[above] -= leaf
        degree[above] -= 1
        if degree[above] == 1 and above != 0:
            order.append(above)
    return parent, order


class TreeDistances:
    """From plucking the leaves one by one. The first vertex is left to be the root, and its own parent."""

    def __init__(self, tree: Tree) -> None:
        units, self.scale = whole_units([edge.length for edge in tree.edges])
        count = len(tree.vertices)
        index = tree.index
        sources = np.array([index[edge.source] for edge in tree.edges], dtype=np.int64)
        targets = np.array([index[edge.target] for edge in tree.edges], dtype=np.int64)
        parent, leaves_first = _pluck_leaves(count, sources, targets)
        self._parents = np.array(parent)
        lower_ends = np.where(self._parents[sources] == targets, sources, targets)
        self._length = [0] * count
        for vertex, length in zip(lower_ends.tolist(), units, strict=True):
            self._length[vertex] = length
        hops = [0] * count
        depth = [0] * count
        for vertex in reversed(leaves_first):
            hops[vertex] = hops[parent[vertex]] + 1
            depth[vertex] = depth[parent[vertex]] + self._length[vertex]
        self._leaves_first = leaves_first
        self._parent = parent
        self._hops = np.array(hops)
        self._depth = depth

    def between(self, starts: list[int], ends: list[int]) -> list[int]:
        """The distance of each pair."""
        depth = self._depth
        tops = self._common_ancestors(np.array(starts, dtype=np.int64), np.array(ends, dtype=np.int64))
        triples = zip(starts, ends, tops, strict=True)
        return [depth[start] + depth[end] - 2 * depth[top] for start, end, top in triples]

    def _common_ancestors(self, starts: NDArray[np.int64], ends: NDArray[np.int64]) -> list[int]:
        """By jumps of 1, 2, 4... edges: first to the same level, then together to just below the ancestor."""
        jumps = [self._parents]
        for _ in range(int(self._hops.max()).bit_length() - 1):
            jumps.append(jumps[-1][jumps[-1]])
        gap = self._hops[starts] - self._hops[ends]
        deeper = np.where(gap > 0, starts, ends)
        other = np.where(gap > 0, ends, starts)
        for bit, jump in enumerate(jumps):
            deeper = np.where(abs(gap) & (1 << bit), jump[deeper], deeper)
        for jump in reversed(jumps):
            still_apart = jump[deeper] != jump[other]
            deeper = np.where(still_apart, jump[deeper], deeper)
            other = np.where(still_apart, jump[other], other)
        tops: list[int] = np.where(deeper == other, deeper, jumps[0][deeper]).tolist()
        return tops

    def nearest_keys(self, facilities: list[int]) -> list[int]:
        """By one pass from the leaves up, and one down again."""
        parent = self._parent
        count = len(facilities)
        step = [length * count for length in self._length]
        beyond_all = (2 * max(self._depth) + 1) * count
        keys = [beyond_all] * len(parent)
        for place, vertex in enumerate(facilities):
            keys[vertex] = place
        for vertex in self._leaves_first:
            if (offer := keys[vertex] + step[vertex]) < keys[parent[vertex]]:
                keys[parent[vertex]] = offer
        for vertex in reversed(self._leaves_first):
            if (offer := keys[parent[vertex]] + step[vertex]) < keys[vertex]:
                keys[vertex] = offer
        return keys


class NetworkDistances:
    """By Dijkstra's algorithm on Python's integers."""

    def __init__(self, network: Network) -> None:
        units, self.scale = summable_units([edge.length for edge in network.edges])
        self._neighbours = _neighbours(network, units)

    def between(self, starts: list[int], ends: list[int]) -> list[int]:
        """The distance of each pair, by one search from each end that stops once it has its starts."""
        starts_of = defaultdict(set)
        for start, end in zip(starts, ends, strict=True):
            starts_of[end].add(start)
        units = {}
        for end, wanted in starts_of.items():
            found = self._search({end: 0}, wanted, stretch=1)
            units[end] = {start: found[start] for start in wanted}
        return [units[end][start] for start, end in zip(starts, ends, strict=True)]

    def nearest_keys(self, facilities: list[int]) -> list[int]:
        """By one search from all facilities at once."""
        everyone = range(len(self._neighbours))
        sources = {vertex: place for place, vertex in enumerate(facilities)}
        keys = self._search(sources, set(everyone), stretch=len(facilities))
        return [keys[vertex] for vertex in everyone]

    def _search(self, sources: dict[int, int], wanted: set[int], stretch: int) -> dict[int, int]:
        """For at least the wanted vertices: the least of a source's own value + `stretch` * the distance."""
        settled: dict[int, int] = {}
        missing = len(wanted)
        queue = sorted((value, vertex) for vertex, value in sources.items())
        while missing:
            value, vertex = heappop(queue)
            if vertex in settled:
                continue
            settled[vertex] = value
            if vertex in wanted:
                missing -= 1
            for other, length in self._neighbours[vertex]:
                if other not in settled:
                    heappush(queue, (value + stretch * length, other))
        return settled
