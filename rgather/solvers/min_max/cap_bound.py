"""Prices open facilities in outliers, so that the table can tell early when the cap cannot be met."""

from dataclasses import dataclass

import numpy as np

from rgather.solvers import jit
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Rows
from rgather.solvers.kernels.covering import cheapest, write_menus
from rgather.solvers.kernels.plan import MENU_IN, MENU_OUT
from rgather.solvers.min_max.table_plan import STEPS_A_STATE, Plan, with_room


@dataclass(frozen=True)
class CapBound:
    """At this price, no solution's bill is below `least` and none may pass `allowed`. Price 0 is no bound."""

    price: int
    menus: Rows
    least: int = 0
    allowed: int = 0


NO_BOUND = CapBound(0, np.zeros((1, 3), dtype=np.int64))


def bound_cap(plan: Plan, budget: Budget) -> CapBound:
    """Bisect for the price with the tightest bound: where the cheapest cover opens just about the cap."""
    if not plan.cap or plan.whole:
        return NO_BOUND
    count, menus = len(plan.nodes), NO_BOUND.menus.copy()
    slack: dict[int, int] = {}
    low, high = 1, plan.outliers + 1
    while low <= high:
        price = max(low, int((low * high) ** 0.5))
        menus = _write(plan, menus, price, count, budget)
        row = cheapest(menus, plan.nodes[-1, MENU_IN], plan.nodes[-1, MENU_IN + 1], 0)
        if row < 0:
            return NO_BOUND
        _, bill, opened = menus[row].tolist()
        slack[price] = plan.outliers + price * plan.cap - bill
        if slack[price] < 0 or opened == plan.cap:
            break
        low, high = (price + 1, high) if opened > plan.cap else (low, price - 1)
    price = min(slack, key=slack.__getitem__)
    allowed = plan.outliers + price * plan.cap
    return CapBound(price, _write(plan, menus, price, 2 * count, budget), allowed - slack[price], allowed)


def _write(plan: Plan, menus: Rows, price: int, turns: int, budget: Budget) -> Rows:
    plan.nodes[-1, MENU_OUT : MENU_OUT + 2] = 0, 1
    turn, top, a_turn = 0, 1, 4 * plan.widest
    while turn < turns:
        budget.check()
        budget.hold(top // STEPS_A_STATE)
        menus = with_room(menus, top, top + 2 * a_turn)
        stop = min(top + jit.quota() // 4, len(menus) - a_turn)
        turn, top = write_menus(
            plan.nodes, plan.pool, menus, plan.rounded.K, plan.outliers, price, top, turn, turns, stop
        )
    return menus
