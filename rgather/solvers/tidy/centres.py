"""Moves each site to the middle of its own cluster."""

import numpy as np

from rgather.model.problem import Problem
from rgather.solvers.jit import Ints, Rows
from rgather.solvers.min_sum.transport import Transport

_TRIED = 12


def better_centres(problem: Problem, trips: Rows, beside: Ints, transport: Transport) -> Ints | None:
    """For each cluster, the nearby candidate that serves it with least travel. None if no site would move.

    `beside` is each vertex's nearest candidate. Those beside a cluster's members and forks are tried.
    """
    tree, depth = transport.tree, transport.depth

    def distance(first: Ints, second: Ints) -> np.ndarray[tuple[int, ...], np.dtype[np.float64]]:
        transport.work += 16 * np.broadcast(first, second).size
        return np.asarray(depth[first] + depth[second] - 2 * depth[tree.common_ancestor(first, second)])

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
