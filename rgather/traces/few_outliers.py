"""Whether leaving out a few users would shorten the longest trip a lot."""

from bisect import bisect_left
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rgather.errors import LimitError
from rgather.model.problem import Problem
from rgather.model.result import Result
from rgather.model.rooted import rooted_form
from rgather.model.settings import Settings
from rgather.solvers.budget import Budget, StopCause, Stopped
from rgather.solvers.dispatch import solve
from rgather.solvers.min_max.fast.float_tree import radius_serving
from rgather.solvers.min_max.three_approx import best_or_rest

# The longest trip must fall to this share of what it was.
A_LOT = 0.8
# Fewer outliers are preferred if they give this share of what the most would gain.
_MOST_OF_IT = 0.75


class Saving(NamedTuple):
    """The longest trip that `solve` gives with this many outliers, and the vertices where they live."""

    outliers: int
    cost: float
    homes: tuple[str, ...]


def a_few(users: int) -> int:
    """Up to 2% of the users, and on a small tree up to three if they are at most a fifth."""
    return max(users // 50, min(3, users // 5))


def few_outliers(result: Result, settings: Settings, budget: Budget) -> Saving | None:
    """The saving for a result that came from these settings. None if there is none, or the budget ends."""
    try:
        return _saving(result, settings, budget)
    except (Stopped, LimitError):
        return None


def _least_trips(problem: Problem, budget: Budget) -> NDArray[np.float64]:
    """Each vertex's least trip in any plan: Best-or-Rest's need, or the way to the nearest candidate."""
    if not problem.network:
        return best_or_rest(problem, budget).need
    _, units = problem.metric.nearest(np.flatnonzero(problem.candidates).tolist())
    return problem.metric.real(units)


def _saving(result: Result, settings: Settings, budget: Budget) -> Saving | None:
    problem = result.problem
    most = a_few(result.problem.tree.users)
    # Below the lower bound, the saving cannot be an accident of approximation.
    goal = min(A_LOT * result.cost, result.lower_bound * (1 - 1e-9))
    if problem.is_sum or problem.outliers or not most or not goal:
        return None
    budget.begin("Trying outliers")
    need = _least_trips(problem, budget)
    users = rooted_form(problem.tree).users

    @cache
    def plan(outliers: int, tidy: bool = False) -> Result:
        budget.check()
        run = replace(settings, outliers=outliers, tidy=tidy, time_limit=budget.inner_limit)
        found = solve(problem.graph, **run.arguments(), stop=budget.stop)
        if found.status == "stopped":
            raise Stopped(StopCause.INNER_RUN)
        return found

    def cost(outliers: int) -> float:
        return plan(outliers).cost

    def possible(outliers: int) -> bool:
        """The needs bound the cost, which spares most trees every run."""
        return radius_serving(need, users, outliers) <= goal

    if not possible(most) or cost(most) > goal:
        return None
    goal = min(goal, result.cost - _MOST_OF_IT * (result.cost - cost(most)))
    # The bound usually finds the number by itself. Only if its plan misses the goal is each guess solved.
    fewest = bisect_left(range(most), True, lo=1, key=possible)
    if cost(fewest) > goal:
        fewest = bisect_left(range(most), True, lo=fewest, key=lambda outliers: cost(outliers) <= goal)
    final = plan(fewest, tidy=True) if settings.tidy else plan(fewest)
    homes = tuple(row.vertex for row in final.ignored)
    return Saving(fewest, final.cost, homes) if final.cost <= goal else None
