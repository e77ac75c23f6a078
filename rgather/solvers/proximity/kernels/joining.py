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
WRITTEN = 2  # and the rows that it has written.
UNIONS = 3  # The rows of `unions` that are in use.
WORK = 4  # The work done so far, counted in entries.
STEP = 5  # The next step of the pass.
HELD = 6  # The rows of the stack that are in use.
STATE_SIZE = 7

# Why a join or a pass has returned.
DONE, PAUSED, NO_ROOM_FOR_ROWS, NO_ROOM_FOR_UNIONS, EMPTY = range(5)

# An odd number that scatters pairs of open sets over `Memory.recent`.
_HASH_FACTOR = 40_503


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
        shorter = part(left, i, left_end)
        longer = part(right, j, right_end)
        if left_end - i > right_end - j:
            shorter, longer = longer, shorter
        sure = 0 if v <= f < vertices[v, END] else paths[f, SURE]
        end, work = _join_for_site(rules, shorter, longer, sure, vertices[f, ROOM], out, written)
        if end < 0:
            return NO_ROOM_FOR_ROWS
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
        state[WORK] += work
    state[WRITTEN] = written
    return DONE


@inner
def _join_for_site(
    rules: Rules, shorter: Entries, longer: Entries, sure: int, room: int, out: Entries, start: int
) -> tuple[int, int]:
    """Write one facility's entries from `start`. Returns their end, or -1 for lack of room, and the work.

    Each entry of the shorter list shifts the whole longer one. That is merged with the entries so far, into
    the rows past their end, and then moved down over them.
    """
    rows, costs = out
    shorter_rows, shorter_costs = shorter
    longer_rows, longer_costs = longer
    direction = -1 if room == UNLIMITED else 1
    full = 0 if room == UNLIMITED else rules.r - sure
    end = start
    work = 0
    for i in range(len(shorter_rows)):
        if end + (end - start) + len(longer_rows) > len(rows):
            return -1, 0
        old = start
        merged = end
        for j in range(len(longer_rows)):
            if shorter_rows[i, COUNT] == ANY or longer_rows[j, COUNT] == ANY:
                count = ANY
            else:
                count = shorter_rows[i, COUNT] + longer_rows[j, COUNT]
            if rules.is_sum:
                cost = shorter_costs[i] + longer_costs[j]
            else:
                cost = max(shorter_costs[i], longer_costs[j])
            count, cost = settle(count, cost, rules.r, sure, room, rules.outlier_price)
            if cost > rules.ceiling:
                continue
            while old < end and direction * rows[old, COUNT] <= direction * count:
                merged = _push_row(rows, costs, end, merged, old, full)
                old += 1
            merged = push(
                rows, costs, end, merged, count, cost, shorter_rows[i, OPEN], longer_rows[j, OPEN], full
            )
        while old < end:
            merged = _push_row(rows, costs, end, merged, old, full)
            old += 1
        work += len(longer_rows) + end - start
        end = merged if end == start else move_down(rows, costs, start, end, merged)
    return end, work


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
