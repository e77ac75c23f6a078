"""The variables that say who goes where, and the rows on the sites' loads."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rgather.solvers.jit import Floats, Ints
from rgather.solvers.milp.instance import Instance, Pairs
from rgather.solvers.milp.scaling import Round, charged, fractions, lots_of
from rgather.solvers.milp.sparse import Model


class _Term(NamedTuple):
    """Each of these `trips` has sign x its variable as a part of its share."""

    trips: Ints
    variables: Ints
    sign: float


class Shares:
    """For each *trip*, from a lot of users to a site, the share x of the lot that makes it.

    A lot's shares and its share of outliers add up to 1. With `running`, a trip's variable is not x, but the
    running sum z: the share that is left out, or makes this trip or one that the lot prefers. Then x is the
    difference of two variables. `add` hides which form is in use.

    By trip, `facility` is the site, and `allowed` whether the site has room and the trip can be afforded.
    """

    def __init__(
        self, instance: Instance, model: Model, pairs: Pairs, trip_costs: Floats | None, running: bool
    ) -> None:
        """`trip_costs` is what one user pays for each pair, as a share of a known cost."""
        self._instance = instance
        self._model = model
        costs = np.zeros(len(pairs.home)) if trip_costs is None else trip_costs
        dearest_trips = np.zeros(len(instance.users))
        np.maximum.at(dearest_trips, pairs.home, costs)
        lots = lots_of(instance, dearest_trips)
        self._lots = lots

        # Each lot has a trip for each pair of its home, in the order of its preference.
        first_pair = pairs.home.searchsorted(lots.home)
        self._trips_of_lot = pairs.home.searchsorted(lots.home, "right") - first_pair
        first_trip = self._trips_of_lot.cumsum() - self._trips_of_lot
        self._lot = np.arange(len(lots.home)).repeat(self._trips_of_lot)
        self._trips = np.arange(len(self._lot))
        self._preference = self._trips - first_trip[self._lot]
        pair = first_pair[self._lot] + self._preference

        self.facility = pairs.facility[pair]
        self._users = lots.users[self._lot]
        least_need = lots.least_need[self._lot]
        self.allowed = (instance.room[self.facility] >= least_need) & (least_need * costs[pair] <= 1)
        # Where moving a part of a lot changes the objective, rows may not be rounded as coarsely.
        self._coarse = trip_costs is None or (running and not instance.outliers)

        self.variables = model.variables(len(self._trips), most=running | self.allowed)
        self._terms = [_Term(self._trips, self.variables, 1.0)]
        if running:
            self._place_everyone_by_running_sums()
        else:
            self._place_everyone()
        if trip_costs is not None:
            prices = charged(costs[pair] * self._users * self.allowed)
            for term in self._terms:
                model.charge(term.variables, term.sign * prices[term.trips])

    def __len__(self) -> int:
        return len(self._trips)

    def add(self, rows: Ints, factors: ArrayLike) -> None:
        """Add factor x share to each trip's row."""
        factors = np.broadcast_to(factors, len(rows))
        for term in self._terms:
            self._model.add(rows[term.trips], term.variables, term.sign * factors[term.trips])

    def fill_facilities(self, opens: Ints) -> None:
        """An open facility has r users or more."""
        instance, model = self._instance, self._model
        users = np.where(instance.r >= self._lots.least_need[self._lot], self._users, 0)
        if instance.is_proximity and not instance.outliers:
            # A lot then goes to one site whole, and more than r are no better than r.
            users = np.minimum(users, instance.r)
        unit = min(instance.r, self._lots.users.max())
        load = model.rows(len(opens), least=0)
        self.add(load[self.facility], fractions(users, unit, Round.UP, self._coarse))
        model.add(load, opens, -fractions(instance.r, unit, Round.DOWN, self._coarse))

    def limit_loads(self, opens: Ints) -> None:
        """No facility has more users than its capacity, and a closed one has none."""
        load = self._model.rows(len(opens), most=0)
        users = np.where(self.allowed, self._users, 0)
        room = self._instance.room[self.facility]
        self.add(load[self.facility], fractions(users, room, Round.DOWN, self._coarse))
        self._model.add(load, opens, -1)

    def _place_everyone(self) -> None:
        whole_lot = self._model.rows(len(self._lots.home), least=1, most=1)
        self._model.add(whole_lot[self._lot], self.variables)
        if self._instance.outliers:
            self._model.add(whole_lot, self._outlier_variables())

    def _place_everyone_by_running_sums(self) -> None:
        """A lot's running sum begins with its outliers, never falls, and ends at 1."""
        model = self._model
        is_first = self._preference == 0
        is_last = self._preference == self._trips_of_lot[self._lot] - 1
        whole_lot = model.rows(len(self._lots.home), least=1, most=1)
        model.add(whole_lot[self._lot[is_last]], self.variables[is_last])
        previous = self.variables[~is_first] - 1
        self._terms.append(_Term(self._trips[~is_first], previous, -1.0))
        if self._instance.outliers:
            left_out = self._outlier_variables()
            has_no_trip = self._trips_of_lot == 0
            model.add(whole_lot[has_no_trip], left_out[has_no_trip])
            self._terms.append(_Term(self._trips[is_first], left_out[self._lot[is_first]], -1.0))
        self.add(model.rows(len(self), least=0), 1)

    def _outlier_variables(self) -> Ints:
        """The share of each lot that is left out, with the row that limits them all."""
        outliers, lots = self._instance.outliers, self._lots
        may_stay_out = outliers >= lots.least_need
        left_out = self._model.variables(len(lots.home), most=may_stay_out)
        users = np.where(may_stay_out, lots.users, 0)
        limit = self._model.rows(1, most=1)
        self._model.add(limit, left_out, fractions(users, outliers, Round.DOWN, self._coarse))
        return left_out
