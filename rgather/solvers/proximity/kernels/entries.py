"""The entries of a table G[v][f][t]: a vertex's own, and those of two parts joined.

A table is rows of (f, t, open set) in order of f, with their costs beside them. Without a capacity a higher
count is better, and comes first. With one the counts are exact and rise: once f is full, lower is better.

An open set is a number: 0 is empty, 1 + f is one facility, and the rest are rows of `unions`.
"""

from rgather.solvers.jit import Floats, Ints, Rows, inner
from rgather.solvers.proximity.kernels.distances import END, HUB, ROOM, SURE, TOP, is_before

SITE, COUNT, OPEN, OTHER_OPEN = range(4)
UNLIMITED = 1 << 40
# The count of a facility with a capacity whose region touches the virtual one. It passes every test.
ANY = -1
# What a pass keeps in `state` between calls, and what they return. The first three are those of one join.
LEFT, RIGHT, WRITTEN, UNIONS, WORK, STEP, HELD = range(7)
DONE, PAUSED, NO_ROOM_FOR_ROWS, NO_ROOM_FOR_UNIONS, EMPTY = range(5)


@inner
def push(
    rows: Rows, costs: Floats, start: int, end: int, count: int, cost: float, a: int, b: int, full: int
) -> int:
    """Add an entry after one facility's rows, unless the last dominates it. Counts below `full` never do."""
    if end > start:
        last = rows[end - 1, COUNT]
        if cost >= costs[end - 1] and (last == count or not 0 <= last < full):
            return end
        if last == count:
            end -= 1
    rows[end, COUNT], rows[end, OPEN], rows[end, OTHER_OPEN], costs[end] = count, a, b, cost
    return end + 1


@inner
def _settle(count: int, cost: float, r: int, sure: int, room: int, outlier: float) -> tuple[int, float]:
    """Stop a count where the users that f is `sure` of make r, or pay for those whom it has no room for."""
    if room == UNLIMITED:
        return min(count, max(0, r - sure)), cost
    if count + sure > room:
        return room - sure, cost + outlier * (count + sure - room)
    return count, cost


@inner
def own_entries(
    v: int,
    users: int,
    base: float,
    slope: float,
    near: Ints,
    tree: Rows,
    exact: Rows,
    way: Rows,
    away: Floats,
    at_home: Floats,
    r: int,
    floor: float,
    ceiling: float,
    outlier: float,
    spare: int,
    rows: Rows,
    costs: Floats,
) -> int:
    """Send v's users to each facility in `near`, for base + slope x distance. Returns the number of rows.

    Those who cannot make the trip are outliers. Up to `spare` others may be too, to save their trip.
    """
    end = 0
    virtual = len(tree) - 1
    for place in range(len(near)):
        f = near[place]
        count = users
        cost = base + slope * away[f]
        opened = 0
        if tree[f, HUB] == v:
            cost = at_home[f]
            opened = f + 1
        elif users and not is_before(exact, f, way[f, TOP], virtual + v, 0):
            count = 0
            cost = outlier * users
        if spare and count:
            start = end
            fee = cost if f == v else 0.0
            end = _with_outliers(count, spare, fee, away[f], outlier, r, tree[f, ROOM], rows, costs, end)
            for row in range(start, end):
                rows[row, SITE], rows[row, OPEN] = f, opened
            continue
        count, cost = _settle(count, max(cost, floor), r, way[f, SURE], tree[f, ROOM], outlier)
        if cost <= ceiling:
            rows[end, SITE], rows[end, COUNT], rows[end, OPEN], costs[end] = f, count, opened, cost
            end += 1
    return end


@inner
def _with_outliers(
    users: int,
    spare: int,
    fee: float,
    trip: float,
    outlier: float,
    r: int,
    room: int,
    rows: Rows,
    costs: Floats,
    start: int,
) -> int:
    end = start
    most = min(users, spare)
    for turn in range(most + 1):
        gone = turn if room == UNLIMITED else most - turn
        cost = fee + (users - gone) * trip + gone * outlier
        if room == UNLIMITED:
            end = push(rows, costs, start, end, min(users - gone, r), cost, 0, 0, 0)
        elif users - gone <= room:
            end = push(rows, costs, start, end, users - gone, cost, 0, 0, r)
    return end


@inner
def join(
    v: int,
    left: Rows,
    left_costs: Floats,
    right: Rows,
    right_costs: Floats,
    tree: Rows,
    way: Rows,
    r: int,
    is_sum: int,
    ceiling: float,
    outlier: float,
    rows: Rows,
    costs: Floats,
    unions: Rows,
    recent: Ints,
    state: Ints,
    quota: int,
) -> int:
    """Two parts at v that go to the same f: counts add, and costs combine."""
    a = state[LEFT]
    b = state[RIGHT]
    start = state[WRITTEN]
    stop = state[WORK] + quota
    while a < len(left) and b < len(right):
        f = left[a, SITE]
        if f != right[b, SITE]:
            a, b = (a + 1, b) if f < right[b, SITE] else (a, b + 1)
            continue
        state[LEFT], state[RIGHT], state[WRITTEN] = a, b, start
        if state[WORK] > stop:
            return PAUSED
        a_end = _end_of_site(left, a)
        b_end = _end_of_site(right, b)
        few, few_costs, first, last = left, left_costs, a, a_end
        many, many_costs, low, high = right, right_costs, b, b_end
        if last - first > high - low:
            few, few_costs, first, last = right, right_costs, b, b_end
            many, many_costs, low, high = left, left_costs, a, a_end
        sure = 0 if v <= f < tree[v, END] else way[f, SURE]
        room = tree[f, ROOM]
        side, full = (-1, 0) if room == UNLIMITED else (1, r - sure)
        end, work = start, 0
        # Each entry of one part shifts the other's list, which is merged with those so far past their end.
        for one in range(first, last):
            if 2 * end - start + high - low > len(rows):
                return NO_ROOM_FOR_ROWS
            old, top = start, end
            for other in range(low, high):
                count = few[one, COUNT] + many[other, COUNT]
                if few[one, COUNT] == ANY or many[other, COUNT] == ANY:
                    count = ANY
                x, y = few_costs[one], many_costs[other]
                count, cost = _settle(count, x + y if is_sum else max(x, y), r, sure, room, outlier)
                if cost <= ceiling:
                    while old < end and side * rows[old, COUNT] <= side * count:
                        top = _push_row(rows, costs, end, top, old, full)
                        old = old + 1
                    top = push(rows, costs, end, top, count, cost, few[one, OPEN], many[other, OPEN], full)
            while old < end:
                top = _push_row(rows, costs, end, top, old, full)
                old = old + 1
            work += high - low + end - start
            end = top if end == start else move_down(rows, costs, start, end, top)
        if state[UNIONS] + end - start > len(unions):
            return NO_ROOM_FOR_UNIONS
        for row in range(start, end):
            opened = _unite(rows[row, OPEN], rows[row, OTHER_OPEN], len(tree), unions, recent, state)
            rows[row, SITE], rows[row, OPEN] = f, opened
        a, b, start = a_end, b_end, end
        state[WORK] += work
    state[WRITTEN] = start
    return DONE


@inner
def _end_of_site(rows: Rows, start: int) -> int:
    end = start + 1
    while end < len(rows) and rows[end, SITE] == rows[start, SITE]:
        end += 1
    return end


@inner
def _push_row(rows: Rows, costs: Floats, start: int, end: int, row: int, full: int) -> int:
    count, a, b = rows[row, COUNT], rows[row, OPEN], rows[row, OTHER_OPEN]
    return push(rows, costs, start, end, count, costs[row], a, b, full)


@inner
def move_down(rows: Rows, costs: Floats, to: int, start: int, end: int) -> int:
    for row in range(start, end):
        rows[to, SITE], rows[to, COUNT], rows[to, OPEN] = rows[row, SITE], rows[row, COUNT], rows[row, OPEN]
        rows[to, OTHER_OPEN], costs[to] = rows[row, OTHER_OPEN], costs[row]
        to += 1
    return to


@inner
def _unite(a: int, b: int, first_union: int, unions: Rows, recent: Ints, state: Ints) -> int:
    """Most facilities need the same few unions, and sharing the `recent` ones keeps memory near linear."""
    if not a or not b:
        return a + b
    slot = (a * 40_503 + b) & (len(recent) - 1)
    row = recent[slot]
    if row >= state[UNIONS] or unions[row, 0] != a or unions[row, 1] != b:
        row = recent[slot] = state[UNIONS]
        unions[row, 0], unions[row, 1] = a, b
        state[UNIONS] += 1
    return int(first_union + row)
