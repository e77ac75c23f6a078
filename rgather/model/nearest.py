"""Everyone to the nearest open facility, a tie going to the id that sorts first."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rgather.model.rooted import Rooted


class Nearest(NamedTuple):
    """For each vertex, the number of its nearest facility and the distance to it in whole units."""

    facility: list[int]
    distance: list[int]


def nearest_open(tree: Rooted, opened: Iterable[int]) -> Nearest:
    """Each vertex's nearest facility under the tie rule."""
    return nearest_in_order(tree, sorted(opened, key=tree.ids.__getitem__))


def tied_vertices(tree: Rooted, opened: Iterable[int]) -> list[int]:
    """The vertices with users that have several nearest facilities."""
    order = sorted(opened, key=tree.ids.__getitem__)
    first, last = (nearest_in_order(tree, ranked).facility for ranked in (order, order[::-1]))
    return [v for v, users in enumerate(tree.users.tolist()) if users and first[v] != last[v]]


def nearest_in_order(tree: Rooted, order: Sequence[int]) -> Nearest:
    """Each vertex's nearest facility, a tie going to the earlier one."""
    # One number, distance x count + place in the order, compares as the pair does.
    count = len(order)
    parents = tree.parent.tolist()
    steps = [length * count for length in tree.length.tolist()]
    best = [sum(steps) + count] * len(tree)
    for place, facility in enumerate(order):
        best[facility] = place
    for v in range(len(tree) - 1, 0, -1):
        if (offer := best[v] + steps[v]) < best[parents[v]]:
            best[parents[v]] = offer
    for v in range(1, len(tree)):
        if (offer := best[parents[v]] + steps[v]) < best[v]:
            best[v] = offer
    return Nearest([order[key % count] for key in best], [key // count for key in best])
