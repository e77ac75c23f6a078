"""Armon's Best-or-Rest: cost at most three times a lower bound that it finds on the way.

A user's *need* at a facility is the larger of their distance and the facility's distance to its r-th nearest
user. No solution serves the user with less than their least need. So with k outliers allowed, the (k+1)-th
largest need bounds the optimum, and only users who need no more than that take a turn.
"""

from dataclasses import dataclass

import numpy as np

from rgather.model.problem import Problem
from rgather.model.rooted import Rooted, rooted
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Floats, Ints
from rgather.solvers.min_max.fast.kernels.gathering import find_best_facilities, open_best_facilities
from rgather.solvers.min_max.fast.walker import Walker, radius_serving


@dataclass(frozen=True)
class BestOrRest:
    """A run of Best-or-Rest. `open` is empty if it gave up, or opened more than the cap allows.

    `need` and `best` go by vertex, and `turns` lists the vertices that took a turn.
    """

    lower_bound: float
    open: Ints
    need: Floats
    best: Ints
    turns: Ints


def best_or_rest(problem: Problem, budget: Budget) -> BestOrRest:
    """Takes about r steps for each user and candidate. It gives up where that is far from linear time."""
    tree = rooted(problem.tree)
    walker, homes = Walker(tree, budget), np.flatnonzero(tree.users)
    distance, best = walker.nearest(np.flatnonzero(tree.facility))
    radius, complete = walker.gathering_radii(problem.r)
    need = distance.copy()
    complete = complete and walker.run(find_best_facilities, len(homes), homes, radius, need, best)
    bound = max(radius_serving(need, tree.users, problem.outliers), radius.min())

    turns = homes[need[homes] <= walker.padded(bound)]
    workspace = new_workspace(tree, len(turns))
    complete = complete and walker.run(
        open_best_facilities, len(turns), tree.users, turns, best, problem.r, *workspace
    )
    opened = np.flatnonzero(workspace[1])
    if not complete or len(opened) > (problem.max_open or len(opened)):
        opened = opened[:0]
    return BestOrRest(walker.real(bound), opened, need / float(walker.scale), best, turns)


def new_workspace(tree: Rooted, turns: int) -> tuple[Ints, Ints, Ints, Ints]:
    """The free users, the open flags, each turn's outcome, and room for one group."""
    flags, outcomes = np.zeros(len(tree), dtype=np.int64), np.zeros(turns, dtype=np.int64)
    return tree.users.copy(), flags, outcomes, np.empty((len(tree), 2), dtype=np.int64)


def central_facility(problem: Problem) -> int:
    """The candidate whose farthest user is nearest. Opened alone it is always a solution."""
    tree = rooted(problem.tree)
    homes, candidates = np.flatnonzero(tree.users), np.flatnonzero(tree.facility)
    one_end = homes[np.argmax(tree.depth[homes])]
    other_end = homes[np.argmax(tree.distance(homes, one_end))]
    return int(candidates[np.argmin(tree.distance(candidates, [[one_end], [other_end]]).max(axis=0))])
