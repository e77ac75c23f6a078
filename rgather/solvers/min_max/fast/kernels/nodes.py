"""The table's schedule: the rounded tree as a list of small operations, and what lies outside each."""

from rgather.solvers.jit import Floats, Ints, Kernel, Rows, inner
from rgather.solvers.min_max.fast.kernels.profiles import CEILING, FAR, SUM, climb, combine

# A node's kind; those from JOIN on have inputs. A node directly follows its last input, so that the tables
# still needed form a stack.
USERS, FACILITY, JOIN, CLIMB = 0, 1, 2, 3

# A node's columns. Those from BEST_IN on each start a pair: the rows [start, end) of a profile or a front.
KIND, VERTEX, LEFT, RIGHT, LENGTH, NEAR_IN, NEAR_OUT = 0, 1, 2, 3, 4, 5, 6
BEST_IN, WORST_IN, BEST_OUT, WORST_OUT, LIMIT = 7, 9, 11, 13, 15
FRONT_IN, FRONT_OUT = 17, 19
NODE_COLUMNS = 21


@Kernel
def fold_branches(
    parent: Ints,
    length: Ints,
    users: Ints,
    distance: Floats,
    nearest: Ints,
    K: int,
    pinned: Ints,
    candidate: Ints,
    farthest: Ints,
    dominator: Ints,
    anchor: Ints,
    folded_into: Ints,
    offset: Ints,
) -> None:
    """Drop needless candidates, then hand each branch left without one to the vertex that it hangs from.

    If the candidate nearest a vertex reaches every user in one of its branches, it reaches everyone whom
    another candidate in that branch does, and can stand in for it. Pinned vertices stay as they are.
    """
    n = len(parent)
    for v in range(n - 1, 0, -1):
        if users[v] > 0:
            farthest[v] = max(farthest[v], 0)
        if farthest[v] >= 0:
            farthest[parent[v]] = max(farthest[parent[v]], min(K + 1, farthest[v] + length[v]))
    for v in range(n):
        above = parent[v]
        if v > 0 and dominator[above] >= 0:
            dominator[v] = dominator[above]
        elif v > 0 and max(0, farthest[v]) + length[v] + distance[above] <= K:
            dominator[v] = nearest[above]
        if not pinned[v] and (nearest[v] != v or (dominator[v] >= 0 and dominator[v] != v)):
            candidate[v] = 0
    for v in range(n - 1, 0, -1):
        if anchor[v] or pinned[v] or candidate[v] or (users[v] > 0 and distance[v] > K):
            anchor[v] = anchor[parent[v]] = 1
    for v in range(1, n):
        if anchor[v] and (length[v] > 0 or pinned[v]):
            folded_into[v] = v
        else:
            folded_into[v] = folded_into[parent[v]]
            offset[v] = min(K + 1, offset[parent[v]] + length[v])


@inner
def _add_node(nodes: Rows, count: int, kind: int, vertex: int, newest: Ints) -> int:
    """Append a node, and join it to what the vertex has so far."""
    nodes[count, KIND] = kind
    nodes[count, VERTEX] = vertex
    if newest[vertex] >= 0:
        count += 1
        nodes[count, KIND] = JOIN
        nodes[count, VERTEX] = vertex
        nodes[count, LEFT] = newest[vertex]
        nodes[count, RIGHT] = count - 1
    newest[vertex] = count
    return count + 1


@Kernel
def list_nodes(
    unfolded: Ints, above: Ints, length: Ints, user_rows: Ints, sites: Ints, nodes: Rows, newest: Ints
) -> int:
    """Order the work: at each unfolded vertex its users, then each child in turn, then its facility.

    The users of v are the profile in rows [user_rows[v], user_rows[v + 1]) of the pool. Returns the number
    of nodes, and leaves each vertex's last node in `newest`.
    """
    count, current = 0, -1
    for turn in range(len(unfolded) + 1):
        v = unfolded[turn] if turn < len(unfolded) else -1
        while current != (above[v] if v >= 0 else -1):
            if sites[current] >= 0:
                count = _add_node(nodes, count, FACILITY, current, newest)
            if newest[current] < 0:
                count = _add_node(nodes, count, USERS, current, newest)
            if current > 0:
                nodes[count, LEFT] = newest[current]
                nodes[count, LENGTH] = length[current]
                count = _add_node(nodes, count, CLIMB, above[current], newest)
            current = above[current]
        if v >= 0 and user_rows[v] < user_rows[v + 1]:
            nodes[count, BEST_IN] = nodes[count, WORST_IN] = user_rows[v]
            nodes[count, BEST_IN + 1] = nodes[count, WORST_IN + 1] = user_rows[v + 1]
            count = _add_node(nodes, count, USERS, v, newest)
        current = v
    return count


@inner
def _climb_into(
    nodes: Rows, pool: Rows, target: int, column: int, source: int, d: int, K: int, top: int
) -> int:
    nodes[target, column] = top
    nodes[target, column + 1] = top = climb(pool, nodes[source, column], nodes[source, column + 1], d, K, top)
    return top


@inner
def _combine_into(
    nodes: Rows, pool: Rows, target: int, column: int, a: int, a_column: int, b: int, b_column: int, top: int
) -> int:
    how = CEILING if column == LIMIT else SUM
    a_start, a_end = nodes[a, a_column], nodes[a, a_column + 1]
    start, end = nodes[b, b_column], nodes[b, b_column + 1]
    if how == SUM and start == end:
        start, end = a_start, a_end
    elif how == CEILING or a_start < a_end:
        start, end = top, combine(pool, a_start, a_end, start, end, how, top)
        top = end
    nodes[target, column] = start
    nodes[target, column + 1] = end
    return top


@Kernel
def find_surroundings(
    nodes: Rows, pool: Rows, K: int, r: int, widest: int, top: int, turn: int, quota: int
) -> tuple[int, int]:
    """For each node, the best profile (nothing open) and the worst (all open), inside it and outside.

    Also the distance to the nearest candidate outside, and LIMIT, above which a profile gains nothing.
    There are two turns a node, one going up and one going down. Returns the next turn and the pool's top.
    USERS nodes get no outside profiles, since all their states share one profile that owes nothing.
    """
    count, stop = len(nodes), min(top + quota, len(pool) - 8 * widest)
    while turn < 2 * count and top <= stop:
        node = turn if turn < count else 2 * count - 1 - turn
        kind, left, right, d = nodes[node, KIND], nodes[node, LEFT], nodes[node, RIGHT], nodes[node, LENGTH]
        if turn < count:
            nodes[node, NEAR_IN] = nodes[node, NEAR_OUT] = FAR
            if kind == FACILITY:
                pool[top, 0] = K
                pool[top, 1] = -r
                nodes[node, WORST_IN] = top
                nodes[node, WORST_IN + 1] = top = top + 1
                nodes[node, NEAR_IN] = 0
            elif kind == CLIMB:
                nodes[node, NEAR_IN] = min(FAR, nodes[left, NEAR_IN] + d)
            elif kind == JOIN:
                nodes[node, NEAR_IN] = min(nodes[left, NEAR_IN], nodes[right, NEAR_IN])
        elif kind == CLIMB:
            nodes[left, NEAR_OUT] = min(FAR, nodes[node, NEAR_OUT] + d)
        elif kind == JOIN:
            nodes[left, NEAR_OUT] = min(nodes[node, NEAR_OUT], nodes[right, NEAR_IN])
            nodes[right, NEAR_OUT] = min(nodes[node, NEAR_OUT], nodes[left, NEAR_IN])
        for inside in range(BEST_IN, BEST_OUT, 2):
            outside = inside + BEST_OUT - BEST_IN
            if turn < count and kind == CLIMB:
                top = _climb_into(nodes, pool, node, inside, left, d, K, top)
            elif turn < count and kind == JOIN:
                top = _combine_into(nodes, pool, node, inside, left, inside, right, inside, top)
            elif kind == CLIMB and nodes[left, KIND] != USERS:
                top = _climb_into(nodes, pool, left, outside, node, d, K, top)
            elif kind == JOIN:
                if nodes[left, KIND] != USERS:
                    top = _combine_into(nodes, pool, left, outside, node, outside, right, inside, top)
                if nodes[right, KIND] != USERS:
                    top = _combine_into(nodes, pool, right, outside, node, outside, left, inside, top)
        if turn >= count:
            top = _combine_into(nodes, pool, node, LIMIT, node, WORST_OUT, node, WORST_IN, top)
        turn += 1
    return turn, top
