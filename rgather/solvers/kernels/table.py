"""Filling the table: each node's states from those of its inputs, keeping only the unbeaten ones."""

from rgather.solvers.jit import Ints, Kernel, Rows, inner
from rgather.solvers.kernels.covering import cheapest
from rgather.solvers.kernels.plan import (
    BEST_IN,
    BEST_OUT,
    CLIMB,
    FACILITY,
    JOIN,
    KIND,
    LEFT,
    LENGTH,
    LIMIT,
    MENU_OUT,
    NEAR_OUT,
    RIGHT,
    USERS,
)
from rgather.solvers.kernels.profiles import (
    FAR,
    LOWER,
    SUM,
    climb,
    climb_cover,
    combine,
    join_covers,
    never_negative,
    starves,
)

# A state's columns. FROM_LEFT and FROM_RIGHT are the states that it was made from. At a leaf FROM_LEFT
# is the choice made: 1 to open the facility, or how many of the farthest groups of users to leave out.
# BILL is the least that a solution through this state can be charged: see `covering`.
COVER, IGNORED, OPENED, AREA, BILL, START, END, FROM_LEFT, FROM_RIGHT = 0, 1, 2, 3, 4, 5, 6, 7, 8
STATE_COLUMNS = 9

# A node's columns in the ledger: its states' rows, its place in the pool, and what became of its tries.
FIRST, LAST, BASE, ALIVE, STRANDED, UNFILLED, OVER_OUTLIERS, OVER_CAP = 0, 1, 2, 3, 4, 5, 6, 7
LEDGER_COLUMNS = 8

# The cursor: the node in hand, its next try, and the first free rows of the states and of the pool.
NODE, TRY, ROWS, TOP = 0, 1, 2, 3

YES, NO, PAUSED, FULL, CROWDED = 0, 1, 2, 3, 4


@inner
def _count_tries(nodes: Rows, ledger: Rows, node: int, outliers: int) -> int:
    kind, left, right = nodes[node, KIND], nodes[node, LEFT], nodes[node, RIGHT]
    tries: int = 2
    if kind == USERS:
        tries = 1 + min(outliers, nodes[node, BEST_IN + 1] - nodes[node, BEST_IN])
    elif kind != FACILITY:
        tries = ledger[left, LAST] - ledger[left, FIRST]
    if kind == JOIN:
        tries *= ledger[right, LAST] - ledger[right, FIRST]
    return tries


@inner
def _draft_counts(
    nodes: Rows, ledger: Rows, states: Rows, pool: Rows, cursor: Ints, K: int, cap: int
) -> None:
    """Write all of the next state but its profile into the first free row."""
    node, choice, new = cursor[NODE], cursor[TRY], cursor[ROWS]
    kind, left, right = nodes[node, KIND], nodes[node, LEFT], nodes[node, RIGHT]
    cover = ignored = opened = b = 0
    a = choice
    if kind == USERS:
        start, end = nodes[node, BEST_IN], nodes[node, BEST_IN + 1]
        ignored = pool[end - 1, 1] if end > start else 0
        if end - choice > start:
            cover = -1 - pool[end - choice - 1, 0]
            ignored -= pool[end - choice - 1, 1]
    elif kind == FACILITY:
        cover, opened = choice * (K + 1), choice if cap > 0 else 0
    elif kind == CLIMB:
        a = ledger[left, FIRST] + choice
        cover = climb_cover(states[a, COVER], nodes[node, LENGTH])
        ignored, opened = states[a, IGNORED], states[a, OPENED]
    else:
        across = ledger[right, LAST] - ledger[right, FIRST]
        a, b = ledger[left, FIRST] + choice // across, ledger[right, FIRST] + choice % across
        cover = join_covers(states[a, COVER], states[b, COVER])
        ignored, opened = states[a, IGNORED] + states[b, IGNORED], states[a, OPENED] + states[b, OPENED]
    if cover > 0:
        # Reach counts only as far as the last outside user within it.
        row = nodes[node, BEST_OUT + 1] - 1
        while row >= nodes[node, BEST_OUT] and pool[row, 0] >= cover:
            row -= 1
        cover = pool[row, 0] + 1 if row >= nodes[node, BEST_OUT] else 0
    states[new, COVER] = cover
    states[new, IGNORED] = ignored
    states[new, OPENED] = opened
    states[new, FROM_LEFT] = a
    states[new, FROM_RIGHT] = b


@inner
def _draft_bill(nodes: Rows, states: Rows, menus: Rows, cursor: Ints, price: int) -> int:
    node, new = cursor[NODE], cursor[ROWS]
    bill: int = states[new, IGNORED] + price * states[new, OPENED]
    if price > 0:
        row = cheapest(menus, nodes[node, MENU_OUT], nodes[node, MENU_OUT + 1], -states[new, COVER])
        bill = bill + menus[row, 1] if row >= 0 else FAR
    states[new, BILL] = bill
    return bill


@inner
def _draft_profile(nodes: Rows, states: Rows, pool: Rows, cursor: Ints, K: int, r: int, scratch: int) -> bool:
    """Give the drafted state its profile, unless it owes places that the rest of the tree cannot fill."""
    node, new, top = cursor[NODE], cursor[ROWS], cursor[TOP]
    kind, a, b = nodes[node, KIND], states[new, FROM_LEFT], states[new, FROM_RIGHT]
    start = scratch
    if kind == USERS:
        start, end = nodes[node, BEST_IN], nodes[node, BEST_IN + 1]
    elif kind == FACILITY:
        pool[start, 0] = K
        pool[start, 1] = -r
        end = start + a
    elif kind == CLIMB:
        if starves(pool, states[a, START], states[a, END], nodes[node, LENGTH]):
            return False
        end = climb(pool, states[a, START], states[a, END], nodes[node, LENGTH], K, start)
    else:
        end = combine(pool, states[a, START], states[a, END], states[b, START], states[b, END], SUM, start)
    if not never_negative(pool, start, end, nodes[node, BEST_OUT], nodes[node, BEST_OUT + 1], 1):
        return False
    end = combine(pool, start, end, nodes[node, LIMIT], nodes[node, LIMIT + 1], LOWER, top)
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
def _beats(states: Rows, pool: Rows, a: int, b: int) -> bool:
    if (
        (states[a, COVER] < states[b, COVER])
        | (states[a, IGNORED] > states[b, IGNORED])
        | (states[a, OPENED] > states[b, OPENED])
        | (states[a, AREA] < states[b, AREA])
    ):
        return False
    return never_negative(pool, states[a, START], states[a, END], states[b, START], states[b, END], -1)


@inner
def _keep_unbeaten(states: Rows, pool: Rows, cursor: Ints, first: int) -> None:
    """Admit the drafted state unless a kept one beats it, and drop those that it beats."""
    new, kept = cursor[ROWS], first
    for row in range(new - 1, first - 1, -1):
        if _beats(states, pool, row, new):
            return
    cursor[TOP] = states[new, END]
    for row in range(first, new + 1):
        if row == new or not _beats(states, pool, new, row):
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
    ledger: Rows,
    states: Rows,
    pool: Rows,
    menus: Rows,
    cursor: Ints,
    K: int,
    r: int,
    outliers: int,
    cap: int,
    price: int,
    largest_bill: int,
    widest: int,
    width: int,
    quota: int,
) -> int:
    """Go on from the cursor until there is an answer, or something for the caller to do.

    No profile has more than `widest` steps, and a cap of 0 is none. FULL asks for larger arrays, and
    CROWDED says that the node in hand has more than `width` states.
    """
    scratch = len(pool) - 2 * widest
    while cursor[NODE] < len(nodes):
        node = cursor[NODE]
        if cursor[TRY] == 0:
            ledger[node, FIRST] = cursor[ROWS]
            ledger[node, BASE] = cursor[TOP]
        first, tries = ledger[node, FIRST], _count_tries(nodes, ledger, node, outliers)
        while cursor[TRY] < tries:
            new = cursor[ROWS]
            if new >= len(states) or cursor[TOP] + 2 * widest > scratch:
                _pack(states, pool, cursor, first, ledger[node, BASE])
                return FULL
            if new - first > width:
                return CROWDED
            if quota < 0:
                return PAUSED
            _draft_counts(nodes, ledger, states, pool, cursor, K, cap)
            fate = ALIVE
            if states[new, IGNORED] > outliers:
                fate = OVER_OUTLIERS
            elif states[new, OPENED] > cap:
                fate = OVER_CAP
            elif states[new, COVER] < 0 and nodes[node, NEAR_OUT] - 1 - states[new, COVER] > K:
                fate = STRANDED
            elif _draft_bill(nodes, states, menus, cursor, price) > largest_bill:
                fate = OVER_CAP
            elif not _draft_profile(nodes, states, pool, cursor, K, r, scratch):
                fate = UNFILLED
            else:
                quota -= 2 * (new - first) + 4 * (states[new, END] - states[new, START])
                _keep_unbeaten(states, pool, cursor, first)
            ledger[node, fate] += 1
            cursor[TRY] += 1
            quota -= 20
        ledger[node, LAST] = cursor[ROWS]
        if cursor[ROWS] == first:
            return NO
        if nodes[node, KIND] >= JOIN:
            ledger[node, BASE] = ledger[nodes[node, LEFT], BASE]
        _pack(states, pool, cursor, first, ledger[node, BASE])
        cursor[NODE] += 1
        cursor[TRY] = 0
    return YES


@Kernel
def trace_back(nodes: Rows, states: Rows, chosen: Ints) -> None:
    """From the states chosen so far (the rest are -1), mark at each node below the state that led there."""
    for node in range(len(nodes) - 1, -1, -1):
        state, kind = chosen[node], nodes[node, KIND]
        if state >= 0 and kind >= JOIN:
            chosen[nodes[node, LEFT]] = states[state, FROM_LEFT]
        if state >= 0 and kind == JOIN:
            chosen[nodes[node, RIGHT]] = states[state, FROM_RIGHT]
