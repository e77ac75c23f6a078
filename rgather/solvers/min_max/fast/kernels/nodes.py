"""The table's schedule: the rounded tree as a list of small operations."""

from rgather.solvers.jit import Floats, Ints, Kernel, Rows, inner

# A node's kind; those from JOIN on have inputs. A node directly follows its last input, so that the tables
# still needed form a stack.
USERS, FACILITY, JOIN, CLIMB = 0, 1, 2, 3

# A node's columns. A FACILITY may be FORCED open, and has ROOM for so many users.
KIND, VERTEX, LEFT, RIGHT, LENGTH, FORCED, ROOM = 0, 1, 2, 3, 4, 5, 6
# A BOUNDED node's states are held against its outside and each other. Its outside is WANTED if it or a
# node below it is bounded.
BOUNDED, WANTED = 7, 8
# See `surroundings`. Those from BEST_IN on each start a pair: the rows [start, end) of a profile or a front.
USERS_IN, NEAR_IN, NEAR_OUT = 9, 10, 11
BEST_IN, WORST_IN, SEATS_IN, BEST_OUT, WORST_OUT, SEATS_OUT, LIMIT, SEAT_LIMIT = (
    12,
    14,
    16,
    18,
    20,
    22,
    24,
    26,
)
FRONT_IN, FRONT_OUT = 28, 30
NODE_COLUMNS = 32


@inner
def count_inputs(nodes: Rows, node: int) -> int:
    """How many of LEFT and RIGHT the node has."""
    return 2 if nodes[node, KIND] == JOIN else 1 if nodes[node, KIND] == CLIMB else 0


@Kernel
def fold_branches(
    parent: Ints,
    length: Ints,
    users: Ints,
    distance: Floats,
    nearest: Ints,
    K: int,
    kept: Ints,
    candidate: Ints,
    farthest: Ints,
    dominator: Ints,
    anchor: Ints,
    folded_into: Ints,
    offset: Ints,
) -> None:
    """Drop needless candidates, then hand each branch left without one to the vertex that it hangs from.

    If the candidate nearest a vertex reaches every user in one of its branches, it reaches everyone whom
    another candidate in that branch does, and can stand in for it. `kept` vertices stay as they are, and no
    branch with an `anchor` is folded.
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
        if not kept[v] and ((distance[v] == 0 and nearest[v] != v) or 0 <= dominator[v] != v):
            candidate[v] = 0
    for v in range(n - 1, 0, -1):
        if anchor[v] or kept[v] or candidate[v]:
            anchor[v] = anchor[parent[v]] = 1
    for v in range(1, n):
        if anchor[v] and (length[v] > 0 or kept[v] or candidate[v]):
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
    unfolded: Ints, above: Ints, length: Ints, user_rows: Ints, candidate: Ints, nodes: Rows, newest: Ints
) -> int:
    """Order the work: at each unfolded vertex its users, then each child in turn, then its facility.

    The users of v are the profile in rows [user_rows[v], user_rows[v + 1]) of the pool. Returns the number
    of nodes, and leaves each vertex's last node in `newest`.
    """
    count, current = 0, -1
    for turn in range(len(unfolded) + 1):
        v = unfolded[turn] if turn < len(unfolded) else -1
        while current != (above[v] if v >= 0 else -1):
            if candidate[current]:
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


@Kernel
def choose_bounded(nodes: Rows, pinned: Ints, choosing: int) -> None:
    """Bound the root, pinned vertices, the joins that multiply states, and two branches before they join.

    Other nodes only carry their states along. Users multiply states if there is `choosing` whom to leave out.
    """
    for node in range(len(nodes)):
        kind, left, right = nodes[node, KIND], nodes[node, LEFT], nodes[node, RIGHT]
        bounded = node == len(nodes) - 1 or (kind != USERS and pinned[nodes[node, VERTEX]] > 0)
        if kind == JOIN and (choosing or nodes[left, KIND] != USERS or nodes[right, KIND] == FACILITY):
            bounded = True
            if nodes[left, KIND] != USERS and nodes[right, KIND] == CLIMB:
                nodes[left, BOUNDED] = nodes[left, WANTED] = nodes[right, BOUNDED] = nodes[right, WANTED] = 1
        below = (kind >= JOIN and nodes[left, WANTED] > 0) or (kind == JOIN and nodes[right, WANTED] > 0)
        nodes[node, BOUNDED] = 1 if bounded else 0
        nodes[node, WANTED] = 1 if bounded or below else 0
