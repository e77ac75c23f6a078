"""Armon's Best-or-Rest: cost at most three times a lower bound that it finds on the way.

A user's *need* at a facility is the larger of their distance and the facility's distance to its r-th nearest
user. No solution serves the user with less than their least need. So with k outliers allowed, the (k+1)-th
largest need bounds the optimum, and only users who need no more than that take a turn.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from rgather.problem import Problem
from rgather.result import Solution
from rgather.rooted import Rooted, rooted
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Floats, Ints
from rgather.solvers.kernels.gathering import (
    ALREADY_OPEN,
    OPENED,
    SERVED,
    find_best_facilities,
    open_best_facilities,
)
from rgather.solvers.min_max.assignment import assign
from rgather.solvers.min_max.walker import Walker, radius_serving

Outcome = Literal["opened", "served", "already open", "blocked"]
_OUTCOMES: dict[int, Outcome] = {OPENED: "opened", SERVED: "served", ALREADY_OPEN: "already open"}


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
    workspace = _workspace(tree, len(turns))
    complete = complete and walker.run(
        open_best_facilities, len(turns), tree.users, turns, best, problem.r, *workspace
    )
    opened = np.flatnonzero(workspace[1])
    if not complete or len(opened) > (problem.max_open or len(opened)):
        opened = opened[:0]
    return BestOrRest(walker.real(bound), opened, need / float(walker.scale), best, turns)


def _workspace(tree: Rooted, turns: int) -> tuple[Ints, Ints, Ints, Ints]:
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


def starting_solution(problem: Problem) -> tuple[Solution, float]:
    """A solution and a lower bound, found without the table."""
    run = best_or_rest(problem, Budget())
    return assign(problem, run.open if len(run.open) else [central_facility(problem)]), run.lower_bound


@dataclass(frozen=True)
class Turn:
    """A vertex's turn in Best-or-Rest: its best facility, its need there, and what came of it.

    "opened" gave the facility the users in `group`. "served" means that an earlier group took a user of
    this vertex, "already open" that its facility was, and "blocked" that the users of `blocker` were taken.
    """

    vertex: str
    facility: str
    need: float
    outcome: Outcome
    group: dict[str, int]
    blocker: str | None


def record_turns(problem: Problem, budget: Budget) -> tuple[Turn, ...]:
    """Best-or-Rest one turn at a time, for display on a small tree."""
    tree, run = rooted(problem.tree), best_or_rest(problem, budget)
    walker, (free, *workspace) = Walker(tree, budget), _workspace(tree, 1)
    turns = []
    for vertex in run.turns.tolist():
        before = free.copy()
        walker.run(
            open_best_facilities, 1, tree.users, np.array([vertex]), run.best, problem.r, free, *workspace
        )
        verdict = int(workspace[1][0])
        group = {tree.ids[v]: int(before[v] - free[v]) for v in np.flatnonzero(before - free)}
        choice = tree.ids[vertex], tree.ids[run.best[vertex]], float(run.need[vertex])
        blocker = tree.ids[verdict] if verdict >= 0 else None
        turns.append(Turn(*choice, _OUTCOMES.get(verdict, "blocked"), group, blocker))
    return tuple(turns)
