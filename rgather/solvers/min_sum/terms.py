"""What a min-sum table is asked."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rgather.model.problem import Problem
from rgather.model.rooted import Rooted, rooted_form
from rgather.solvers.jit import Floats, Ints
from rgather.solvers.prices import Limits


@dataclass(frozen=True)
class Terms:
    """A problem as arrays by vertex, with prices in place of a cap and of a number of outliers.

    A site may serve from r to `most` users, and costs its fee. With a `leaving_price`, any user may be left
    out for that much.
    """

    tree: Rooted
    r: int
    users: Ints
    most: Ints
    forced: NDArray[np.bool_]
    fees: Floats
    leaving_price: float | None = None

    @classmethod
    def of(cls, problem: Problem) -> "Terms":
        """The problem without its cap and its outliers."""
        tree = rooted_form(problem.tree)
        fees = np.array([vertex.open_cost for vertex in tree.vertices], dtype=np.float64)
        return cls(tree, problem.r, tree.users, problem.most_load, problem.forced, fees)


def binding_cap(problem: Problem) -> int:
    """The most sites that may open, or 0 if no more than that could anyway."""
    possible = min(problem.tree.users // problem.r, int(problem.candidates.sum()))
    if problem.max_open and problem.max_open < possible:
        return problem.max_open
    return 0


def usable_outliers(problem: Problem) -> int:
    """How many users can be left out. Some site must open, so r of them stay."""
    return min(problem.outliers, problem.tree.users - problem.r)


def limits_of(problem: Problem) -> Limits:
    """The limits that need a price."""
    return Limits(binding_cap(problem), usable_outliers(problem))
