"""Visiting vertices in order of their distance from one vertex.

A walk is a heap of distances (`keys`) and vertices (`items`). Siblings are sorted by edge length, so each
is queued only when the one before it is visited, and a hub of any degree costs nothing extra.
"""

import math

from rgather.solvers.jit import Floats, Ints, Kernel, inner


@inner
def push(keys: Floats, items: Ints, count: int, key: float, item: int) -> int:
    """Add to a heap of `count` entries and return its new size."""
    hole = count
    while hole > 0 and keys[(hole - 1) >> 1] > key:
        above = (hole - 1) >> 1
        keys[hole] = keys[above]
        items[hole] = items[above]
        hole = above
    keys[hole] = key
    items[hole] = item
    return count + 1


@inner
def pop(keys: Floats, items: Ints, count: int) -> int:
    """Drop the heap's first entry and return its new size."""
    count -= 1
    hole, below = 0, 1
    while below < count:
        if below + 1 < count and keys[below + 1] < keys[below]:
            below += 1
        if keys[below] >= keys[count]:
            break
        keys[hole] = keys[below]
        items[hole] = items[below]
        hole = below
        below = 2 * below + 1
    keys[hole] = keys[count]
    items[hole] = items[count]
    return count


@inner
def start_walk(keys: Floats, items: Ints, source: int) -> int:
    """Begin a walk at `source` and return the heap's size."""
    keys[0] = 0.0
    items[0] = source
    return 1


@inner
def step(parent: Ints, size: Ints, length: Floats, keys: Floats, items: Ints, count: int, source: int) -> int:
    """Move the walk from `source` past the vertex at the head of the heap."""
    distance, v = keys[0], items[0]
    count = pop(keys, items, count)
    child = v + 1
    if v <= source < v + size[v]:
        if v > 0:
            count = push(keys, items, count, distance + length[v], parent[v])
        if size[v] > 1 and child <= source < child + size[child]:
            child += size[child]
    else:
        sibling = v + size[v]
        end = parent[v] + size[parent[v]]
        if sibling < end and sibling <= source < sibling + size[sibling]:
            sibling += size[sibling]
        if sibling < end:
            count = push(keys, items, count, distance + (length[sibling] - length[v]), sibling)
    if child < v + size[v]:
        count = push(keys, items, count, distance + length[child], child)
    return count


@Kernel
def find_nearest(parent: Ints, length: Floats, distance: Floats, nearest: Ints) -> None:
    """Spread sources (distance 0, nearest themselves) over the tree. A tie goes to the lower number."""
    n = len(parent)
    for turn in range(1 - n, n):
        v = abs(turn)
        if v > 0:
            giver, taker = (v, parent[v]) if turn < 0 else (parent[v], v)
            offer = distance[giver] + length[v]
            if offer < distance[taker] or (offer == distance[taker] and nearest[giver] < nearest[taker]):
                distance[taker] = offer
                nearest[taker] = nearest[giver]


@Kernel
def find_first_marked(
    parent: Ints, size: Ints, length: Floats, keys: Floats, items: Ints, marked: Ints, source: int
) -> tuple[int, int]:
    """The marked vertex nearest the source, and the steps that it took to find. There must be one."""
    count = start_walk(keys, items, source)
    steps = 0
    while not marked[items[0]]:
        count = step(parent, size, length, keys, items, count, source)
        steps += 1
    return items[0], steps


@Kernel
def find_gathering_radii(
    parent: Ints,
    size: Ints,
    length: Floats,
    keys: Floats,
    items: Ints,
    users: Ints,
    facilities: Ints,
    r: int,
    limit: float,
    radius: Floats,
    first: int,
    quota: int,
) -> tuple[int, int]:
    """Each facility's distance to its r-th nearest user, or infinity if that is over the limit."""
    work = 0
    while first < len(facilities) and work < quota:
        facility, found = facilities[first], 0
        radius[facility] = math.inf
        count = start_walk(keys, items, facility)
        while count > 0 and keys[0] <= limit:
            work += 10
            found += users[items[0]]
            if found >= r:
                radius[facility] = keys[0]
                break
            count = step(parent, size, length, keys, items, count, facility)
        first += 1
    return first, work
