"""The table that a vertex starts with: its own users, sent to each facility in reach."""

import math
from typing import NamedTuple

from rgather.solvers.jit import Floats, Ints, Rows, inner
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
from rgather.solvers.proximity.kernels.entries import COUNT, OPEN, SITE, Entries, Rules, settle


class Walks(NamedTuple):
    """For a vertex x, the rows from first[x] to first[x + 1] are the homes of its hub, nearest first.

    `top` is the highest vertex on the way from the `home` to x.
    """

    first: Ints
    home: Ints
    top: Ints
    distance: Floats
    users: Ints


class HubCosts(NamedTuple):
    """What the users of a hub v pay, with those folded into it.

    For a facility elsewhere and within `reach[v]`, it is base[v] + slope[v] x its distance. For v itself or a
    facility f that is folded into v, it is `at_home[f]`. For the virtual facility it is `beyond[v]`.
    With outliers it is worked out from the `walks` of each home, and only `at_home` is added.
    """

    reach: Floats
    base: Floats
    slope: Floats
    at_home: Floats
    beyond: Floats
    walks: Walks


@inner
def own_entries(
    shape: Shape, ways: Ways, rules: Rules, hub_costs: HubCosts, v: int, candidates: int, out: Entries
) -> int:
    """Write v's entries for the first so many `ways.near`, and return their number."""
    vertices = shape.vertices
    exact = shape.exact
    walks = hub_costs.walks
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
        start = end
        # The hub's users meet at f if that is folded into it, and otherwise at the hub.
        meeting = f if opened else v
        if rules.most_choices and users:
            onward = 0.0 if opened else away[f]
            end = _with_outliers(rules, walks, meeting, onward, users, vertices[f, ROOM], out, start)
            for row in range(start, end):
                costs[row] += cost
        else:
            if rules.outlier_price < math.inf:
                count = _within_radius(exact, walks, meeting, f, -1 if opened else paths[f, TOP])
                cost += rules.outlier_price * (users - count)
            elif users and not opened and not is_before(exact, f, paths[f, TOP], virtual + v, 0):
                continue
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
def _within_radius(exact: Rows, walks: Walks, meeting: int, f: int, top: int) -> int:
    """How many of a hub's users can reach f, by paths with this top, or each with its own if that is -1."""
    n = len(exact) // 2
    users = 0
    for walk in range(walks.first[meeting], walks.first[meeting + 1]):
        path_top = top if top >= 0 else walks.top[walk]
        if is_before(exact, f, path_top, n + walks.home[walk], 0):
            users += walks.users[walk]
    return users


@inner
def _with_outliers(
    rules: Rules, walks: Walks, meeting: int, onward: float, users: int, room: int, out: Entries, start: int
) -> int:
    """Write one facility's entries for each useful number of a hub's users served, and return their end.

    The nearest are served. They walk to the `meeting` vertex, and from there the distance `onward`.
    """
    rows, costs = out
    first, _, _, distance, users_at = walks
    cheapest = 0
    for home in range(first[meeting], first[meeting + 1]):
        if distance[home] + onward > rules.outlier_price:
            break
        cheapest += users_at[home]
    fewest = max(0, users - rules.most_choices)
    cheapest = max(cheapest, fewest)
    # More than the cheapest number are worth serving only to make r, and fewer only to fit a capacity.
    most = min(users, room, max(cheapest, rules.r))
    if room == UNLIMITED:
        fewest = cheapest

    home = first[meeting]
    nearer_users = 0
    nearer_travel = 0.0
    for served in range(fewest, most + 1):
        while nearer_users + users_at[home] < served:
            nearer_users += users_at[home]
            nearer_travel += users_at[home] * (distance[home] + onward)
            home += 1
        travel = nearer_travel + (served - nearer_users) * (distance[home] + onward)
        if room == UNLIMITED:
            row = start + most - served
            rows[row, COUNT] = min(served, rules.r)
        else:
            row = start + served - fewest
            rows[row, COUNT] = served
        costs[row] = travel + (users - served) * rules.outlier_price
    return start + max(0, most - fewest + 1)
