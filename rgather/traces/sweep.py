"""One problem solved again and again while a single option changes."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

from rgather.errors import InfeasibleError, LimitError
from rgather.model.network import Network
from rgather.model.result import Result
from rgather.model.settings import EPSILONS, Settings, count_outliers
from rgather.model.tree import Tree
from rgather.solvers.budget import Budget, StopCause, Stopped
from rgather.solvers.dispatch import solve

_POINTS = 12
# On more vertices, tidying a dozen plans would take most of the time limit.
_MOST_TIDIED = 500
# The exact method stands in for the PTAS until it has twice needed more than this.
_QUICK_SECONDS = 1.5
_QUICK_STATES = 1_000_000
_MOST_MISSES = 2


class SweepPoint(NamedTuple):
    """What is kept of one run. `states` is summed over its probes."""

    value: float
    cost: float
    lower_bound: float
    opened: int
    states: int
    seconds: float
    mean_trip: float
    method: str

    @classmethod
    def of(cls, value: float, result: Result) -> "SweepPoint":
        """The point for the result at this value of the option."""
        return cls(
            value=value,
            cost=result.cost,
            lower_bound=result.lower_bound,
            opened=len(result.open),
            states=sum(probe.states for probe in (result.on_tree or result).trace),
            seconds=result.seconds,
            mean_trip=result.mean_trip,
            method=result.method,
        )


@dataclass(frozen=True)
class Sweep:
    """The runs that finished, in the order of their values.

    The `infeasible` values have no solution, and `stopped` says why any others are missing. `tidied` is
    None for a variant or method that is never tidied. `method` is the one that was asked for, and each point
    has the one that answered.
    """

    option: str
    points: tuple[SweepPoint, ...]
    planned: int
    stopped: str = ""
    infeasible: tuple[float, ...] = ()
    tidied: bool | None = None
    method: str = ""
    on_network: bool = False


def sweep_values(graph: Tree | Network, settings: Settings, option: str) -> list[float]:
    """About a dozen values of the option around its present one, those likely to be quick first."""
    r = settings.r
    if option == "epsilon":
        return sorted({*EPSILONS, settings.epsilon}, reverse=True)
    if option == "r":
        return _spread(1, min(graph.users, max(_POINTS, 2 * r)), r)
    if option == "outliers":
        now = count_outliers(settings.outliers, graph.users)
        interesting = max(6, 2 * now, graph.users // 5)
        allowed = max(0, graph.users - r)
        return _spread(0, min(allowed, interesting), now)
    if option == "capacity":
        interesting = max(4 * r, 2 * (settings.capacity or 0))
        return _spread(r, min(graph.users, interesting), settings.capacity or r)
    most = min(len(graph.facilities), graph.users // r)
    if settings.max_open:
        most = min(most, max(_POINTS, 2 * settings.max_open))
    return _spread(1, most, settings.max_open or most)


def _spread(least: int, most: int, now: int) -> list[float]:
    """Round numbers from `least` to `most`, with both ends and the present value."""
    round_steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    step = next(step for step in round_steps if step * _POINTS >= most - least)
    return sorted(value for value in {least, now, most, *range(0, most, step)} if least <= value <= most)


def sweep(graph: Tree | Network, settings: Settings, option: str, budget: Budget) -> Sweep:
    """Solve for each of the option's values. All the runs share the budget.

    An approximation's error could hide the trend, so the exact method replaces the PTAS where it is quick.
    On a network it would be exact only on spanning trees, so there the method stays.
    """
    values = sweep_values(graph, settings, option)
    points = []
    infeasible = []
    stopped = ""
    may_go_exact = option != "epsilon" and not settings.why_not("epsilon") and not graph.loops
    misses = 0
    tidy = settings.tidy and option != "epsilon" and len(graph.vertices) <= _MOST_TIDIED
    try:
        for done, value in enumerate(values):
            budget.begin(f"Run {done + 1} of {len(values)}", done / len(values), (done + 1) / len(values))
            run = replace(settings, tidy=tidy).updated({option: value})
            try:
                result = None
                if may_go_exact and misses < _MOST_MISSES:
                    result = _quickly_exact(graph, run, budget)
                if result is None:
                    misses += 1
                    result = _solve(graph, run, budget)
            except InfeasibleError:
                infeasible.append(value)
                continue
            if result.status == "stopped":
                budget.check()
                raise Stopped(StopCause.INNER_RUN)
            points.append(SweepPoint.of(value, result))
    except Stopped as reason:
        stopped = f"The sweep stopped because {reason}."
    except LimitError as error:
        stopped = str(error)
    return Sweep(
        option=option,
        points=tuple(sorted(points)),
        planned=len(values),
        stopped=stopped,
        infeasible=tuple(infeasible),
        tidied=None if settings.why_not("tidy") else tidy,
        method=settings.method_used,
        on_network=graph.loops > 0,
    )


def _quickly_exact(graph: Tree | Network, settings: Settings, budget: Budget) -> Result | None:
    with suppress(LimitError):
        result = _solve(graph, replace(settings, method="exact"), budget, _QUICK_SECONDS, _QUICK_STATES)
        if result.status == "optimal":
            return result
    budget.check()
    return None


def _solve(
    graph: Tree | Network,
    settings: Settings,
    budget: Budget,
    seconds: float | None = None,
    states: int | None = None,
) -> Result:
    limit = min(filter(None, [seconds, budget.inner_limit]), default=None)
    return solve(
        graph,
        **replace(settings, time_limit=limit).arguments(),
        state_limit=states or budget.state_limit,
        stop=budget.stop,
        progress=lambda at: budget.check(at.fraction),
    )
