"""A child's table as its parent sees it.

Where the parent goes to f, the child either goes to f too, or is finished by a facility h below it that has
its r users. For that, the child must prefer h to f, and the parent f to h.
"""

from typing import NamedTuple

from rgather.solvers.jit import Ints, Rows, inner
from rgather.solvers.proximity.kernels.distances import (
    DECISIVE,
    END,
    FIRST_DIGIT,
    ORDER,
    PARENT,
    ROOM,
    SEEN,
    TOP,
    UNLIMITED,
    Shape,
    Ways,
    is_before,
)
from rgather.solvers.proximity.kernels.entries import ANY, COUNT, OPEN, SITE, Entries, push

# A facility's ORDER and its row in a table are sorted as one number, in which the row takes the low bits.
_ROW_BITS = 32
_ROW_MASK = (1 << _ROW_BITS) - 1

# The columns of `Finishers.changes`. From the distance of a facility, by a path with a top, to the next
# change, the cheapest way to finish the child is a row of its table, or none if that is -1.
_FACILITY, _PATH_TOP, _CHEAPEST_ROW, _DISTANCE_DIGIT = range(4)
CHANGE_COLUMNS = 4


class Finishers(NamedTuple):
    """Scratch for the facilities that can finish a child: all of them, and the cheapest by distance."""

    by_distance: Ints
    queue: Ints
    changes: Rows


@inner
def climb(
    shape: Shape,
    ways: Ways,
    finishers: Finishers,
    r: int,
    child: int,
    margin: float,
    below: Entries,
    wanted: Rows,
    out: Entries,
) -> int:
    """Write the child's entries for each facility of the `wanted` table, and return their number.

    A facility outside that is more than `margin` from the parent is out of the child's reach.
    """
    vertices = shape.vertices
    below_rows, below_costs = below
    rows, costs = out
    virtual = len(vertices) - 1
    last = len(below_rows) - 1
    finisher_count, out_of_reach = _list_finishers(
        vertices, ways.paths, r, child, below, finishers.by_distance
    )
    change_count = _list_changes(
        shape.exact, child, vertices[child, PARENT], below, finishers, finisher_count
    )

    row = 0
    end = 0
    for place in range(len(wanted)):
        f = wanted[place, SITE]
        if place and wanted[place - 1, SITE] == f:
            continue
        start = end
        has_capacity = vertices[f, ROOM] != UNLIMITED
        full = r if has_capacity else 0
        finisher = -1
        if f == virtual:
            # To the parent, each facility beyond its reach is the virtual one.
            if out_of_reach >= 0:
                end = push(
                    rows,
                    costs,
                    start,
                    end,
                    r,
                    below_costs[out_of_reach],
                    below_rows[out_of_reach, OPEN],
                    0,
                    0,
                )
            row = len(below_rows)
        elif not child <= f < vertices[child, END]:
            finisher = _cheapest_finisher(shape.exact, finishers.changes, change_count, f, ways.paths[f, TOP])
            # To the child, f may be the virtual one.
            if below_rows[last, SITE] == virtual and ways.away[f] > margin:
                enough = ANY if has_capacity else r
                end = push(
                    rows, costs, start, end, enough, below_costs[last], below_rows[last, OPEN], 0, full
                )

        # A finished child sends nobody, and that entry must take its place in the order of counts.
        while row <= last and below_rows[row, SITE] < f:
            row += 1
        while row <= last and below_rows[row, SITE] == f:
            sent = below_rows[row, COUNT]
            if has_capacity:
                if finisher >= 0 and sent != ANY:
                    end = push(
                        rows, costs, start, end, 0, below_costs[finisher], below_rows[finisher, OPEN], 0, r
                    )
                    finisher = -1
                end = push(rows, costs, start, end, sent, below_costs[row], below_rows[row, OPEN], 0, r)
            else:
                rows[end, COUNT] = sent
                rows[end, OPEN] = below_rows[row, OPEN]
                costs[end] = below_costs[row]
                end += 1
            row += 1
        if finisher >= 0:
            end = push(rows, costs, start, end, 0, below_costs[finisher], below_rows[finisher, OPEN], 0, full)
        for new in range(start, end):
            rows[new, SITE] = f
    return end


@inner
def _list_finishers(
    vertices: Rows, paths: Rows, r: int, child: int, below: Entries, by_distance: Ints
) -> tuple[int, int]:
    """List the cheapest row with r users of each facility below the child, nearest first.

    Returns how many there are, and the cheapest row of a facility that is beyond the parent's reach, or -1.
    """
    rows, costs = below
    parent = vertices[child, PARENT]
    virtual = len(vertices) - 1
    count = 0
    out_of_reach = -1
    for row in range(len(rows)):
        h = rows[row, SITE]
        if h != virtual and not child <= h < vertices[child, END]:
            continue
        if paths[h, SEEN] != parent and (out_of_reach < 0 or costs[row] < costs[out_of_reach]):
            out_of_reach = row
        if h == virtual or 0 <= rows[row, COUNT] < r:
            continue
        if not count or rows[by_distance[count - 1] & _ROW_MASK, SITE] != h:
            count += 1
        elif costs[row] >= costs[by_distance[count - 1] & _ROW_MASK]:
            continue
        by_distance[count - 1] = vertices[h, ORDER] << _ROW_BITS | row
    sort(by_distance, count)
    for place in range(count):
        by_distance[place] &= _ROW_MASK
    return count, out_of_reach


@inner
def _list_changes(
    exact: Rows, child: int, parent: int, below: Entries, finishers: Finishers, count: int
) -> int:
    """List the distances of f at which the cheapest finisher changes, and return their number.

    Each finisher does for a range of distances, from where the child prefers it to where the parent does.
    All ranges are equally wide, so a queue of rising costs slides over them.
    """
    rows, costs = below
    by_distance, queue, changes = finishers
    started = 0
    ended = 0
    head = 0
    tail = 0
    written = 0
    cheapest = -1
    while ended < count:
        ending = by_distance[ended]
        if started < count and not is_before(
            exact, rows[ending, SITE], parent, rows[by_distance[started], SITE], child
        ):
            row = by_distance[started]
            top = child
            started += 1
            while tail > head and costs[queue[tail - 1]] >= costs[row]:
                tail -= 1
            queue[tail] = row
            tail += 1
        else:
            row = ending
            top = parent
            ended += 1
            if queue[head] == row:
                head += 1
        now_cheapest = queue[head] if head < tail else -1
        if now_cheapest != cheapest:
            cheapest = now_cheapest
            h = rows[row, SITE]
            changes[written, _FACILITY] = h
            changes[written, _PATH_TOP] = top
            changes[written, _CHEAPEST_ROW] = cheapest
            changes[written, _DISTANCE_DIGIT] = exact[h, FIRST_DIGIT] - 2 * exact[top, FIRST_DIGIT]
            written += 1
    return written


@inner
def _cheapest_finisher(exact: Rows, changes: Rows, count: int, f: int, top: int) -> int:
    """The row of the last change before f's distance, by bisection, or -1."""
    digit = exact[f, FIRST_DIGIT] - 2 * exact[top, FIRST_DIGIT]
    low = 0
    high = count
    while low < high:
        middle = (low + high) // 2
        gap = changes[middle, _DISTANCE_DIGIT] - digit
        if gap <= -DECISIVE or (
            gap < DECISIVE
            and is_before(exact, changes[middle, _FACILITY], changes[middle, _PATH_TOP], f, top)
        ):
            low = middle + 1
        else:
            high = middle
    return int(changes[low - 1, _CHEAPEST_ROW]) if low else -1


@inner
def sort(values: Ints, count: int) -> None:
    """Sort the first so many values. It is a Shell sort, since a kernel may not allocate."""
    gap = count
    while gap > 1:
        gap = max(1, gap * 2 // 5)
        for end in range(gap, count):
            value = values[end]
            place = end
            while place >= gap and values[place - gap] > value:
                values[place] = values[place - gap]
                place -= gap
            values[place] = value
