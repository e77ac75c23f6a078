"""The steps of a pass. Unfinished tables wait on a stack, in `rows` and `costs`, with scratch above them."""

from rgather.solvers.jit import Floats, Ints, Kernel, Rows
from rgather.solvers.proximity.kernels import entries
from rgather.solvers.proximity.kernels.climbing import climb
from rgather.solvers.proximity.kernels.distances import SEEN, SURE, TOP, candidates_in_reach
from rgather.solvers.proximity.kernels.entries import COUNT, HELD, OPEN, SITE, STEP, WORK, WRITTEN

# What a step counts for beside its entries, so that small tables are not free.
_STEP_WORK = 300


@Kernel
def take_steps(
    last: int, quota: int, steps: Rows, starts: Ints, state: Ints, rows: Rows, costs: Floats, unions: Rows,
    tree: Rows, exact: Rows, length: Floats, to_candidate: Floats, users: Ints, forced: Ints, reach: Floats,
    base: Floats, slope: Floats, at_home: Floats, beyond: Floats,
    r: int, most_load: int, spare: int, is_sum: int, floor: float, ceiling: float, outlier: float,
    way: Rows, away: Floats, near: Ints, finished: Ints, windows: Rows, recent: Ints,
) -> int:  # fmt: skip
    """Go on until the `last` step, or for about `quota` work. A step that was cut short can be taken again.

    A step (v, child) joins the table on top of the stack to v's, which `starts` below it or is made now.
    A leaf's step has the child -1.
    """
    stop = state[WORK] + quota
    while state[STEP] < last:
        if state[WORK] > stop:
            return entries.PAUSED
        v, child, held = steps[state[STEP], 0], steps[state[STEP], 1], state[HELD]
        if forced[v]:
            count, visits, near[0], away[v] = 1, 0, v, 0.0
            way[v, SURE], way[v, TOP], way[v, SEEN] = 0, v, v
        else:
            count, visits = candidates_in_reach(
                v, reach[v], most_load, tree, length, to_candidate, way, away, near
            )
        below = starts[child] if child >= 0 else held
        bottom, first, end, top = starts[v], starts[v], below, held
        if bottom < 0:
            if held + count * (min(users[v], spare) + 1) + 1 > len(rows):
                return entries.NO_ROOM_FOR_ROWS
            top += entries.own_entries(
                v, users[v], base[v], slope[v], near[:count], tree, exact, way, away, at_home,
                r, floor, ceiling, outlier, spare, rows[held:], costs[held:],
            )  # fmt: skip
            if beyond[v] <= ceiling:
                rows[top, SITE], rows[top, COUNT], rows[top, OPEN], costs[top] = len(users), r, 0, beyond[v]
                top += 1
            bottom, first, end = below, held, top
        made = top - held
        if child >= 0 and end > first:
            if top + held - below + 2 * (end - first) > len(rows):
                return entries.NO_ROOM_FOR_ROWS
            free = top + climb(
                child, reach[child] - length[child], rows[below:held], costs[below:held], rows[first:end],
                tree, exact, way, away, r, finished, windows, rows[top:], costs[top:],
            )  # fmt: skip
            status = entries.join(
                v, rows[first:end], costs[first:end], rows[top:free], costs[top:free], tree, way,
                r, is_sum, ceiling, outlier, rows[free:], costs[free:], unions, recent, state, quota,
            )  # fmt: skip
            if status != entries.DONE:
                return status
            first = free
            end = free + state[WRITTEN]
            made = made + state[WRITTEN]
            state[entries.LEFT] = state[entries.RIGHT] = state[WRITTEN] = 0
        if end == first:
            return entries.EMPTY
        starts[v], state[HELD] = bottom, entries.move_down(rows, costs, bottom, first, end)
        state[WORK] += _STEP_WORK + visits // 4 + made
        state[STEP] += 1
    return entries.DONE
