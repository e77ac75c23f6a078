"""Prepares a rounded problem for the table, without changing its answer."""

from dataclasses import dataclass

import numpy as np

from rgather.solvers import jit
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Ints, Rows
from rgather.solvers.min_max.fast.kernels import nodes as layout
from rgather.solvers.min_max.fast.kernels import surroundings
from rgather.solvers.min_max.fast.walker import Walker
from rgather.solvers.min_max.rounding import Rounded

# A tree this small keeps a table at every vertex, as the paper has it.
WHOLE_TREE_UP_TO = 60
STEPS_A_STATE = 4


@dataclass(frozen=True)
class Schedule:
    """The table's nodes in order, and the pool whose first `top` rows hold their profiles.

    `last_node` is the node at which each vertex's subtree is finished. `outliers` is what is left of the
    allowance after the users whom no solution can serve. A `cap` of 0 is none. `most_room` is the largest
    capacity, or 0 if the table has no profile M. No profile has more than `widest` steps. A `whole` schedule
    has left nothing out. In any other, a vertex's `users` may be `folded_into` another, `offset` away.
    """

    rounded: Rounded
    nodes: Rows
    pool: Rows
    top: int
    widest: int
    last_node: Ints
    outliers: int
    cap: int
    whole: bool
    users: Ints
    folded_into: Ints
    offset: Ints
    most_room: int


def make_schedule(
    rounded: Rounded, budget: Budget, pinned: Ints | None = None, *, capacities: bool = True
) -> Schedule:
    """Vertices with a 1 in `pinned` keep their own nodes; by default, all of a small tree.

    Without `capacities`, every candidate that may open has room for anyone.
    """
    problem = rounded.problem
    tree = rounded.tree
    n = len(rounded.tree)
    if pinned is None:
        pinned = np.full(n, n <= WHOLE_TREE_UP_TO, dtype=np.int64)
    room = problem.most_load if capacities else problem.candidates * problem.tree.users
    users, candidate, folded_into, offset = _fold(rounded, budget, pinned, room)
    unfolded = np.flatnonzero(folded_into == np.arange(n))
    above = np.where(tree.parent < 0, -1, folded_into[tree.parent])
    steps, user_rows = _user_profiles(users, folded_into, offset)
    spare = rounded.outliers - int(tree.users.sum() - users.sum())
    rooms = room[candidate > 0]
    most_room = int(rooms.max()) if (rooms < problem.tree.users).any() else 0

    nodes: Rows = np.zeros((6 * len(unfolded), layout.NODE_COLUMNS), dtype=np.int64)
    last_node = np.full(n, -1, dtype=np.int64)
    nodes = nodes[
        : layout.list_nodes(unfolded, above, rounded.length, user_rows, candidate, nodes, last_node)
    ]
    offers = np.flatnonzero(nodes[:, layout.KIND] == layout.FACILITY)
    nodes[offers, layout.FORCED] = problem.forced[nodes[offers, layout.VERTEX]]
    nodes[offers, layout.ROOM] = room[nodes[offers, layout.VERTEX]]
    layout.choose_bounded(nodes, pinned, 0 if most_room else spare)

    widest = min(rounded.K, len(steps) + len(offers)) + 3
    pool, top = _surround(rounded, nodes, steps, widest, most_room, budget)
    cap = problem.max_open or 0
    cap = cap if cap < min(len(offers), users.sum() // problem.r) else 0
    folding = bool(pinned.all()), users, folded_into, offset
    return Schedule(rounded, nodes, pool, top, widest, last_node, spare, cap, *folding, most_room)


def _surround(
    rounded: Rounded, nodes: Rows, steps: Rows, widest: int, seating: int, budget: Budget
) -> tuple[Rows, int]:
    """Find each node's surroundings. Most are only a step on the way, so a full pool is first cleared."""
    turn = 0
    top = len(steps)
    a_turn = 10 * widest
    pool = with_room(steps, top, top + a_turn + 12 * len(nodes))
    while turn < 2 * len(nodes):
        budget.check()
        if top + a_turn > len(pool):
            surroundings.forget_used(nodes, turn)
            pairs = nodes[:, layout.BEST_IN : layout.FRONT_IN]
            needed = int(pairs[:, 1::2].sum() - pairs[:, ::2].sum())
            budget.hold(needed // STEPS_A_STATE)
            old = pool
            pool = np.empty((2 * (needed + a_turn) + 48 * len(nodes), 2), dtype=np.int64)
            top = surroundings.move_profiles(nodes, old, pool)
            del old
        stop = min(top + jit.quota(), len(pool) - a_turn)
        turn, top = surroundings.find_surroundings(
            nodes, pool, rounded.K, rounded.problem.r, seating, top, turn, stop
        )
    return pool, top


def with_room(array: Rows, used: int, wanted: int) -> Rows:
    """The array itself if it has `wanted` rows, and otherwise its first `used` rows in a larger one."""
    if len(array) >= wanted:
        return array
    larger: Rows = np.empty((4 * wanted, array.shape[1]), dtype=np.int64)
    larger[:used] = array[:used]
    return larger


def _fold(rounded: Rounded, budget: Budget, pinned: Ints, room: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """The users and candidates that matter, and where each vertex is folded into, how far away."""
    problem = rounded.problem
    tree = rounded.tree
    K = rounded.K
    n = len(rounded.tree)
    users = tree.users.copy()
    candidate = problem.candidates.astype(np.int64)
    folded_into = np.zeros(n, dtype=np.int64)
    offset = np.zeros(n, dtype=np.int64)
    if pinned.all():
        return users, candidate, np.arange(n), offset
    walker = Walker(tree, budget, rounded.length)
    kept = pinned | problem.forced
    radius, _ = walker.gathering_radii(problem.r, float(K), problem.candidates)
    candidate[(radius > K) & (kept == 0)] = 0
    distance, nearest = walker.nearest(np.flatnonzero(radius <= K))
    # Users whom no candidate can serve are outliers. Any beyond the allowance stay, and end the table.
    stranded = np.flatnonzero((distance > K) & (pinned == 0))
    users[stranded[np.cumsum(users[stranded]) <= rounded.outliers]] = 0
    anchor = ((users > 0) & (distance > K)).astype(np.int64)
    # Only a candidate with room for anyone can stand in for another.
    distance[room[nearest] < problem.tree.users] = np.inf
    scratch = np.full(n, -1, dtype=np.int64), np.full(n, -1, dtype=np.int64)
    given = tree.parent, rounded.length, users, distance, nearest, K, kept
    layout.fold_branches(*given, candidate, *scratch, anchor, folded_into, offset)
    return users, candidate, folded_into, offset


def _user_profiles(users: Ints, folded_into: Ints, offset: Ints) -> tuple[Rows, Ints]:
    """Each unfolded vertex's users as a profile: the steps of all, and where each vertex's begin."""
    homes = np.flatnonzero(users)
    homes = homes[np.lexsort((offset[homes], folded_into[homes]))]
    owner = folded_into[homes]
    x = offset[homes]
    total = np.cumsum(users[homes])
    before = np.concatenate(([0], total))[np.searchsorted(owner, owner)]
    last = np.ones(len(homes), dtype=np.bool_)
    last[:-1] = (owner[1:] != owner[:-1]) | (x[1:] != x[:-1])
    steps: Rows = np.column_stack((x[last], (total - before)[last]))
    return steps, np.searchsorted(owner[last], np.arange(len(users) + 1))
