"""Shortest augmenting paths between users and sites, found by walking the tree.

Node v stands for the users of vertex v, node n + v for its site, and node 2n for being left out. Prices keep
d(a, b) - price[a] - price[b] at zero on every trip, and no lower on any other pair within the radius.
A depth is `depth` + `fine`, a whole number and a fraction, so that the radius is kept to the last digit.
"""

import math

from rgather.solvers.jit import Floats, Ints, Kernel, Rows, inner

# Columns of `nodes`. A node with a MOST of 0 is absent. SEARCH is the last search that settled it, at ENTRY.
# RESUME is the child of a hub that the last walk through it came to.
LOAD, LEAST, MOST, FIRST_TRIP, SEARCH, ENTRY, RESUME, FAILED = range(8)
# Columns of `trips`. Each trip is in the list of its users' node and in that of its site.
HOME, SITE, USERS, NEXT_OF_HOME, NEXT_OF_SITE = range(5)
# Columns of `entries`. AT is a vertex that a walk FROM a node has come to, with the TOP of its path and the
# next CHILD to visit. Or AT is ~node, and TOP the trip that led there.
AT, FROM, TOP, CHILD = range(4)
# Places in `counts`.
STARTED, TRIPS, SEARCHES, WORK, PUSHED, WAITING = range(6)
# Places in `limits`.
RADIUS, FINE_RADIUS, LEAVING_COST = range(3)

FULL = -2
_CHILDREN_AT_ONCE = 4
_WORK_PER_ENTRY = 32


@Kernel
def seat_nearest(
    homes: Ints, nearest: Ints, top: Ints, depth: Floats, fine: Floats, limits: Floats,
    nodes: Rows, trips: Rows, counts: Ints,
) -> int:  # fmt: skip
    """Send these vertices' unseated users to their nearest site, as far as radius and capacity allow."""
    n = len(depth)
    for v in homes:
        site = nearest[v]
        users = min(nodes[v, LEAST] - nodes[v, LOAD], nodes[n + site, MOST] - nodes[n + site, LOAD])
        over = depth[v] + depth[site] - 2 * depth[top[v]] - limits[RADIUS]
        if users > 0 and over + (fine[v] + fine[site] - 2 * fine[top[v]] - limits[FINE_RADIUS]) <= 0:
            _send(v, n + site, users, nodes, trips, counts)
    return 0


@Kernel
def augment(
    starts: Ints, until: int, parent: Ints, size: Ints, depth: Floats, fine: Floats, limits: Floats,
    ahead: Floats, price: Floats, nodes: Rows, trips: Rows, counts: Ints,
    seen: Floats, keys: Floats, entries: Rows, heap: Ints,
) -> int:  # fmt: skip
    """Raise each start's load to its LEAST, until the work reaches `until`. FULL asks for larger arrays.

    The starts are all users or all sites. `ahead` is the least d(x, b) - price[b] over the other kind.
    """
    n = len(depth)
    while counts[STARTED] < len(starts) and counts[WORK] < until:
        start = starts[counts[STARTED]]
        users = nodes[start, LEAST] - nodes[start, LOAD]
        if users <= 0:
            counts[STARTED] += 1
            continue
        if counts[TRIPS] + n + 1 > len(trips):
            return FULL
        end = _search(
            start, parent, size, depth, fine, limits, ahead, price, nodes, trips, counts,
            seen, keys, entries, heap,
        )  # fmt: skip
        if end == FULL:
            return FULL
        counts[WORK] += _WORK_PER_ENTRY * counts[PUSHED]
        if end < 0:
            # The start gives up, and a site lets go of the users that it has.
            nodes[start, LEAST], nodes[start, FAILED] = 0, 1
            continue
        room = nodes[end, MOST] - nodes[end, LOAD] if start < n else nodes[end, LOAD] - nodes[end, LEAST]
        users = min(users, room)
        node = end
        while node != start:
            entry = nodes[node, ENTRY]
            if entries[entry, TOP] >= 0:
                users = min(users, trips[entries[entry, TOP], USERS])
            node = entries[entry, FROM]
        while end != start:
            entry = nodes[end, ENTRY]
            before = entries[entry, FROM]
            change = -users if entries[entry, TOP] >= 0 else users
            _send(min(before, end), max(before, end), change, nodes, trips, counts)
            end = before
    return 0


@inner
def _search(
    start: int, parent: Ints, size: Ints, depth: Floats, fine: Floats, limits: Floats,
    ahead: Floats, price: Floats, nodes: Rows, trips: Rows, counts: Ints,
    seen: Floats, keys: Floats, entries: Rows, heap: Ints,
) -> int:  # fmt: skip
    """Dijkstra's search for a site with room, or with users to spare. Return it, or -1, and move the prices.

    Nodes of the start's kind walk the tree for a new trip. The others follow the trips that they have.
    """
    n = len(depth)
    seating = start < len(depth)
    counts[SEARCHES] += 1
    counts[PUSHED] = counts[WAITING] = 0
    search, end, least = counts[SEARCHES], -1, math.inf
    _push(0.0, ~start, start, -1, 0, counts, keys, entries, heap)
    while counts[WAITING] and keys[heap[0]] < least:
        if counts[PUSHED] + n + 2 * _CHILDREN_AT_ONCE > len(keys):
            return FULL
        entry = _pop(counts, keys, heap)
        key, at, origin = keys[entry], entries[entry, AT], entries[entry, FROM]
        if at < 0:
            node = ~at
            if nodes[node, SEARCH] == search:
                continue
            nodes[node, SEARCH], nodes[node, ENTRY] = search, entry
            load = nodes[node, LOAD]
            if node >= n and (load < nodes[node, MOST] if seating else load > nodes[node, LEAST]):
                total = key + price[node] if seating else key - price[node]
                if total < least:
                    end, least = node, total
            if least <= key:
                break
            if (node < n) != seating:
                trip = nodes[node, FIRST_TRIP]
                while trip >= 0:
                    other = trips[trip, HOME] + trips[trip, SITE] - node
                    if trips[trip, USERS] and nodes[other, SEARCH] != search:
                        _push(key, ~other, node, trip, 0, counts, keys, entries, heap)
                    trip = trips[trip, NEXT_OF_HOME if node < n else NEXT_OF_SITE]
                continue
            if node < 2 * n:
                v = node % n
                _push(key - price[node] + ahead[v], v, node, v, v + 1, counts, keys, entries, heap)
            first, last = (0, n) if node == 2 * n else (2 * n, 2 * n + 1 if seating else 0)
            for other in range(first, last):
                if nodes[other, MOST]:
                    total = key + limits[LEAVING_COST] - price[node] - price[other]
                    _push(total, ~other, node, -1, 0, counts, keys, entries, heap)
            continue

        home = origin % n
        top = entries[entry, TOP]
        child = entries[entry, CHILD]
        walked = depth[home] + depth[at] - 2 * depth[top]
        more = fine[home] + fine[at] - 2 * fine[top]
        base = keys[nodes[origin, ENTRY]] - price[origin] + walked
        arriving = child == at + 1
        # What the radius has left. Of two walks, one that is neither cheaper nor has more left is dominated.
        left = limits[RADIUS] - walked
        fine_left = limits[FINE_RADIUS] - more
        if arriving:
            if (
                seen[4 * at] == search
                and seen[4 * at + 1] <= base
                and (left == math.inf or (left - seen[4 * at + 2]) + (fine_left - seen[4 * at + 3]) <= 0)
            ):
                continue
            seen[4 * at], seen[4 * at + 1], seen[4 * at + 2], seen[4 * at + 3] = search, base, left, fine_left
            above = parent[at]
            if at == top and above >= 0:
                step = depth[at] - depth[above]
                if (left - step) + (fine_left - (fine[at] - fine[above])) >= 0:
                    total = base + step + ahead[above]
                    _push(total, above, origin, above, above + 1, counts, keys, entries, heap)
        # A hub's other children wait behind these, since the search may end before them.
        stop, count = child, 0
        while stop < at + size[at] and count < _CHILDREN_AT_ONCE:
            if (left - (depth[stop] - depth[at])) + (fine_left - (fine[stop] - fine[at])) < 0:
                break
            stop = stop + size[stop]
            count = count + 1
        if count == _CHILDREN_AT_ONCE:
            _push(key, at, origin, top, stop, counts, keys, entries, heap)
            # Earlier searches have used up the first children, so it pays to look first where they ended.
            if not arriving:
                nodes[at, RESUME] = child
            elif nodes[at, RESUME] > stop:
                _push(key, at, origin, top, nodes[at, RESUME], counts, keys, entries, heap)
        while child < stop:
            if not child <= home < child + size[child]:
                total = base + (depth[child] - depth[at]) + ahead[child]
                _push(total, child, origin, top, child + 1, counts, keys, entries, heap)
            child += size[child]
        other = at + n if seating else at
        if arriving and nodes[other, MOST] and nodes[other, SEARCH] != search:
            _push(base - price[other], ~other, origin, -1, 0, counts, keys, entries, heap)

    for entry in range(counts[PUSHED]):
        node = ~entries[entry, AT]
        if node >= 0 and nodes[node, SEARCH] == search and nodes[node, ENTRY] == entry:
            if end >= 0:
                price[node] += least - keys[entry] if (node < n) == seating else keys[entry] - least
            elif seating:
                nodes[node, FAILED] = 1
    return end


@inner
def _send(home: int, site: int, users: int, nodes: Rows, trips: Rows, counts: Ints) -> None:
    trip = nodes[home, FIRST_TRIP]
    while trip >= 0 and trips[trip, SITE] != site:
        trip = trips[trip, NEXT_OF_HOME]
    if trip < 0:
        trip = counts[TRIPS]
        counts[TRIPS] += 1
        trips[trip, HOME], trips[trip, SITE], trips[trip, USERS] = home, site, 0
        trips[trip, NEXT_OF_HOME] = nodes[home, FIRST_TRIP]
        trips[trip, NEXT_OF_SITE] = nodes[site, FIRST_TRIP]
        nodes[home, FIRST_TRIP] = nodes[site, FIRST_TRIP] = trip
    trips[trip, USERS] += users
    nodes[home, LOAD] += users
    nodes[site, LOAD] += users


@inner
def _push(
    key: float, at: int, origin: int, top: int, child: int,
    counts: Ints, keys: Floats, entries: Rows, heap: Ints,
) -> None:  # fmt: skip
    """Of equal keys the latest comes first, so a search goes straight to an end that costs no more."""
    entry, place = counts[PUSHED], counts[WAITING]
    counts[PUSHED], counts[WAITING] = entry + 1, place + 1
    keys[entry], entries[entry, AT], entries[entry, FROM] = key, at, origin
    entries[entry, TOP], entries[entry, CHILD] = top, child
    while place and key <= keys[heap[(place - 1) // 2]]:
        heap[place] = heap[(place - 1) // 2]
        place = (place - 1) // 2
    heap[place] = entry


@inner
def _pop(counts: Ints, keys: Floats, heap: Ints) -> int:
    counts[WAITING] -= 1
    waiting, place = counts[WAITING], 0
    first: int = heap[0]
    last = heap[waiting]
    while 2 * place + 1 < waiting:
        below = 2 * place + 1
        if below + 1 < waiting and _sooner(heap[below + 1], heap[below], keys):
            below += 1
        if _sooner(last, heap[below], keys):
            break
        heap[place], place = heap[below], below
    heap[place] = last
    return first


@inner
def _sooner(entry: int, other: int, keys: Floats) -> bool:
    return bool(keys[entry] < keys[other] or (keys[entry] == keys[other] and entry > other))
