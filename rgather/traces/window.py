"""Which vertices a walk visits: all of a small tree, and the top of one subtree of a large one."""

from collections import deque

import numpy as np

from rgather.model.rooted import Rooted
from rgather.solvers.min_max.fast.schedule import WHOLE_TREE_UP_TO as WHOLE_TREE_UP_TO

_MOST_VISITED = 24
_MOST_CHILDREN = 8


def is_small(tree: Rooted) -> bool:
    """Whether the tree is walked whole."""
    return len(tree) <= WHOLE_TREE_UP_TO


def window(tree: Rooted, top: int, through: int | None = None) -> list[int]:
    """The vertices nearest the top of a subtree, ascending. `through` is a child of it to be sure of."""
    if tree.size[top] <= (WHOLE_TREE_UP_TO if top == 0 else _MOST_VISITED):
        return list(tree.subtree(top))
    chosen = set[int]()
    queue = deque([top] if through is None else [top, through])
    while queue and len(chosen) < _MOST_VISITED:
        v = queue.popleft()
        chosen.add(v)
        queue += sorted(tree.children[v], key=lambda child: -int(tree.size[child]))[:_MOST_CHILDREN]
    return sorted(chosen)


def surrounding(tree: Rooted, v: int) -> int:
    """The highest vertex above v whose subtree is still walked whole, or else v."""
    while v and tree.size[tree.parent[v]] <= _MOST_VISITED:
        v = int(tree.parent[v])
    return v


def leaves_first(tree: Rooted, vertices: list[int]) -> list[int]:
    """Each vertex after all that lie below it."""
    return sorted(vertices, key=lambda v: (v + int(tree.size[v]), -v))


def most_listed(tree: Rooted, vertices: list[int]) -> int:
    """How many states a vertex may offer. Each is traced through its whole subtree, and sent as a drawing."""
    sizes = tree.size[vertices]
    drawn = int(np.minimum(sizes, len(vertices)).sum())
    traced = int(sizes.sum())
    return max(3, min(40, 6_000 // drawn, 200_000 // traced))
