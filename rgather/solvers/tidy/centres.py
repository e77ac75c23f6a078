"""Moves sites: to the middle of their own clusters, or towards users who have no seat."""

from functools import partial

import numpy as np

from rgather.model.problem import Problem
from rgather.solvers.jit import Floats, Ints, Rows
from rgather.solvers.min_sum.transport import Mask, Seating, Transport

_TRIED = 12
# A moved site aims to reach this many stuck users for each empty seat, since some will not take it.
_USERS_PER_SEAT = 2


def better_centres(problem: Problem, trips: Rows, beside: Ints, transport: Transport) -> Ints | None:
    """For each cluster, the nearby candidate that serves it with least travel. None if no site would move.

    `beside` is each vertex's nearest candidate. Those beside a cluster's members and forks are tried.
    """
    tree = transport.tree
    distance = partial(_distance, transport)
    homes, ends, users = trips[np.lexsort((trips[:, 0], trips[:, 1]))].T
    sites, starts, cluster = np.unique(ends, return_index=True, return_inverse=True)
    forks = tree.common_ancestor(homes, np.where(np.roll(ends, 1) == ends, np.roll(homes, 1), ends))
    near = beside[np.stack([homes, forks, np.maximum(tree.parent[ends], 0)])]
    owner, other = np.divmod(np.unique(cluster * len(tree) + near), len(tree))
    usable = problem.most_load[other] >= np.add.reduceat(users, starts)[owner]
    usable &= ~np.isin(other, sites) & ~problem.forced[sites[owner]]
    owner, other = owner[usable], other[usable]
    order = np.lexsort((distance(sites[owner], other), owner))
    owner, other = owner[order], other[order]
    rank = 1 + np.arange(len(owner)) - np.searchsorted(owner, owner)
    # The first column is the site itself, which therefore wins a tie.
    tried = np.repeat(sites[:, None], _TRIED, axis=1)
    tried[owner[rank < _TRIED], rank[rank < _TRIED]] = other[rank < _TRIED]
    lengths = distance(homes[:, None], tried[cluster])
    travel = np.zeros(tried.shape)
    np.add.at(travel, cluster, np.where(lengths <= transport.reach, lengths * users[:, None], np.inf))
    moved = tried[np.arange(len(sites)), travel.argmin(axis=1)]
    # Of two clusters that want one candidate, the first gets it.
    first = np.unique(moved, return_index=True)[1]
    centres: Ints = sites.copy()
    centres[first] = moved[first]
    return centres if (centres != sites).any() else None


def towards_stuck(
    problem: Problem, sites: Ints, seating: Seating, allowed: Mask, transport: Transport
) -> Ints | None:
    """The sites, with those that have empty seats slid until stuck users can reach them. None if none can."""
    tree = transport.tree
    moved = sites.copy()
    free = allowed.copy()
    stuck = seating.stuck
    spare = (problem.most_load[sites] - seating.loads(sites)) * ~problem.forced[sites]
    free[sites] = False
    for place in np.argsort(-spare, kind="stable")[: np.count_nonzero(spare)].tolist():
        if not len(stuck) or not free.any() or transport.work >= transport.allowed:
            break
        stuck = stuck[np.argsort(_distance(transport, sites[place], stuck), kind="stable")]
        last = int(np.searchsorted(tree.users[stuck[:-1]].cumsum(), _USERS_PER_SEAT * spare[place]))
        choices = transport.nearest(np.flatnonzero(free))[1][tree.path(int(sites[place]), int(stuck[last]))]
        if len(choices := choices[_distance(transport, stuck[last], choices) <= transport.reach]):
            moved[place], free[choices[0]], stuck = choices[0], False, stuck[last + 1 :]
    return moved if (moved != sites).any() else None


def _distance(transport: Transport, first: Ints, second: Ints) -> Floats:
    depth = transport.depth
    top = transport.tree.common_ancestor(first, second)
    transport.work += 16 * np.broadcast(first, second).size
    return np.asarray(depth[first] + depth[second] - 2 * depth[top])
