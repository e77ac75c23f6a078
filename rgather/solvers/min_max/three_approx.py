"""Armon's Best-or-Rest: cost at most three times a lower bound that it finds on the way.

A user's *need* at a facility is the larger of their distance and the facility's distance to its r-th nearest
user. No solution serves the user with less than their least need. So with k outliers allowed, the (k+1)-th
largest need bounds the optimum, and only users who need no more than that take a turn.

Sites that must open take their r users first, within a radius that bounds the optimum too, so the factor
holds. Under capacities or a cap only the bound does.
"""

import math
from dataclasses import dataclass

import numpy as np

from rgather.model.problem import Problem
from rgather.model.rooted import rooted_form
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Floats, Ints, Rows
from rgather.solvers.min_max.assignment import faults
from rgather.solvers.min_max.fast.kernels.gathering import find_best_facilities, open_best_facilities
from rgather.solvers.min_max.fast.quotas import least_filling
from rgather.solvers.min_max.fast.walker import Walker, radius_serving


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
    """Takes about r steps for each user and candidate. It gives up where that is far from linear time."""
    tree = rooted_form(problem.tree)
    walker = Walker(tree, budget)
    homes = np.flatnonzero(tree.users)
    distance, best = walker.nearest(np.flatnonzero(problem.candidates))
    radius, complete = walker.gathering_radii(problem.r, candidates=problem.candidates)
    need = distance.copy()
    complete = complete and walker.run(find_best_facilities, len(homes), homes, radius, need, best)
    bound = max(radius_serving(need, tree.users, problem.outliers), radius.min())

    turns = homes[need[homes] <= walker.padded(bound)]
    workspace = new_workspace(problem, walker, len(turns))
    complete = complete and walker.run(
        open_best_facilities, len(turns), tree.users, turns, best, problem.r, *workspace
    )
    opened = np.flatnonzero(workspace[1])
    if not complete or any(faults(problem, opened)):
        opened = opened[:0]
    if problem.must_open:
        bound = max(bound, _fill_forced(problem, walker)[0])
    return BestOrRest(walker.real(bound), opened, need / float(walker.scale), best, turns)


def new_workspace(problem: Problem, walker: Walker, turns: int) -> tuple[Ints, Ints, Ints, Ints]:
    """The free users, the open flags, each turn's outcome, and room for one group."""
    free = walker.tree.users.copy()
    outcomes = np.zeros(turns, dtype=np.int64)
    if problem.must_open:
        fillers = _fill_forced(problem, walker)[1]
        np.subtract.at(free, fillers[:, 0], fillers[:, 2])
    return free, problem.forced.astype(np.int64), outcomes, np.empty((len(free), 2), dtype=np.int64)


def _fill_forced(problem: Problem, walker: Walker) -> tuple[float, Rows]:
    return least_filling(walker, np.flatnonzero(problem.forced), problem.r, 0.0)


def fallback_sites(problem: Problem) -> Ints:
    """Facilities that honour every option, found without a search.

    They are those that must open, and if room is short the largest others, equals being spread over the tree.
    """
    tree = rooted_form(problem.tree)
    room = problem.most_load
    forced = np.flatnonzero(problem.forced)
    others = np.flatnonzero(problem.candidates & ~problem.forced)
    first = forced if len(forced) else np.array([central_facility(problem)])
    if not any(faults(problem, first)):
        return first
    sizes = np.sort(room[others])[::-1]
    users = problem.tree.users
    fewest = 1 + int(np.searchsorted(np.cumsum(sizes), users - problem.outliers - room[forced].sum()))
    most = min(len(others), problem.most_open - len(forced))
    # With the fewest every seat is needed, and with the most every user. Either makes for long trips.
    count = math.isqrt(fewest * most)
    larger = others[room[others] > sizes[count - 1]]
    equal = others[room[others] == sizes[count - 1]]
    turns = np.arange(count - len(larger))
    places = np.searchsorted(np.cumsum(tree.users)[equal], (turns + 0.5) * users / len(turns))
    places = np.minimum(np.maximum.accumulate(places - turns), len(equal) - len(turns)) + turns
    return np.concatenate((forced, larger, equal[places]))


def central_facility(problem: Problem) -> int:
    """The candidate whose farthest user is nearest."""
    tree = rooted_form(problem.tree)
    homes = np.flatnonzero(tree.users)
    candidates = np.flatnonzero(problem.candidates)
    one_end = homes[np.argmax(tree.depth[homes])]
    other_end = homes[np.argmax(tree.distance(homes, one_end))]
    return int(candidates[np.argmin(tree.distance(candidates, [[one_end], [other_end]]).max(axis=0))])
