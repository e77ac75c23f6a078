"""Filling the table: each node's states from those of its inputs, keeping only the undominated ones."""

from rgather.solvers.jit import Ints, Kernel, Rows, inner
from rgather.solvers.min_max.fast.kernels import nodes as layout
from rgather.solvers.min_max.fast.kernels import profiles
from rgather.solvers.min_max.fast.kernels.cap_fronts import cheapest

# A state's columns. FROM_LEFT and FROM_RIGHT are the states that it was made from. At a leaf FROM_LEFT
# is the choice made: 1 to open the facility, or how many of the farthest groups of users to leave out.
# PENALTY is the least that a solution through this state can be charged: see `cap_fronts`.
COVER, IGNORED, OPENED, AREA, PENALTY, START, END, FROM_LEFT, FROM_RIGHT = 0, 1, 2, 3, 4, 5, 6, 7, 8
STATE_COLUMNS = 9

# A node's columns in the tally: its states' rows, its place in the pool, and what became of its tries.
FIRST, LAST, BASE, ALIVE, STRANDED, UNFILLED, OVER_OUTLIERS, OVER_CAP = 0, 1, 2, 3, 4, 5, 6, 7
TALLY_COLUMNS = 8

# The cursor: the node in hand, its next try, and the first free rows of the states and of the pool.
NODE, TRY, ROWS, TOP = 0, 1, 2, 3

YES, NO, PAUSED, FULL, TOO_WIDE = 0, 1, 2, 3, 4


@inner
def _count_tries(nodes: Rows, tally: Rows, node: int, outliers: int) -> int:
    kind, left, right = nodes[node, layout.KIND], nodes[node, layout.LEFT], nodes[node, layout.RIGHT]
    tries: int = 2
    if kind == layout.USERS:
        tries = 1 + min(outliers, nodes[node, layout.BEST_IN + 1] - nodes[node, layout.BEST_IN])
    elif kind != layout.FACILITY:
        tries = tally[left, LAST] - tally[left, FIRST]
    if kind == layout.JOIN:
        tries *= tally[right, LAST] - tally[right, FIRST]
    return tries


@inner
def _draft_counts(nodes: Rows, tally: Rows, states: Rows, pool: Rows, cursor: Ints, K: int, cap: int) -> None:
    """Write all of the next state but its profile into the first free row."""
    node, choice, new = cursor[NODE], cursor[TRY], cursor[ROWS]
    kind, left, right = nodes[node, layout.KIND], nodes[node, layout.LEFT], nodes[node, layout.RIGHT]
    cover = ignored = opened = b = 0
    a = choice
    if kind == layout.USERS:
        start, end = nodes[node, layout.BEST_IN], nodes[node, layout.BEST_IN + 1]
        ignored = pool[end - 1, 1] if end > start else 0
        if end - choice > start:
            cover = -1 - pool[end - choice - 1, 0]
            ignored -= pool[end - choice - 1, 1]
    elif kind == layout.FACILITY:
        cover, opened = choice * (K + 1), choice if cap > 0 else 0
    elif kind == layout.CLIMB:
        a = tally[left, FIRST] + choice
        cover = profiles.climb_cover(states[a, COVER], nodes[node, layout.LENGTH])
        ignored, opened = states[a, IGNORED], states[a, OPENED]
    else:
        across = tally[right, LAST] - tally[right, FIRST]
        a, b = tally[left, FIRST] + choice // across, tally[right, FIRST] + choice % across
        cover = profiles.join_covers(states[a, COVER], states[b, COVER])
        ignored, opened = states[a, IGNORED] + states[b, IGNORED], states[a, OPENED] + states[b, OPENED]
    if cover > 0:
        # Reach counts only as far as the last outside user within it.
        row = nodes[node, layout.BEST_OUT + 1] - 1
        while row >= nodes[node, layout.BEST_OUT] and pool[row, 0] >= cover:
            row -= 1
        cover = pool[row, 0] + 1 if row >= nodes[node, layout.BEST_OUT] else 0
    states[new, COVER] = cover
    states[new, IGNORED] = ignored
    states[new, OPENED] = opened
    states[new, FROM_LEFT] = a
    states[new, FROM_RIGHT] = b


@inner
def _draft_penalty(nodes: Rows, states: Rows, fronts: Rows, cursor: Ints, price: int) -> int:
    node, new = cursor[NODE], cursor[ROWS]
    penalty: int = states[new, IGNORED] + price * states[new, OPENED]
    if price > 0:
        row = cheapest(
            fronts, nodes[node, layout.FRONT_OUT], nodes[node, layout.FRONT_OUT + 1], -states[new, COVER]
        )
        penalty = penalty + fronts[row, 1] if row >= 0 else profiles.FAR
    states[new, PENALTY] = penalty
    return penalty


@inner
def _draft_profile(nodes: Rows, states: Rows, pool: Rows, cursor: Ints, K: int, r: int, scratch: int) -> bool:
    """Give the drafted state its profile, unless it owes places that the rest of the tree cannot fill."""
    node, new, top = cursor[NODE], cursor[ROWS], cursor[TOP]
    kind, a, b = nodes[node, layout.KIND], states[new, FROM_LEFT], states[new, FROM_RIGHT]
    start = scratch
    if kind == layout.USERS:
        start, end = nodes[node, layout.BEST_IN], nodes[node, layout.BEST_IN + 1]
    elif kind == layout.FACILITY:
        pool[start, 0] = K
        pool[start, 1] = -r
        end = start + a
    elif kind == layout.CLIMB:
        if profiles.has_unfillable_place(pool, states[a, START], states[a, END], nodes[node, layout.LENGTH]):
            return False
        end = profiles.climb(pool, states[a, START], states[a, END], nodes[node, layout.LENGTH], K, start)
    else:
        end = profiles.combine(
            pool, states[a, START], states[a, END], states[b, START], states[b, END], profiles.SUM, start
        )
    if not profiles.never_negative(
        pool, start, end, nodes[node, layout.BEST_OUT], nodes[node, layout.BEST_OUT + 1], 1
    ):
        return False
    end = profiles.combine(
        pool, start, end, nodes[node, layout.LIMIT], nodes[node, layout.LIMIT + 1], profiles.LOWER, top
    )
    # AREA grows with the profile, so it rules out most comparisons at a glance. The shift bars overflow.
    area = last = 0
    shift = 0 if K < 1 << 24 else 20
    for row in range(top, end):
        area += (pool[row, 1] - last) * (1 + ((K - pool[row, 0]) >> shift))
        last = pool[row, 1]
    states[new, AREA] = area
    states[new, START] = top
    states[new, END] = end
    return True


@inner
def _dominates(states: Rows, pool: Rows, a: int, b: int) -> bool:
    if (
        (states[a, COVER] < states[b, COVER])
        | (states[a, IGNORED] > states[b, IGNORED])
        | (states[a, OPENED] > states[b, OPENED])
        | (states[a, AREA] < states[b, AREA])
    ):
        return False
    return profiles.never_negative(
        pool, states[a, START], states[a, END], states[b, START], states[b, END], -1
    )


@inner
def _keep_undominated(states: Rows, pool: Rows, cursor: Ints, first: int) -> None:
    """Admit the drafted state unless a kept one dominates it, and drop those that it dominates."""
    new, kept = cursor[ROWS], first
    for row in range(new - 1, first - 1, -1):
        if _dominates(states, pool, row, new):
            return
    cursor[TOP] = states[new, END]
    for row in range(first, new + 1):
        if row == new or not _dominates(states, pool, new, row):
            if kept < row:
                for column in range(STATE_COLUMNS):
                    states[kept, column] = states[row, column]
            kept += 1
    cursor[ROWS] = kept


@inner
def _pack(states: Rows, pool: Rows, cursor: Ints, first: int, top: int) -> None:
    """Slide the profiles of the table in hand down to row `top`, closing the gaps."""
    for state in range(first, cursor[ROWS]):
        start, end = states[state, START], states[state, END]
        states[state, START] = top
        for row in range(start, end):
            pool[top, 0] = pool[row, 0]
            pool[top, 1] = pool[row, 1]
            top += 1
        states[state, END] = top
    cursor[TOP] = top


@Kernel
def fill_table(
    nodes: Rows,
    tally: Rows,
    states: Rows,
    pool: Rows,
    fronts: Rows,
    cursor: Ints,
    K: int,
    r: int,
    outliers: int,
    cap: int,
    price: int,
    most_penalty: int,
    widest: int,
    width: int,
    quota: int,
) -> int:
    """Go on from the cursor until there is an answer, or something for the caller to do.

    No profile has more than `widest` steps, and a cap of 0 is none. FULL asks for larger arrays, and
    TOO_WIDE says that the node in hand has more than `width` states.
    """
    scratch = len(pool) - 2 * widest
    while cursor[NODE] < len(nodes):
        node = cursor[NODE]
        if cursor[TRY] == 0:
            tally[node, FIRST] = cursor[ROWS]
            tally[node, BASE] = cursor[TOP]
        first, tries = tally[node, FIRST], _count_tries(nodes, tally, node, outliers)
        while cursor[TRY] < tries:
            new = cursor[ROWS]
            if new >= len(states) or cursor[TOP] + 2 * widest > scratch:
                _pack(states, pool, cursor, first, tally[node, BASE])
                return FULL
            if new - first > width:
                return TOO_WIDE
            if quota < 0:
                return PAUSED
            _draft_counts(nodes, tally, states, pool, cursor, K, cap)
            fate = ALIVE
            if states[new, IGNORED] > outliers:
                fate = OVER_OUTLIERS
            elif states[new, OPENED] > cap:
                fate = OVER_CAP
            elif states[new, COVER] < 0 and nodes[node, layout.NEAR_OUT] - 1 - states[new, COVER] > K:
                fate = STRANDED
            elif _draft_penalty(nodes, states, fronts, cursor, price) > most_penalty:
                fate = OVER_CAP
            elif not _draft_profile(nodes, states, pool, cursor, K, r, scratch):
                fate = UNFILLED
            else:
                quota -= 2 * (new - first) + 4 * (states[new, END] - states[new, START])
                _keep_undominated(states, pool, cursor, first)
            tally[node, fate] += 1
            cursor[TRY] += 1
            quota -= 20
        tally[node, LAST] = cursor[ROWS]
        if cursor[ROWS] == first:
            return NO
        if nodes[node, layout.KIND] >= layout.JOIN:
            tally[node, BASE] = tally[nodes[node, layout.LEFT], BASE]
        _pack(states, pool, cursor, first, tally[node, BASE])
        cursor[NODE] += 1
        cursor[TRY] = 0
    return YES


@Kernel
def trace_back(nodes: Rows, states: Rows, chosen: Ints) -> None:
    """From the states chosen so far (the rest are -1), mark at each node below the state that led there."""
    for node in range(len(nodes) - 1, -1, -1):
        state, kind = chosen[node], nodes[node, layout.KIND]
        if state >= 0 and kind >= layout.JOIN:
            chosen[nodes[node, layout.LEFT]] = states[state, FROM_LEFT]
        if state >= 0 and kind == layout.JOIN:
            chosen[nodes[node, layout.RIGHT]] = states[state, FROM_RIGHT]
