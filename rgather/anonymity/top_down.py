"""Several columns, from the top down. The best answer is NP-hard to find; this one keeps the guarantee.

All records start in one group, with every column at its root. A group moves down one level in the column that
saves most loss, and so falls into parts of k records or more, which are treated in the same way. A record is
looked at once for each column and split, so the time is about records x columns x the sum of the heights.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rgather.anonymity.column import Column
from rgather.anonymity.hierarchy import Numbers
from rgather.solvers.budget import Budget


class _Group(NamedTuple):
    """Records that share one vertex in each column. `homes` has a row of their true values for each column.

    Carrying those along keeps a small group's work within the processor's cache.
    """

    records: Numbers
    homes: Numbers
    vertices: tuple[int, ...]


class _Split(NamedTuple):
    """How many records of a group move to each child in one column, and the loss that this saves.

    `toward` has, for each record of the group, the child under which its true value lies.
    """

    column: int
    toward: Numbers
    moving: dict[int, int]
    saving: float


def generalise_columns(columns: Sequence[Column], order: Numbers, k: int, budget: Budget) -> list[Numbers]:
    """For each column, the vertex at which each record is published. The last in `order` stay behind."""
    published = [np.zeros_like(order) for _ in columns]
    homes = np.stack([column.homes[order] for column in columns])
    groups = [_Group(order, homes, (0,) * len(columns))]
    finished = 0
    while groups:
        budget.check(finished / len(order))
        group = groups.pop()
        if len(group.records) < 2 * k:
            vertices = tuple(map(_narrowest_label, columns, group.homes))
        else:
            group, split = _next_split(columns, group, k)
            if split:
                groups += _parts(group, split)
                continue
            vertices = group.vertices
        for column_published, vertex in zip(published, vertices, strict=True):
            column_published[group.records] = vertex
        finished += len(group.records)
    return published


def _next_split(columns: Sequence[Column], group: _Group, k: int) -> tuple[_Group, _Split | None]:
    """Move the group down as one while that saves most. Returns it, and the best split that parts it."""
    splits = [_split(columns, place, group, k) for place in range(len(columns))]
    while possible := [split for split in splits if split.moving]:
        best = max(possible, key=lambda split: split.saving)
        child, size = next(iter(best.moving.items()))
        if size < len(group.records):
            return group, best
        group = group._replace(vertices=_moved(group, best.column, child))
        # The records are the same, so the other columns' splits still hold.
        splits[best.column] = _split(columns, best.column, group, k)
    return group, None


def _moved(group: _Group, column: int, child: int) -> tuple[int, ...]:
    vertices = list(group.vertices)
    vertices[column] = child
    return tuple(vertices)


def _narrowest_label(column: Column, homes: Numbers) -> int:
    """A group too small to split can still move down as one, to its values' lowest common ancestor."""
    ancestors = column.hierarchy.ancestors[:, homes]
    shared_levels = (ancestors == ancestors[:, :1]).all(axis=1)
    return int(ancestors[shared_levels, 0][-1])


def _split(columns: Sequence[Column], place: int, group: _Group, k: int) -> _Split:
    hierarchy = columns[place].hierarchy
    vertex = group.vertices[place]
    next_level = hierarchy.level[vertex] + 1
    if next_level == len(hierarchy.ancestors):
        return _Split(place, group.records[:0], {}, 0.0)
    toward = hierarchy.ancestors[next_level][group.homes[place]].astype(np.intp)
    children, counts = np.unique(toward, return_counts=True)
    full = (counts >= k) & (children != vertex)
    moving = dict(zip(children[full].tolist(), counts[full].tolist(), strict=True))
    _hold_back(moving, len(group.records), k)
    detail = hierarchy.detail
    saving = sum(records * (detail[child] - detail[vertex]) for child, records in moving.items())
    return _Split(place, toward, moving, saving)


def _hold_back(moving: dict[int, int], records: int, k: int) -> None:
    """Those who stay must be k or none. Fill them up with spare records, or else with the smallest part."""
    staying = records - sum(moving.values())
    if staying == 0 or staying >= k:
        return
    missing = k - staying
    if sum(size - k for size in moving.values()) < missing:
        del moving[min(moving, key=moving.__getitem__)]
        return
    for child in sorted(moving, key=moving.__getitem__, reverse=True):
        spare = min(missing, moving[child] - k)
        moving[child] -= spare
        missing -= spare


def _parts(group: _Group, split: _Split) -> list[_Group]:
    by_child = np.argsort(split.toward, kind="stable")
    starts = np.searchsorted(split.toward[by_child], list(split.moving))
    stays = np.ones(len(group.records), dtype=np.bool_)
    parts = []
    for start, (child, size) in zip(starts, split.moving.items(), strict=True):
        movers = by_child[start : start + size]
        stays[movers] = False
        vertices = _moved(group, split.column, child)
        parts.append(_Group(group.records[movers], group.homes[:, movers], vertices))
    if stays.any():
        parts.append(_Group(group.records[stays], group.homes[:, stays], group.vertices))
    return parts
