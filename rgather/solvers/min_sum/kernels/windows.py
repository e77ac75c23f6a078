"""Min-sum tables over the flows from -W to W, where each end also stands for every flow beyond it.

`tables` holds rows of 2W + 1 costs. Row v is vertex v's subtree with the edge above it, and row joined[v] is
that joined with v's later siblings. The last row is scratch.
"""

import math

from rgather.solvers.jit import Floats, Ints, Kernel, inner

# Places in `counts`.
NEXT, WORK = range(2)


@Kernel
def fill(
    until: int, width: int, r: int, parent: Ints, size: Ints, joined: Ints,
    users: Ints, most: Ints, forced: Ints, fee: Floats,
    up: Floats, down: Floats, stale: Ints, tables: Floats, counts: Ints,
) -> int:  # fmt: skip
    """Recompute the stale rows from vertex NEXT down to the root, until the work reaches `until`.

    A `stale` of 2 marks both rows of a vertex, and 1 the joined row alone.
    """
    span = 2 * width + 1
    own = len(tables) - span
    while counts[NEXT] >= 0 and counts[WORK] < until:
        v = counts[NEXT]
        counts[NEXT] -= 1
        row = v * span
        if stale[v] == 2:
            _vertex(own if size[v] > 1 else row, width, r, users[v], most[v], forced[v], fee[v], tables)
            if size[v] > 1:
                counts[WORK] += _join(row, own, joined[v + 1] * span, width, tables)
            rising, falling = up[v], down[v]
            for flow in range(1, width + 1):
                tables[row + width + flow] += flow * rising
                tables[row + width - flow] += flow * falling
            counts[WORK] += 2 * span
        # Every earlier sibling's joined row holds this one.
        if v and joined[v] != v and stale[v + size[v]]:
            stale[v] = max(stale[v], 1)
        if stale[v] and joined[v] != v:
            counts[WORK] += _join(joined[v] * span, row, joined[v + size[v]] * span, width, tables)
        if v and stale[v]:
            stale[parent[v]] = 2
    return 0


@Kernel
def trace(
    width: int, r: int, size: Ints, joined: Ints, users: Ints, most: Ints, forced: Ints, fee: Floats,
    tables: Floats, wanted: Ints, opened: Ints,
) -> int:  # fmt: skip
    """Follow the root's flow of 0 down, and mark the sites that it opens."""
    span = 2 * width + 1
    own = len(tables) - span
    wanted[0] = width
    for v in range(len(size)):
        here = wanted[v]
        if joined[v] != v:
            here, wanted[v + size[v]] = _split(here, v * span, joined[v + size[v]] * span, width, tables)
        if size[v] > 1:
            _vertex(own, width, r, users[v], most[v], forced[v], fee[v], tables)
            here, wanted[v + 1] = _split(here, own, joined[v + 1] * span, width, tables)
        opened[v] = forced[v] or here != width + min(users[v], width)
    return 0


@inner
def _vertex(
    row: int, width: int, r: int, users: int, most: int, forced: int, fee: float, tables: Floats
) -> None:
    """The table of one vertex's users and site."""
    for place in range(row, row + 2 * width + 1):
        tables[place] = math.inf
    if most:
        for flow in range(min(max(users - most, -width), width), min(max(users - r, -width), width) + 1):
            tables[row + width + flow] = fee
    if not forced:
        tables[row + width + min(users, width)] = 0.0


@inner
def _join(row: int, left: int, right: int, width: int, tables: Floats) -> int:
    """Min-plus convolution. Some best split has a convex corner on one side, so only those are tried."""
    last = 2 * width
    for place in range(row, row + last + 1):
        tables[place] = math.inf
    work = 4 * last
    for _ in range(2):
        left, right = right, left
        low, high = 0, last
        while low < last and tables[right + low] == math.inf:
            low += 1
        while high > low and tables[right + high] == math.inf:
            high -= 1
        for i in range(last + 1):
            cost = tables[left + i]
            if cost == math.inf or (
                0 < i < last and tables[left + i - 1] - cost <= cost - tables[left + i + 1]
            ):
                continue
            work += high - low + 1
            shift = i - width
            for j in range(low, high + 1):
                place = row + min(max(j + shift, 0), last)
                total = cost + tables[right + j]
                tables[place] = total if total < tables[place] else tables[place]
        # An end may also be any flow beyond it.
        for end, step in ((last, 1), (0, -1)):
            cost = tables[left + end]
            other = math.inf
            if cost < math.inf:
                for k in range(last + 1):
                    other = min(other, tables[right + last - end + step * max(0, k - width)])
                    place = row + last - end + step * k
                    tables[place] = min(tables[place], cost + other)
    return work


@inner
def _split(wanted: int, left: int, right: int, width: int, tables: Floats) -> tuple[int, int]:
    """The cheapest pair of places whose flows can add up to the wanted one, an end only if it is cheaper."""
    last = 2 * width
    least, best_i, best_j = math.inf, 0, 0
    for turn in range(1, last + 2):
        i = turn if turn <= last else 0
        cost = tables[left + i]
        if cost >= least:
            continue
        j = min(max(wanted + width - i, 0), last)
        low = 0 if i == last or wanted == 0 else j
        high = last if i == 0 or wanted == last else j
        for other in range(low, high + 1):
            if cost + tables[right + other] < least:
                least = cost + tables[right + other]
                best_i = i
                best_j = other
    return best_i, best_j
