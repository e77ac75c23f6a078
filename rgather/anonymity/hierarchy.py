"""A column's values, and the ever broader labels that are true of each."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from rgather.errors import InputError, LimitError
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree

# The label that is true of every value.
ANY = "*"
# `Hierarchy.ancestors` has an entry for each vertex and level.
MAX_LEVELS = 100
MAX_LABELS = 3_000_000

Numbers = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """A rooted tree of labels. The root is vertex 0, and each vertex comes after its parent.

    `length` is that of the edge above a vertex. `home` gives each of the column's values its vertex.
    """

    labels: Sequence[str]
    parent: Sequence[int]
    length: Sequence[float]
    home: Mapping[str, int]

    @classmethod
    def from_paths(cls, paths: Mapping[str, Sequence[str]]) -> "Hierarchy":
        """From each value's labels, the narrowest first. Every step has length 1."""
        tops = {path[-1] for path in paths.values()}
        root = tops.pop() if len(tops) == 1 else ANY
        labels, parent = [root], [0]
        child_named: dict[tuple[int, str], int] = {}
        home = {}
        for value, path in paths.items():
            below_root = path[:-1] if path[-1] == root else path
            vertex = 0
            for label in reversed(below_root):
                if (vertex, label) not in child_named:
                    child_named[vertex, label] = len(labels)
                    labels.append(label)
                    parent.append(vertex)
                vertex = child_named[vertex, label]
            home[value] = vertex
            if len(labels) > MAX_LABELS:
                raise LimitError(f"The hierarchy has more labels than the limit of {MAX_LABELS:,}.")
        return cls(labels, parent, [0.0] + [1.0] * (len(labels) - 1), home)

    @classmethod
    def from_tree(cls, tree: Tree, values: Collection[str]) -> "Hierarchy":
        """From a tree and its lengths. A value is a vertex's label, or else its id."""
        rooted = rooted_form(tree)
        labels = [vertex.name for vertex in rooted.vertices]
        labelled = defaultdict(list)
        for vertex, label in enumerate(labels):
            labelled[label].append(vertex)
        home = {}
        for value in values:
            leaves = [vertex for vertex in labelled[value] if not rooted.children[vertex]]
            vertices = leaves or labelled[value]
            if len(vertices) > 1:
                raise InputError(f"The hierarchy has {value!r} in {len(vertices):,} places. Keep one.")
            if vertices:
                home[value] = vertices[0]
            elif value in rooted.number:
                home[value] = rooted.number[value]
        parent = [0, *rooted.parent[1:].tolist()]
        length = [0.0, *(rooted.edge_length(vertex) for vertex in range(1, len(rooted)))]
        return cls(labels, parent, length, home)

    def __len__(self) -> int:
        return len(self.labels)

    @cached_property
    def level(self) -> Numbers:
        """How many steps each vertex lies below the root."""
        level = [0] * len(self)
        for vertex in range(1, len(self)):
            level[vertex] = level[self.parent[vertex]] + 1
        return np.array(level, dtype=np.intp)

    @cached_property
    def depth(self) -> NDArray[np.float64]:
        """Each vertex's distance from the root."""
        depth = [0.0] * len(self)
        for vertex in range(1, len(self)):
            depth[vertex] = depth[self.parent[vertex]] + self.length[vertex]
        return np.array(depth)

    @cached_property
    def detail(self) -> NDArray[np.float64]:
        """Each vertex's depth as a share of the height. A cell loses the detail that it climbs."""
        height = float(self.depth.max())
        return self.depth / height if height else self.depth

    @cached_property
    def ancestors(self) -> NDArray[np.int32]:
        """`ancestors[level, v]` is v's ancestor on that level, or v itself if it lies no deeper."""
        deepest = int(self.level.max())
        if deepest > MAX_LEVELS:
            raise LimitError(f"The hierarchy has {deepest:,} levels; the limit is {MAX_LEVELS}.")
        parent = np.array(self.parent, dtype=np.int32)
        ancestors = np.empty((deepest + 1, len(self)), dtype=np.int32)
        ancestors[deepest] = np.arange(len(self))
        for level in reversed(range(deepest)):
            below = ancestors[level + 1]
            ancestors[level] = np.where(self.level[below] > level, parent[below], below)
        return ancestors
