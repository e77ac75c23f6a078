"""What to hold a table's loss against: a lower bound, and the usual method of one level for each column."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rgather.anonymity.column import Column
from rgather.anonymity.hierarchy import Numbers
from rgather.anonymity.one_column import generalise_column
from rgather.solvers.budget import Budget

# The usual method may suppress this share of the records. Each loses all its detail.
SUPPRESSED_SHARE = 0.05
# The choices of levels multiply with each column, so the search ends after this many.
_MOST_CHOICES = 3_000


class OneLevel(NamedTuple):
    """The best choice found: its mean loss, each column's steps up, and whether the search finished."""

    loss: float
    steps: tuple[int, ...]
    complete: bool


def lower_bound(columns: Sequence[Column], k: int, budget: Budget) -> float:
    """A mean loss that no k-anonymous table on these hierarchies can beat."""
    # Each column of such a table is k-anonymous by itself.
    alone = sum(
        column.loss(generalise_column(column.hierarchy, column.homes, k, budget)) for column in columns
    )
    return max(alone, _loss_of_rare_records(columns, k)) / len(columns)


def _loss_of_rare_records(columns: Sequence[Column], k: int) -> float:
    """A record with fewer than k - 1 twins must climb a step somewhere, unless others can climb to it."""
    combination = _combinations([column.homes for column in columns])
    must_climb = np.bincount(combination)[combination] < k
    cheapest_step = np.full(len(combination), np.inf)
    for column in columns:
        parent = np.array(column.hierarchy.parent)
        detail = column.hierarchy.detail
        must_climb &= ~np.isin(column.homes, parent[1:])
        if len(parent) > 1:
            cheapest_step = np.minimum(cheapest_step, detail[column.homes] - detail[parent[column.homes]])
    return float(cheapest_step[must_climb].sum()) / len(combination)


def one_level(columns: Sequence[Column], k: int, budget: Budget) -> OneLevel:
    """The least loss when all of a column's cells climb the same number of steps."""
    search = _LevelSearch(columns, k, budget)
    nothing_chosen = np.zeros(len(search.twins), dtype=np.intp)
    search.extend((), nothing_chosen, np.zeros(len(search.twins)))
    return OneLevel(search.best_loss, search.best_steps, complete=search.choices_left > 0)


class _LevelSearch:
    """Branch and bound, a column at a time, on one row for each combination of true values."""

    def __init__(self, columns: Sequence[Column], k: int, budget: Budget) -> None:
        combination = _combinations([column.homes for column in columns])
        _, first_record, self.twins = np.unique(combination, return_index=True, return_counts=True)
        self.hierarchies = [column.hierarchy for column in columns]
        self.homes = [column.homes[first_record] for column in columns]
        self.full_loss = sum(column.hierarchy.detail[column.homes[first_record]] for column in columns)
        self.cells = len(combination) * len(columns)
        self.most_suppressed = int(SUPPRESSED_SHARE * len(combination))
        self.k = k
        self.budget = budget
        self.choices_left = _MOST_CHOICES
        self.best_loss = np.inf
        self.best_steps: tuple[int, ...] = ()

    def extend(self, chosen: tuple[int, ...], groups: Numbers, lost: NDArray[np.float64]) -> None:
        """Try each level for the next column. `groups` and `lost` are those of the columns chosen so far."""
        hierarchy = self.hierarchies[len(chosen)]
        homes = self.homes[len(chosen)]
        for steps in range(len(hierarchy.ancestors)):
            if self.choices_left <= 0 and self.best_steps:
                return
            self.choices_left -= 1
            self.budget.check()
            published = hierarchy.ancestors[np.maximum(hierarchy.level[homes] - steps, 0), homes]
            now_lost = lost + hierarchy.detail[homes] - hierarchy.detail[published]
            if self._mean(now_lost) >= self.best_loss:
                return
            finer = _combinations([groups, published.astype(np.intp)])
            # Further columns only split groups, so whoever is suppressed now stays so.
            suppressed = np.bincount(finer, self.twins)[finer] < self.k
            loss = self._mean(np.where(suppressed, self.full_loss, now_lost))
            if self.twins[suppressed].sum() > self.most_suppressed or loss >= self.best_loss:
                continue
            if len(chosen) + 1 < len(self.homes):
                self.extend((*chosen, steps), finer, now_lost)
            else:
                self.best_loss = loss
                self.best_steps = (*chosen, steps)

    def _mean(self, lost: NDArray[np.float64]) -> float:
        return float((lost * self.twins).sum()) / self.cells


def _combinations(columns: Sequence[Numbers]) -> Numbers:
    """Number the rows from 0, so that rows get the same number if they agree in every column."""
    import pandas as pd

    numbers = columns[0]
    for column in columns[1:]:
        numbers, _ = pd.factorize(numbers.astype(np.int64) * (int(column.max()) + 1) + column)
    return numbers
