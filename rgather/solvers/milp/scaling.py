"""Keeps the models' factors within what HiGHS's tolerances can tell apart.

HiGHS takes a row that is off by a millionth as met in one step and as broken in the next. Where that
millionth is a user, it can lose the optimum and prove a false bound.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rgather.model.problem import Problem
from rgather.model.rooted import rooted_form
from rgather.solvers.milp.highs import Numbers

# A row tells this many parts of its unit apart, with a factor of ten to spare.
RESOLUTION = 100_000
# The known cost is scaled to this, which makes HiGHS's absolute tolerances negligible.
OBJECTIVE_SIZE = 1e6
# A lot is at most this many times a need that it takes part in.
_SPAN = 1000


class Lots(NamedTuple):
    """The users of each vertex as one lot, or as several where they dwarf a need.

    The needs are r, the outliers, each capacity, and the users who can make a trip within the known cost. A
    lot takes no part in one that is below its `least_need`. The vertex's other lots have users enough for all
    such needs together, so nothing is lost.
    """

    home: Numbers
    users: Numbers
    least_need: Numbers


def counts_singly(problem: Problem) -> bool:
    """Whether one user is well above the tolerances in every row. If not, HiGHS's presolve is unsafe."""
    capacity = problem.most_load.max() if problem.has_capacities else 0
    users = rooted_form(problem.tree).users.max()
    return bool(max(problem.r, problem.outliers, capacity, users) <= RESOLUTION)


def fractions(users: ArrayLike, unit: ArrayLike, side: int, coarse: bool = True) -> NDArray[np.float64]:
    """users / unit, rounded up (1) or down (-1) to the resolution if one user is below it.

    Unless `coarse`, only what is itself below the resolution is rounded.
    """
    users = np.asarray(users)
    unit = np.asarray(unit)
    rounded = -side * (-side * users * RESOLUTION // unit) / RESOLUTION
    too_fine = (unit > RESOLUTION) & (coarse | (users * RESOLUTION < unit))
    return np.asarray(np.where(too_fine, rounded, users / unit))


def charged(costs: NDArray[np.float64]) -> NDArray[np.float64]:
    """Costs as shares of the known cost, scaled. Those that HiGHS would trip over are lowered."""
    return np.where(costs < 1e-13, 0.0, np.minimum(costs, 10 * _SPAN) * OBJECTIVE_SIZE)


def lots_of(problem: Problem, dearest: NDArray[np.float64]) -> Lots:
    """Split each vertex's users. `dearest` is the most that one of them can pay, over the known cost."""
    users = rooted_form(problem.tree).users
    room = problem.most_load[problem.candidates]
    needs = np.sort(np.concatenate((np.full(len(room), problem.r), room, [problem.outliers])))
    total = np.concatenate(([0], needs.cumsum()))
    lots = []
    for home, (count, trip) in enumerate(zip(users[users > 0].tolist(), dearest.tolist(), strict=True)):
        while least := count // _SPAN:
            rest = int(total[needs.searchsorted(least)]) + least * (least * trip > 1)
            if not 0 < rest < count // 2:
                break
            lots.append((home, count - rest, least))
            count = rest
        lots.append((home, count, 0))
    return Lots(*np.array(lots, dtype=np.int64).T)
