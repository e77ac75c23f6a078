"""The priority queue of a search for a shortest path: a binary heap of entries that are never moved."""

from typing import NamedTuple

from rgather.solvers.jit import Floats, Ints, Rows, inner

# The columns of `Queue.entries`. There are two kinds of entry:
# - A walk that set out FROM a node has come to the vertex AT. TOP is the highest vertex of its path, and
#   CHILD is the next child of AT to visit.
# - A node has been reached FROM another. AT is ~node, and TOP is the trip that led there, or -1 for a new
# one.
AT, FROM, TOP, CHILD = range(4)
ENTRY_COLUMNS = 4

# Places in `Queue.sizes`: how many entries there have been, and how many are still in the heap.
PUSHED, WAITING = range(2)


class Queue(NamedTuple):
    """`heap` holds numbers of entries, in the order of their `keys`."""

    keys: Floats
    entries: Rows
    heap: Ints
    sizes: Ints


@inner
def push(queue: Queue, key: float, at: int, origin: int, top: int, child: int) -> None:
    """Of equal keys the latest comes first, so a search goes straight to an end that costs no more."""
    keys, entries, heap, sizes = queue
    entry = sizes[PUSHED]
    place = sizes[WAITING]
    sizes[PUSHED] = entry + 1
    sizes[WAITING] = place + 1
    keys[entry] = key
    entries[entry, AT] = at
    entries[entry, FROM] = origin
    entries[entry, TOP] = top
    entries[entry, CHILD] = child
    while place and key <= keys[heap[(place - 1) // 2]]:
        heap[place] = heap[(place - 1) // 2]
        place = (place - 1) // 2
    heap[place] = entry


@inner
def pop(queue: Queue) -> int:
    """Take the entry with the least key out of the heap."""
    keys, _, heap, sizes = queue
    sizes[WAITING] -= 1
    waiting = sizes[WAITING]
    first: int = heap[0]
    last = heap[waiting]
    place = 0
    while 2 * place + 1 < waiting:
        below = 2 * place + 1
        if below + 1 < waiting and _is_sooner(heap[below + 1], heap[below], keys):
            below += 1
        if _is_sooner(last, heap[below], keys):
            break
        heap[place] = heap[below]
        place = below
    heap[place] = last
    return first


@inner
def _is_sooner(entry: int, other: int, keys: Floats) -> bool:
    return bool(keys[entry] < keys[other] or (keys[entry] == keys[other] and entry > other))
