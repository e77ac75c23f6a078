"""A child's table as its parent sees it: the child goes to the same f, or is finished by an h of its own."""

from rgather.solvers.jit import Floats, Ints, Rows, inner
from rgather.solvers.proximity.kernels.distances import END, ORDER, PARENT, ROOM, SEEN, TOP, is_before
from rgather.solvers.proximity.kernels.entries import ANY, COUNT, OPEN, SITE, UNLIMITED, push

_ROW = (1 << 32) - 1


@inner
def climb(
    child: int,
    margin: float,
    below: Rows,
    below_costs: Floats,
    wanted: Rows,
    tree: Rows,
    exact: Rows,
    way: Rows,
    away: Floats,
    r: int,
    finished: Ints,
    steps: Rows,
    rows: Rows,
    costs: Floats,
) -> int:
    """Write the entries for each facility of the `wanted` table, and return their number.

    A facility outside that is more than `margin` from the parent is out of the child's reach.
    """
    v = tree[child, PARENT]
    child_end = tree[child, END]
    virtual = len(tree) - 1
    count, lost = 0, -1
    for row in range(len(below)):
        h = below[row, SITE]
        if h != virtual and not child <= h < child_end:
            continue
        if way[h, SEEN] != v and (lost < 0 or below_costs[row] < below_costs[lost]):
            lost = row
        if h != virtual and not 0 <= below[row, COUNT] < r:
            if not count or below[finished[count - 1] & _ROW, SITE] != h:
                finished[count] = tree[h, ORDER] << 32 | row
                count += 1
            elif below_costs[row] < below_costs[finished[count - 1] & _ROW]:
                finished[count - 1] = tree[h, ORDER] << 32 | row
    _sort(finished, count)
    step_count = _cheapest_by_distance(child, v, below, below_costs, exact, finished, count, steps)

    row = 0
    end = 0
    last = len(below) - 1
    for place in range(len(wanted)):
        f, start = wanted[place, SITE], end
        if place and wanted[place - 1, SITE] == f:
            continue
        capped, cut = tree[f, ROOM] != UNLIMITED, -1
        full = r if capped else 0
        if f == virtual:
            if lost >= 0:
                end = push(rows, costs, start, end, r, below_costs[lost], below[lost, OPEN], 0, 0)
            row = len(below)
        elif not child <= f < child_end:
            cut = _step_at(exact, steps, step_count, f, way[f, TOP])
            if below[last, SITE] == virtual and away[f] > margin:
                enough = ANY if capped else r
                end = push(rows, costs, start, end, enough, below_costs[last], below[last, OPEN], 0, full)
        while row <= last and below[row, SITE] < f:
            row += 1
        while row <= last and below[row, SITE] == f:
            sent, cost = below[row, COUNT], below_costs[row]
            if cut >= 0 and capped and sent != ANY:
                end = push(rows, costs, start, end, 0, below_costs[cut], below[cut, OPEN], 0, r)
                cut = -1
            if capped:
                end = push(rows, costs, start, end, sent, cost, below[row, OPEN], 0, r)
            else:
                rows[end, COUNT], rows[end, OPEN], costs[end] = sent, below[row, OPEN], cost
                end += 1
            row += 1
        if cut >= 0:
            end = push(rows, costs, start, end, 0, below_costs[cut], below[cut, OPEN], 0, full)
        for new in range(start, end):
            rows[new, SITE] = f
    return end


@inner
def _cheapest_by_distance(
    child: int, v: int, below: Rows, costs: Floats, exact: Rows, finished: Ints, count: int, steps: Rows
) -> int:
    """The cheapest h that the child prefers to f and the parent does not, as steps in f's distance.

    Each h does for a window of distances, and all windows are as wide, so a queue of rising costs slides over
    them. A step is (h, top, row, the first digit of their distance): from that distance on, this row is the
    cheapest, or none if it is -1.
    """
    entered = left = head = tail = written = 0
    queue = len(finished) // 2
    cheapest = -1
    while left < count:
        row = finished[left] & _ROW
        top = v
        if entered < count and not is_before(
            exact, below[row, SITE], v, below[finished[entered] & _ROW, SITE], child
        ):
            row = finished[entered] & _ROW
            top = child
            entered = entered + 1
            while tail > head and costs[finished[queue + tail - 1]] >= costs[row]:
                tail -= 1
            finished[queue + tail], tail = row, tail + 1
        else:
            left += 1
            if finished[queue + head] == row:
                head += 1
        if (now := finished[queue + head] if head < tail else -1) != cheapest:
            steps[written, 0], steps[written, 1], steps[written, 2] = below[row, SITE], top, now
            steps[written, 3] = exact[below[row, SITE], 1] - 2 * exact[top, 1]
            written = written + 1
            cheapest = now
    return written


@inner
def _step_at(exact: Rows, steps: Rows, count: int, f: int, top: int) -> int:
    low = 0
    high = count
    digit = exact[f, 1] - 2 * exact[top, 1]
    while low < high:
        middle = (low + high) // 2
        gap = steps[middle, 3] - digit
        if gap <= -3 or (gap < 3 and is_before(exact, steps[middle, 0], steps[middle, 1], f, top)):
            low = middle + 1
        else:
            high = middle
    return int(steps[low - 1, 2]) if low else -1


@inner
def _sort(values: Ints, count: int) -> None:
    """Shell sort, since a kernel may not allocate."""
    gap = count
    while gap > 1:
        gap = max(1, gap * 2 // 5)
        for end in range(gap, count):
            value, at = values[end], end
            while at >= gap and values[at - gap] > value:
                values[at] = values[at - gap]
                at -= gap
            values[at] = value
