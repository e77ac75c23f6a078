"""The loops of Best-or-Rest, and the filling of open facilities."""

import math

from rgather.solvers.jit import Floats, Ints, Kernel, Rows
from rgather.solvers.kernels.walks import pop, push, start_walk, step

# What became of a vertex's turn in Best-or-Rest. A vertex number instead means: its users were taken.
OPENED, SERVED, ALREADY_OPEN = -1, -2, -3


@Kernel
def find_best_facilities(
    parent: Ints,
    size: Ints,
    length: Floats,
    keys: Floats,
    items: Ints,
    homes: Ints,
    radius: Floats,
    need: Floats,
    best: Ints,
    first: int,
    quota: int,
) -> tuple[int, int]:
    """Improve `best` from each home's nearest facility to the one of least max(distance, radius)."""
    work = 0
    while first < len(homes) and work < quota:
        home = homes[first]
        if radius[best[home]] > need[home]:
            need[home] = radius[best[home]]
            count = start_walk(keys, items, home)
            while count > 0 and keys[0] < need[home]:
                work += 10
                if radius[items[0]] < need[home]:
                    need[home] = max(keys[0], radius[items[0]])
                    best[home] = items[0]
                count = step(parent, size, length, keys, items, count, home)
        first += 1
        work += 1
    return first, work


@Kernel
def open_best_facilities(
    parent: Ints,
    size: Ints,
    length: Floats,
    keys: Floats,
    items: Ints,
    users: Ints,
    homes: Ints,
    best: Ints,
    r: int,
    free: Ints,
    is_open: Ints,
    outcome: Ints,
    group: Rows,
    first: int,
    quota: int,
) -> tuple[int, int]:
    """Give each home its turn: open its best facility if the r - 1 others nearest that are all free."""
    work = 0
    while first < len(homes) and work < quota:
        home, facility = homes[first], best[homes[first]]
        verdict = SERVED if free[home] < users[home] else ALREADY_OPEN if is_open[facility] else OPENED
        missing, members = r - 1, 0
        count = start_walk(keys, items, facility)
        while verdict == OPENED and missing > 0:
            work += 10
            v = items[0]
            wanted = min(missing, users[v] - (1 if v == home else 0))
            if wanted > free[v]:
                verdict = v
            group[members, 0] = v
            group[members, 1] = wanted
            missing, members = missing - wanted, members + 1
            count = step(parent, size, length, keys, items, count, facility)
        if verdict == OPENED:
            is_open[facility] = 1
            free[home] -= 1
            for member in range(members):
                free[group[member, 0]] -= group[member, 1]
        outcome[first] = verdict
        first += 1
        work += 1
    return first, work


@Kernel
def fill_facilities(
    parent: Ints,
    size: Ints,
    length: Floats,
    keys: Floats,
    items: Ints,
    height_rank: Floats,
    deepest_first: Ints,
    r: int,
    radius: float,
    free: Ints,
    ball_keys: Floats,
    ball: Ints,
    distance: Floats,
    trips: Rows,
    filled: Ints,
    extremes: Floats,
    first: int,
    quota: int,
) -> tuple[int, int]:
    """Give each facility in turn the r deepest free users within the radius.

    `filled` counts the rows of `trips` and the facilities served. `extremes` holds the longest trip made,
    and the least distance beyond the radius, up to which a larger radius would change nothing.
    """
    work = 0
    while first < len(deepest_first) and work < quota:
        facility, found, missing = deepest_first[first], 0, r
        count = start_walk(keys, items, facility)
        while count > 0 and keys[0] <= radius:
            work += 20
            if free[items[0]] > 0:
                distance[items[0]] = keys[0]
                found = push(ball_keys, ball, found, height_rank[items[0]], items[0])
            count = step(parent, size, length, keys, items, count, facility)
        extremes[1] = min(extremes[1], keys[0] if count > 0 else math.inf)
        while missing > 0 and found > 0:
            v, row = ball[0], filled[0]
            trips[row, 0] = v
            trips[row, 1] = facility
            trips[row, 2] = min(missing, free[v])
            missing -= trips[row, 2]
            free[v] -= trips[row, 2]
            filled[0] += 1
            extremes[0] = max(extremes[0], distance[v])
            found = pop(ball_keys, ball, found)
        if missing > 0:
            return len(deepest_first), work
        filled[1] += 1
        first += 1
    return first, work
