"""Prices open facilities in outliers, so that the table can tell early when the cap cannot be met.

This is Lagrangian relaxation of the cap, on the easier problem without r: see `kernels.cap_fronts`.
"""

from dataclasses import dataclass

import numpy as np

from rgather.solvers import jit
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Rows
from rgather.solvers.min_max import tuning
from rgather.solvers.min_max.fast.kernels.cap_fronts import (
    FRONT_COLUMNS,
    OPENED,
    PENALTY,
    FrontJob,
    cheapest,
    write_fronts,
)
from rgather.solvers.min_max.fast.kernels.node_layout import END, FRONT_IN, FRONT_OUT
from rgather.solvers.min_max.fast.schedule import Schedule, with_room

# One turn writes up to two fronts, each up to twice as long as a profile.
_PROFILES_PER_TURN = 4
# About how many elementary steps it takes to write a row.
_ROW_COST = 4


@dataclass(frozen=True)
class CapBound:
    """At this price no solution has a penalty below `least` or above `allowed`. Price 0 is no bound."""

    price: int
    fronts: Rows
    least: int = 0
    allowed: int = 0


# Its one row is the front of the nothing that lies outside the root.
NO_BOUND = CapBound(price=0, fronts=np.zeros((1, FRONT_COLUMNS), dtype=np.int64))


def bound_cap(schedule: Schedule, budget: Budget) -> CapBound:
    """Bisect for the price with the tightest bound: where the cheapest cover opens just about the cap.

    This is not `PriceSearch`, because the price must be whole. It also decides which states a narrow pass
    keeps, and so which solution is found.
    """
    cap = schedule.rules.cap
    outliers = schedule.rules.outliers
    if not cap or schedule.is_whole:
        return NO_BOUND
    root = schedule.nodes[-1]
    fronts = NO_BOUND.fronts.copy()
    # For each price tried: the penalty allowed, less the least penalty. Below 0 there is no solution.
    slack: dict[int, int] = {}
    low = 1
    high = outliers + 1
    while low <= high:
        price = max(low, int((low * high) ** 0.5))
        fronts = _write_fronts(schedule, fronts, price, budget, outsides=False)
        row = cheapest(fronts, root[FRONT_IN], root[FRONT_IN + END], 0)
        if row < 0:
            return NO_BOUND
        slack[price] = outliers + price * cap - int(fronts[row, PENALTY])
        if slack[price] < 0 or fronts[row, OPENED] == cap:
            break
        if fronts[row, OPENED] > cap:
            low = price + 1
        else:
            high = price - 1
    price = min(slack, key=slack.__getitem__)
    allowed = outliers + price * cap
    fronts = _write_fronts(schedule, fronts, price, budget, outsides=True)
    return CapBound(price, fronts, least=allowed - slack[price], allowed=allowed)


def _write_fronts(schedule: Schedule, fronts: Rows, price: int, budget: Budget, outsides: bool) -> Rows:
    """Find the front of each node's inside, and perhaps of its outside. The array may have to grow."""
    nodes = schedule.nodes
    nodes[-1, FRONT_OUT] = 0
    nodes[-1, FRONT_OUT + END] = 1
    top = 1
    rows_per_turn = _PROFILES_PER_TURN * schedule.longest_profile
    turns = 2 * len(nodes) if outsides else len(nodes)
    job = FrontJob(nodes, schedule.pool, schedule.rules._replace(price=price), turns)
    turn = 0
    while turn < turns:
        budget.check()
        budget.hold(top // tuning.STEPS_PER_STATE)
        fronts = with_room(fronts, top, top + 2 * rows_per_turn)
        stop = min(top + jit.quota() // _ROW_COST, len(fronts) - rows_per_turn)
        turn, top = write_fronts(job, fronts, turn, top, stop)
    return fronts
