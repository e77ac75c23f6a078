"""The table that a vertex starts with: its own users, sent to each facility in reach."""

from typing import NamedTuple

from rgather.solvers.jit import Floats, inner
from rgather.solvers.proximity.kernels.distances import (
    HUB,
    ROOM,
    SURE,
    TOP,
    UNLIMITED,
    USERS,
    Shape,
    Ways,
    is_before,
)
from rgather.solvers.proximity.kernels.entries import COUNT, OPEN, SITE, Entries, Rules, push, settle


class HubCosts(NamedTuple):
    """What the users of a hub v pay, with those folded into it.

    For a facility elsewhere and within `reach[v]`, it is base[v] + slope[v] x its distance. For v itself or a
    facility f that is folded into v, it is `at_home[f]`. For the virtual facility it is `beyond[v]`.
    """

    reach: Floats
    base: Floats
    slope: Floats
    at_home: Floats
    beyond: Floats


@inner
def own_entries(
    shape: Shape, ways: Ways, rules: Rules, hub_costs: HubCosts, v: int, candidates: int, out: Entries
) -> int:
    """Write v's entries for the first so many `ways.near`, and return their number."""
    vertices = shape.vertices
    near, paths, away = ways
    rows, costs = out
    virtual = len(vertices) - 1
    users = vertices[v, USERS]
    base = hub_costs.base[v]
    slope = hub_costs.slope[v]
    end = 0
    for place in range(candidates):
        f = near[place]
        count = users
        cost = base + slope * away[f]
        opened = 0
        if vertices[f, HUB] == v:
            cost = hub_costs.at_home[f]
            opened = f + 1
        elif users and not is_before(shape.exact, f, paths[f, TOP], virtual + v, 0):
            # The trip is too long, so they are all left out.
            count = 0
            cost = rules.outlier_price * users
        start = end
        if rules.most_choices and count:
            fee = cost if f == v else 0.0
            end = _with_outliers(rules, count, fee, away[f], vertices[f, ROOM], out, start)
        else:
            cost = max(cost, rules.floor)
            count, cost = settle(count, cost, rules.r, paths[f, SURE], vertices[f, ROOM], rules.outlier_price)
            if cost <= rules.ceiling:
                rows[end, COUNT] = count
                costs[end] = cost
                end += 1
        for row in range(start, end):
            rows[row, SITE] = f
            rows[row, OPEN] = opened
    if hub_costs.beyond[v] <= rules.ceiling:
        rows[end, SITE] = virtual
        rows[end, COUNT] = rules.r
        rows[end, OPEN] = 0
        costs[end] = hub_costs.beyond[v]
        end += 1
    return end


@inner
def _with_outliers(
    rules: Rules, users: int, fee: float, trip: float, room: int, out: Entries, start: int
) -> int:
    """One facility's entries for each number of these users who are left out. Returns their end."""
    rows, costs = out
    end = start
    most = min(users, rules.most_choices)
    for turn in range(most + 1):
        left_out = turn if room == UNLIMITED else most - turn
        served = users - left_out
        cost = fee + served * trip + left_out * rules.outlier_price
        if room == UNLIMITED:
            end = push(rows, costs, start, end, min(served, rules.r), cost, 0, 0, 0)
        elif served <= room:
            end = push(rows, costs, start, end, served, cost, 0, 0, rules.r)
    return end
