"""The candidates as the lower bounds see them: each alone, or merged with neighbours where they are too many.

A group is as near as its nearest member, as cheap as its cheapest, and as large as all together. Every plan
is also a plan for the groups, and no dearer, so a bound for the groups holds for the problem.
"""

import random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rgather.solvers.jit import Floats, Ints
from rgather.solvers.network import tuning
from rgather.solvers.network.balls import Centre
from rgather.solvers.network.instance import NetworkInstance


class Groups(NamedTuple):
    """By group: its members as a ball's centre, and a `leader` among them. `of_vertex` is -1 for none."""

    centres: list[Centre]
    leader: Ints
    room: Ints
    fees: Floats
    forced: NDArray[np.bool_]
    of_vertex: Ints


def candidate_groups(instance: NetworkInstance, ball_share: float) -> Groups:
    """As many groups as the bound can afford, if each needs a ball with this share of all vertices."""
    problem = instance.problem
    candidates = instance.candidates
    ball_size = instance.size * min(1.0, max(ball_share, tuning.LEAST_BALL_SHARE))
    affordable = int(tuning.BOUND_PAIRS / ball_size)
    leaders = candidates
    leader_of = candidates
    if len(candidates) > affordable:
        rng = random.Random(0)
        leaders = np.array(sorted(candidates.tolist(), key=lambda _: rng.random())[:affordable])
        leader_of = instance.nearest(leaders)[0][candidates]
    leaders, group = np.unique(leader_of, return_inverse=True)

    members: list[list[int]] = [[] for _ in leaders]
    for candidate, place in zip(candidates.tolist(), group.tolist(), strict=True):
        members[place].append(candidate)
    fees = np.full(len(leaders), np.inf)
    np.minimum.at(fees, group, instance.fees[candidates])
    room = np.bincount(group, problem.most_load[candidates])
    of_vertex = np.full(instance.size, -1)
    of_vertex[candidates] = group
    return Groups(
        centres=[sites[0] if len(sites) == 1 else tuple(sites) for sites in members],
        leader=leaders,
        room=np.minimum(room, problem.tree.users).astype(np.int64),
        fees=fees,
        forced=np.bincount(group, problem.forced[candidates]) > 0,
        of_vertex=of_vertex,
    )
