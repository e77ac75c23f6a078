"""Distances and routes, the same way on a tree and on a network."""

from collections.abc import Iterable, Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rgather.model.memo import cache_by_identity
from rgather.model.nearest import nearest_in_order
from rgather.model.network import Network
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree


class Metric(Protocol):
    """Vertices are numbered as in `rooted_form(graph.spanning_tree)`, like the arrays of a `Problem`.

    Distances are exact whole numbers of 1 / `scale`, and none is over `longest`.
    """

    ids: tuple[str, ...]
    scale: int
    longest: int

    def numbers(self, vertex_ids: Iterable[str]) -> list[int]:
        """The numbers of these vertices."""

    def real(self, units: ArrayLike) -> NDArray[np.float64]:
        """Whole units as lengths in the graph's own measure."""

    def distance(self, first: ArrayLike, second: ArrayLike) -> NDArray[Any]:
        """The distance of each pair. The arguments broadcast. Each distinct second may cost a search."""

    def path(self, start: int, end: int) -> list[int]:
        """A shortest path, with both ends. On a network, ask for the paths to one end one after another."""

    def nearest(self, order: Sequence[int]) -> tuple[NDArray[np.int64], NDArray[Any]]:
        """Each vertex's nearest of these facilities, a tie going to the earlier one, and its distance."""


class _TreeMetric:
    def __init__(self, tree: Tree) -> None:
        self._rooted = rooted_form(tree)
        self.ids = self._rooted.ids
        self.scale = self._rooted.scale
        self.longest = 2 * int(self._rooted.depth.max())

    def numbers(self, vertex_ids: Iterable[str]) -> list[int]:
        return self._rooted.numbers(vertex_ids)

    def real(self, units: ArrayLike) -> NDArray[np.float64]:
        return self._rooted.real(units)

    def distance(self, first: ArrayLike, second: ArrayLike) -> NDArray[Any]:
        return self._rooted.distance(first, second)

    def path(self, start: int, end: int) -> list[int]:
        return self._rooted.path(start, end)

    def nearest(self, order: Sequence[int]) -> tuple[NDArray[np.int64], NDArray[Any]]:
        facility, distance = nearest_in_order(self._rooted, order)
        return np.array(facility), np.array(distance, dtype=self._rooted.depth.dtype)


@cache_by_identity
def metric_of(graph: Tree | Network) -> Metric:
    """The graph's metric, built once and kept for as long as the graph lives."""
    if isinstance(graph, Tree):
        return _TreeMetric(graph)
    # Only networks wait for SciPy to load.
    from rgather.model.shortest_paths import shortest_paths

    return shortest_paths(graph)


def route(graph: Tree | Network, start: str, end: str) -> list[str]:
    """The ids along a shortest path, with both ends. `graph.edge` gives the edge between two of them."""
    metric = metric_of(graph)
    path = metric.path(*metric.numbers([start, end]))
    return [metric.ids[vertex] for vertex in path]
