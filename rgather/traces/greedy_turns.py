"""Best-or-Rest, turn by turn."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from rgather.model.problem import Problem
from rgather.model.rooted import rooted_form
from rgather.solvers.budget import Budget
from rgather.solvers.min_max.fast.kernels.gathering import ALREADY_OPEN, OPENED, SERVED, open_best_facilities
from rgather.solvers.min_max.fast.walker import Walker
from rgather.solvers.min_max.three_approx import best_or_rest, new_workspace

Outcome = Literal["opened", "served", "already open", "blocked"]
_OUTCOMES: dict[int, Outcome] = {OPENED: "opened", SERVED: "served", ALREADY_OPEN: "already open"}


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
    """Best-or-Rest one turn at a time, for display on a small tree. Forced sites are filled before it."""
    tree = rooted_form(problem.tree)
    run = best_or_rest(problem, budget)
    walker = Walker(tree, budget)
    free, *workspace = new_workspace(problem, walker, 1)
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
