"""The rounded problem that one probe of the binary search hands to a table (section 2.3).

By Lemma 2, rounding each depth down to a multiple of t changes no distance by more than 2t.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rgather.model.problem import Problem
from rgather.model.result import Probe
from rgather.model.rooted import Rooted, rooted_form

# The largest K, in the tree's own units, at which a probe need not round at all.
LARGEST_K = 2**44
# Floating point finds a depth's grid step up to so many steps, unless it is within this share of a grid line.
_MOST_FLOAT_STEPS = 1e12
_FLOAT_DOUBT = 1e-14


@dataclass(frozen=True)
class Rounded:
    """The question "is there a solution within K?", with every depth rounded down to a multiple of t."""

    problem: Problem
    t: float
    K: int

    @classmethod
    def at(cls, problem: Problem, b: float, delta: float) -> "Rounded":
        """The paper's rounding: it says YES if the optimum is <= b, and NO if it is > (1 + delta) b."""
        return cls(problem, t=b * delta / 4, K=math.floor(4 / Fraction(repr(delta)) + 2))

    @classmethod
    def of(cls, problem: Problem, probe: Probe) -> "Rounded":
        """The question that a recorded probe asked."""
        return cls(problem, probe.t, probe.K)

    @property
    def tree(self) -> Rooted:
        """The tree before rounding."""
        return rooted_form(self.problem.tree)

    @property
    def outliers(self) -> int:
        """How many users a table may leave out: never all, since some facility has to open."""
        return min(self.problem.outliers, self.problem.tree.users - 1)

    @cached_property
    def depth(self) -> NDArray[Any]:
        """floor(depth / t) for each vertex, exactly."""
        tree = self.tree
        units_per_step = Fraction(repr(self.t)) * tree.scale
        if units_per_step == 1:
            return tree.depth

        def exactly(depth: NDArray[Any]) -> NDArray[Any]:
            return np.asarray(depth.astype(object) * units_per_step.denominator // units_per_step.numerator)

        estimate = tree.real(tree.depth) / self.t
        if estimate.max() > _MOST_FLOAT_STEPS:
            return exactly(tree.depth)
        steps = estimate.astype(np.int64)
        in_doubt = np.flatnonzero(abs(estimate - np.rint(estimate)) <= _FLOAT_DOUBT * estimate)
        steps[in_doubt] = exactly(tree.depth[in_doubt])
        return steps

    @cached_property
    def length(self) -> NDArray[np.int64]:
        """Each vertex's rounded distance to its parent, cut off at K + 1 since no trip can cross that."""
        length = np.minimum(self.depth - self.depth[self.tree.parent], self.K + 1)
        length[0] = 0
        return np.asarray(length, dtype=np.int64)


class Decision(NamedTuple):
    """A table's answer: the numbers of the facilities to open, or None for NO.

    `states` adds up the finished tables of the vertices, and `widest` is the largest of those. A NO may name
    the vertex at which the table ran empty.
    """

    open: tuple[int, ...] | None
    states: int
    widest: int
    dead_end: int | None = None


@dataclass(frozen=True)
class TooWide:
    """What a table returns in place of an answer that needs more states at one node than are allowed."""
