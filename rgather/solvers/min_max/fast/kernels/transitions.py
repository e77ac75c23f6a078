"""One try: making a state from the states of a node's inputs, and the bounds that drop or lower it.

These are the steps of `recurrence` (users, facility, join and climb) on profiles.
"""

from rgather.solvers.jit import Rows, inner
from rgather.solvers.min_max.fast.kernels import node_layout as layout
from rgather.solvers.min_max.fast.kernels import profiles
from rgather.solvers.min_max.fast.kernels import table_layout as at
from rgather.solvers.min_max.fast.kernels.cap_fronts import PENALTY, cheapest
from rgather.solvers.min_max.fast.kernels.node_layout import END
from rgather.solvers.min_max.fast.kernels.profiles import VALUE, X
from rgather.solvers.min_max.fast.kernels.table_layout import Rules, TableArrays


@inner
def make_state(table: TableArrays, rules: Rules, scratch: int) -> int:
    """Complete the state in the first free row from its FROM_LEFT and FROM_RIGHT.

    Returns the column of the tally that says what became of it. The pool's rows from `scratch` on are free.
    """
    nodes, _, states, pool, fronts, _, cursor = table
    node = cursor[at.NODE]
    new = cursor[at.FREE_STATE]
    has_seats = rules.largest_capacity > 0

    _write_counts(nodes, states, pool, rules, node, new)
    cover = states[new, at.COVER]
    if states[new, at.IGNORED] > rules.outliers and not has_seats:
        return at.OVER_OUTLIERS
    if states[new, at.OPENED] > rules.cap:
        return at.OVER_CAP
    if cover < 0 and (-1 - cover) + nodes[node, layout.NEAREST_OUT] > rules.K:
        return at.STRANDED
    if not has_seats and not _write_penalty(nodes, states, fronts, rules, node, new, cover):
        return at.OVER_CAP
    states[new, at.START] = cursor[at.FREE_STEP]
    if not _write_filling(nodes, states, pool, rules, node, new, scratch):
        return at.UNFILLED
    if not has_seats:
        return at.ALIVE

    if not _write_seating(nodes, states, pool, rules, node, new, scratch):
        return at.UNSEATED
    if not _seats_can_suffice(nodes, states, pool, rules, node, new):
        return at.OVER_CAP
    cover = profiles.cover_of(pool, states[new, at.SEATS], states[new, at.END], rules.K, rules.outliers)
    if not _write_penalty(nodes, states, fronts, rules, node, new, cover):
        return at.OVER_CAP
    return at.ALIVE


@inner
def _write_counts(nodes: Rows, states: Rows, pool: Rows, rules: Rules, node: int, new: int) -> None:
    """Give the state its COVER, IGNORED and OPENED."""
    kind = nodes[node, layout.KIND]
    left = states[new, at.FROM_LEFT]
    right = states[new, at.FROM_RIGHT]
    cover = ignored = opened = 0
    if kind == layout.JOIN:
        cover = profiles.join_covers(states[left, at.COVER], states[right, at.COVER])
        ignored = states[left, at.IGNORED] + states[right, at.IGNORED]
        opened = states[left, at.OPENED] + states[right, at.OPENED]
    elif kind == layout.CLIMB:
        cover = profiles.climb_cover(states[left, at.COVER], nodes[node, layout.LENGTH])
        ignored = states[left, at.IGNORED]
        opened = states[left, at.OPENED]
    elif kind == layout.USERS:
        # Each step of the profile is a group of users. The farthest `left` groups are left out.
        start = nodes[node, layout.BEST_IN]
        end = nodes[node, layout.BEST_IN + END]
        served_end = end - left
        ignored = profiles.total(pool, start, end) - profiles.total(pool, start, served_end)
        if served_end > start:
            cover = -1 - pool[served_end - 1, X]
    elif left:  # The facility opens.
        cover = rules.K + 1
        opened = 1 if rules.cap else 0

    if rules.largest_capacity:
        cover = 0
    elif cover > 0 and nodes[node, layout.PRUNED]:
        # Reach counts only as far as the last outside user within it.
        first = nodes[node, layout.BEST_OUT]
        row = nodes[node, layout.BEST_OUT + END] - 1
        while row >= first and pool[row, X] >= cover:
            row -= 1
        cover = pool[row, X] + 1 if row >= first else 0
    states[new, at.COVER] = cover
    states[new, at.IGNORED] = ignored
    states[new, at.OPENED] = opened


@inner
def _write_penalty(
    nodes: Rows, states: Rows, fronts: Rows, rules: Rules, node: int, new: int, cover: int
) -> bool:
    """Give the state its own PENALTY plus the least that the outside must add. False if that is too much."""
    penalty: int = states[new, at.IGNORED] + rules.price * states[new, at.OPENED]
    if rules.price:
        row = cheapest(fronts, nodes[node, layout.FRONT_OUT], nodes[node, layout.FRONT_OUT + END], -cover)
        if row < 0:
            return False
        penalty += fronts[row, PENALTY]
    states[new, at.PENALTY] = penalty
    return penalty <= rules.most_penalty


@inner
def _write_filling(
    nodes: Rows, states: Rows, pool: Rows, rules: Rules, node: int, new: int, scratch: int
) -> bool:
    """Give the state its profile N. False if it owes places that the rest of the tree cannot fill."""
    kind = nodes[node, layout.KIND]
    left = states[new, at.FROM_LEFT]
    right = states[new, at.FROM_RIGHT]
    out = states[new, at.START]
    # At a pruned node, N is made aside and then lowered into its place.
    start = end = scratch if nodes[node, layout.PRUNED] else out
    if kind == layout.JOIN:
        a, a_end = states[left, at.START], states[left, at.SEATS]
        b, b_end = states[right, at.START], states[right, at.SEATS]
        end = profiles.add(pool, a, a_end, b, b_end, start)
    elif kind == layout.CLIMB:
        a, a_end = states[left, at.START], states[left, at.SEATS]
        if profiles.has_unfillable_place(pool, a, a_end, nodes[node, layout.LENGTH]):
            return False
        end = profiles.climb(pool, a, a_end, nodes[node, layout.LENGTH], rules.K, 0, start)
    elif kind == layout.USERS:
        end = profiles.copy(pool, nodes[node, layout.BEST_IN], nodes[node, layout.BEST_IN + END], 0, start)
    elif left:  # The facility opens.
        end = profiles.write_step(pool, rules.K, -rules.r, start)

    if nodes[node, layout.PRUNED]:
        outside = nodes[node, layout.BEST_OUT]
        if not profiles.never_negative(pool, start, end, outside, nodes[node, layout.BEST_OUT + END], 1, 0):
            return False
        limit = nodes[node, layout.LIMIT]
        end = profiles.envelope(pool, start, end, limit, nodes[node, layout.LIMIT + END], 1, 0, out)
        states[new, at.AREA] = profiles.area(pool, out, end, rules.K)
    states[new, at.SEAT_AREA] = 0
    states[new, at.SEATS] = end
    states[new, at.END] = end
    return True


@inner
def _write_seating(
    nodes: Rows, states: Rows, pool: Rows, rules: Rules, node: int, new: int, scratch: int
) -> bool:
    """Give the state its profile M. False if too many users must then go without a seat."""
    kind = nodes[node, layout.KIND]
    left = states[new, at.FROM_LEFT]
    right = states[new, at.FROM_RIGHT]
    out = states[new, at.SEATS]
    start = end = scratch if nodes[node, layout.PRUNED] else out
    if kind == layout.JOIN:
        a, a_end = states[left, at.SEATS], states[left, at.END]
        b, b_end = states[right, at.SEATS], states[right, at.END]
        end = profiles.add(pool, a, a_end, b, b_end, start)
    elif kind == layout.CLIMB:
        a, a_end = states[left, at.SEATS], states[left, at.END]
        end = profiles.climb(pool, a, a_end, nodes[node, layout.LENGTH], rules.K, -1, start)
    elif kind == layout.USERS or left:  # Users, or a facility that opens.
        end = profiles.copy(pool, nodes[node, layout.SEATS_IN], nodes[node, layout.SEATS_IN + END], 0, start)

    ignored = 0
    if end > start and pool[start, X] < 0:
        ignored = -pool[start, VALUE]
    states[new, at.IGNORED] = ignored
    if nodes[node, layout.PRUNED]:
        outside = nodes[node, layout.SEATS_OUT]
        outside_end = nodes[node, layout.SEATS_OUT + END]
        if not profiles.never_negative(pool, start, end, outside, outside_end, 1, rules.outliers):
            return False
        limit = nodes[node, layout.SEAT_LIMIT]
        limit_end = nodes[node, layout.SEAT_LIMIT + END]
        end = profiles.envelope(pool, start, end, limit, limit_end, 1, -ignored, out)
        states[new, at.SEAT_AREA] = profiles.area(pool, out, end, rules.K)
    states[new, at.END] = end
    return ignored <= rules.outliers


@inner
def _seats_can_suffice(nodes: Rows, states: Rows, pool: Rows, rules: Rules, node: int, new: int) -> bool:
    """Whether the facilities that the cap and the users left allow could seat everyone else."""
    root = len(nodes) - 1
    users_outside: int = nodes[root, layout.USERS_IN] - nodes[node, layout.USERS_IN]
    free_users = profiles.total(pool, states[new, at.START], states[new, at.SEATS])
    free_seats = profiles.total(pool, states[new, at.SEATS], states[new, at.END])
    # The number of nodes only keeps the product below from overflowing.
    may_open = min((users_outside + free_users) // rules.r, len(nodes))
    if rules.cap:
        may_open = min(may_open, rules.cap - states[new, at.OPENED])
    return may_open * rules.largest_capacity + free_seats + rules.outliers >= users_outside
