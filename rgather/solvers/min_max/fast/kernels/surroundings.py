"""The best and the worst that the rest of the tree can offer each node, against which its states are cut."""

from rgather.solvers.jit import Kernel, Rows, inner
from rgather.solvers.min_max.fast.kernels import nodes as layout
from rgather.solvers.min_max.fast.kernels import profiles
from rgather.solvers.min_max.fast.kernels.nodes import BEST_IN, BEST_OUT, SEATS_IN, WORST_IN, WORST_OUT

# From an inside column to its outside one.
_OUT = BEST_OUT - BEST_IN


@inner
def _note(nodes: Rows, node: int, column: int, start: int, end: int) -> int:
    nodes[node, column] = start
    nodes[node, column + 1] = end
    return end


@inner
def _climb_all(
    nodes: Rows, pool: Rows, target: int, best: int, source: int, d: int, K: int, r: int, top: int
) -> int:
    for side in range(0, _OUT, 2):
        column = best + side
        start = top
        floor = -1 if side == SEATS_IN - BEST_IN else 0
        top = profiles.climb(pool, nodes[source, column], nodes[source, column + 1], d, K, top, floor)
        if side == WORST_IN - BEST_IN and top > start and pool[start, 0] == 0:
            users = profiles.total(pool, nodes[target, best], nodes[target, best + 1])
            if pool[start, 1] < -4 * (users + r):
                # A debt this deep limits nothing, so its least value may stand for all of it.
                for row in range(start, top):
                    pool[start, 1] = min(pool[start, 1], pool[row, 1])
                top = start + 1
        _note(nodes, target, column, start, top)
    return top


@inner
def _add_all(nodes: Rows, pool: Rows, target: int, best: int, first: int, second: int, top: int) -> int:
    """The profiles of `first` from column `best` on, plus what is inside `second`."""
    for side in range(0, _OUT, 2):
        a = nodes[first, best + side]
        a_end = nodes[first, best + side + 1]
        start = nodes[second, BEST_IN + side]
        end = nodes[second, BEST_IN + side + 1]
        if start == end:
            start, end = a, a_end
        elif a < a_end:
            start, end = top, profiles.add(pool, a, a_end, start, end, top)
            top = end
        _note(nodes, target, best + side, start, end)
    return top


@inner
def _go_up(nodes: Rows, pool: Rows, node: int, K: int, r: int, seating: int, top: int) -> int:
    kind, left, right = nodes[node, layout.KIND], nodes[node, layout.LEFT], nodes[node, layout.RIGHT]
    near, users = profiles.FAR, 0
    if kind == layout.USERS:
        start = nodes[node, BEST_IN]
        end = nodes[node, BEST_IN + 1]
        users = profiles.total(pool, start, end)
        if seating:
            top = _note(nodes, node, SEATS_IN, top, profiles.mirror(pool, start, end, K, -1, top))
    elif kind == layout.FACILITY:
        near = 0
        top = _note(nodes, node, WORST_IN, top, profiles.step(pool, K, -r, top))
        if seating:
            top = _note(nodes, node, SEATS_IN, top, profiles.step(pool, 0, nodes[node, layout.ROOM], top))
    elif kind == layout.CLIMB:
        d = nodes[node, layout.LENGTH]
        near = min(near, nodes[left, layout.NEAR_IN] + d)
        users = nodes[left, layout.USERS_IN]
        top = _climb_all(nodes, pool, node, BEST_IN, left, d, K, r, top)
    else:
        near = min(nodes[left, layout.NEAR_IN], nodes[right, layout.NEAR_IN])
        users = nodes[left, layout.USERS_IN] + nodes[right, layout.USERS_IN]
        top = _add_all(nodes, pool, node, BEST_IN, left, right, top)
    nodes[node, layout.NEAR_IN] = near
    nodes[node, layout.NEAR_OUT] = profiles.FAR
    nodes[node, layout.USERS_IN] = users
    return top


@inner
def _go_down(nodes: Rows, pool: Rows, node: int, K: int, r: int, seating: int, top: int) -> int:
    kind, left, right = nodes[node, layout.KIND], nodes[node, layout.LEFT], nodes[node, layout.RIGHT]
    near = nodes[node, layout.NEAR_OUT]
    if kind == layout.CLIMB:
        d = nodes[node, layout.LENGTH]
        nodes[left, layout.NEAR_OUT] = min(profiles.FAR, near + d)
        if nodes[left, layout.WANTED]:
            top = _climb_all(nodes, pool, left, BEST_OUT, node, d, K, r, top)
    elif kind == layout.JOIN:
        for part, other in ((left, right), (right, left)):
            nodes[part, layout.NEAR_OUT] = min(near, nodes[other, layout.NEAR_IN])
            if nodes[part, layout.WANTED]:
                top = _add_all(nodes, pool, part, BEST_OUT, node, other, top)
    if nodes[node, layout.BOUNDED]:
        a = nodes[node, WORST_OUT]
        a_end = nodes[node, WORST_OUT + 1]
        end = profiles.ceiling(pool, a, a_end, nodes[node, WORST_IN], nodes[node, WORST_IN + 1], top)
        top = _note(nodes, node, layout.LIMIT, top, end)
        if seating:
            end = profiles.mirror(pool, nodes[node, BEST_OUT], nodes[node, BEST_OUT + 1], K, 1, top)
            top = _note(nodes, node, layout.SEAT_LIMIT, top, end)
    return top


@Kernel
def find_surroundings(
    nodes: Rows, pool: Rows, K: int, r: int, seating: int, top: int, turn: int, stop: int
) -> tuple[int, int]:
    """For each node, the best profile (nothing open) and the worst (all open), inside it and outside.

    Also the distance to the nearest candidate outside, and LIMIT, above which a profile gains nothing.
    With `seating`, the best M (all open) and its limit, the users outside. There are two turns a node, one
    going up and one going down. Returns the next turn and the pool's top, once that is past `stop`.
    """
    count = len(nodes)
    while turn < 2 * count and top <= stop:
        if turn < count:
            top = _go_up(nodes, pool, turn, K, r, seating, top)
        else:
            top = _go_down(nodes, pool, 2 * count - 1 - turn, K, r, seating, top)
        turn += 1
    return turn, top


@Kernel
def forget_used(nodes: Rows, turn: int) -> None:
    """Empty the profiles that neither a turn from this one on nor the table will read."""
    count = len(nodes)
    for node in range(min(turn, count)):
        kind, left, right = nodes[node, layout.KIND], nodes[node, layout.LEFT], nodes[node, layout.RIGHT]
        finished = turn > 2 * count - 1 - node
        for column in range(BEST_OUT, BEST_OUT + _OUT, 2):
            if finished and (column == WORST_OUT or not nodes[node, layout.BOUNDED]):
                _note(nodes, node, column, 0, 0)
        for place in range(layout.count_inputs(nodes, node)):
            part, other = (right, left) if place else (left, right)
            if nodes[part, layout.KIND] < layout.JOIN:
                continue
            for column in range(BEST_IN, BEST_OUT, 2):
                for_other = kind == layout.JOIN and nodes[other, layout.WANTED] and not finished
                for_limit = column == WORST_IN and nodes[part, layout.BOUNDED] and turn < 2 * count - part
                if not for_other and not for_limit:
                    _note(nodes, part, column, 0, 0)


@Kernel
def move_profiles(nodes: Rows, old: Rows, new: Rows) -> int:
    """Copy the nodes' profiles into a new pool without gaps, and return its top."""
    top = 0
    for node in range(len(nodes)):
        for column in range(BEST_IN, layout.FRONT_IN, 2):
            start = top
            for row in range(nodes[node, column], nodes[node, column + 1]):
                top = profiles.step(new, old[row, 0], old[row, 1], top)
            _note(nodes, node, column, start, top)
    return top
