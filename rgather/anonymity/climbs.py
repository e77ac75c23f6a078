"""Who climbed where in one column, as counts on a tree that can be drawn."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from rgather.anonymity.column import Column
from rgather.anonymity.hierarchy import Numbers
from rgather.model.parts import Edge, Vertex
from rgather.model.result import Assignment
from rgather.model.tree import Tree


class Climbs(NamedTuple):
    """The labels above some record, with the records as users, and how many were published at which label.

    It holds counts of the true values, so it is for the owner of the data, and not for publication.
    """

    tree: Tree
    assignments: tuple[Assignment, ...]


def climbs_of(column: Column, published: Numbers) -> Climbs:
    """The climbs of a column whose records are published at these vertices."""
    hierarchy = column.hierarchy
    records = np.bincount(column.homes, minlength=len(hierarchy)).tolist()
    used = np.unique(hierarchy.ancestors[:, np.unique(column.homes)]).tolist()
    vertices = tuple(Vertex(str(v), records[v], facility=True, label=hierarchy.labels[v]) for v in used)
    edges = tuple(Edge(str(hierarchy.parent[v]), str(v), hierarchy.length[v]) for v in used[1:])
    trips = Counter(zip(column.homes.tolist(), published.tolist(), strict=True))
    assignments = tuple(
        Assignment(str(home), str(label), count, float(hierarchy.depth[home] - hierarchy.depth[label]))
        for (home, label), count in sorted(trips.items())
    )
    return Climbs(Tree(vertices, edges, root="0", name=column.name), assignments)
