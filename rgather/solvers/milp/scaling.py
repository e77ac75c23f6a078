"""Keeps the models' factors within what HiGHS's tolerances can tell apart.

HiGHS takes a row that is off by a millionth as met in one step and as broken in the next. Where that
millionth is a user, it can lose the optimum and prove a false bound.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rgather.model.problem import Problem
from rgather.model.rooted import rooted
from rgather.solvers.milp.highs import Numbers

# A row tells this many parts of its unit apart, with a factor of ten to spare.
RESOLUTION = 100_000
# No cost is charged above this. It is 100,000 times the known solution's, and charging less keeps a bound.
DEAREST = 1e11


class Lots(NamedTuple):
    """The users of each vertex as one lot, or as several where they dwarf r, the outliers or a capacity.

    A lot takes no part in any of these that is below its `least_need`. The vertex's other lots have users
    enough for all such needs together, so nothing is lost.
    """

    home: Numbers
    users: Numbers
    least_need: Numbers


def counts_singly(problem: Problem) -> bool:
    """Whether one user is well above the tolerances in every row. If not, HiGHS's presolve is unsafe."""
    capacity = problem.most_load.max() if problem.has_capacities else 0
    users = rooted(problem.tree).users.max()
    return bool(max(problem.r, problem.outliers, capacity, users) <= RESOLUTION)


def fractions(users: ArrayLike, unit: ArrayLike, side: int, coarse: bool = True) -> NDArray[np.float64]:
    """users / unit, rounded up (1) or down (-1) to the resolution if one user is below it.

    Unless `coarse`, only what is itself below the resolution is rounded.
    """
    users, unit = np.asarray(users), np.asarray(unit)
    rounded = -side * (-side * users * RESOLUTION // unit) / RESOLUTION
    return np.where((unit > RESOLUTION) & (coarse | (users * RESOLUTION < unit)), rounded, users / unit)


def lots_of(problem: Problem) -> Lots:
    """Split each vertex's users until no lot is thousands of times a need that it takes part in."""
    users = rooted(problem.tree).users
    room = problem.most_load[problem.candidates]
    needs = np.sort(np.concatenate((np.full(len(room), problem.r), room, [problem.outliers])))
    total = np.concatenate(([0], needs.cumsum()))
    lots = []
    for home, count in enumerate(users[users > 0].tolist()):
        while 0 < (rest := int(total[needs.searchsorted(least := count // 1000)])) < count // 2:
            lots.append((home, count - rest, least))
            count = rest
        lots.append((home, count, 0))
    return Lots(*np.array(lots, dtype=np.int64).T)
