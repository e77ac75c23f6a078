"""Shrinks a rounded tree before the table sees it, without changing the answer.

A candidate goes if it has fewer than r users within K, or if another can stand in for it. A branch that has
no candidate left is *folded*: its users are counted at the vertex above it, each at their distance.
"""

from typing import NamedTuple

import numpy as np

from rgather.solvers.budget import Budget
from rgather.solvers.jit import Ints, Rows
from rgather.solvers.min_max.fast.float_tree import FloatTree
from rgather.solvers.min_max.fast.kernels.scheduling import (
    GridTree,
    StandIns,
    drop_needless_candidates,
    fold_branches,
)
from rgather.solvers.min_max.rounding import Rounded


class Folding(NamedTuple):
    """By vertex: the `users` and whether it is a `candidate`, as far as they still matter.

    Each vertex is `folded_into` itself or one above it, which is `offset` away.
    """

    users: Ints
    candidate: Ints
    folded_into: Ints
    offset: Ints


def fold(rounded: Rounded, budget: Budget, shown: Ints, room: Ints) -> Folding:
    """Vertices with a 1 in `shown` stay as they are. `room` is the most users that each vertex can serve."""
    problem = rounded.problem
    tree = rounded.tree
    n = len(tree)
    K = rounded.K
    users = tree.users.copy()
    candidate = problem.candidates.astype(np.int64)
    offset = np.zeros(n, dtype=np.int64)
    if shown.all():
        return Folding(users, candidate, np.arange(n), offset)

    floats = FloatTree(tree, budget, rounded.length)
    protected = shown | problem.forced
    radius, _ = floats.gathering_radii(problem.r, K, problem.candidates)
    candidate[(radius > K) & (protected == 0)] = 0
    distance, nearest = floats.nearest(np.flatnonzero(radius <= K))

    # Users whom no candidate can serve are outliers. Any beyond the allowance stay, and end the table.
    stranded = np.flatnonzero((distance > K) & (shown == 0))
    within_allowance = np.cumsum(users[stranded]) <= rounded.outliers
    users[stranded[within_allowance]] = 0
    stays = ((users > 0) & (distance > K)).astype(np.int64)

    # Only a candidate with room for anyone can stand in for another.
    distance[room[nearest] < problem.tree.users] = np.inf
    grid = GridTree(tree.parent, rounded.length, users, candidate, K)
    drop_needless_candidates(grid, StandIns(nearest, distance), protected, np.full(n, -1), np.full(n, -1))
    folded_into = np.zeros(n, dtype=np.int64)
    fold_branches(grid, protected, stays, folded_into, offset)
    return Folding(users, candidate, folded_into, offset)


def user_profiles(folding: Folding) -> tuple[Rows, Ints]:
    """The users at and folded into each vertex, as a profile: steps of (distance, users within it).

    Returns the steps of all, and the row at which each vertex's begin.
    """
    users, _, folded_into, offset = folding
    homes = np.flatnonzero(users)
    homes = homes[np.lexsort((offset[homes], folded_into[homes]))]
    owner = folded_into[homes]
    x = offset[homes]
    running_total = np.cumsum(users[homes])
    owners_first = np.searchsorted(owner, owner)
    of_earlier_owners = (running_total - users[homes])[owners_first]
    # The homes of one owner at one distance make one step, which is the last one's.
    is_step = np.ones(len(homes), dtype=np.bool_)
    is_step[:-1] = (owner[1:] != owner[:-1]) | (x[1:] != x[:-1])
    steps: Rows = np.column_stack((x[is_step], (running_total - of_earlier_owners)[is_step]))
    return steps, np.searchsorted(owner[is_step], np.arange(len(users) + 1))
