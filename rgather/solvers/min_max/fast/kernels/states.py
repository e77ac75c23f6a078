"""Filling the table: each node's states from those of its inputs, keeping only the undominated ones."""

from rgather.solvers.jit import Ints, Kernel, Rows, inner
from rgather.solvers.min_max.fast.kernels import columns as at
from rgather.solvers.min_max.fast.kernels import nodes as layout
from rgather.solvers.min_max.fast.kernels.drafts import draft
from rgather.solvers.min_max.fast.kernels.profiles import never_negative
from rgather.solvers.min_max.fast.kernels.thinning import thin


@inner
def choices(nodes: Rows, node: int, outliers: int, seating: int) -> tuple[int, int]:
    """The range of choices at a leaf. With `seating` there is none to make about users: M leaves them out."""
    if nodes[node, layout.KIND] == layout.FACILITY:
        return nodes[node, layout.FORCED], 2
    groups = nodes[node, layout.BEST_IN + 1] - nodes[node, layout.BEST_IN]
    return 0, 1 if seating else 1 + min(outliers, groups)


@inner
def _dominates(states: Rows, pool: Rows, a: int, b: int) -> bool:
    if (
        (states[a, at.COVER] < states[b, at.COVER])
        | (states[a, at.IGNORED] > states[b, at.IGNORED])
        | (states[a, at.OPENED] > states[b, at.OPENED])
        | (states[a, at.AREA] < states[b, at.AREA])
        | (states[a, at.SEAT_AREA] < states[b, at.SEAT_AREA])
    ):
        return False
    a_seats, b_seats = states[a, at.SEATS], states[b, at.SEATS]
    return never_negative(
        pool, states[a, at.START], a_seats, states[b, at.START], b_seats, -1, 0
    ) and never_negative(pool, a_seats, states[a, at.END], b_seats, states[b, at.END], -1, 0)


@inner
def _keep_undominated(states: Rows, pool: Rows, cursor: Ints, first: int) -> None:
    """Admit the drafted state unless a kept one dominates it, and drop those that it dominates."""
    new, kept = cursor[at.ROWS], first
    for row in range(new - 1, first - 1, -1):
        if _dominates(states, pool, row, new):
            return
    cursor[at.TOP] = states[new, at.END]
    for row in range(first, new + 1):
        if row == new or not _dominates(states, pool, new, row):
            if kept < row:
                for column in range(at.STATE_COLUMNS):
                    states[kept, column] = states[row, column]
            kept += 1
    cursor[at.ROWS] = kept


@inner
def _pack(states: Rows, pool: Rows, cursor: Ints, first: int, top: int) -> None:
    """Slide the profiles of the table in hand down to row `top`, closing the gaps."""
    for state in range(first, cursor[at.ROWS]):
        start, end = states[state, at.START], states[state, at.END]
        for column in range(at.START, at.END + 1):
            states[state, column] += top - start
        for row in range(start, end):
            pool[top, 0] = pool[row, 0]
            pool[top, 1] = pool[row, 1]
            top += 1
    cursor[at.TOP] = top


@Kernel
def fill_table(
    nodes: Rows,
    tally: Rows,
    states: Rows,
    pool: Rows,
    fronts: Rows,
    work: Rows,
    rules: Ints,
    cursor: Ints,
    widest: int,
    quota: int,
) -> int:
    """Go on from the cursor until there is an answer, or something for the caller to do.

    No profile has more than `widest` steps, and FULL asks for larger arrays. A node that gets as many states
    as `work` has rows is thinned to half of them.
    """
    spare = len(pool) - 2 * widest
    while cursor[at.NODE] < len(nodes):
        node = cursor[at.NODE]
        kind, left, right = nodes[node, layout.KIND], nodes[node, layout.LEFT], nodes[node, layout.RIGHT]
        if cursor[at.TRY] == 0:
            tally[node, at.FIRST] = cursor[at.ROWS]
            tally[node, at.BASE] = cursor[at.TOP]
        first = tally[node, at.FIRST]
        a, a_end, b, across = tally[left, at.FIRST], tally[left, at.LAST], 0, 1
        if kind < layout.JOIN:
            a, a_end = choices(nodes, node, rules[at.OUTLIERS], rules[at.MOST_ROOM])
        elif kind == layout.JOIN:
            b = tally[right, at.FIRST]
            across = tally[right, at.LAST] - tally[right, at.FIRST]
        while cursor[at.TRY] < (a_end - a) * across:
            new, turn = cursor[at.ROWS], cursor[at.TRY]
            if new >= len(states) or cursor[at.TOP] + 4 * widest > spare:
                _pack(states, pool, cursor, first, tally[node, at.BASE])
                return at.FULL
            if quota < 0:
                return at.PAUSED
            fate = draft(
                nodes, states, pool, fronts, rules, cursor, a + turn // across, b + turn % across, spare
            )
            if fate == at.ALIVE:
                quota -= 2 * (new - first) + 4 * (states[new, at.END] - states[new, at.START])
                if nodes[node, layout.BOUNDED]:
                    _keep_undominated(states, pool, cursor, first)
                else:
                    cursor[at.ROWS] = new + 1
                    cursor[at.TOP] = states[new, at.END]
            tally[node, fate] += 1
            cursor[at.TRY] += 1
            quota -= 20
            if cursor[at.ROWS] - first >= len(work) and nodes[node, layout.BOUNDED]:
                thin(states, work, first, cursor[at.ROWS] - first, len(work) // 2, rules[at.MOST_ROOM])
                cursor[at.ROWS] = first + len(work) // 2
                cursor[at.THINNED] = 1
                quota -= len(work) ** 2
        tally[node, at.LAST] = cursor[at.ROWS]
        if cursor[at.ROWS] == first:
            return at.NO
        if kind >= layout.JOIN:
            tally[node, at.BASE] = tally[left, at.BASE]
        # Where nothing was dropped, packing can wait until the gap below is worth closing.
        if nodes[node, layout.BOUNDED] or cursor[at.TOP] - tally[node, at.BASE] > 1 << 16:
            _pack(states, pool, cursor, first, tally[node, at.BASE])
        cursor[at.NODE] += 1
        cursor[at.TRY] = 0
    return at.YES


@Kernel
def trace_back(nodes: Rows, states: Rows, chosen: Ints) -> None:
    """From the states chosen so far (the rest are -1), mark at each node below the state that led there."""
    for node in range(len(nodes) - 1, -1, -1):
        for side in range(layout.count_inputs(nodes, node) if chosen[node] >= 0 else 0):
            chosen[nodes[node, layout.LEFT + side]] = states[chosen[node], at.FROM_LEFT + side]


@Kernel
def drop_childless(nodes: Rows, tally: Rows, states: Rows, cursor: Ints, used_up: Ints, moved: Ints) -> None:
    """Close the gaps left by states that no table still in use descends from.

    `used_up`, by node, and `moved`, by state, are workspaces of zeros.
    """
    in_hand = cursor[at.NODE]
    tally[in_hand, at.LAST] = cursor[at.ROWS]
    for node in range(in_hand, -1, -1):
        for side in range(layout.count_inputs(nodes, node)):
            used_up[nodes[node, layout.LEFT + side]] = 1 if node < in_hand else 0
        for row in range(tally[node, at.FIRST], tally[node, at.LAST]):
            if moved[row] or not used_up[node]:
                moved[row] = 1
                for side in range(layout.count_inputs(nodes, node)):
                    moved[states[row, at.FROM_LEFT + side]] = 1
    kept = 0
    for node in range(in_hand + 1):
        first, tally[node, at.FIRST] = tally[node, at.FIRST], kept
        for row in range(first, tally[node, at.LAST]):
            if moved[row]:
                moved[row] = kept
                for column in range(at.STATE_COLUMNS):
                    states[kept, column] = states[row, column]
                for column in range(at.FROM_LEFT, at.FROM_LEFT + layout.count_inputs(nodes, node)):
                    states[kept, column] = moved[states[kept, column]]
                kept += 1
        tally[node, at.LAST] = kept
    cursor[at.ROWS] = kept
