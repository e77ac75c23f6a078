"""The loops of Best-or-Rest, and the filling of open facilities."""

from rgather.solvers.jit import Floats, Ints, Kernel, Rows
from rgather.solvers.min_max.fast.kernels.walks import pop, push, start_walk, step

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
        missing = r - 1
        members = 0
        count = start_walk(keys, items, facility)
        while verdict == OPENED and missing > 0:
            work += 10
            v = items[0]
            wanted = min(missing, users[v] - (1 if v == home else 0))
            if wanted > free[v]:
                verdict = v
            group[members, 0] = v
            group[members, 1] = wanted
            missing = missing - wanted
            members = members + 1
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
    deepest_first: Ints,
    quotas: Ints,
    radius: float,
    free: Ints,
    distance: Floats,
    trips: Rows,
    counts: Ints,
    extremes: Floats,
    first: int,
    quota: int,
) -> tuple[int, int]:
    """Give each facility in turn the deepest free users within the radius, up to its quota.

    `counts` has the rows of `trips`, and the places that may still stay empty: below 0 the work ends.
    `extremes` holds the longest trip made, and a larger radius below which nothing would change.
    """
    work = 0
    while first < len(deepest_first) and work < quota:
        facility = top = deepest_first[first]
        wanted = quotas[first]
        # The heap holds the deepest users found, keyed by how much deeper than the facility they are.
        count, found, searched, climbed = 0, 0, -1, 0.0
        while top >= 0:
            worthwhile = max(climbed, keys[0] + 2 * climbed) if found >= wanted else climbed
            if worthwhile > radius:
                extremes[1] = min(extremes[1], worthwhile)
                break
            v = top
            while v < top + size[top]:
                work += 2
                if v == searched:
                    v += size[v]
                    continue
                distance[v] = climbed if v == top else distance[parent[v]] + length[v]
                if distance[v] > radius:
                    extremes[1] = min(extremes[1], distance[v])
                    v = parent[v] + size[parent[v]]
                    continue
                if free[v] > 0 and (found < wanted or distance[v] - 2 * climbed > keys[0]):
                    count = push(keys, items, count, distance[v] - 2 * climbed, v)
                    found += free[v]
                    while found - free[items[0]] >= wanted:
                        found -= free[items[0]]
                        count = pop(keys, items, count)
                v += 1
            searched, top, climbed = top, parent[top], climbed + length[top]
        counts[1] -= max(0, wanted - found)
        if counts[1] < 0:
            return len(deepest_first), work
        for entry in range(count):
            v = items[entry]
            row = counts[0] + entry
            trips[row, 0] = v
            trips[row, 1] = facility
            trips[row, 2] = free[v] - (max(0, found - wanted) if entry == 0 else 0)
            free[v] -= trips[row, 2]
            extremes[0] = max(extremes[0], distance[v])
        counts[0] += count
        first += 1
    return first, work
