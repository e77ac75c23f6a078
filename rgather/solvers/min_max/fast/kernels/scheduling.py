"""Making the table's schedule: the rounded tree as a list of small operations. See `node_layout`."""

from typing import NamedTuple

from rgather.solvers.jit import Floats, Ints, Kernel, Rows, inner
from rgather.solvers.min_max.fast.kernels.node_layout import (
    BEST_IN,
    CLIMB,
    END,
    FACILITY,
    JOIN,
    KIND,
    LEFT,
    LENGTH,
    NEEDS_OUTSIDE,
    PRUNED,
    RIGHT,
    USERS,
    VERTEX,
    WORST_IN,
)


class GridTree(NamedTuple):
    """The rounded tree by vertex, in grid steps. `users` and `candidate` are those that still matter."""

    parent: Ints
    length: Ints
    users: Ints
    candidate: Ints
    K: int


class StandIns(NamedTuple):
    """By vertex: the nearest candidate, and its distance. That is infinite if it cannot take every user."""

    nearest: Ints
    distance: Floats


@Kernel
def drop_needless_candidates(
    tree: GridTree, stand_ins: StandIns, protected: Ints, farthest_user: Ints, replaced_by: Ints
) -> None:
    """Clear `tree.candidate` wherever another candidate does as well, unless the vertex is `protected`.

    If the candidate nearest a vertex reaches every user in one of its branches, it reaches everyone whom
    another candidate in that branch does, and can stand in for it. The last two arrays start as all -1.
    """
    parent, length, users, candidate, K = tree
    nearest, distance = stand_ins
    for v in range(len(parent) - 1, 0, -1):
        if users[v] > 0:
            farthest_user[v] = max(farthest_user[v], 0)
        if farthest_user[v] >= 0:
            from_above = min(K + 1, farthest_user[v] + length[v])
            farthest_user[parent[v]] = max(farthest_user[parent[v]], from_above)
    for v in range(len(parent)):
        above = parent[v]
        if v > 0 and replaced_by[above] >= 0:
            replaced_by[v] = replaced_by[above]
        elif v > 0 and max(0, farthest_user[v]) + length[v] + distance[above] <= K:
            replaced_by[v] = nearest[above]
        has_twin = distance[v] == 0 and nearest[v] != v
        is_replaced = replaced_by[v] >= 0 and replaced_by[v] != v
        if not protected[v] and (has_twin or is_replaced):
            candidate[v] = 0


@Kernel
def fold_branches(tree: GridTree, protected: Ints, stays: Ints, folded_into: Ints, offset: Ints) -> None:
    """Fold each branch without a candidate into the vertex above it, and note how far away that is.

    A branch stays if it has a `protected` vertex, or one that is marked in `stays`. A vertex that is neither
    protected nor a candidate is also folded across an edge of length 0.
    """
    parent, length, _, candidate, K = tree
    for v in range(len(parent) - 1, 0, -1):
        if stays[v] or protected[v] or candidate[v]:
            stays[v] = 1
            stays[parent[v]] = 1
    for v in range(1, len(parent)):
        if stays[v] and (length[v] > 0 or protected[v] or candidate[v]):
            folded_into[v] = v
        else:
            folded_into[v] = folded_into[parent[v]]
            offset[v] = min(K + 1, offset[parent[v]] + length[v])


@Kernel
def list_nodes(tree: GridTree, unfolded: Ints, user_rows: Ints, nodes: Rows, last_node: Ints) -> int:
    """Order the work: at each unfolded vertex its users, then each child in turn, then its facility.

    `unfolded` lists the vertices in preorder, and `tree.parent` leads from one of them to another. The users
    of v are the profile in the rows [user_rows[v], user_rows[v + 1]) of the pool. Returns the number of
    nodes, and leaves each vertex's last one in `last_node`.
    """
    count = 0
    for turn in range(len(unfolded)):
        v = unfolded[turn]
        if user_rows[v] < user_rows[v + 1]:
            nodes[count, BEST_IN] = nodes[count, WORST_IN] = user_rows[v]
            nodes[count, BEST_IN + END] = nodes[count, WORST_IN + END] = user_rows[v + 1]
            count = _add_node(nodes, count, USERS, v, last_node)
        # Every vertex on the way up to the next one's parent is now finished.
        next_parent = tree.parent[unfolded[turn + 1]] if turn + 1 < len(unfolded) else -1
        while v != next_parent:
            if tree.candidate[v]:
                count = _add_node(nodes, count, FACILITY, v, last_node)
            if last_node[v] < 0:  # Even an empty vertex needs a table.
                count = _add_node(nodes, count, USERS, v, last_node)
            if v > 0:
                nodes[count, LEFT] = last_node[v]
                nodes[count, LENGTH] = tree.length[v]
                count = _add_node(nodes, count, CLIMB, tree.parent[v], last_node)
            v = tree.parent[v]
    return count


@inner
def _add_node(nodes: Rows, count: int, kind: int, vertex: int, last_node: Ints) -> int:
    """Append a node, and join it to what the vertex has so far. Returns the new number of nodes."""
    nodes[count, KIND] = kind
    nodes[count, VERTEX] = vertex
    if last_node[vertex] >= 0:
        count += 1
        nodes[count, KIND] = JOIN
        nodes[count, VERTEX] = vertex
        nodes[count, LEFT] = last_node[vertex]
        nodes[count, RIGHT] = count - 1
    last_node[vertex] = count
    return count + 1


@Kernel
def choose_pruned(nodes: Rows, shown: Ints, users_have_choices: bool) -> None:
    """Prune the root, the `shown` vertices, the joins that multiply states, and two branches that join.

    Other nodes only carry their states along.
    """
    root = len(nodes) - 1
    for node in range(len(nodes)):
        kind = nodes[node, KIND]
        left, right = nodes[node, LEFT], nodes[node, RIGHT]
        pruned = node == root or (kind != USERS and shown[nodes[node, VERTEX]] > 0)
        if kind == JOIN:
            only_users_so_far = nodes[left, KIND] == USERS
            if users_have_choices or not only_users_so_far or nodes[right, KIND] == FACILITY:
                pruned = True
            if not only_users_so_far and nodes[right, KIND] == CLIMB:
                nodes[left, PRUNED] = nodes[left, NEEDS_OUTSIDE] = 1
                nodes[right, PRUNED] = nodes[right, NEEDS_OUTSIDE] = 1
        if pruned:
            nodes[node, PRUNED] = nodes[node, NEEDS_OUTSIDE] = 1
        elif kind == JOIN:
            nodes[node, NEEDS_OUTSIDE] = max(nodes[left, NEEDS_OUTSIDE], nodes[right, NEEDS_OUTSIDE])
        elif kind == CLIMB:
            nodes[node, NEEDS_OUTSIDE] = nodes[left, NEEDS_OUTSIDE]
