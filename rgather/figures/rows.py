"""The order of a drawing's rows. Vertices go by their place, and each comes after its parent."""

from collections.abc import Hashable, Mapping, Sequence
from itertools import groupby

# Each vertex's children from the top down, and the vertices whose subtree is then turned upside down.
Order = tuple[list[list[int]], set[int]]


def given_order(parent: Sequence[int]) -> Order:
    """Children as they come."""
    children: list[list[int]] = [[] for _ in parent]
    for place in range(1, len(parent)):
        children[parent[place]].append(place)
    return children, set()


def gathered_order(parent: Sequence[int], cluster_at: Mapping[int, Hashable]) -> Order:
    """Smaller subtrees first, except where that would part a cluster.

    A cluster that goes on beyond a subtree is brought to that subtree's top row, to meet the rest of it.
    """
    children, flipped = given_order(parent)
    size = [1] * len(parent)
    numbers: dict[Hashable, int] = {}
    own = {place: numbers.setdefault(cluster, len(numbers)) for place, cluster in cluster_at.items()}
    total = [0] * len(numbers)
    for cluster in own.values():
        total[cluster] += 1
    # The cluster that leaves each subtree (-1 if none does), how much of it is inside, and all that is.
    leaving, inside, members = [-1] * len(parent), [0] * len(parent), [0] * len(parent)

    for place in range(len(parent) - 1, -1, -1):
        below, counts = children[place], {own[place]: 1} if place in own else {}
        members[place] = len(counts)
        for child in below:
            size[place] += size[child]
            members[place] += members[child]
            counts[leaving[child]] = counts.get(leaving[child], 0) + inside[child]
        for cluster, count in counts.items():
            if inside[place] < count < total[cluster]:
                leaving[place], inside[place] = cluster, count
        if len(below) < 2:
            continue
        lead, shared = leaving[place], {-1: 0}
        for child in below:
            if leaving[child] >= 0:
                shared[leaving[child]] = shared.get(leaving[child], 0) + size[child]
        below.sort(
            key=lambda c: (not 0 <= lead == leaving[c], shared[leaving[c]] or size[c], leaving[c], size[c])
        )
        children[place] = []
        for cluster, run in groupby(below, leaving.__getitem__):
            group = list(run)
            mixed = [child for child in group if cluster >= 0 and inside[child] < members[child]]
            pure = [child for child in group if cluster < 0 or inside[child] == members[child]]
            # Back to back, two subtrees have the cluster that they share in the middle.
            first = [mixed.pop(0)] if cluster != lead and len(mixed) > 1 else []
            flipped.update(first, mixed[1::2])
            children[place] += [*first, *pure, *mixed]
    return children, flipped


def rows_of(order: Order, short: Sequence[bool]) -> list[float]:
    """A row for each vertex that has only short edges below it; any other is centred on its long ones."""
    children, flipped = order
    row, taken = [0.0] * len(children), 0
    stack = [(0, False, False)]
    while stack:
        place, upside_down, finished = stack.pop()
        below = children[place]
        if below and not finished:
            below = sorted(below[::-1] if upside_down else below, key=lambda child: not short[child])
            stack.append((place, upside_down, True))
            stack += [(child, upside_down != (child in flipped), False) for child in reversed(below)]
        elif long := [row[child] for child in below if not short[child]]:
            row[place] = (long[0] + long[-1]) / 2
        else:
            row[place], taken = taken, taken + 1
    return row
