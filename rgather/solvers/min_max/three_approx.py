"""Armon's Best-or-Rest: cost at most three times a lower bound that it finds on the way.

A user's *need* at a facility is the larger of their distance and the facility's distance to its r-th nearest
user. No solution serves the user with less than their least need. So with k outliers allowed, the (k+1)-th
largest need bounds the optimum, and only users who need no more than that take a turn. In a turn, the user's
best facility opens if the r users that it wants are all free. The rest go to the nearest open facility.

Sites that must open take their r users first, within a radius that bounds the optimum too, so the factor
holds. Under capacities or a cap only the bound does.

It takes about r steps for each user and candidate, and gives up where that is far from linear time.
"""

from dataclasses import dataclass

import numpy as np

from rgather.model.problem import Problem
from rgather.model.rooted import rooted_form
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Floats, Ints
from rgather.solvers.min_max.assignment import faults
from rgather.solvers.min_max.fast.float_tree import FloatTree, radius_serving
from rgather.solvers.min_max.fast.quotas import least_filling
from rgather.solvers.min_max.kernels.deepest_first import USERS, VERTEX
from rgather.solvers.min_max.kernels.gathering import NeedJob, TurnJob, find_best_facilities, take_turns


@dataclass(frozen=True)
class BestOrRest:
    """A run of Best-or-Rest. `open` is empty if it gave up, or if those sites break the cap or lack room.

    `need` and `best` go by vertex, and `turns` lists the vertices that took a turn.
    """

    lower_bound: float
    open: Ints
    need: Floats
    best: Ints
    turns: Ints


def best_or_rest(problem: Problem, budget: Budget) -> BestOrRest:
    """Find each user's need and best facility, and give the users their turns."""
    tree = rooted_form(problem.tree)
    floats = FloatTree(tree, budget)
    homes = np.flatnonzero(tree.users)
    need, best = floats.nearest(np.flatnonzero(problem.candidates))
    radius, complete = floats.gathering_radii(problem.r, candidates=problem.candidates)
    if complete:
        complete = floats.run_if_quick(find_best_facilities, NeedJob(homes, radius, need, best), len(homes))
    # Whoever is left out, some facility has to open.
    bound = max(radius_serving(need, tree.users, problem.outliers), radius.min())

    turns = homes[need[homes] <= floats.padded(bound)]
    job, forced_radius = prepare_turns(problem, floats, turns, best)
    if complete:
        complete = floats.run_if_quick(take_turns, job, len(turns))
    opened = np.flatnonzero(job.is_open)
    if not complete or any(faults(problem, opened)):
        opened = opened[:0]
    return BestOrRest(
        lower_bound=floats.real(max(bound, forced_radius)),
        open=opened,
        need=need / float(floats.scale),
        best=best,
        turns=turns,
    )


def prepare_turns(problem: Problem, floats: FloatTree, homes: Ints, best: Ints) -> tuple[TurnJob, float]:
    """The homes' turns, after the sites that must open have their users; and the radius that those needed."""
    users = floats.tree.users
    free = users.copy()
    forced_radius = 0.0
    if problem.must_open:
        forced_radius, fillers = least_filling(floats, np.flatnonzero(problem.forced), problem.r, 0.0)
        np.subtract.at(free, fillers[:, VERTEX], fillers[:, USERS])
    job = TurnJob(
        homes=homes,
        outcomes=np.zeros_like(homes),
        best=best,
        users=users,
        r=problem.r,
        free=free,
        is_open=problem.forced.astype(np.int64),
        members=np.empty_like(users),
        shares=np.empty_like(users),
    )
    return job, forced_radius
