"""Prices open facilities in outliers, so that the table can tell early when the cap cannot be met."""

from dataclasses import dataclass

import numpy as np

from rgather.solvers import jit
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Rows
from rgather.solvers.min_max.fast.kernels.cap_fronts import cheapest, write_fronts
from rgather.solvers.min_max.fast.kernels.nodes import FRONT_IN, FRONT_OUT
from rgather.solvers.min_max.fast.schedule import STEPS_A_STATE, Schedule, with_room


@dataclass(frozen=True)
class CapBound:
    """A Lagrangian bound: no penalty is below `least`, and none may pass `allowed`. Price 0 is no bound."""

    price: int
    fronts: Rows
    least: int = 0
    allowed: int = 0


NO_BOUND = CapBound(0, np.zeros((1, 3), dtype=np.int64))


def bound_cap(schedule: Schedule, budget: Budget) -> CapBound:
    """Bisect for the price with the tightest bound: where the cheapest cover opens just about the cap."""
    if not schedule.cap or schedule.whole:
        return NO_BOUND
    count = len(schedule.nodes)
    fronts = NO_BOUND.fronts.copy()
    slack: dict[int, int] = {}
    low = 1
    high = schedule.outliers + 1
    while low <= high:
        price = max(low, int((low * high) ** 0.5))
        fronts = _write(schedule, fronts, price, count, budget)
        row = cheapest(fronts, schedule.nodes[-1, FRONT_IN], schedule.nodes[-1, FRONT_IN + 1], 0)
        if row < 0:
            return NO_BOUND
        _, penalty, opened = fronts[row].tolist()
        slack[price] = schedule.outliers + price * schedule.cap - penalty
        if slack[price] < 0 or opened == schedule.cap:
            break
        low, high = (price + 1, high) if opened > schedule.cap else (low, price - 1)
    price = min(slack, key=slack.__getitem__)
    allowed = schedule.outliers + price * schedule.cap
    fronts = _write(schedule, fronts, price, 2 * count, budget)
    return CapBound(price, fronts, allowed - slack[price], allowed)


def _write(schedule: Schedule, fronts: Rows, price: int, turns: int, budget: Budget) -> Rows:
    schedule.nodes[-1, FRONT_OUT : FRONT_OUT + 2] = 0, 1
    turn = 0
    top = 1
    a_turn = 4 * schedule.widest
    while turn < turns:
        budget.check()
        budget.hold(top // STEPS_A_STATE)
        fronts = with_room(fronts, top, top + 2 * a_turn)
        stop = min(top + jit.quota() // 4, len(fronts) - a_turn)
        rules = schedule.rounded.K, schedule.outliers, price
        turn, top = write_fronts(schedule.nodes, schedule.pool, fronts, *rules, top, turn, turns, stop)
    return fronts
