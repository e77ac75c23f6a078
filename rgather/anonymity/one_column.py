"""One column, exactly: min-sum's table with flows that only go up.

Each record is published at its own vertex or an ancestor, every vertex publishes k records or none, and the
sum of the lengths climbed is least. Plain r-gathering may send a record sideways, which would be untrue.

DP[v][s] is the least cost when s of the records below v are published at or below v, and the rest climb on.
Fewer than 2k climb any edge in some optimum: otherwise the first group above could stop here instead, whole
or with k of its records. So a table has O(k) entries, kept as straight pieces. A join takes O(k²) time at
worst, and there is one for each vertex with k records or more below it.
"""

from typing import NamedTuple

import numpy as np

from rgather.anonymity.hierarchy import Hierarchy, Numbers
from rgather.model.exact_numbers import whole_units
from rgather.solvers.budget import Budget
from rgather.solvers.min_sum import pieces
from rgather.solvers.min_sum.pieces import Pieces

_NOBODY: Pieces = [(0, 0, 0, 0)]


class _Join(NamedTuple):
    """A vertex's table before a join, and that of the part joined: a child's, or else its own group's."""

    before: Pieces
    part: Pieces
    child: int | None


def generalise_column(hierarchy: Hierarchy, homes: Numbers, k: int, budget: Budget) -> Numbers:
    """The vertex at which each record is published. Of records with one value, the first climb least."""
    below = _records_below(hierarchy, homes)
    joins = _fill(hierarchy, below, k, budget)
    return _seat(hierarchy, homes, _group_sizes(joins, len(homes)))


def _records_below(hierarchy: Hierarchy, homes: Numbers) -> list[int]:
    below: list[int] = np.bincount(homes, minlength=len(hierarchy)).tolist()
    for vertex in reversed(range(1, len(hierarchy))):
        below[hierarchy.parent[vertex]] += below[vertex]
    return below


def _fill(hierarchy: Hierarchy, below: list[int], k: int, budget: Budget) -> dict[int, list[_Join]]:
    """Each vertex's joins, in order. Under a vertex with fewer than k records, there is nothing to decide."""
    deciding = [vertex for vertex in range(len(hierarchy)) if below[vertex] >= k]
    rates, _ = whole_units([hierarchy.length[vertex] for vertex in deciding])
    tables = dict.fromkeys(deciding, _NOBODY)
    joined_records = dict.fromkeys(deciding, 0)
    joins: dict[int, list[_Join]] = {vertex: [] for vertex in deciding}

    def join(vertex: int, part: Pieces, child: int | None) -> None:
        joins[vertex].append(_Join(tables[vertex], part, child))
        # No more can be published here than live here, so no flow goes down.
        tables[vertex] = pieces.convolve(tables[vertex], part, below[vertex], lambda _: budget.check())

    for vertex, rate in zip(reversed(deciding), reversed(rates), strict=True):
        records = below[vertex]
        join(vertex, [*_NOBODY, (k, records, 0, 0)], child=None)
        if vertex != 0:
            parent = hierarchy.parent[vertex]
            few_climb = _at_least(tables[vertex], records - 2 * k + 1)
            join(parent, pieces.add_distance(few_climb, records, rate), child=vertex)
            joined_records[parent] += records
            # Once 3k arrive, a group can stop and still let any number under 2k go on.
            tables[parent] = _cheapest_up_to(tables[parent], joined_records[parent] - 3 * k)
    return joins


def _at_least(table: Pieces, published: int) -> Pieces:
    """The entries for this many published records or more."""
    return [
        (max(first, published), last, base, slope) for first, last, base, slope in table if last >= published
    ]


def _cheapest_up_to(table: Pieces, published: int) -> Pieces:
    """Of the entries for this many published records or fewer, keep only the cheapest."""
    few = [
        (first, min(last, published), base, slope) for first, last, base, slope in table if first <= published
    ]
    if not few:
        return table
    entry, cost = min(pieces.corners(few), key=lambda corner: corner[1])
    return [(entry, entry, cost, 0), *_at_least(table, published + 1)]


def _group_sizes(joins: dict[int, list[_Join]], records: int) -> dict[int, int]:
    """How many records each vertex publishes: undo the joins from the root, where all are published."""
    published_below = {0: records}
    sizes = {}
    for vertex, steps in joins.items():
        left = published_below[vertex]
        for before, part, child in reversed(steps):
            share = pieces.best_split(part, before, left)
            assert share is not None
            if child is None:
                sizes[vertex] = share
            else:
                published_below[child] = share
            left -= share
    return sizes


def _seat(hierarchy: Hierarchy, homes: Numbers, sizes: dict[int, int]) -> Numbers:
    """Fill the groups from the leaves up. Each takes first those who have climbed least."""
    waiting: list[list[int]] = [[] for _ in range(len(hierarchy))]
    for record, home in enumerate(homes.tolist()):
        waiting[home].append(record)
    published = np.zeros_like(homes)
    for vertex in reversed(range(1, len(hierarchy))):
        here = waiting.pop()
        size = sizes.get(vertex, 0)
        if size:
            published[here[:size]] = vertex
        waiting[hierarchy.parent[vertex]] += here[size:]
    return published
