"""Builds a sparse model from blocks of variables and rows."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import coo_array

from rgather.solvers.budget import Budget
from rgather.solvers.jit import Floats, Ints
from rgather.solvers.milp import highs
from rgather.solvers.milp.tuning import STATES_PER_COEFFICIENT


class Model:
    """Minimise over bounded variables, subject to rows that are added in blocks."""

    def __init__(self) -> None:
        self._columns: list[Floats] = []
        self._rows: list[Floats] = []
        self._terms: list[tuple[NDArray[Any], ...]] = []
        self._charges: list[tuple[Ints, ArrayLike]] = []

    def variables(self, count: int, least: ArrayLike = 0, most: ArrayLike = 1, whole: bool = False) -> Ints:
        """Add variables, and return their numbers."""
        return _append_block(self._columns, count, least, most, whole)

    def charge(self, variables: Ints, costs: ArrayLike) -> None:
        """Add cost x variable to the objective, for variables that all differ."""
        self._charges.append((variables, costs))

    def rows(self, count: int, least: ArrayLike = -np.inf, most: ArrayLike = np.inf) -> Ints:
        """Add empty rows, and return their numbers."""
        return _append_block(self._rows, count, least, most)

    def add(self, rows: ArrayLike, variables: ArrayLike, factors: ArrayLike = 1.0) -> None:
        """Add factor x variable to each row. The arguments broadcast."""
        self._terms.append(tuple(part.ravel() for part in np.broadcast_arrays(rows, variables, factors)))

    def forbid(self, variables: Ints, chosen: NDArray[np.bool_]) -> None:
        """Rule out one choice of values for these binary variables: at least one must differ."""
        differs = self.rows(1, least=1 - chosen.sum())
        self.add(differs, variables, np.where(chosen, -1, 1))

    def solve(self, budget: Budget, presolve: bool) -> highs.Answer:
        """Search to a gap of 0, or until the budget ends."""
        rows, variables, factors = map(np.concatenate, zip(*self._terms, strict=True))
        budget.hold(STATES_PER_COEFFICIENT * len(factors))
        budget.check()
        least, most, whole = np.concatenate(self._columns, axis=1)
        row_least, row_most = np.concatenate(self._rows, axis=1)
        objective = np.zeros(len(least))
        for charged, costs in self._charges:
            objective[charged] += np.asarray(costs)
        matrix = coo_array((factors, (rows, variables)), shape=(len(row_least), len(least))).tocsc()
        matrix.eliminate_zeros()
        arguments = {
            "c": objective,
            "integrality": whole,
            "bounds": (least, most),
            "constraints": (matrix, row_least, row_most),
            "options": {"mip_rel_gap": 0.0, "presolve": presolve},
        }
        return highs.solve(arguments, budget)


def _append_block(blocks: list[Floats], count: int, *fields: ArrayLike) -> Ints:
    """Add a block with a line for each field, and return the numbers of its `count` entries."""
    start = sum(block.shape[1] for block in blocks)
    blocks.append(np.array([np.broadcast_to(field, count) for field in fields], dtype=np.float64))
    return np.arange(start, start + count)
