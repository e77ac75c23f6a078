"""Dijkstra's search on a tree: visiting vertices in order of their distance from a source.

The vertex to visit is `heap.items[0]`, at the distance `heap.keys[0]`. Siblings are sorted by edge length, so
each is queued only when the one before it is visited, and a hub of any degree costs nothing extra.
"""

from typing import NamedTuple

from rgather.solvers.jit import Floats, Ints, inner


class TreeArrays(NamedTuple):
    """By vertex v: its parent, the size of its subtree, and the length of the edge above it.

    The subtree is the vertices [v, v + size[v]). So v + 1 is its first child, and v + size[v] its sibling.
    """

    parent: Ints
    size: Ints
    length: Floats


class Heap(NamedTuple):
    """A binary heap of vertices, with the least key first. Its user keeps the `count` of entries."""

    keys: Floats
    items: Ints


@inner
def push(heap: Heap, count: int, key: float, item: int) -> int:
    """Add an entry, and return the new count."""
    keys, items = heap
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
def pop(heap: Heap, count: int) -> int:
    """Drop the first entry, and return the new count."""
    keys, items = heap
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
def start_search(heap: Heap, source: int) -> int:
    """Begin a search at `source`, and return the heap's count."""
    heap.keys[0] = 0.0
    heap.items[0] = source
    return 1


@inner
def visit(tree: TreeArrays, heap: Heap, count: int, source: int) -> int:
    """Take the first vertex off the heap, queue what lies beyond it, and return the new count."""
    parent, size, length = tree
    distance = heap.keys[0]
    v = heap.items[0]
    count = pop(heap, count)
    child = v + 1
    if v <= source < v + size[v]:
        # The search has climbed to v. It goes on climbing, and skips the child that it came from.
        if v > 0:
            count = push(heap, count, distance + length[v], parent[v])
        if size[v] > 1 and child <= source < child + size[child]:
            child += size[child]
    else:
        sibling = v + size[v]
        siblings_end = parent[v] + size[parent[v]]
        if sibling < siblings_end and sibling <= source < sibling + size[sibling]:
            sibling += size[sibling]
        if sibling < siblings_end:
            count = push(heap, count, distance + (length[sibling] - length[v]), sibling)
    if child < v + size[v]:
        count = push(heap, count, distance + length[child], child)
    return count
