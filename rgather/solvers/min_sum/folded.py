"""A tree whose branches without a candidate are folded into the vertex that they hang from."""

import numpy as np
from numpy.typing import NDArray

from rgather.model.rooted import Rooted


class Folded:
    """Users with no candidate below them have no choice but to walk up, so tables can skip their branch.

    `kept` lists, in preorder, the vertices with a candidate at or below them, and `children` links them.
    For every vertex, `users` counts its own users and those folded into it. `travel` is the sum of their
    walks to it, in whole units. `below` counts all users of its subtree.
    """

    def __init__(self, tree: Rooted, candidate: NDArray[np.bool_], own_users: NDArray[np.int64]) -> None:
        self.tree = tree
        self.length: list[int] = tree.length.tolist()
        self.users: list[int] = own_users.tolist()
        self.below = self.users.copy()
        self.travel = [0] * len(tree)
        self.children: dict[int, list[int]] = {v: [] for v in np.flatnonzero(candidate).tolist()}
        parents = tree.parent.tolist()
        for v in range(len(tree) - 1, 0, -1):
            parent, users = parents[v], self.users[v]
            self.below[parent] += self.below[v]
            if v in self.children:
                self.children.setdefault(parent, []).append(v)
            elif users:
                self.users[parent] += users
                self.travel[parent] += self.travel[v] + users * self.length[v]
        self.kept = sorted(self.children)
