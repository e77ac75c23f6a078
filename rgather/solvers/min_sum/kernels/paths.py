"""Shortest augmenting paths between users and sites (see `flows`), found by walking the tree.

A search either seats users, and ends at a site with room, or fills a site, and ends at one with users to
spare. Its path takes new trips and gives up old ones in turn. No list of all pairs is built: a node that
needs a new trip walks the tree, and the walk waits in the same queue as the nodes, as in an A* search.
"""

import math
from typing import NamedTuple

from rgather.solvers.jit import Floats, Ints, Kernel, inner
from rgather.solvers.min_sum.kernels.flows import (
    ENTRY,
    FAILED,
    FIRST_TRIP,
    HOME,
    LEAST,
    LOAD,
    MOST,
    NEXT_OF_HOME,
    NEXT_OF_SITE,
    RESUME,
    SEARCH,
    SITE,
    USERS,
    Flow,
    Metric,
    send,
)
from rgather.solvers.min_sum.kernels.queue import AT, CHILD, FROM, PUSHED, TOP, WAITING, Queue, pop, push

# Places in `Searches.counts`: the starts that are done, the number of the present search, and the steps
# taken.
STARTS_DONE, NUMBER, STEPS = range(3)
# What a search returns in place of the node at which it ended.
NO_PATH = -1
NEEDS_LARGER_ARRAYS = -2

# A walk queues this many children of a vertex at a time, so that a search need not visit all of a star.
_CHILDREN_AT_ONCE = 4
# What an entry of the queue counts for, in a `Meter`'s steps.
_STEPS_PER_ENTRY = 32


class Searches(NamedTuple):
    """A series of searches from `starts`, which are all homes or all sites.

    `ahead[x]` is the least d(x, b) - price[b] over the nodes b of the other kind: what a walk at x has yet to
    pay at least. The other arrays describe the last walk to reach each vertex: the number of its search, its
    cost, and how much of the radius it had left.
    """

    starts: Ints
    ahead: Floats
    counts: Ints
    seen_by: Ints
    seen_cost: Floats
    seen_left: Floats
    seen_fine_left: Floats


@Kernel
def augment(metric: Metric, flow: Flow, searches: Searches, queue: Queue, steps: int) -> bool:
    """Raise each start's load to its LEAST, for about so many steps. False asks for larger arrays."""
    nodes = flow.nodes
    counts = searches.counts
    n = len(metric.depth)
    while counts[STARTS_DONE] < len(searches.starts) and counts[STEPS] < steps:
        start = searches.starts[counts[STARTS_DONE]]
        if nodes[start, LOAD] >= nodes[start, LEAST]:
            counts[STARTS_DONE] += 1
            continue
        if flow.trip_count[0] + n + 1 > len(flow.trips):
            return False
        end = _search(metric, flow, searches, queue, start)
        if end == NEEDS_LARGER_ARRAYS:
            return False
        counts[STEPS] += _STEPS_PER_ENTRY * queue.sizes[PUSHED]
        if end == NO_PATH:
            # The start gives up, and a site lets go of the users that it has.
            nodes[start, LEAST] = 0
            nodes[start, FAILED] = 1
        else:
            _move_users(flow, queue, start, end, start < n)
    return True


@inner
def _move_users(flow: Flow, queue: Queue, start: int, end: int, is_seating: bool) -> None:
    """Send as many users along the path as its start wants, its end allows and its old trips have."""
    nodes = flow.nodes
    entries = queue.entries
    users = nodes[start, LEAST] - nodes[start, LOAD]
    if is_seating:
        users = min(users, nodes[end, MOST] - nodes[end, LOAD])
    else:
        users = min(users, nodes[end, LOAD] - nodes[end, LEAST])
    node = end
    while node != start:
        old_trip = entries[nodes[node, ENTRY], TOP]
        if old_trip >= 0:
            users = min(users, flow.trips[old_trip, USERS])
        node = entries[nodes[node, ENTRY], FROM]
    node = end
    while node != start:
        old_trip = entries[nodes[node, ENTRY], TOP]
        before = entries[nodes[node, ENTRY], FROM]
        change = -users if old_trip >= 0 else users
        send(flow, min(before, node), max(before, node), change)
        node = before


@inner
def _search(metric: Metric, flow: Flow, searches: Searches, queue: Queue, start: int) -> int:
    """Dijkstra's search for the cheapest site with room, or with users to spare. It moves the prices too."""
    nodes = flow.nodes
    keys, entries, heap, sizes = queue
    n = len(metric.depth)
    is_seating = start < n
    searches.counts[NUMBER] += 1
    search = searches.counts[NUMBER]
    sizes[PUSHED] = 0
    sizes[WAITING] = 0
    push(queue, 0.0, ~start, start, -1, 0)
    end = NO_PATH
    least = math.inf
    while sizes[WAITING] and keys[heap[0]] < least:
        if sizes[PUSHED] + n + 2 * _CHILDREN_AT_ONCE > len(keys):
            return NEEDS_LARGER_ARRAYS
        entry = pop(queue)
        if entries[entry, AT] >= 0:
            _walk(metric, flow, searches, queue, entry, is_seating)
            continue
        node = ~entries[entry, AT]
        if nodes[node, SEARCH] == search:
            continue
        nodes[node, SEARCH] = search
        nodes[node, ENTRY] = entry
        key = keys[entry]
        total = math.inf
        if node >= n and is_seating and nodes[node, LOAD] < nodes[node, MOST]:
            total = key + flow.price[node]
        elif node >= n and not is_seating and nodes[node, LOAD] > nodes[node, LEAST]:
            total = key - flow.price[node]
        if total < least:
            end = node
            least = total
        if least <= key:
            break
        if (node < n) == is_seating:
            _seek_new_trips(flow, searches.ahead, queue, node, key)
        else:
            _follow_old_trips(flow, queue, node, key, search)

    # The settled nodes' prices move so that the path is tight. If there is none, their users are all stuck.
    for entry in range(sizes[PUSHED]):
        node = ~entries[entry, AT]
        if node < 0 or nodes[node, SEARCH] != search or nodes[node, ENTRY] != entry:
            continue
        if end == NO_PATH:
            if is_seating:
                nodes[node, FAILED] = 1
        elif (node < n) == is_seating:
            flow.price[node] += least - keys[entry]
        else:
            flow.price[node] += keys[entry] - least
    return end


@inner
def _follow_old_trips(flow: Flow, queue: Queue, node: int, key: float, search: int) -> None:
    """Giving up a trip costs nothing at the present prices."""
    nodes = flow.nodes
    trips = flow.trips
    is_home = node < len(nodes) // 2
    following = NEXT_OF_HOME if is_home else NEXT_OF_SITE
    trip = nodes[node, FIRST_TRIP]
    while trip >= 0:
        other = trips[trip, SITE] if is_home else trips[trip, HOME]
        if trips[trip, USERS] and nodes[other, SEARCH] != search:
            push(queue, key, ~other, node, trip, 0)
        trip = trips[trip, following]


@inner
def _seek_new_trips(flow: Flow, ahead: Floats, queue: Queue, node: int, key: float) -> None:
    """Start a walk from the node's vertex. Being left out needs no walk, and is open to every home."""
    price = flow.price
    n = len(ahead)
    left_out = 2 * n
    if node == left_out:
        for home in range(n):
            if flow.nodes[home, MOST]:
                push(queue, key + flow.leaving_cost - price[node] - price[home], ~home, node, -1, 0)
        return
    v = node % n
    push(queue, key - price[node] + ahead[v], v, node, v, v + 1)
    if node < n and flow.nodes[left_out, MOST]:
        push(queue, key + flow.leaving_cost - price[node] - price[left_out], ~left_out, node, -1, 0)


@inner
def _walk(metric: Metric, flow: Flow, searches: Searches, queue: Queue, entry: int, is_seating: bool) -> None:
    """Go on from a vertex: up, down to its next few children, and to its node of the kind that is sought."""
    parent, size, depth, fine, radius, fine_radius = metric
    nodes = flow.nodes
    ahead = searches.ahead
    search = searches.counts[NUMBER]
    at = queue.entries[entry, AT]
    origin = queue.entries[entry, FROM]
    top = queue.entries[entry, TOP]
    child = queue.entries[entry, CHILD]
    origin_vertex = origin % len(depth)
    walked = depth[origin_vertex] + depth[at] - 2 * depth[top]
    cost = queue.keys[nodes[origin, ENTRY]] - flow.price[origin] + walked
    left = radius - walked
    fine_left = fine_radius - (fine[origin_vertex] + fine[at] - 2 * fine[top])

    is_arriving = child == at + 1
    if is_arriving:
        # An earlier walk that was as cheap, and had as much of the radius left, makes this one pointless.
        if searches.seen_by[at] == search and searches.seen_cost[at] <= cost:
            if left == math.inf:
                return
            if (left - searches.seen_left[at]) + (fine_left - searches.seen_fine_left[at]) <= 0:
                return
        searches.seen_by[at] = search
        searches.seen_cost[at] = cost
        searches.seen_left[at] = left
        searches.seen_fine_left[at] = fine_left
        above = parent[at]
        if at == top and above >= 0:
            length = depth[at] - depth[above]
            if (left - length) + (fine_left - (fine[at] - fine[above])) >= 0:
                push(queue, cost + length + ahead[above], above, origin, above, above + 1)

    # Children come shortest edge first, so the first that is beyond the radius is the last.
    stop = child
    count = 0
    while stop < at + size[at] and count < _CHILDREN_AT_ONCE:
        if (left - (depth[stop] - depth[at])) + (fine_left - (fine[stop] - fine[at])) < 0:
            break
        stop += size[stop]
        count += 1
    if count == _CHILDREN_AT_ONCE:
        # The other children wait behind these, since the search may end before them.
        push(queue, queue.keys[entry], at, origin, top, stop)
        # Earlier searches have used up the first children, so it pays to look first where they ended.
        if not is_arriving:
            nodes[at, RESUME] = child
        elif nodes[at, RESUME] > stop:
            push(queue, queue.keys[entry], at, origin, top, nodes[at, RESUME])
    while child < stop:
        came_from_there = child <= origin_vertex < child + size[child]
        if not came_from_there:
            push(queue, cost + (depth[child] - depth[at]) + ahead[child], child, origin, top, child + 1)
        child += size[child]

    sought = at + len(depth) if is_seating else at
    if is_arriving and nodes[sought, MOST] and nodes[sought, SEARCH] != search:
        push(queue, cost - flow.price[sought], ~sought, origin, -1, 0)
