"""Filling the table: each node's states from those of its inputs, keeping only the undominated ones.

A *try* is one state of each input, or at a leaf one choice. `table_layout` describes the arrays.
"""

from rgather.solvers.jit import Ints, Kernel, Rows, inner
from rgather.solvers.min_max.fast.kernels import node_layout as layout
from rgather.solvers.min_max.fast.kernels import profiles
from rgather.solvers.min_max.fast.kernels import table_layout as at
from rgather.solvers.min_max.fast.kernels.table_layout import Rules, TableArrays
from rgather.solvers.min_max.fast.kernels.thinning import move_state, thin
from rgather.solvers.min_max.fast.kernels.transitions import make_state

# About how many elementary steps it takes to make a try, to compare two states, and to write a step.
_TRY_COST = 20
_COMPARISON_COST = 2
_WRITING_COST = 4
# A node that drops no states leaves its inputs' profiles in the pool, until they take up so many rows.
_LARGEST_GAP = 1 << 16


@Kernel
def fill_table(table: TableArrays, rules: Rules, longest_profile: int, steps: int) -> int:
    """Go on from the cursor until the answer is YES or NO, or the work is PAUSED, or the arrays are FULL."""
    nodes, tally, states, pool, _, ranking, cursor = table
    scratch = len(pool) - 2 * longest_profile
    while cursor[at.NODE] < len(nodes):
        node = cursor[at.NODE]
        kind = nodes[node, layout.KIND]
        left = nodes[node, layout.LEFT]
        if cursor[at.TRY] == 0:
            tally[node, at.FIRST] = cursor[at.FREE_STATE]
            tally[node, at.BASE] = cursor[at.FREE_STEP]
        first = tally[node, at.FIRST]

        left_first, left_end = tally[left, at.FIRST], tally[left, at.LAST]
        right_first, right_count = 0, 1
        if kind == layout.JOIN:
            right_first = tally[nodes[node, layout.RIGHT], at.FIRST]
            right_count = tally[nodes[node, layout.RIGHT], at.LAST] - right_first
        elif kind != layout.CLIMB:
            left_first, left_end = leaf_choices(nodes, node, rules)

        while cursor[at.TRY] < (left_end - left_first) * right_count:
            new = cursor[at.FREE_STATE]
            if new >= len(states) or cursor[at.FREE_STEP] + 4 * longest_profile > scratch:
                _close_gaps(states, pool, cursor, first, tally[node, at.BASE])
                return at.FULL
            if steps < 0:
                return at.PAUSED
            states[new, at.FROM_LEFT] = left_first + cursor[at.TRY] // right_count
            states[new, at.FROM_RIGHT] = right_first + cursor[at.TRY] % right_count
            outcome = make_state(table, rules, scratch)
            tally[node, outcome] += 1
            cursor[at.TRY] += 1
            steps -= _TRY_COST
            if outcome != at.ALIVE:
                continue
            steps -= _COMPARISON_COST * (new - first)
            steps -= _WRITING_COST * (states[new, at.END] - states[new, at.START])
            if not nodes[node, layout.PRUNED]:
                cursor[at.FREE_STATE] = new + 1
                cursor[at.FREE_STEP] = states[new, at.END]
                continue
            _keep_undominated(states, pool, cursor, first)
            if cursor[at.FREE_STATE] - first == len(ranking):
                keep = len(ranking) // 2
                thin(states, ranking, first, keep, rules.largest_capacity > 0)
                cursor[at.FREE_STATE] = first + keep
                cursor[at.THINNED] = 1
                steps -= len(ranking) * len(ranking)

        tally[node, at.LAST] = cursor[at.FREE_STATE]
        tally[node, at.KEPT] = cursor[at.FREE_STATE] - first
        if cursor[at.FREE_STATE] == first:
            return at.NO
        if layout.count_inputs(nodes, node):
            # The inputs' profiles are no longer needed, so this node's may take their place.
            tally[node, at.BASE] = tally[left, at.BASE]
        if nodes[node, layout.PRUNED] or cursor[at.FREE_STEP] - tally[node, at.BASE] > _LARGEST_GAP:
            _close_gaps(states, pool, cursor, first, tally[node, at.BASE])
        cursor[at.NODE] += 1
        cursor[at.TRY] = 0
    return at.YES


@inner
def leaf_choices(nodes: Rows, node: int, rules: Rules) -> tuple[int, int]:
    """The range of choices: 0 or 1 to close or open a facility, or how many groups of users to leave out."""
    if nodes[node, layout.KIND] == layout.FACILITY:
        return nodes[node, layout.FORCED], 2
    if rules.largest_capacity:  # The profile M finds who is left out.
        return 0, 1
    groups = nodes[node, layout.BEST_IN + layout.END] - nodes[node, layout.BEST_IN]
    return 0, 1 + min(rules.outliers, groups)


@inner
def _dominates(states: Rows, pool: Rows, a: int, b: int) -> bool:
    """Whether state a is at least as good as state b in every respect."""
    # `|` and not `or`: the processor cannot predict these five branches.
    if (
        (states[a, at.COVER] < states[b, at.COVER])
        | (states[a, at.IGNORED] > states[b, at.IGNORED])
        | (states[a, at.OPENED] > states[b, at.OPENED])
        | (states[a, at.AREA] < states[b, at.AREA])
        | (states[a, at.SEAT_AREA] < states[b, at.SEAT_AREA])
    ):
        return False
    a_seats = states[a, at.SEATS]
    b_seats = states[b, at.SEATS]
    if not profiles.never_negative(pool, states[a, at.START], a_seats, states[b, at.START], b_seats, -1, 0):
        return False
    return profiles.never_negative(pool, a_seats, states[a, at.END], b_seats, states[b, at.END], -1, 0)


@inner
def _keep_undominated(states: Rows, pool: Rows, cursor: Ints, first: int) -> None:
    """Admit the new state unless a kept one dominates it, and drop those that it dominates."""
    new = cursor[at.FREE_STATE]
    for row in range(new - 1, first - 1, -1):
        if _dominates(states, pool, row, new):
            return
    cursor[at.FREE_STEP] = states[new, at.END]
    kept = first
    for row in range(first, new + 1):
        if row == new or not _dominates(states, pool, new, row):
            if kept < row:
                move_state(states, row, kept)
            kept += 1
    cursor[at.FREE_STATE] = kept


@inner
def _close_gaps(states: Rows, pool: Rows, cursor: Ints, first: int, out: int) -> None:
    """Slide the profiles of the states from row `first` on down to row `out` of the pool."""
    for state in range(first, cursor[at.FREE_STATE]):
        start, end = states[state, at.START], states[state, at.END]
        states[state, at.START] = out
        states[state, at.SEATS] += out - start
        out = profiles.copy(pool, start, end, 0, out)
        states[state, at.END] = out
    cursor[at.FREE_STEP] = out


@Kernel
def trace_back(nodes: Rows, states: Rows, chosen: Ints) -> None:
    """From the states chosen so far (the rest are -1), mark at each node below the state that led there."""
    for node in range(len(nodes) - 1, -1, -1):
        if chosen[node] >= 0:
            for side in range(layout.count_inputs(nodes, node)):
                chosen[nodes[node, layout.LEFT + side]] = states[chosen[node], at.FROM_LEFT + side]


@Kernel
def mark_ancestors(nodes: Rows, tally: Rows, states: Rows, is_consumed: Ints, is_needed: Ints) -> None:
    """Mark the states of the nodes that are not yet consumed, and all states that those were made from."""
    for node in range(len(nodes) - 1, -1, -1):
        for row in range(tally[node, at.FIRST], tally[node, at.LAST]):
            if is_needed[row] or not is_consumed[node]:
                is_needed[row] = 1
                for side in range(layout.count_inputs(nodes, node)):
                    is_needed[states[row, at.FROM_LEFT + side]] = 1
