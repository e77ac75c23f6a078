"""Keeps the models' factors within what HiGHS's tolerances can tell apart.

HiGHS takes a row that is off by a millionth as met in one step and as broken in the next. Where that
millionth is a user, it can lose the optimum and prove a false bound.
"""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rgather.solvers.jit import Floats, Ints
from rgather.solvers.milp.instance import Instance
from rgather.solvers.milp.tuning import LEAST_COST, LOT_SPAN, MOST_COST, OBJECTIVE_SIZE, RESOLUTION


class Round(Enum):
    """Which way a factor is rounded. Each row takes the way that loosens it."""

    UP = auto()
    DOWN = auto()


class Lots(NamedTuple):
    """The users of each home as one lot, or as several where they dwarf a need.

    The needs are r, the outliers, each capacity, and the users who can make a trip within the known cost. A
    lot takes no part in one that is below its `least_need`. The home's other lots have users enough for all
    such needs together, so nothing is lost.
    """

    home: Ints
    users: Ints
    least_need: Ints


def counts_singly(instance: Instance) -> bool:
    """Whether one user is well above the tolerances in every row. If not, HiGHS's presolve is unsafe."""
    capacity = instance.room.max() if instance.has_capacities else 0
    return bool(max(instance.r, instance.outliers, capacity, instance.users.max()) <= RESOLUTION)


def fractions(users: ArrayLike, unit: ArrayLike, way: Round, coarse: bool = True) -> Floats:
    """users / unit, rounded to the resolution if one user is below it.

    Unless `coarse`, only what is itself below the resolution is rounded.
    """
    users = np.asarray(users)
    unit = np.asarray(unit)
    parts, remainder = np.divmod(users * RESOLUTION, unit)
    if way is Round.UP:
        parts = np.where(remainder > 0, parts + 1, parts)
    too_fine = unit > RESOLUTION
    if not coarse:
        too_fine = too_fine & (users * RESOLUTION < unit)
    return np.asarray(np.where(too_fine, parts / RESOLUTION, users / unit))


def charged(costs: Floats) -> Floats:
    """Costs as shares of the known cost, scaled. Those that HiGHS would trip over are lowered."""
    return np.where(costs < LEAST_COST, 0.0, np.minimum(costs, MOST_COST) * OBJECTIVE_SIZE)


def lots_of(instance: Instance, dearest_trips: Floats) -> Lots:
    """Split each home's users. `dearest_trips` is the most that one of them can pay, over the known cost."""
    fillings = np.full(len(instance.room), instance.r)
    needs = np.sort(np.concatenate((fillings, instance.room, [instance.outliers])))
    sum_of_smaller = np.concatenate(([0], needs.cumsum()))
    lots = []
    for home, (users, trip) in enumerate(zip(instance.users.tolist(), dearest_trips.tolist(), strict=True)):
        while least_need := users // LOT_SPAN:
            held_back = int(sum_of_smaller[needs.searchsorted(least_need)])
            if least_need * trip > 1:
                # Fewer than that can afford the dearest trip, which is a small need too.
                held_back += least_need
            if not 0 < held_back < users // 2:
                break
            lots.append((home, users - held_back, least_need))
            users = held_back
        lots.append((home, users, 0))
    return Lots(*np.array(lots, dtype=np.int64).T)
