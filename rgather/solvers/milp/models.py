"""The integer programs. In each, a binary y[f] says whether candidate f opens.

Where users are too many for HiGHS to count singly, a model is loosened and never tightened. So its bound and
its NO hold, and its YES has to be checked.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rgather.solvers.budget import Budget
from rgather.solvers.jit import Floats, Ints
from rgather.solvers.milp.instance import Instance, Pairs
from rgather.solvers.milp.scaling import Round, charged, fractions
from rgather.solvers.milp.shares import Shares
from rgather.solvers.milp.sparse import Model
from rgather.solvers.milp.tuning import COEFFICIENTS_PER_PAIR, STATES_PER_COEFFICIENT
from rgather.solvers.nearest_plan import earlier_in_group


class Program(NamedTuple):
    """A model, and the numbers of its variables y."""

    model: Model
    opens: Ints


class Costs(NamedTuple):
    """What one user pays for each pair and what each site costs to open, as shares of a known cost."""

    trips: Floats
    fees: Floats


def hold_pairs(count: int, budget: Budget) -> None:
    """Raise `Stopped` if even the smallest model of this many pairs would pass the memory limit."""
    budget.hold(COEFFICIENTS_PER_PAIR * STATES_PER_COEFFICIENT * count)


def nearest_users(instance: Instance, pairs: Pairs, wanted: int) -> Pairs:
    """The pairs that bring each facility its nearest users, until it has this many."""
    pairs = pairs.pick(np.lexsort((pairs.units, pairs.facility)))
    nearer_users = earlier_in_group(instance.users[pairs.home], pairs.facility)
    return pairs.pick(nearer_users < wanted)


def cover_and_packing(instance: Instance, pairs: Pairs, fillers: Pairs) -> Program:
    """Min-max at one radius: all but the outliers are near an open facility, and each finds r of its own.

    Those r may come from the pairs in `fillers`. Seating the users within the capacities is a separate flow:
    if both exist, so does one assignment that does both.
    """
    model = Model()
    opens = _opening_variables(instance, model)
    _cover(instance, model, opens, pairs)
    _pack(instance, model, opens, fillers)
    if instance.has_capacities:
        Shares(instance, model, pairs, trip_costs=None, running=False).limit_loads(opens)
    return Program(model, opens)


def assignment(instance: Instance, pairs: Pairs, costs: Costs | None = None) -> Program:
    """The strong form: x[v, f] <= y[f] is the share of v's users that go to f.

    Under proximity the variables are running sums z[v, f]: the share that is left out, or goes to f or to a
    facility that it prefers. The rule is then z[v, f] >= y[f], with two factors for each pair.
    """
    model = Model()
    opens = _opening_variables(instance, model, fees=charged(costs.fees) if costs else 0)
    trip_costs = costs.trips if costs else None
    shares = Shares(instance, model, pairs, trip_costs, running=instance.is_proximity)

    only_if_open = model.rows(len(shares), most=0)
    shares.add(only_if_open, 1)
    model.add(only_if_open, opens[shares.facility], np.where(shares.allowed, -1, 0))
    if instance.is_proximity:
        no_farther = model.rows(len(shares), least=0)
        model.add(no_farther, shares.variables)
        model.add(no_farther, opens[shares.facility], -1)
    shares.fill_facilities(opens)
    if instance.has_capacities:
        shares.limit_loads(opens)
    return Program(model, opens)


def _opening_variables(instance: Instance, model: Model, fees: ArrayLike = 0) -> Ints:
    opens = model.variables(len(instance.candidates), least=instance.forced, whole=True)
    model.charge(opens, fees)
    model.add(model.rows(1, least=1, most=instance.most_open), opens)
    return opens


def _cover(instance: Instance, model: Model, opens: Ints, pairs: Pairs) -> None:
    """Each home has an open facility among its pairs, or is left out whole."""
    covered = model.rows(len(instance.users), least=1)
    model.add(covered[pairs.home], opens[pairs.facility])
    if instance.outliers:
        may_stay_out = instance.users <= instance.outliers
        left_out = model.variables(len(instance.users), most=may_stay_out)
        model.add(covered, left_out)
        users = np.where(may_stay_out, instance.users, 0)
        model.add(model.rows(1, most=1), left_out, fractions(users, instance.outliers, Round.DOWN))


def _pack(instance: Instance, model: Model, opens: Ints, fillers: Pairs) -> None:
    """Each open facility is sent r users, and no home sends more than it has."""
    r = instance.r
    most_wanted = r * np.bincount(fillers.home, minlength=len(instance.users))
    supply = np.minimum(instance.users, most_wanted)
    # Users are counted in units of the largest useful home, so that populations keep factors near 1.
    unit = min(r, instance.users.max())
    sent = model.variables(len(fillers.home), most=np.inf)
    within_supply = model.rows(len(supply), most=fractions(supply, unit, Round.UP))
    model.add(within_supply[fillers.home], sent)
    filled = model.rows(len(opens), least=0)
    model.add(filled[fillers.facility], sent)
    model.add(filled, opens, -fractions(r, unit, Round.DOWN))
