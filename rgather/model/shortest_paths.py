"""A network's `Metric`, by SciPy's Dijkstra.

Lengths are whole numbers that floats add exactly, so equal ways tie, and the ties are settled here and not by
the order in which a heap happens to give them up.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, dijkstra

from rgather.model.exact_numbers import summable_units
from rgather.model.memo import cache_by_identity
from rgather.model.network import Network
from rgather.model.rooted import rooted_form

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

# A search for given vertices first goes about this many edges far, then this many times farther each time.
_FIRST_EDGES = 16
_GROWTH = 3


class ShortestPaths:
    """Each edge is two arcs, from `tails` to `heads`, sorted by tail. `edge_of_arc` is its place in `edges`.

    Of parallel edges only the shortest has arcs, and an edge from a vertex to itself has none.
    """

    def __init__(self, network: Network) -> None:
        self._rooted = rooted_form(network.spanning_tree)
        self.ids = self._rooted.ids
        units, self.scale = summable_units([edge.length for edge in network.edges])

        sources = self.numbers(edge.source for edge in network.edges)
        targets = self.numbers(edge.target for edge in network.edges)
        tails = np.array(sources + targets, dtype=np.int64)
        heads = np.array(targets + sources, dtype=np.int64)
        lengths = np.array(units + units, dtype=np.float64)
        by_length = np.argsort(lengths, kind="stable")
        by_length = by_length[tails[by_length] != heads[by_length]]
        ends = tails[by_length] * len(self.ids) + heads[by_length]
        _, shortest = np.unique(ends, return_index=True)
        arcs = by_length[shortest]

        self.tails: Ints = tails[arcs]
        self.heads: Ints = heads[arcs]
        self.lengths: Floats = lengths[arcs]
        self.edge_of_arc: Ints = arcs % max(1, len(units))
        self._matrix = _matrix(self.tails, self.heads, self.lengths, len(self.ids))
        self._first_radius = _FIRST_EDGES * (1 + sum(units) // max(1, len(units)))
        self._last_routes: tuple[int, Ints] | None = None
        self.longest = 2 * int(self.spread([0]).max())

    def numbers(self, vertex_ids: Iterable[str]) -> list[int]:
        """The numbers of these vertices."""
        return self._rooted.numbers(vertex_ids)

    def real(self, units: ArrayLike) -> Floats:
        """Whole units as lengths in the network's own measure."""
        return np.asarray(units, dtype=np.float64) / float(self.scale)

    def spread(self, sources: ArrayLike, radius: float = np.inf) -> Floats:
        """Each vertex's distance from the nearest of the sources, or infinity beyond the radius."""
        distance: Floats = dijkstra(self._matrix, indices=sources, limit=radius, min_only=True)
        return distance

    def spread_to(self, source: int, wanted: ArrayLike) -> Floats:
        """The `spread` from one vertex, far enough to reach the wanted ones."""
        radius = float(self._first_radius)
        distance = self.spread([source], radius)
        while np.isinf(distance[np.asarray(wanted)]).any():
            radius *= _GROWTH
            distance = self.spread([source], radius)
        return distance

    def distance(self, first: ArrayLike, second: ArrayLike) -> Ints:
        """The distance of each pair. The arguments broadcast, and each distinct second costs a search."""
        starts, ends = np.broadcast_arrays(first, second)
        units = np.zeros(starts.shape, dtype=np.int64)
        by_end = np.argsort(ends, axis=None, kind="stable")
        distinct_ends, first_places = np.unique(ends.ravel()[by_end], return_index=True)
        for end, pairs in zip(distinct_ends.tolist(), np.split(by_end, first_places)[1:], strict=True):
            wanted = starts.flat[pairs]
            units.flat[pairs] = self.spread_to(end, wanted)[wanted]
        return units

    def path(self, start: int, end: int) -> list[int]:
        """A shortest path with the fewest edges. The routes to the last end are kept for the next call."""
        last = self._last_routes
        if start == end:
            return [end]
        if last is not None and last[0] == end and last[1][start] >= 0:
            next_step = last[1]
        else:
            next_step = self.steps_towards(end, self.spread_to(end, [start]))
            self._last_routes = (end, next_step)
        path = [start]
        while path[-1] != end:
            path.append(int(next_step[path[-1]]))
        return path

    def steps_towards(self, end: int, distance: Floats) -> Ints:
        """Each vertex's next one on its way to the end, given its `spread`; negative if there is none."""
        arcs = self._arcs_on_shortest_paths(distance)
        ways = _matrix(self.tails[arcs], self.heads[arcs], np.ones(len(arcs)), len(self.ids))
        next_step: Ints = breadth_first_order(ways, end)[1]
        return next_step

    def nearest(self, order: Sequence[int]) -> tuple[Ints, Ints]:
        """Each vertex's nearest of these facilities, a tie going to the earlier one, and its distance."""
        facilities = np.array(order, dtype=np.int64)
        distance = self.spread(facilities)
        # A second search finds the earliest facility that reaches each vertex along shortest paths. It starts
        # at an extra vertex, whose arc to a facility is as long as its place in the order. The rest are free.
        arcs = self._arcs_on_shortest_paths(distance)
        extra = len(self.ids)
        tails = np.concatenate((self.tails[arcs], np.full(len(facilities), extra)))
        heads = np.concatenate((self.heads[arcs], facilities))
        lengths = np.concatenate((np.zeros(len(arcs)), np.arange(len(facilities), dtype=np.float64)))
        place = dijkstra(_matrix(tails, heads, lengths, extra + 1), indices=extra)[:extra]
        return facilities[place.astype(np.int64)], distance.astype(np.int64)

    def _arcs_on_shortest_paths(self, distance: Floats) -> Ints:
        reached = np.flatnonzero(np.isfinite(distance)[self.heads])
        is_tight = distance[self.tails[reached]] + self.lengths[reached] == distance[self.heads[reached]]
        arcs: Ints = reached[is_tight]
        return arcs


def _matrix(tails: Ints, heads: Ints, lengths: Floats, size: int) -> csr_array:
    """The arcs, which are sorted by tail, as SciPy takes them. Built this way, a length of 0 stays an arc."""
    first_arc = np.concatenate(([0], np.bincount(tails, minlength=size).cumsum()))
    return csr_array((lengths, heads.astype(np.int32), first_arc.astype(np.int32)), shape=(size, size))


@cache_by_identity
def shortest_paths(network: Network) -> ShortestPaths:
    """The network's metric, built once and kept for as long as the network lives."""
    return ShortestPaths(network)
