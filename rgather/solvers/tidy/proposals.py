"""Open sets with little travel, from the min-sum table, which knows nothing of the longest trip."""

import math
from dataclasses import replace

import numpy as np

from rgather.solvers.budget import Budget
from rgather.solvers.jit import Ints
from rgather.solvers.min_sum.programme import Programme
from rgather.solvers.min_sum.terms import Terms
from rgather.solvers.min_sum.transport import Mask
from rgather.solvers.min_sum.window import Window

# Below this many vertices the kernels may be running as Python, and the table of every flow is the quicker.
WINDOW_VERTICES = 400
# A window spans this many times a cluster's size either way, if the limits on its width and cells allow.
_CLUSTERS_WIDE = 3
_MOST_WIDTH, _LEAST_WIDTH, _MOST_CELLS = 512, 12, 10_000_000
# How often the price of a site is tried at first, and again after each change.
_FIRST_PRICES, _LATER_PRICES = 10, 3


class Proposer:
    """Solves min-sum again and again, with sites forced and barred.

    The first proposal must force and bar only what every plan does. It proves a `floor` under their travel.
    """

    def __init__(self, terms: Terms, cap: int, travel: float, budget: Budget) -> None:
        """`travel` is that of some plan, as a scale for the price that keeps the sites within the cap."""
        self._terms, self._cap, self._budget, self.users = terms, cap, budget, terms.users
        self.floor = 0.0
        self._price = 0.0
        self._first_price = travel / (cap or 1) / 2 or 1.0
        self._window, self._share, self._plain_work = None, 1.0, 0
        n = len(terms.tree)
        users = int(terms.users.sum())
        if n >= WINDOW_VERTICES:
            cluster = max(terms.r, users // cap if cap else 0)
            wanted = min(_CLUSTERS_WIDE * cluster, users + 1)
            # Finding the price of a site takes many whole tables.
            most = _MOST_WIDTH // 3 if cap else _MOST_WIDTH
            width = min(wanted, most, max(_LEAST_WIDTH, _MOST_CELLS // (3 * n)))
            if wanted > 1.5 * width:
                self._terms, self._share = _in_bundles(terms, width / wanted)
            self._window = Window(self._terms, width, budget)

    @property
    def work(self) -> int:
        """The steps taken so far."""
        return self._window.work if self._window else self._plain_work

    def propose(self, forced: Mask, barred: Mask, until: int) -> Mask | None:
        """An open set within the cap, if one is found. No new price is tried once the work passes `until`."""
        cap, found, first = self._cap, None, self.work == 0
        low, high, price = 0.0, math.inf, self._price
        for tried in range(1, 3 * _FIRST_PRICES):
            value, opened = self._solve(forced, barred, price)
            if value == math.inf or forced.sum() > (cap or math.inf):
                return None
            if first and self._share == 1:
                self.floor = max(self.floor, value - price * (cap or 0))
            count = int(opened.sum())
            if cap and count > cap:
                low = price
            else:
                found, high, self._price = opened, price, price
            settled = count == cap or not high or tried >= (_FIRST_PRICES if first else _LATER_PRICES)
            if (settled and found is not None) or self.work > until:
                break
            step = 2 if first or tried > _LATER_PRICES else 1.2
            if found is None:
                price = step * low or self._first_price
            else:
                price = (low + high) / 2 if low else high / step
        return found

    def _solve(self, forced: Mask, barred: Mask, price: float) -> tuple[float, Mask]:
        most = self._terms.most * (forced | ~barred)
        fees = np.full(len(forced), price * self._share)
        if self._window:
            return self._window.solve(most, forced, fees)
        opened = np.zeros(len(most), dtype=np.bool_)
        if not most.any():
            return math.inf, opened
        programme = Programme(replace(self._terms, most=most, forced=forced, fees=fees), self._budget)
        *_, (bound, choice, _) = programme.rounds()
        self._plain_work += 4_000 * len(programme.steps)
        opened[list(choice.loads if choice else ())] = True
        return bound, opened


def _in_bundles(terms: Terms, share: float) -> tuple[Terms, float]:
    """Terms with about this share of the users and of r, and the share that was used.

    Rounding a running sum keeps the error of every subtree below one bundle.
    """
    if terms.r * share >= 1:
        share = math.floor(terms.r * share) / terms.r
    users: Ints = np.diff(np.floor(terms.users.cumsum() * share + 0.5).astype(np.int64), prepend=0)
    r = max(1, round(terms.r * share))
    most = np.where(terms.most > 0, np.maximum(r, np.floor(terms.most * share + 0.5)), 0).astype(np.int64)
    return replace(terms, r=r, users=users, most=most), share
