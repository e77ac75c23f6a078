"""Which vertices a walk visits: all of a small tree, and the top of one subtree of a large one."""

from collections import deque

import numpy as np

from rgather.model.rooted import Rooted
from rgather.solvers.min_max.tuning import WHOLE_TREE_UP_TO as WHOLE_TREE_UP_TO

# Of a large tree a walk visits this many vertices, and this many children of each.
_MOST_VISITED = 24
_MOST_CHILDREN = 8
# A vertex offers between so many states, as far as the vertices that all of them draw and trace allow.
_FEWEST_LISTED = 3
_MOST_LISTED = 40
_MOST_DRAWN = 6_000
_MOST_TRACED = 200_000


def is_small(tree: Rooted) -> bool:
    """Whether the tree is walked whole."""
    return len(tree) <= WHOLE_TREE_UP_TO


def window(tree: Rooted, top: int, through: int | None = None) -> list[int]:
    """The vertices nearest the top of a subtree, ascending. `through` is a child of it to be sure of."""
    walked_whole = WHOLE_TREE_UP_TO if top == 0 else _MOST_VISITED
    if tree.size[top] <= walked_whole:
        return list(tree.subtree(top))
    chosen = set[int]()
    queue = deque([top] if through is None else [top, through])
    while queue and len(chosen) < _MOST_VISITED:
        v = queue.popleft()
        chosen.add(v)
        largest_first = sorted(tree.children[v], key=lambda child: -int(tree.size[child]))
        queue += largest_first[:_MOST_CHILDREN]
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
    return max(_FEWEST_LISTED, min(_MOST_LISTED, _MOST_DRAWN // drawn, _MOST_TRACED // traced))
