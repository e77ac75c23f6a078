"""Min-sum tables over the flows from -W to W, where each end also stands for every flow beyond it.

A table is a row of 2W + 1 costs, and flow t is at its place W + t. The rows lie one after another in `costs`,
and a function names a row by where it starts. Row v is vertex v's subtree with the edge above it, and row
joined[v] is that joined with v's later siblings. The last row is scratch.
"""

import math
from typing import NamedTuple

from rgather.solvers.jit import Floats, Ints, Kernel, inner

# Places in `progress`: the next vertex to compute, and the steps taken.
NEXT, STEPS = range(2)
# How much of a vertex is out of date.
FRESH, JOINED_ROW, BOTH_ROWS = range(3)


class Shape(NamedTuple):
    """The tree. One user who crosses the edge above v pays `up[v]` or `down[v]`."""

    parent: Ints
    size: Ints
    joined: Ints
    users: Ints
    up: Floats
    down: Floats


class Sites(NamedTuple):
    """A site serves from r to `most` users for its `fee`. It must open if `forced` is 1."""

    r: int
    most: Ints
    forced: Ints
    fee: Floats


@Kernel
def fill(
    shape: Shape, sites: Sites, width: int, costs: Floats, stale: Ints, progress: Ints, until: int
) -> None:
    """Recompute the stale rows from vertex NEXT back to the root, until the steps reach `until`."""
    parent, size, joined, users, up, down = shape
    span = 2 * width + 1
    scratch = len(costs) - span
    while progress[NEXT] >= 0 and progress[STEPS] < until:
        v = progress[NEXT]
        progress[NEXT] -= 1
        row = v * span
        if stale[v] == BOTH_ROWS:
            if size[v] == 1:
                _own_table(sites, v, users[v], width, costs, row)
            else:
                _own_table(sites, v, users[v], width, costs, scratch)
                progress[STEPS] += _join(costs, width, row, scratch, joined[v + 1] * span)
            rising = up[v]
            falling = down[v]
            for flow in range(1, width + 1):
                costs[row + width + flow] += flow * rising
                costs[row + width - flow] += flow * falling
            progress[STEPS] += 2 * span
        if joined[v] != v:
            sibling = v + size[v]
            if stale[sibling]:
                stale[v] = max(stale[v], JOINED_ROW)
            if stale[v]:
                progress[STEPS] += _join(costs, width, joined[v] * span, row, joined[sibling] * span)
        if v and stale[v]:
            stale[parent[v]] = BOTH_ROWS


@Kernel
def trace(shape: Shape, sites: Sites, width: int, costs: Floats, wanted: Ints, opened: Ints) -> None:
    """Follow the root's flow of 0 down, and mark the sites that it opens. `wanted` is scratch."""
    _, size, joined, users, _, _ = shape
    span = 2 * width + 1
    scratch = len(costs) - span
    wanted[0] = width
    for v in range(len(size)):
        place = wanted[v]
        if joined[v] != v:
            sibling = v + size[v]
            place, wanted[sibling] = _split(costs, width, place, v * span, joined[sibling] * span)
        if size[v] > 1:
            _own_table(sites, v, users[v], width, costs, scratch)
            place, wanted[v + 1] = _split(costs, width, place, scratch, joined[v + 1] * span)
        all_walk_on = place == width + min(users[v], width)
        opened[v] = sites.forced[v] or not all_walk_on


@inner
def _own_table(sites: Sites, v: int, users: int, width: int, costs: Floats, row: int) -> None:
    """The table of one vertex's users and site."""
    for place in range(row, row + 2 * width + 1):
        costs[place] = math.inf
    if sites.most[v]:
        lowest = min(max(users - sites.most[v], -width), width)
        highest = min(max(users - sites.r, -width), width)
        for flow in range(lowest, highest + 1):
            costs[row + width + flow] = sites.fee[v]
    if not sites.forced[v]:
        costs[row + width + min(users, width)] = 0.0


@inner
def _join(costs: Floats, width: int, row: int, left: int, right: int) -> int:
    """Write the min-plus convolution of two rows, and return the steps taken.

    Some best split has a convex corner on one side or the other, so only those are tried.
    """
    last = 2 * width
    for place in range(row, row + last + 1):
        costs[place] = math.inf
    steps = 4 * last
    for _ in range(2):
        left, right = right, left
        low = 0
        while low < last and costs[right + low] == math.inf:
            low += 1
        high = last
        while high > low and costs[right + high] == math.inf:
            high -= 1
        for i in range(last + 1):
            cost = costs[left + i]
            if cost == math.inf:
                continue
            if 0 < i < last and costs[left + i - 1] - cost <= cost - costs[left + i + 1]:
                continue
            steps += high - low + 1
            flow = i - width
            for j in range(low, high + 1):
                place = row + min(max(j + flow, 0), last)
                total = cost + costs[right + j]
                costs[place] = total if total < costs[place] else costs[place]
        # An end may also be any flow beyond it, so it goes with the cheapest of ever more of the other row.
        for end, direction in ((last, 1), (0, -1)):
            cost = costs[left + end]
            if cost == math.inf:
                continue
            far_end = last - end
            cheapest = math.inf
            for k in range(last + 1):
                cheapest = min(cheapest, costs[right + far_end + direction * max(0, k - width)])
                place = row + far_end + direction * k
                costs[place] = min(costs[place], cost + cheapest)
    return steps


@inner
def _split(costs: Floats, width: int, wanted: int, left: int, right: int) -> tuple[int, int]:
    """The cheapest pair of places in two rows whose flows can add up to that of the wanted place."""
    last = 2 * width
    least = math.inf
    best_i = 0
    best_j = 0
    # The two ends come last, so that one is chosen only if it is cheaper than a true flow.
    for turn in range(1, last + 2):
        i = turn if turn <= last else 0
        cost = costs[left + i]
        if cost >= least:
            continue
        matching = min(max(wanted + width - i, 0), last)
        low = 0 if i == last or wanted == 0 else matching
        high = last if i == 0 or wanted == last else matching
        for j in range(low, high + 1):
            if cost + costs[right + j] < least:
                least = cost + costs[right + j]
                best_i = i
                best_j = j
    return best_i, best_j
