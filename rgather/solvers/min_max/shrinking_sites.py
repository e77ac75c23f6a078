"""The nearest site to a vertex, while one site after another is removed.

It uses a centroid decomposition. A centroid cuts its piece of the tree into pieces of at most half the size,
so a vertex lies in about log n pieces. The way to its nearest site passes the centroid of one of them. Each
centroid keeps the sites of its piece, nearest first. So a question takes O(log n) time, amortised.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from rgather.model.rooted import Rooted
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Ints
from rgather.solvers.min_max.fast.float_tree import FloatTree


class ShrinkingSites:
    """Vertices and sites are numbered as in `Rooted`. The lower number wins a tie."""

    def __init__(self, tree: Rooted, sites: list[int]) -> None:
        self._tree = tree
        self._left = set(sites)
        self._nearest: list[int] = FloatTree(tree, Budget()).nearest(sites)[1].tolist()

    def remove(self, site: int) -> None:
        """Take a site out."""
        self._left.discard(site)

    def nearest(self, v: int) -> int:
        """The nearest site that is left. There must be one."""
        if self._nearest[v] not in self._left:
            offers = [level.best_offer(v, self._left) for level in self._levels]
            _, self._nearest[v] = min(offer for offer in offers if offer)
        return self._nearest[v]

    @cached_property
    def _levels(self) -> list["_Level"]:
        is_site = np.zeros(len(self._tree), dtype=np.bool_)
        is_site[list(self._left)] = True
        return [_Level(self._tree, *level, is_site) for level in _centroids(self._tree)]


class _Level:
    """The pieces after so many rounds of cutting, each with a queue of its sites."""

    def __init__(self, tree: Rooted, vertices: Ints, centroids: Ints, is_site: NDArray[np.bool_]) -> None:
        # By vertex. One that is in no piece any more has no centroid.
        self._centroid = np.full(len(tree), -1)
        self._centroid[vertices] = centroids
        self._distance = np.zeros_like(tree.depth)
        self._distance[vertices] = tree.distance(vertices, centroids)

        sites = np.sort(vertices[is_site[vertices]])
        nearest_first = sites[np.argsort(self._distance[sites], kind="stable")]
        # The head of each queue is its last entry.
        self._queues: dict[int, list[int]] = {}
        for site in nearest_first[::-1].tolist():
            self._queues.setdefault(self._centroid.item(site), []).append(site)

    def best_offer(self, v: int, left: set[int]) -> tuple[int, int] | None:
        """The shortest way from v through its centroid to a site of its piece: (its length, the site)."""
        queue = self._queues.get(self._centroid.item(v))
        while queue and queue[-1] not in left:
            queue.pop()
        if not queue:
            return None
        return self._distance.item(v) + self._distance.item(queue[-1]), queue[-1]


def _centroids(tree: Rooted) -> Iterator[tuple[Ints, Ints]]:
    """For each round: the vertices that are still in a piece, and the centroid of the piece of each."""
    n = len(tree)
    # A pair of vertices (a, b) is the one number a * n + b, so that pairs can be sorted and searched.
    edges = np.sort(tree.parent[1:] * n + np.arange(1, n))
    # Each vertex is paired with the top of its piece. In this order, its subtree within the piece follows it.
    pairs = np.arange(n)
    while len(pairs):
        tops, vertices = np.divmod(pairs, n)
        subtree_size = np.searchsorted(pairs, pairs + tree.size[vertices]) - np.arange(len(pairs))
        piece_size = subtree_size[np.searchsorted(tops, tops)]
        # The centroid is the lowest vertex that has more than half of the piece in its subtree.
        is_heavy = 2 * subtree_size > piece_size
        centroid_by_top = np.zeros(n, dtype=np.int64)
        np.maximum.at(centroid_by_top, tops[is_heavy], vertices[is_heavy])
        centroids = centroid_by_top[tops]
        yield vertices, centroids

        # Each child of the centroid becomes the top of a new piece.
        is_below = (centroids < vertices) & (vertices < centroids + tree.size[centroids])
        edge_taken = np.searchsorted(edges, (centroids * n + vertices)[is_below], side="right") - 1
        tops[is_below] = edges[edge_taken] % n
        pairs = np.sort((tops * n + vertices)[vertices != centroids])
