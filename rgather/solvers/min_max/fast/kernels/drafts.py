"""Making one state from a try: the recurrence's steps, and the bounds that drop or lower the result."""

from rgather.solvers.jit import Ints, Rows, inner
from rgather.solvers.min_max.fast.kernels import columns as at
from rgather.solvers.min_max.fast.kernels import nodes as layout
from rgather.solvers.min_max.fast.kernels import profiles
from rgather.solvers.min_max.fast.kernels.cap_fronts import cheapest


@inner
def draft(
    nodes: Rows, states: Rows, pool: Rows, fronts: Rows, rules: Ints, cursor: Ints, a: int, b: int, spare: int
) -> int:
    """Write the state made of `a` and `b` into the first free row, and return its fate.

    The pool is free for work from row `spare` on.
    """
    node, new, K = cursor[at.NODE], cursor[at.ROWS], rules[at.RADIUS]
    _draft_counts(nodes, states, pool, rules, node, new, a, b)
    cover = states[new, at.COVER]
    if states[new, at.IGNORED] > rules[at.OUTLIERS] and not rules[at.MOST_ROOM]:
        return at.OVER_OUTLIERS
    if states[new, at.OPENED] > rules[at.CAP]:
        return at.OVER_CAP
    if cover < 0 and nodes[node, layout.NEAR_OUT] - 1 - cover > K:
        return at.STRANDED
    if not rules[at.MOST_ROOM] and not _draft_penalty(nodes, states, fronts, rules, node, new, cover):
        return at.OVER_CAP
    if not _draft_filling(nodes, states, pool, rules, node, new, cursor[at.TOP], spare):
        return at.UNFILLED
    if rules[at.MOST_ROOM]:
        if not _draft_seating(nodes, states, pool, rules, node, new, spare):
            return at.UNSEATED
        cover = profiles.cover_of(pool, states[new, at.SEATS], states[new, at.END], K, rules[at.OUTLIERS])
        if not _seats_can_suffice(nodes, states, pool, rules, node, new):
            return at.OVER_CAP
        if not _draft_penalty(nodes, states, fronts, rules, node, new, cover):
            return at.OVER_CAP
    return at.ALIVE


@inner
def _draft_counts(
    nodes: Rows, states: Rows, pool: Rows, rules: Ints, node: int, new: int, a: int, b: int
) -> None:
    kind = nodes[node, layout.KIND]
    cover = ignored = opened = 0
    if kind == layout.JOIN:
        cover = profiles.join_covers(states[a, at.COVER], states[b, at.COVER])
        ignored = states[a, at.IGNORED] + states[b, at.IGNORED]
        opened = states[a, at.OPENED] + states[b, at.OPENED]
    elif kind == layout.CLIMB:
        cover = profiles.climb_cover(states[a, at.COVER], nodes[node, layout.LENGTH])
        ignored, opened = states[a, at.IGNORED], states[a, at.OPENED]
    elif kind == layout.FACILITY:
        cover = a * (rules[at.RADIUS] + 1)
        opened = a if rules[at.CAP] else 0
    else:
        start = nodes[node, layout.BEST_IN]
        end = nodes[node, layout.BEST_IN + 1]
        ignored = profiles.total(pool, start, end) - profiles.total(pool, start, end - a)
        if end - a > start:
            cover = -1 - pool[end - a - 1, 0]
    if rules[at.MOST_ROOM]:
        cover = 0
    elif cover > 0 and nodes[node, layout.BOUNDED]:
        # Reach counts only as far as the last outside user within it.
        row = nodes[node, layout.BEST_OUT + 1] - 1
        while row >= nodes[node, layout.BEST_OUT] and pool[row, 0] >= cover:
            row -= 1
        cover = pool[row, 0] + 1 if row >= nodes[node, layout.BEST_OUT] else 0
    states[new, at.COVER] = cover
    states[new, at.IGNORED] = ignored
    states[new, at.OPENED] = opened
    states[new, at.FROM_LEFT] = a
    states[new, at.FROM_RIGHT] = b


@inner
def _draft_penalty(
    nodes: Rows, states: Rows, fronts: Rows, rules: Ints, node: int, new: int, cover: int
) -> bool:
    penalty: int = states[new, at.IGNORED] + rules[at.PRICE] * states[new, at.OPENED]
    if rules[at.PRICE]:
        row = cheapest(fronts, nodes[node, layout.FRONT_OUT], nodes[node, layout.FRONT_OUT + 1], -cover)
        penalty = penalty + fronts[row, 1] if row >= 0 else profiles.FAR
    states[new, at.PENALTY] = penalty
    return bool(penalty <= rules[at.MOST_PENALTY])


@inner
def _draft_filling(
    nodes: Rows, states: Rows, pool: Rows, rules: Ints, node: int, new: int, top: int, spare: int
) -> bool:
    """Give the state its profile N, unless it owes places that the rest of the tree cannot fill."""
    kind, a, b = nodes[node, layout.KIND], states[new, at.FROM_LEFT], states[new, at.FROM_RIGHT]
    K = rules[at.RADIUS]
    start = spare if nodes[node, layout.BOUNDED] else top
    if kind == layout.JOIN:
        first, last = states[a, at.START], states[a, at.SEATS]
        end = profiles.add(pool, first, last, states[b, at.START], states[b, at.SEATS], start)
    elif kind == layout.CLIMB:
        first, last, d = states[a, at.START], states[a, at.SEATS], nodes[node, layout.LENGTH]
        if profiles.has_unfillable_place(pool, first, last, d):
            return False
        end = profiles.climb(pool, first, last, d, K, start, 0)
    elif kind == layout.FACILITY:
        end = profiles.step(pool, K, -rules[at.LEAST_LOAD], start) if a else start
    else:
        end = profiles.add(pool, nodes[node, layout.BEST_IN], nodes[node, layout.BEST_IN + 1], 0, 0, start)
    if nodes[node, layout.BOUNDED]:
        first = nodes[node, layout.BEST_OUT]
        last = nodes[node, layout.BEST_OUT + 1]
        if not profiles.never_negative(pool, start, end, first, last, 1, 0):
            return False
        end = profiles.lower(
            pool, start, end, nodes[node, layout.LIMIT], nodes[node, layout.LIMIT + 1], 0, top
        )
        states[new, at.AREA] = profiles.area(pool, top, end, K)
    states[new, at.SEAT_AREA] = 0
    states[new, at.START] = top
    states[new, at.SEATS] = states[new, at.END] = end
    return True


@inner
def _draft_seating(
    nodes: Rows, states: Rows, pool: Rows, rules: Ints, node: int, new: int, spare: int
) -> bool:
    """Give the state its profile M, unless too many users must then go without a seat."""
    kind, a, b = nodes[node, layout.KIND], states[new, at.FROM_LEFT], states[new, at.FROM_RIGHT]
    K, outliers, top = rules[at.RADIUS], rules[at.OUTLIERS], states[new, at.SEATS]
    start = end = spare if nodes[node, layout.BOUNDED] else top
    if kind == layout.JOIN:
        first, last = states[a, at.SEATS], states[a, at.END]
        end = profiles.add(pool, first, last, states[b, at.SEATS], states[b, at.END], start)
    elif kind == layout.CLIMB:
        first, last = states[a, at.SEATS], states[a, at.END]
        end = profiles.climb(pool, first, last, nodes[node, layout.LENGTH], K, start, -1)
    elif kind == layout.USERS or a:
        end = profiles.add(pool, nodes[node, layout.SEATS_IN], nodes[node, layout.SEATS_IN + 1], 0, 0, start)
    states[new, at.IGNORED] = ignored = -pool[start, 1] if end > start and pool[start, 0] < 0 else 0
    if nodes[node, layout.BOUNDED]:
        first = nodes[node, layout.SEATS_OUT]
        last = nodes[node, layout.SEATS_OUT + 1]
        if not profiles.never_negative(pool, start, end, first, last, 1, outliers):
            return False
        first = nodes[node, layout.SEAT_LIMIT]
        last = nodes[node, layout.SEAT_LIMIT + 1]
        end = profiles.lower(pool, start, end, first, last, -ignored, top)
        states[new, at.SEAT_AREA] = profiles.area(pool, top, end, K)
    states[new, at.END] = end
    return bool(ignored <= outliers)


@inner
def _seats_can_suffice(nodes: Rows, states: Rows, pool: Rows, rules: Ints, node: int, new: int) -> bool:
    """Whether the facilities that the cap and the users left allow could seat everyone else."""
    others = nodes[len(nodes) - 1, layout.USERS_IN] - nodes[node, layout.USERS_IN]
    free = profiles.total(pool, states[new, at.START], states[new, at.SEATS])
    more = min((others + free) // rules[at.LEAST_LOAD], len(nodes))
    if rules[at.CAP]:
        more = min(more, rules[at.CAP] - states[new, at.OPENED])
    seats = more * rules[at.MOST_ROOM] + profiles.total(pool, states[new, at.SEATS], states[new, at.END])
    return bool(seats + rules[at.OUTLIERS] >= others)
