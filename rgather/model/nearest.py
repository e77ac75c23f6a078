"""Everyone to the nearest open facility, a tie going to the id that sorts first.

This is exact for lengths of any number of digits. `rgather.solvers.nearest` is the quick form for solvers.
"""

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
    by_id = sorted(opened, key=tree.ids.__getitem__)
    first = nearest_in_order(tree, by_id).facility
    last = nearest_in_order(tree, by_id[::-1]).facility
    return [v for v, users in enumerate(tree.users.tolist()) if users and first[v] != last[v]]


def nearest_in_order(tree: Rooted, order: Sequence[int]) -> Nearest:
    """Each vertex's nearest facility, a tie going to the earlier one."""
    # One key, distance x count + place in the order, compares as the pair (distance, place) does.
    count = len(order)
    parents = tree.parent.tolist()
    steps = [length * count for length in tree.length.tolist()]
    unreached = sum(steps) + count
    keys = [unreached] * len(tree)
    for place, facility in enumerate(order):
        keys[facility] = place
    # Upwards, each vertex learns of the nearest facility below it, and downwards of all the others.
    for v in range(len(tree) - 1, 0, -1):
        offer = keys[v] + steps[v]
        if offer < keys[parents[v]]:
            keys[parents[v]] = offer
    for v in range(1, len(tree)):
        offer = keys[parents[v]] + steps[v]
        if offer < keys[v]:
            keys[v] = offer
    return Nearest(facility=[order[key % count] for key in keys], distance=[key // count for key in keys])
