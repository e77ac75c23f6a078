"""The order of a drawing's rows. Vertices go by their place, and each comes after its parent."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

# In a larger tree, gathering each plan's clusters would cost more than drawing them.
MOST_GATHERED = 10_000


class Order(NamedTuple):
    """Each vertex's children from the top down, and the vertices whose subtree is then turned upside down."""

    children: list[list[int]]
    flipped: set[int]


def given_order(parent: Sequence[int]) -> Order:
    """Children as they come."""
    children: list[list[int]] = [[] for _ in parent]
    for place in range(1, len(parent)):
        children[parent[place]].append(place)
    return Order(children, set())


def gathered_order(parent: Sequence[int], cluster_at: Mapping[int, Hashable]) -> Order:
    """Smaller subtrees first, except where that would part a cluster.

    A cluster that goes on beyond a subtree is brought to that subtree's top row, to meet the rest of it.
    """
    children, flipped = given_order(parent)
    size = [1] * len(parent)
    for place in range(len(parent) - 1, 0, -1):
        size[parent[place]] += size[place]
    leaving, mixed = _leaving(children, cluster_at)
    for place, below in enumerate(children):
        if len(below) < 2:
            continue
        groups: dict[int, list[int]] = {}
        for child in sorted(below, key=size.__getitem__):
            # A subtree that no cluster leaves is a group by itself.
            groups.setdefault(leaving.get(child, -child), []).append(child)
        main = leaving.get(place)
        weight = {cluster: sum(size[child] for child in group) for cluster, group in groups.items()}
        ordered = []
        for cluster in sorted(groups, key=lambda cluster: (cluster != main, weight[cluster])):
            partly = [child for child in groups[cluster] if child in mixed]
            wholly = [child for child in groups[cluster] if child not in mixed]
            if cluster != main and len(partly) > 1:
                # Back to back, two subtrees have the cluster that they share in the middle.
                first = partly.pop(0)
                flipped.add(first)
                ordered.append(first)
            flipped.update(partly[1::2])
            ordered += wholly + partly
        children[place] = ordered
    return Order(children, flipped)


def _leaving(
    children: list[list[int]], cluster_at: Mapping[int, Hashable]
) -> tuple[dict[int, int], set[int]]:
    """The main cluster that goes on beyond each subtree, if any does, and the subtrees with others too.

    Clusters are numbered from 0 here.
    """
    leaving = dict[int, int]()
    mixed = set[int]()
    if not cluster_at:
        return leaving, mixed
    numbers: dict[Hashable, int] = {}
    own = {place: numbers.setdefault(cluster, len(numbers)) for place, cluster in cluster_at.items()}
    total = Counter(own.values())
    members = [0] * len(children)
    # For a subtree: its members of each cluster that also has members outside it.
    unfinished = dict[int, dict[int, int]]()
    for place in reversed(range(len(children))):
        parts = [unfinished.pop(child) for child in children[place] if child in unfinished]
        members[place] = sum(members[child] for child in children[place])
        if place in own:
            parts.append({own[place]: 1})
            members[place] += 1
        if not parts:
            continue
        counts, merged = _merge_into_largest(parts)
        contenders = [leaving[child] for child in children[place] if child in leaving] + merged
        for cluster in [*contenders, own.get(place, -1)]:
            if counts.get(cluster) == total[cluster]:
                del counts[cluster]
        if not counts:
            continue
        contenders = [cluster for cluster in contenders if cluster in counts] or [next(reversed(counts))]
        unfinished[place] = counts
        leaving[place] = max(contenders, key=counts.__getitem__)
        if counts[leaving[place]] < members[place]:
            mixed.add(place)
    return leaving, mixed


def _merge_into_largest(parts: list[dict[int, int]]) -> tuple[dict[int, int], list[int]]:
    """The summed counts, and the clusters that were added. Reusing the largest keeps the work near linear."""
    largest = max(parts, key=len)
    added = []
    for part in parts:
        if part is not largest:
            for cluster, count in part.items():
                largest[cluster] = largest.get(cluster, 0) + count
                added.append(cluster)
    return largest, added


def rows_of(order: Order, short: Sequence[bool]) -> list[float]:
    """A row for each vertex that has only short edges below it; any other is centred on its long ones."""
    children, flipped = order
    row = [0.0] * len(children)
    taken = 0
    stack = [(0, False, False)]
    while stack:
        place, upside_down, children_done = stack.pop()
        below = children[place]
        if below and not children_done:
            if upside_down:
                below = below[::-1]
            short_first = sorted(below, key=lambda child: not short[child])
            stack.append((place, upside_down, True))
            stack += [(child, upside_down != (child in flipped), False) for child in reversed(short_first)]
            continue
        long_rows = [row[child] for child in below if not short[child]]
        if long_rows:
            row[place] = (long_rows[0] + long_rows[-1]) / 2
        else:
            row[place] = taken
            taken += 1
    return row
