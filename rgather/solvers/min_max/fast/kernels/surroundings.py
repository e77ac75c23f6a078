"""The best and the worst that the rest of the tree can offer each node. Its states are pruned against those.

A pass up the schedule finds three profiles of each node's inside, and a pass down those of its outside: see
`node_layout`. New profiles go to the pool's row `top`, and each function returns the new top.
"""

from rgather.solvers.jit import Kernel, Rows, inner
from rgather.solvers.min_max.fast.kernels import node_layout as layout
from rgather.solvers.min_max.fast.kernels import profiles
from rgather.solvers.min_max.fast.kernels.node_layout import (
    BEST_IN,
    BEST_OUT,
    END,
    PAIR,
    SEATS_IN,
    WORST_IN,
    WORST_OUT,
)
from rgather.solvers.min_max.fast.kernels.profiles import FAR, VALUE, X
from rgather.solvers.min_max.fast.kernels.table_layout import Rules

# Where a side's other two profiles are, counted from the column of its best.
_WORST = WORST_IN - BEST_IN
_SEATS = SEATS_IN - BEST_IN
_SIDE_COLUMNS = BEST_OUT - BEST_IN
# A worst profile that owes this many times the users in reach (plus r) limits nothing.
_DEEP_DEBT = 4


@Kernel
def find_surroundings(
    nodes: Rows, pool: Rows, rules: Rules, turn: int, top: int, stop: int
) -> tuple[int, int]:
    """Each node has two turns, one going up and one going down.

    Returns the next turn and the pool's top, once all are done or the top is past `stop`.
    """
    count = len(nodes)
    while turn < 2 * count and top <= stop:
        if turn < count:
            top = _find_inside(nodes, pool, rules, turn, top)
        else:
            top = _pass_outside_down(nodes, pool, rules, 2 * count - 1 - turn, top)
        turn += 1
    return turn, top


@inner
def _find_inside(nodes: Rows, pool: Rows, rules: Rules, node: int, top: int) -> int:
    kind = nodes[node, layout.KIND]
    left, right = nodes[node, layout.LEFT], nodes[node, layout.RIGHT]
    nearest = FAR
    users = 0
    if kind == layout.USERS:
        start = nodes[node, BEST_IN]
        end = nodes[node, BEST_IN + END]
        users = profiles.total(pool, start, end)
        if rules.largest_capacity:
            top = _store(nodes, node, SEATS_IN, top, profiles.mirror(pool, start, end, rules.K, -1, top))
    elif kind == layout.FACILITY:
        nearest = 0
        top = _store(nodes, node, WORST_IN, top, profiles.write_step(pool, rules.K, -rules.r, top))
        if rules.largest_capacity:
            capacity = nodes[node, layout.CAPACITY]
            top = _store(nodes, node, SEATS_IN, top, profiles.write_step(pool, 0, capacity, top))
    elif kind == layout.CLIMB:
        d = nodes[node, layout.LENGTH]
        nearest = min(FAR, nodes[left, layout.NEAREST_IN] + d)
        users = nodes[left, layout.USERS_IN]
        top = _climb_side(nodes, pool, rules, BEST_IN, left, node, d, top)
    else:
        nearest = min(nodes[left, layout.NEAREST_IN], nodes[right, layout.NEAREST_IN])
        users = nodes[left, layout.USERS_IN] + nodes[right, layout.USERS_IN]
        top = _join_side(nodes, pool, BEST_IN, left, right, node, top)
    nodes[node, layout.NEAREST_IN] = nearest
    nodes[node, layout.NEAREST_OUT] = FAR
    nodes[node, layout.USERS_IN] = users
    return top


@inner
def _pass_outside_down(nodes: Rows, pool: Rows, rules: Rules, node: int, top: int) -> int:
    """From the node's outside, find that of its inputs, and its own limits."""
    kind = nodes[node, layout.KIND]
    left, right = nodes[node, layout.LEFT], nodes[node, layout.RIGHT]
    nearest = nodes[node, layout.NEAREST_OUT]
    if kind == layout.CLIMB:
        d = nodes[node, layout.LENGTH]
        nodes[left, layout.NEAREST_OUT] = min(FAR, nearest + d)
        if nodes[left, layout.NEEDS_OUTSIDE]:
            top = _climb_side(nodes, pool, rules, BEST_OUT, node, left, d, top)
    elif kind == layout.JOIN:
        nodes[left, layout.NEAREST_OUT] = min(nearest, nodes[right, layout.NEAREST_IN])
        nodes[right, layout.NEAREST_OUT] = min(nearest, nodes[left, layout.NEAREST_IN])
        if nodes[left, layout.NEEDS_OUTSIDE]:
            top = _join_side(nodes, pool, BEST_OUT, node, right, left, top)
        if nodes[right, layout.NEEDS_OUTSIDE]:
            top = _join_side(nodes, pool, BEST_OUT, node, left, right, top)
    if nodes[node, layout.PRUNED]:
        # The outside can use at most -(its worst). Staying above the worst inside keeps other limits true.
        outside = nodes[node, WORST_OUT]
        outside_end = nodes[node, WORST_OUT + END]
        inside = nodes[node, WORST_IN]
        inside_end = nodes[node, WORST_IN + END]
        end = profiles.envelope(pool, outside, outside_end, inside, inside_end, -1, 0, top)
        top = _store(nodes, node, layout.LIMIT, top, end)
        if rules.largest_capacity:
            # Seats are of use only to the users outside.
            end = profiles.mirror(pool, nodes[node, BEST_OUT], nodes[node, BEST_OUT + END], rules.K, 1, top)
            top = _store(nodes, node, layout.SEAT_LIMIT, top, end)
    return top


@inner
def _climb_side(
    nodes: Rows, pool: Rows, rules: Rules, side: int, source: int, target: int, d: int, top: int
) -> int:
    """Move the source's three profiles from the column `side` on across an edge, for the target."""
    for column in range(side, side + _SIDE_COLUMNS, PAIR):
        start = top
        least_x = -1 if column == side + _SEATS else 0
        top = profiles.climb(
            pool, nodes[source, column], nodes[source, column + END], d, rules.K, least_x, top
        )
        if column == side + _WORST and top > start and pool[start, X] == 0:
            users = profiles.total(pool, nodes[target, side], nodes[target, side + END])
            if pool[start, VALUE] < -_DEEP_DEBT * (users + rules.r):
                # Its least value may then stand for all of it, which keeps the profile short.
                for row in range(start, top):
                    pool[start, VALUE] = min(pool[start, VALUE], pool[row, VALUE])
                top = start + 1
        _store(nodes, target, column, start, top)
    return top


@inner
def _join_side(nodes: Rows, pool: Rows, side: int, first: int, second: int, target: int, top: int) -> int:
    """Add the inside of `second` to the three profiles of `first` from the column `side` on."""
    for which in range(0, _SIDE_COLUMNS, PAIR):
        column = side + which
        a = nodes[first, column]
        a_end = nodes[first, column + END]
        b = nodes[second, BEST_IN + which]
        b_end = nodes[second, BEST_IN + which + END]
        if b == b_end:
            _store(nodes, target, column, a, a_end)
        elif a == a_end:
            _store(nodes, target, column, b, b_end)
        else:
            top = _store(nodes, target, column, top, profiles.add(pool, a, a_end, b, b_end, top))
    return top


@inner
def _store(nodes: Rows, node: int, column: int, start: int, end: int) -> int:
    """Note where one of the node's profiles is, and return its end."""
    nodes[node, column] = start
    nodes[node, column + END] = end
    return end


@Kernel
def move_profiles(nodes: Rows, old_pool: Rows, new_pool: Rows) -> int:
    """Copy the nodes' profiles into a new pool without gaps, and return its top."""
    top = 0
    for node in range(len(nodes)):
        for column in range(BEST_IN, layout.PROFILES_END, PAIR):
            start = top
            for row in range(nodes[node, column], nodes[node, column + END]):
                top = profiles.write_step(new_pool, old_pool[row, X], old_pool[row, VALUE], top)
            _store(nodes, node, column, start, top)
    return top


@Kernel
def forget_used(nodes: Rows, turn: int) -> None:
    """Empty the profiles that neither a turn from this one on nor the table will read."""
    count = len(nodes)
    # The way down has passed the nodes from this one on.
    passed = 2 * count - turn
    for node in range(min(turn, count)):
        if node >= passed:
            _store(nodes, node, WORST_OUT, 0, 0)
            if not nodes[node, layout.PRUNED]:
                _store(nodes, node, BEST_OUT, 0, 0)
                _store(nodes, node, layout.SEATS_OUT, 0, 0)
        is_pending_join = nodes[node, layout.KIND] == layout.JOIN and node < passed
        for side in range(layout.count_inputs(nodes, node)):
            part = nodes[node, layout.LEFT + side]
            other = nodes[node, layout.RIGHT - side]
            is_leaf = layout.count_inputs(nodes, part) == 0
            if is_leaf or (is_pending_join and nodes[other, layout.NEEDS_OUTSIDE]):
                continue
            _store(nodes, part, BEST_IN, 0, 0)
            _store(nodes, part, SEATS_IN, 0, 0)
            if part >= passed or not nodes[part, layout.PRUNED]:
                _store(nodes, part, WORST_IN, 0, 0)
