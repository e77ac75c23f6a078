"""Open sets with little travel, from the min-sum table, which knows nothing of the longest trip."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from rgather.solvers.budget import Budget
from rgather.solvers.jit import Floats, Ints
from rgather.solvers.min_sum.programme import Programme
from rgather.solvers.min_sum.seating import Mask
from rgather.solvers.min_sum.terms import Terms
from rgather.solvers.min_sum.window import Window
from rgather.solvers.tidy import tuning


class Proposer:
    """Solves min-sum again and again, with sites forced and barred. A price on each keeps them within a cap.

    The first proposal must force and bar only what every plan does. It proves a `lower_bound` on travel.
    """

    def __init__(self, terms: Terms, cap: int, travel: float, budget: Budget) -> None:
        """`cap` is 0 if there is none. `travel` is that of some plan, as a scale for the price."""
        self.users = terms.users
        self.lower_bound = 0.0
        self._cap = cap
        self._last_price = 0.0
        self._first_guess = travel / max(cap, 1) / 2 or 1.0
        self._terms = terms
        # What one user counts for in the table. It is below 1 if several are counted as one.
        self._weight = 1.0
        self._table: Window | _EveryFlow
        if len(terms.tree) < tuning.WINDOW_VERTICES:
            self._table = _EveryFlow(terms, budget)
            return
        wanted, width = _window_widths(terms, cap)
        if wanted > tuning.BUNDLING_FACTOR * width:
            self._terms, self._weight = _in_bundles(terms, width / wanted)
        self._table = Window(self._terms, width, budget)

    @property
    def work(self) -> int:
        """The steps taken so far."""
        return self._table.work

    def propose(self, forced: Mask, barred: Mask, steps: int) -> Mask | None:
        """An open set within the cap, if one is found. No new price is tried after this many steps."""
        cap = self._cap
        is_first = self.work == 0
        work_limit = self.work + steps
        enough_tries = tuning.FIRST_PRICES if is_first else tuning.LATER_PRICES
        most_load = np.where(forced | ~barred, self._terms.most, 0)
        bracket = _PriceBracket(self._first_guess)
        price = self._last_price
        found = None
        for tries in range(1, tuning.MOST_PRICES + 1):
            fees = np.full(len(forced), price * self._weight)
            priced_travel, opened = self._table.solve(most_load, forced, fees)
            if priced_travel == math.inf or (cap and forced.sum() > cap):
                return None
            if is_first and self._weight == 1:
                self.lower_bound = max(self.lower_bound, priced_travel - price * cap)
            count = int(opened.sum())
            if cap and count > cap:
                bracket.too_low = price
            else:
                found = opened
                bracket.high_enough = price
                self._last_price = price
            is_settled = count == cap or bracket.high_enough == 0 or tries >= enough_tries
            if (is_settled and found is not None) or self.work > work_limit:
                break
            is_near = not is_first and tries <= tuning.LATER_PRICES
            price = bracket.next_price(tuning.SMALL_PRICE_STEP if is_near else tuning.LARGE_PRICE_STEP)
        return found


@dataclass
class _PriceBracket:
    """Bisects for the least price at which the sites keep within the cap.

    `PriceSearch` seeks the best bound, from scratch. Here an open set is wanted, dozens of times over and
    from about three tables each, at a price that has hardly changed since the last.
    """

    first_guess: float
    too_low: float = 0.0
    high_enough: float = math.inf

    def next_price(self, step: float) -> float:
        """The middle, or while one end is unknown, the other end moved by this factor."""
        if self.high_enough == math.inf:
            return step * self.too_low or self.first_guess
        if self.too_low == 0:
            return self.high_enough / step
        return (self.too_low + self.high_enough) / 2


class _EveryFlow:
    """The whole min-sum table, asked in the same way as a `Window`."""

    def __init__(self, terms: Terms, budget: Budget) -> None:
        self._terms = terms
        self._budget = budget
        self.work = 0

    def solve(self, most_load: Ints, forced: Mask, fees: Floats) -> tuple[float, Mask]:
        """The least cost, infinite if there is no solution, and the sites that open for it."""
        opened = np.zeros(len(most_load), dtype=np.bool_)
        if not most_load.any():
            return math.inf, opened
        programme = Programme(replace(self._terms, most=most_load, forced=forced, fees=fees), self._budget)
        answer = programme.solve()
        self.work += tuning.STEPS_PER_TABLE_OPERATION * len(programme.steps)
        if answer.choice:
            opened[list(answer.choice.loads)] = True
        return answer.bound, opened


def _window_widths(terms: Terms, cap: int) -> tuple[int, int]:
    """The largest flow that the table should hold, and the largest that it can afford to."""
    users = int(terms.users.sum())
    cluster = max(terms.r, users // cap) if cap else terms.r
    wanted = min(tuning.CLUSTERS_WIDE * cluster, users + 1)
    widest = tuning.MOST_WIDTH_WITH_CAP if cap else tuning.MOST_WIDTH
    # A typical tree has one and a half rows for each vertex, and a row holds flows both ways.
    cells_per_width = 3 * len(terms.tree)
    affordable = max(tuning.LEAST_WIDTH, tuning.MOST_CELLS // cells_per_width)
    return wanted, min(wanted, widest, affordable)


def _in_bundles(terms: Terms, weight: float) -> tuple[Terms, float]:
    """Terms in which a user counts for about this much, and the weight that was used.

    Rounding a running sum keeps the error of every subtree below one bundle.
    """
    if terms.r * weight >= 1:
        weight = math.floor(terms.r * weight) / terms.r
    r = max(1, round(terms.r * weight))
    users = np.diff(_rounded(terms.users.cumsum() * weight), prepend=0)
    most = np.where(terms.most > 0, np.maximum(r, _rounded(terms.most * weight)), 0)
    return replace(terms, r=r, users=users, most=most), weight


def _rounded(values: NDArray[np.floating]) -> Ints:
    return np.floor(values + 0.5).astype(np.int64)
