"""Joins two parts at a vertex that go to the same facility: counts add, and costs combine."""

from typing import NamedTuple

from rgather.solvers.jit import Floats, Ints, Rows, inner
from rgather.solvers.proximity.kernels.distances import END, ROOM, SURE, UNLIMITED
from rgather.solvers.proximity.kernels.entries import (
    ANY,
    COUNT,
    OPEN,
    OTHER_OPEN,
    SITE,
    Entries,
    Rules,
    move_down,
    part,
    push,
    settle,
)

# Places in `Memory.state`, which lets a pass go on where it paused.
LEFT = 0  # The present join's next row in one table,
RIGHT = 1  # its next row in the other,
WRITTEN = 2  # and the rows that it has written for earlier facilities.
SHIFTS = 3  # The shifts that it has made for the present facility,
SITE_ROWS = 4  # and the rows that those have given.
UNIONS = 5  # The rows of `unions` that are in use.
WORK = 6  # The work done so far, counted in entries.
STEP = 7  # The next step of the pass.
HELD = 8  # The rows of the stack that are in use.
STATE_SIZE = 9

# Why a join or a pass has returned.
DONE, PAUSED, NO_ROOM_FOR_ROWS, NO_ROOM_FOR_UNIONS, EMPTY = range(5)

# An odd number that scatters pairs of open sets over `Memory.recent`.
_HASH_FACTOR = 40_503
# Costs bend at an entry if its two neighbours add up to more than this many times it: 2, and rounding.
_BEND = 2 + 2e-15


class Memory(NamedTuple):
    """What a pass keeps between calls.

    Each row of `unions` is a pair of open sets, and with n vertices, row i is the open set n + 1 + i.
    `recent` is a hash table of such rows, whose size is a power of two.
    """

    state: Ints
    unions: Rows
    recent: Ints


@inner
def join(
    vertices: Rows,
    paths: Rows,
    rules: Rules,
    v: int,
    left: Entries,
    right: Entries,
    out: Entries,
    memory: Memory,
    quota: int,
) -> int:
    """Join the two tables, a facility at a time, for about `quota` work. Returns DONE, or why it is not."""
    state = memory.state
    rows = out.rows
    left_rows = left.rows
    right_rows = right.rows
    i = state[LEFT]
    j = state[RIGHT]
    written = state[WRITTEN]
    stop = state[WORK] + quota
    while i < len(left_rows) and j < len(right_rows):
        f = left_rows[i, SITE]
        if f < right_rows[j, SITE]:
            i += 1
            continue
        if f > right_rows[j, SITE]:
            j += 1
            continue
        state[LEFT] = i
        state[RIGHT] = j
        state[WRITTEN] = written
        if state[WORK] > stop:
            return PAUSED
        left_end = _end_of_site(left_rows, i)
        right_end = _end_of_site(right_rows, j)
        sure = 0 if v <= f < vertices[v, END] else paths[f, SURE]
        room = vertices[f, ROOM]
        if left_end == i + 1 and right_end == j + 1 and written < len(rows):
            # One entry on each side is by far the commonest case.
            count, cost = _combined(
                rules, left_rows[i, COUNT], left.costs[i], right_rows[j, COUNT], right.costs[j], sure, room
            )
            end = written
            state[WORK] += 1
            if cost <= rules.ceiling:
                end = push(rows, out.costs, end, end, count, cost, left_rows[i, OPEN], right_rows[j, OPEN], 0)
        else:
            one = part(left, i, left_end)
            other = part(right, j, right_end)
            status = _join_for_site(rules, one, other, sure, room, out, state, stop)
            if status != DONE:
                return status
            end = written + state[SITE_ROWS]
        if state[UNIONS] + end - written > len(memory.unions):
            return NO_ROOM_FOR_UNIONS
        for row in range(written, end):
            rows[row, SITE] = f
            if rows[row, OPEN] and rows[row, OTHER_OPEN]:
                rows[row, OPEN] = len(vertices) + _union(memory, rows[row, OPEN], rows[row, OTHER_OPEN])
            else:
                rows[row, OPEN] += rows[row, OTHER_OPEN]
        i = left_end
        j = right_end
        written = end
        state[SHIFTS] = state[SITE_ROWS] = 0
    state[WRITTEN] = written
    return DONE


@inner
def _combined(
    rules: Rules, count: int, cost: float, other_count: int, other_cost: float, sure: int, room: int
) -> tuple[int, float]:
    total_count = ANY if count == ANY or other_count == ANY else count + other_count
    total_cost = cost + other_cost if rules.is_sum else max(cost, other_cost)
    return settle(total_count, total_cost, rules.r, sure, room, rules.outlier_price)


@inner
def _join_for_site(
    rules: Rules, one: Entries, other: Entries, sure: int, room: int, out: Entries, state: Ints, stop: int
) -> int:
    """Write one facility's entries, until the work passes `stop`. Returns DONE, or why it is not.

    Each entry of the shorter list shifts the whole other one. That is merged with the entries so far, into
    the rows past their end, and then moved down over them. Outliers make long lists with straight stretches.
    Some best pair has a corner on one side or the other, so then only the corners of both shift the other.
    """
    rows, costs = out
    if len(one.rows) > len(other.rows):
        one, other = other, one
    only_corners = rules.most_choices > 0 and _corners(one) + _corners(other) < len(one.rows)
    direction = -1 if room == UNLIMITED else 1
    full = 0 if room == UNLIMITED else rules.r - sure
    start = state[WRITTEN]
    end = start + state[SITE_ROWS]
    shift = 0
    for _ in range(2 if only_corners else 1):
        one_rows, one_costs = one
        other_rows, other_costs = other
        for i in range(len(one_rows)):
            shift += 1
            if shift <= state[SHIFTS] or (only_corners and not _is_corner(one_rows, one_costs, i)):
                continue
            if state[WORK] > stop:
                return PAUSED
            if end + (end - start) + len(other_rows) > len(rows):
                return NO_ROOM_FOR_ROWS
            old = start
            merged = end
            for j in range(len(other_rows)):
                count, cost = _combined(
                    rules, one_rows[i, COUNT], one_costs[i], other_rows[j, COUNT], other_costs[j], sure, room
                )
                if cost > rules.ceiling:
                    continue
                while old < end and direction * rows[old, COUNT] <= direction * count:
                    merged = _push_row(rows, costs, end, merged, old, full)
                    old += 1
                merged = push(
                    rows, costs, end, merged, count, cost, one_rows[i, OPEN], other_rows[j, OPEN], full
                )
            while old < end:
                merged = _push_row(rows, costs, end, merged, old, full)
                old += 1
            state[WORK] += len(other_rows) + end - start
            end = merged if end == start else move_down(rows, costs, start, end, merged)
            state[SHIFTS] = shift
            state[SITE_ROWS] = end - start
        one, other = other, one
    return DONE


@inner
def _corners(entries: Entries) -> int:
    corners = 0
    for row in range(len(entries.rows)):
        if _is_corner(entries.rows, entries.costs, row):
            corners += 1
    return corners


@inner
def _is_corner(rows: Rows, costs: Floats, row: int) -> bool:
    """Whether one facility's costs end here, skip a count, or bend upwards by more than rounding."""
    if row == 0 or row == len(rows) - 1:
        return True
    if rows[row - 1, COUNT] == ANY or abs(rows[row + 1, COUNT] - rows[row - 1, COUNT]) != 2:
        return True
    return bool(costs[row - 1] + costs[row + 1] > costs[row] * _BEND)


@inner
def _end_of_site(rows: Rows, start: int) -> int:
    end = start + 1
    while end < len(rows) and rows[end, SITE] == rows[start, SITE]:
        end += 1
    return end


@inner
def _push_row(rows: Rows, costs: Floats, start: int, end: int, row: int, full: int) -> int:
    return push(
        rows, costs, start, end, rows[row, COUNT], costs[row], rows[row, OPEN], rows[row, OTHER_OPEN], full
    )


@inner
def _union(memory: Memory, one: int, other: int) -> int:
    """The row for a pair of open sets. Most facilities need the same few, and sharing them saves memory."""
    state, unions, recent = memory
    slot = (one * _HASH_FACTOR + other) & (len(recent) - 1)
    row: int = recent[slot]
    if row >= state[UNIONS] or unions[row, 0] != one or unions[row, 1] != other:
        row = state[UNIONS]
        state[UNIONS] += 1
        recent[slot] = row
        unions[row, 0] = one
        unions[row, 1] = other
    return row
