"""The steps of a pass, from the leaves to the root."""

from typing import NamedTuple

from rgather.solvers.jit import Ints, Kernel, Rows
from rgather.solvers.proximity.kernels.climbing import Finishers, climb
from rgather.solvers.proximity.kernels.distances import USERS, Shape, Ways, candidates_in_reach
from rgather.solvers.proximity.kernels.entries import Entries, Rules, move_down, part
from rgather.solvers.proximity.kernels.joining import (
    DONE,
    EMPTY,
    HELD,
    LEFT,
    NO_ROOM_FOR_ROWS,
    PAUSED,
    RIGHT,
    STEP,
    WORK,
    WRITTEN,
    Memory,
    join,
)
from rgather.solvers.proximity.kernels.starting import HubCosts, own_entries

# What a step counts for beside its entries, so that small tables are not free.
_WORK_PER_STEP = 300
_VISITS_PER_WORK = 4


class Stack(NamedTuple):
    """The unfinished tables, with free space above them. `starts` has each vertex's first row, or -1."""

    entries: Entries
    starts: Ints


class Scratch(NamedTuple):
    """Arrays that each step fills anew."""

    ways: Ways
    finishers: Finishers


@Kernel
def take_steps(
    shape: Shape,
    rules: Rules,
    hub_costs: HubCosts,
    stack: Stack,
    memory: Memory,
    scratch: Scratch,
    steps: Rows,
    quota: int,
) -> int:
    """Go on through the steps for about `quota` work. A step that was cut short can be taken again.

    A step (v, child) joins the child's table, which is on top of the stack, to v's. That is just below it, or
    is made now. A leaf's step has the child -1. Returns DONE, or why it is not.
    """
    entries, starts = stack
    ways, finishers = scratch
    state = memory.state
    reach = hub_costs.reach
    size = len(entries.rows)
    stop = state[WORK] + quota
    while state[STEP] < len(steps):
        if state[WORK] > stop:
            return PAUSED
        v = steps[state[STEP], 0]
        child = steps[state[STEP], 1]
        held = state[HELD]
        child_start = starts[child] if child >= 0 else held
        candidates, visits = candidates_in_reach(shape, ways, v, reach[v], rules.most_load)

        # v's table is the rows from `first` to `end`. It is to start at `bottom` when the step is over.
        if starts[v] >= 0:
            bottom = starts[v]
            first = bottom
            end = child_start
            free = held
        else:
            rows_each = min(shape.vertices[v, USERS] + 1, rules.most_own_rows)
            if held + candidates * rows_each + 1 > size:
                return NO_ROOM_FOR_ROWS
            bottom = child_start
            first = held
            end = held + own_entries(shape, ways, rules, hub_costs, v, candidates, part(entries, held, size))
            free = end
        made = free - held

        if child >= 0 and end > first:
            # Climbing adds at most two entries for each facility.
            if free + (held - child_start) + 2 * (end - first) > size:
                return NO_ROOM_FOR_ROWS
            own = part(entries, first, end)
            below = part(entries, child_start, held)
            margin = reach[child] - shape.length[child]
            out = part(entries, free, size)
            first = free + climb(shape, ways, finishers, rules.r, child, margin, below, own.rows, out)
            climbed = part(entries, free, first)
            out = part(entries, first, size)
            status = join(shape.vertices, ways.paths, rules, v, own, climbed, out, memory, quota)
            if status != DONE:
                return status
            end = first + state[WRITTEN]
            made += state[WRITTEN]
            state[LEFT] = state[RIGHT] = state[WRITTEN] = 0

        if end == first:
            return EMPTY
        starts[v] = bottom
        state[HELD] = move_down(entries.rows, entries.costs, bottom, first, end)
        state[WORK] += _WORK_PER_STEP + visits // _VISITS_PER_WORK + made
        state[STEP] += 1
    return DONE
