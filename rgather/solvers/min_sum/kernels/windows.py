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
    """The tree. One user who crosses the edge above v pays `up[v]` or `down[v]`.

    Each user has already paid the way `to_candidate`, or the price of leaving if that is less.
    """

    parent: Ints
    size: Ints
    joined: Ints
    users: Ints
    to_candidate: Floats
    up: Floats
    down: Floats


class Sites(NamedTuple):
    """A site serves from r to `most` users for its `fee`. It must open if `forced` is 1.

    Any user may be left out for the `leaving_price`, unless that is infinite.
    """

    r: int
    most: Ints
    forced: Ints
    fee: Floats
    leaving_price: float


@Kernel
def fill(
    shape: Shape, sites: Sites, width: int, costs: Floats, stale: Ints, progress: Ints, until: int
) -> None:
    """Recompute the stale rows from vertex NEXT back to the root, until the steps reach `until`."""
    parent, size, joined, users, to_candidate, up, down = shape
    span = 2 * width + 1
    scratch = len(costs) - span
    while progress[NEXT] >= 0 and progress[STEPS] < until:
        v = progress[NEXT]
        progress[NEXT] -= 1
        row = v * span
        if stale[v] == BOTH_ROWS:
            if size[v] == 1:
                _own_table(sites, v, users[v], to_candidate[v], width, costs, row)
            else:
                _own_table(sites, v, users[v], to_candidate[v], width, costs, scratch)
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
def trace(shape: Shape, sites: Sites, width: int, costs: Floats, wanted: Ints, opened: Ints) -> int:
    """Follow the root's flow of 0 down, mark the sites that it opens, and count the users left out."""
    _, size, joined, users, to_candidate, _, _ = shape
    left_out = 0
    span = 2 * width + 1
    scratch = len(costs) - span
    wanted[0] = width
    for v in range(len(size)):
        place = wanted[v]
        if joined[v] != v:
            sibling = v + size[v]
            place, wanted[sibling] = _split(costs, width, place, v * span, joined[sibling] * span)
        if size[v] > 1:
            _own_table(sites, v, users[v], to_candidate[v], width, costs, scratch)
            place, wanted[v + 1] = _split(costs, width, place, scratch, joined[v + 1] * span)
        flow = place - width
        closed_cost, closed_left_out = _if_closed(sites, v, users[v], to_candidate[v], width, flow)
        open_cost, open_left_out = _if_open(sites, v, users[v], width, flow)
        if open_cost < closed_cost:
            opened[v] = 1
            left_out += open_left_out
        else:
            left_out += closed_left_out
    return left_out


@inner
def _own_table(
    sites: Sites, v: int, users: int, to_candidate: float, width: int, costs: Floats, row: int
) -> None:
    """The table of one vertex's users and site."""
    for place in range(row, row + 2 * width + 1):
        costs[place] = math.inf
    if sites.most[v]:
        for flow in range(max(-sites.most[v], -width), min(max(users - sites.r, -width), width) + 1):
            costs[row + width + flow] = _if_open(sites, v, users, width, flow)[0]
    for flow in range(min(users, width) + 1):
        closed_cost = _if_closed(sites, v, users, to_candidate, width, flow)[0]
        costs[row + width + flow] = min(costs[row + width + flow], closed_cost)


@inner
def _if_open(sites: Sites, v: int, users: int, width: int, flow: int) -> tuple[float, int]:
    """The cost of this flow out of v if its site is open, and how many of its users are then left out."""
    most = sites.most[v]
    if not most or flow < -most or flow > max(users - sites.r, -width):
        return math.inf, 0
    without_room = users - most - flow
    if without_room <= 0 or flow == width:
        return sites.fee[v], 0
    return sites.fee[v] + without_room * sites.leaving_price, without_room


@inner
def _if_closed(
    sites: Sites, v: int, users: int, to_candidate: float, width: int, flow: int
) -> tuple[float, int]:
    """The cost of this flow out of v if no site opens there, and how many of its users are then left out."""
    if sites.forced[v] or not 0 <= flow <= users:
        return math.inf, 0
    if to_candidate > sites.leaving_price:
        return flow * (to_candidate - sites.leaving_price), users - flow
    if flow == min(users, width):
        return 0.0, 0
    return (users - flow) * (sites.leaving_price - to_candidate), users - flow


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
