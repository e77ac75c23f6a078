"""One problem solved again and again while a single option changes."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

from rgather.errors import InfeasibleError, LimitError
from rgather.model.result import Result
from rgather.model.settings import EPSILONS, Settings, count_outliers
from rgather.model.tree import Tree
from rgather.solvers.budget import Budget, StopCause, Stopped
from rgather.solvers.dispatch import solve

_POINTS = 12
# On more vertices, tidying a dozen plans would take most of the time limit.
_MOST_TIDIED = 500
# The exact method stands in for the PTAS until it has twice needed more than this.
_QUICK_SECONDS, _QUICK_STATES, _MOST_MISSES = 1.5, 1_000_000, 2


class SweepPoint(NamedTuple):
    """What is kept of one run. `states` is summed over its probes."""

    value: float
    cost: float
    lower_bound: float
    opened: int
    states: int
    seconds: float
    mean_trip: float


@dataclass(frozen=True)
class Sweep:
    """The runs that finished, in the order of their values.

    The `infeasible` values have no solution, and `stopped` says why any others are missing. `tidied` is
    None for a variant or method that is never tidied.
    """

    option: str
    points: tuple[SweepPoint, ...]
    planned: int
    stopped: str = ""
    infeasible: tuple[float, ...] = ()
    tidied: bool | None = None


def sweep_values(tree: Tree, settings: Settings, option: str) -> list[float]:
    """About a dozen values of the option around its present one, those likely to be quick first."""
    r = settings.r
    if option == "epsilon":
        return sorted({*EPSILONS, settings.epsilon}, reverse=True)
    if option == "r":
        return _spread(1, min(tree.users, max(_POINTS, 2 * r)), r)
    if option == "outliers":
        now = count_outliers(settings.outliers, tree.users)
        return _spread(0, max(0, min(tree.users - r, max(6, 2 * now, tree.users // 5))), now)
    if option == "capacity":
        return _spread(r, min(tree.users, max(4 * r, 2 * (settings.capacity or 0))), settings.capacity or r)
    most = min(len(tree.facilities), tree.users // r)
    most = min(most, max(_POINTS, 2 * settings.max_open)) if settings.max_open else most
    return _spread(1, most, settings.max_open or most)


def _spread(least: int, most: int, now: int) -> list[float]:
    round_steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    step = next(step for step in round_steps if step * _POINTS >= most - least)
    return sorted(value for value in {least, now, most, *range(0, most, step)} if least <= value <= most)


def sweep(tree: Tree, settings: Settings, option: str, budget: Budget) -> Sweep:
    """Solve for each of the option's values. All the runs share the budget.

    An approximation's error could hide the trend, so the exact method replaces the PTAS where it is quick.
    """
    values = sweep_values(tree, settings, option)
    points = []
    infeasible = []
    stopped = ""
    tries = _MOST_MISSES if option != "epsilon" and not settings.why_not("epsilon") else 0
    tidy = settings.tidy and option != "epsilon" and len(tree.vertices) <= _MOST_TIDIED
    try:
        for done, value in enumerate(values):
            budget.begin(f"Run {done + 1} of {len(values)}", done / len(values), (done + 1) / len(values))
            run = replace(settings, tidy=tidy).updated({option: value})
            try:
                result = _quickly_exact(tree, run, budget) if tries else None
                if tries and not result:
                    tries -= 1
                result = result or _solve(tree, run, budget)
            except InfeasibleError:
                infeasible.append(value)
                continue
            if result.status == "stopped":
                budget.check()
                raise Stopped(StopCause.INNER_RUN)
            states = sum(probe.states for probe in result.trace)
            measures = result.cost, result.lower_bound, len(result.open), states, result.seconds
            points.append(SweepPoint(value, *measures, result.mean_trip))
    except Stopped as reason:
        stopped = f"The sweep stopped because {reason}."
    except LimitError as error:
        stopped = str(error)
    tidied = None if settings.why_not("tidy") else tidy
    return Sweep(option, tuple(sorted(points)), len(values), stopped, tuple(infeasible), tidied)


def _quickly_exact(tree: Tree, settings: Settings, budget: Budget) -> Result | None:
    with suppress(LimitError):
        result = _solve(tree, replace(settings, method="exact"), budget, _QUICK_SECONDS, _QUICK_STATES)
        if result.status == "optimal":
            return result
    budget.check()
    return None


def _solve(
    tree: Tree, settings: Settings, budget: Budget, seconds: float | None = None, states: int | None = None
) -> Result:
    limit = min(filter(None, [seconds, budget.inner_limit]), default=None)
    return solve(
        tree,
        **replace(settings, time_limit=limit).arguments(),
        state_limit=states or budget.state_limit,
        stop=budget.stop,
        progress=lambda at: budget.check(at.fraction),
    )
