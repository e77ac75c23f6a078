"""Prepares a rounded problem for the table, without changing its answer."""

from dataclasses import dataclass

import numpy as np

from rgather.solvers import jit
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Ints, Rows
from rgather.solvers.min_max.fast.kernels import nodes as layout
from rgather.solvers.min_max.fast.walker import Walker
from rgather.solvers.min_max.rounding import Rounded

# A tree this small keeps a table at every vertex, as the paper has it.
WHOLE_TREE_UP_TO = 60
STEPS_A_STATE = 4


@dataclass(frozen=True)
class Schedule:
    """The table's nodes in order, and the pool whose first `top` rows hold their profiles.

    `sites` names the candidate that each vertex's FACILITY node opens, and `last_node` the node at which
    the vertex's subtree is finished. `outliers` is what is left of the allowance after the users whom no
    solution can serve. A `cap` of 0 is none. No profile has more than `widest` steps. A `whole` schedule has
    left nothing out. In any other, a vertex's `users` may be `folded_into` another, `offset` away.
    """

    rounded: Rounded
    nodes: Rows
    pool: Rows
    top: int
    widest: int
    sites: Ints
    last_node: Ints
    outliers: int
    cap: int
    whole: bool
    users: Ints
    folded_into: Ints
    offset: Ints


def make_schedule(rounded: Rounded, budget: Budget, pinned: Ints | None = None) -> Schedule:
    """Vertices with a 1 in `pinned` keep their own nodes; by default, all of a small tree."""
    tree, K, n = rounded.tree, rounded.K, len(rounded.tree)
    if pinned is None:
        pinned = np.full(n, n <= WHOLE_TREE_UP_TO, dtype=np.int64)
    users, candidate, folded_into, offset = _fold(rounded, budget, pinned)
    unfolded = np.flatnonzero(folded_into == np.arange(n))
    sites = np.full(n, -1, dtype=np.int64)
    sites[folded_into[candidate > 0]] = np.flatnonzero(candidate)
    above = np.where(tree.parent < 0, -1, folded_into[tree.parent])
    steps, user_rows = _user_profiles(users, folded_into, offset)

    nodes: Rows = np.zeros((6 * len(unfolded), layout.NODE_COLUMNS), dtype=np.int64)
    last_node = np.full(n, -1, dtype=np.int64)
    nodes = nodes[: layout.list_nodes(unfolded, above, rounded.length, user_rows, sites, nodes, last_node)]

    widest = min(K, len(steps) + int(candidate.sum())) + 2
    turn, top = 0, len(steps)
    pool = with_room(steps, top, top + 8 * widest + 8 * len(nodes))
    while turn < 2 * len(nodes):
        budget.check()
        budget.hold(top // STEPS_A_STATE)
        pool = with_room(pool, top, top + 16 * widest)
        turn, top = layout.find_surroundings(
            nodes, pool, K, rounded.problem.r, widest, top, turn, jit.quota()
        )
    spare = rounded.outliers - int(tree.users.sum() - users.sum())
    cap = rounded.problem.max_open or 0
    cap = cap if cap < min(candidate.sum(), users.sum() // rounded.problem.r) else 0
    whole = bool(pinned.all())
    return Schedule(
        rounded, nodes, pool, top, widest, sites, last_node, spare, cap, whole, users, folded_into, offset
    )


def with_room(array: Rows, used: int, wanted: int) -> Rows:
    """The array itself if it has `wanted` rows, and otherwise its first `used` rows in a larger one."""
    if len(array) >= wanted:
        return array
    larger: Rows = np.empty((4 * wanted, array.shape[1]), dtype=np.int64)
    larger[:used] = array[:used]
    return larger


def _fold(rounded: Rounded, budget: Budget, pinned: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """The users and candidates that matter, and where each vertex is folded into, how far away."""
    tree, K, n = rounded.tree, rounded.K, len(rounded.tree)
    users, candidate = tree.users.copy(), tree.facility.astype(np.int64)
    folded_into, offset = np.zeros(n, dtype=np.int64), np.zeros(n, dtype=np.int64)
    if pinned.all():
        return users, candidate, np.arange(n), offset
    walker = Walker(tree, budget, rounded.length)
    radius, _ = walker.gathering_radii(rounded.problem.r, float(K))
    candidate[(radius > K) & (pinned == 0)] = 0
    distance, nearest = walker.nearest(np.flatnonzero(radius <= K))
    # Users whom no candidate can serve are outliers. Any beyond the allowance stay, and end the table.
    stranded = np.flatnonzero((distance > K) & (pinned == 0))
    users[stranded[np.cumsum(users[stranded]) <= rounded.outliers]] = 0
    scratch = np.full(n, -1, dtype=np.int64), np.full(n, -1, dtype=np.int64), np.zeros(n, dtype=np.int64)
    given = tree.parent, rounded.length, users, distance, nearest, K, pinned
    layout.fold_branches(*given, candidate, *scratch, folded_into, offset)
    return users, candidate, folded_into, offset


def _user_profiles(users: Ints, folded_into: Ints, offset: Ints) -> tuple[Rows, Ints]:
    """Each unfolded vertex's users as a profile: the steps of all, and where each vertex's begin."""
    homes = np.flatnonzero(users)
    homes = homes[np.lexsort((offset[homes], folded_into[homes]))]
    owner, x, total = folded_into[homes], offset[homes], np.cumsum(users[homes])
    before = np.concatenate(([0], total))[np.searchsorted(owner, owner)]
    last = np.ones(len(homes), dtype=np.bool_)
    last[:-1] = (owner[1:] != owner[:-1]) | (x[1:] != x[:-1])
    steps: Rows = np.column_stack((x[last], (total - before)[last]))
    return steps, np.searchsorted(owner[last], np.arange(len(users) + 1))
