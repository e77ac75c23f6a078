"""The order of a drawing's rows. Vertices go by their place, and each comes after its parent."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence

# Each vertex's children from the top down, and the vertices whose subtree is then turned upside down.
Order = tuple[list[list[int]], set[int]]
# In a larger tree, gathering each plan's clusters would cost more than drawing them.
MOST_GATHERED = 10_000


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
        lead = leaving.get(place)
        children[place] = []
        for cluster in sorted(groups, key=lambda c: (c != lead, sum(size[child] for child in groups[c]))):
            partly = [child for child in groups[cluster] if child in mixed]
            wholly = [child for child in groups[cluster] if child not in mixed]
            # Back to back, two subtrees have the cluster that they share in the middle.
            first = [partly.pop(0)] if cluster != lead and len(partly) > 1 else []
            flipped.update(first, partly[1::2])
            children[place] += [*first, *wholly, *partly]
    return children, flipped


def _leaving(
    children: list[list[int]], cluster_at: Mapping[int, Hashable]
) -> tuple[dict[int, int], set[int]]:
    """The main cluster that goes on beyond each subtree, if any does, and the subtrees with others too."""
    numbers: dict[Hashable, int] = {}
    own = {place: numbers.setdefault(cluster, len(numbers)) for place, cluster in cluster_at.items()}
    total = Counter(own.values())
    leaving = dict[int, int]()
    mixed = set[int]()
    members = [0] * len(children)
    open_in = dict[int, dict[int, int]]()
    for place in range(len(children) - 1, -1, -1) if own else ():
        parts = [open_in.pop(child) for child in children[place] if child in open_in]
        parts += [{own[place]: 1}] if place in own else []
        members[place] = (place in own) + sum(members[child] for child in children[place])
        if not parts:
            continue
        # Merging into the largest part keeps the work near linear, however many clusters share an edge.
        counts = max(parts, key=len)
        lead = [leaving[child] for child in children[place] if child in leaving]
        for cluster, count in (item for part in parts if part is not counts for item in part.items()):
            counts[cluster] = counts.get(cluster, 0) + count
            lead.append(cluster)
        for cluster in [*lead, own.get(place, -1)]:
            if counts.get(cluster) == total[cluster]:
                del counts[cluster]
        if counts:
            likely = [cluster for cluster in lead if cluster in counts] or [next(reversed(counts))]
            open_in[place], leaving[place] = counts, max(likely, key=counts.__getitem__)
            if counts[leaving[place]] < members[place]:
                mixed.add(place)
    return leaving, mixed


def rows_of(order: Order, short: Sequence[bool]) -> list[float]:
    """A row for each vertex that has only short edges below it; any other is centred on its long ones."""
    children, flipped = order
    row = [0.0] * len(children)
    taken = 0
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
