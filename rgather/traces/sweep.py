"""One problem solved again and again while a single option changes."""

from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

from rgather.errors import LimitError
from rgather.model.settings import EPSILONS, Settings, count_outliers
from rgather.model.tree import Tree
from rgather.solvers.budget import Budget, Stopped
from rgather.solvers.dispatch import solve

_POINTS = 12


class SweepPoint(NamedTuple):
    """What is kept of one run. `states` is summed over its probes."""

    value: float
    cost: float
    lower_bound: float
    opened: int
    states: int
    seconds: float


@dataclass(frozen=True)
class Sweep:
    """The runs that finished, in the order of their values. `stopped` says why the others are missing."""

    option: str
    points: tuple[SweepPoint, ...]
    planned: int
    stopped: str = ""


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
    most = min(len(tree.facilities), tree.users // r)
    return _spread(1, most, settings.max_open or most)


def _spread(least: int, most: int, now: int) -> list[float]:
    round_steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    step = next(step for step in round_steps if step * _POINTS >= most - least)
    return sorted(value for value in {least, now, most, *range(0, most, step)} if least <= value <= most)


def sweep(tree: Tree, settings: Settings, option: str, budget: Budget) -> Sweep:
    """Solve with these settings for each of the option's values. All the runs share the budget."""
    values, points, stopped = sweep_values(tree, settings, option), [], ""
    try:
        for done, value in enumerate(values):
            budget.begin(f"Run {done + 1} of {len(values)}", done / len(values), (done + 1) / len(values))
            call = replace(settings, time_limit=budget.remaining or budget.time_limit).arguments()
            call[option] = value
            result = solve(tree, **call, stop=budget.stop, progress=lambda at: budget.check(at.fraction))
            if result.status == "stopped":
                budget.check()
                raise Stopped("one run reached the memory limit")
            states = sum(probe.states for probe in result.trace)
            points.append(
                SweepPoint(value, result.cost, result.lower_bound, len(result.open), states, result.seconds)
            )
    except Stopped as reason:
        stopped = f"The sweep stopped because {reason}."
    except LimitError as error:
        stopped = str(error)
    return Sweep(option, tuple(sorted(points)), len(values), stopped)
