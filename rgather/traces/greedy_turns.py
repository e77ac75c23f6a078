"""Best-or-Rest, turn by turn."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from rgather.model.problem import Problem
from rgather.model.rooted import rooted_form
from rgather.solvers.budget import Budget
from rgather.solvers.min_max.fast.float_tree import FloatTree
from rgather.solvers.min_max.kernels.gathering import ALREADY_OPEN, OPENED, SERVED, take_turns
from rgather.solvers.min_max.three_approx import best_or_rest, prepare_turns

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
    floats = FloatTree(tree, budget)
    all_turns, _ = prepare_turns(problem, floats, run.turns, run.best)
    turns = []
    for vertex in run.turns.tolist():
        job = all_turns._replace(homes=np.array([vertex]))
        free_before = job.free.copy()
        floats.run(take_turns, job, searches=1)
        taken = free_before - job.free
        outcome = int(job.outcomes[0])
        turn = Turn(
            vertex=tree.ids[vertex],
            facility=tree.ids[run.best[vertex]],
            need=float(run.need[vertex]),
            outcome=_OUTCOMES.get(outcome, "blocked"),
            group={tree.ids[v]: int(taken[v]) for v in np.flatnonzero(taken)},
            blocker=None if outcome in _OUTCOMES else tree.ids[outcome],
        )
        turns.append(turn)
    return tuple(turns)
