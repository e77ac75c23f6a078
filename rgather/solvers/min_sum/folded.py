"""A tree whose branches without a candidate are folded into the vertex that they hang from."""

import numpy as np
from numpy.typing import NDArray

from rgather.model.rooted import Rooted


class Folded:
    """Users with no candidate below them have no choice but to walk up, so tables can skip their branch.

    `kept` lists, in preorder, the vertices that are `needed` or above one that is, and `children` links them.
    For every vertex, `below` counts the users of its subtree, and `travel` is the sum of the walks to it of
    those who were folded into it, in whole units.
    """

    def __init__(self, tree: Rooted, needed: NDArray[np.bool_], users: NDArray[np.int64]) -> None:
        self.length: list[int] = tree.length.tolist()
        self.below: list[int] = users.tolist()
        self.travel = [0] * len(tree)
        self.children: dict[int, list[int]] = {v: [] for v in np.flatnonzero(needed).tolist()}
        parents = tree.parent.tolist()
        for v in range(len(tree) - 1, 0, -1):
            parent = parents[v]
            self.below[parent] += self.below[v]
            if v in self.children:
                self.children.setdefault(parent, []).append(v)
            else:
                self.travel[parent] += self.travel[v] + self.below[v] * self.length[v]
        self.kept = sorted(self.children)
