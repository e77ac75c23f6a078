"""The integer programs. In each, y[f] says whether the f-th candidate in preorder opens.

Where users are too many for HiGHS to count singly, a model is loosened and never tightened. So its bound and
its NO hold, and its YES has to be checked.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rgather.model.problem import Problem
from rgather.model.rooted import rooted_form
from rgather.solvers.budget import Budget
from rgather.solvers.milp.highs import STATES_PER_COEFFICIENT, Model, Numbers
from rgather.solvers.milp.scaling import charged, fractions, lots_of

_PAIRS_AT_ONCE = 200_000


class Pairs(NamedTuple):
    """Possible trips, by vertex and then in the order of its preference.

    `home` counts the vertices that have users, and `facility` the candidates. `units` is the exact length.
    """

    home: Numbers
    facility: Numbers
    units: NDArray[Any]

    def pick(self, rows: NDArray[Any]) -> "Pairs":
        """The pairs in these rows."""
        return Pairs(self.home[rows], self.facility[rows], self.units[rows])


class Costs(NamedTuple):
    """What one user pays for each pair and what each site costs to open, as shares of a known cost."""

    trips: NDArray[np.float64]
    fees: NDArray[np.float64]


def pairs_within(problem: Problem, radius: int, budget: Budget) -> Pairs:
    """Every pair of a vertex with users and a candidate at most this many units away."""
    tree = rooted_form(problem.tree)
    homes = np.flatnonzero(tree.users)
    candidates = np.flatnonzero(problem.candidates)
    by_id = np.array(sorted(range(len(candidates)), key=lambda f: tree.ids[candidates[f]]))
    blocks = []
    count = 0
    height = max(1, _PAIRS_AT_ONCE // len(candidates))
    for start in range(0, len(homes), height):
        units = tree.distance(homes[start : start + height, None], candidates[by_id])
        home, rank = np.nonzero(units <= radius)
        block = Pairs(home + start, by_id[rank], units[home, rank])
        blocks.append(block.pick(np.lexsort((block.units, block.home))))
        count += len(home)
        budget.hold(3 * STATES_PER_COEFFICIENT * count)
        budget.check()
    return Pairs(*map(np.concatenate, zip(*blocks, strict=True)))


def nearest_users(problem: Problem, pairs: Pairs, wanted: int) -> Pairs:
    """The pairs that bring each facility its nearest users, until it has this many."""
    pairs = pairs.pick(np.lexsort((pairs.units, pairs.facility)))
    users = _users(problem)[pairs.home]
    before = users.cumsum() - users
    return pairs.pick(before - before[pairs.facility.searchsorted(pairs.facility)] < wanted)


def cover_and_packing(problem: Problem, pairs: Pairs, fillers: Pairs) -> tuple[Model, Numbers]:
    """Min-max at one radius: all but the outliers are near an open facility, and each finds r of its own.

    Those r may come from the pairs in `fillers`. Seating the users within the capacities is a separate flow:
    if both exist, so does one assignment that does both.
    """
    users = _users(problem)
    model = Model()
    opens = _opening_variables(problem, model)
    cover = model.rows(len(users), least=1)
    model.add(cover[pairs.home], opens[pairs.facility])
    if problem.outliers:
        left_out = model.variables(len(users), most=(may := users <= problem.outliers))
        model.add(cover, left_out)
        model.add(model.rows(1, most=1), left_out, fractions(users * may, problem.outliers, -1))
    # Users are counted in units of the largest useful vertex, so that populations keep factors near 1.
    supply = np.minimum(users, problem.r * np.bincount(fillers.home, minlength=len(users)))
    unit = min(problem.r, users.max())
    sent = model.variables(len(fillers.home), most=np.inf)
    model.add(model.rows(len(users), most=fractions(supply, unit, 1))[fillers.home], sent)
    packing = model.rows(len(opens), least=0)
    model.add(packing[fillers.facility], sent)
    model.add(packing, opens, -fractions(problem.r, unit, -1))
    if problem.has_capacities:
        _Shares(problem, model, opens, pairs, None, running=False).limit_loads()
    return model, opens


def assignment(problem: Problem, pairs: Pairs, costs: Costs | None) -> tuple[Model, Numbers]:
    """The strong form: x[v, f] <= y[f] is the share of v's users that go to f.

    Under proximity the variables are running sums z[v, f]: the share that is left out, or goes to f or to a
    facility that it prefers. The rule is then z[v, f] >= y[f], with two factors for each pair.
    """
    model = Model()
    opens = _opening_variables(problem, model, charged(costs.fees) if costs else 0)
    shares = _Shares(problem, model, opens, pairs, costs, running=problem.is_proximity)
    only_if_open = model.rows(len(shares.lot), most=0)
    shares.add(only_if_open, 1)
    model.add(only_if_open, opens[shares.facility], -1.0 * shares.allowed)
    if problem.is_proximity:
        no_farther = model.rows(len(shares.lot), least=0)
        model.add(no_farther, shares.variables)
        model.add(no_farther, opens[shares.facility], -1)
    shares.fill_facilities()
    shares.limit_loads()
    return model, opens


class _Shares:
    """For each pair of a lot of users and a facility, the share that goes there. The rest are outliers."""

    def __init__(
        self, problem: Problem, model: Model, opens: Numbers, pairs: Pairs, costs: Costs | None, running: bool
    ) -> None:
        self._problem, self._model, self._opens = problem, model, opens
        self._room = problem.most_load[problem.candidates]
        trips = costs.trips if costs else np.zeros(len(pairs.home))
        dearest = np.zeros(len(_users(problem)))
        np.maximum.at(dearest, pairs.home, trips)
        self._lots = lots_of(problem, dearest)
        homes, users, least_need = self._lots
        starts = pairs.home.searchsorted(homes)
        counts = pairs.home.searchsorted(homes, "right") - starts
        self.lot = np.arange(len(homes)).repeat(counts)
        places = np.arange(len(self.lot))
        turn = places - (counts.cumsum() - counts)[self.lot]
        pair = starts[self.lot] + turn
        self.facility = pairs.facility[pair]
        least = least_need[self.lot]
        self.allowed = (self._room[self.facility] >= least) & (least * trips[pair] <= 1)
        self._users = users[self.lot]
        # Moving a lot's users changes the objective, so those rows may not be rounded as coarsely.
        self._coarse = not costs or (running and not problem.outliers)

        self.variables = model.variables(len(self.lot), most=running | self.allowed)
        self._terms = [(places, self.variables, 1.0)]
        everyone = model.rows(len(homes), 1, 1)
        last = turn == counts[self.lot] - 1 if running else places >= 0
        model.add(everyone[self.lot[last]], self.variables[last])
        if running:
            self._terms.append((places[turn > 0], self.variables[turn > 0] - 1, -1.0))
        if problem.outliers:
            left_out = model.variables(len(homes), most=(may := problem.outliers >= least_need))
            apart = (counts == 0) | (not running)
            model.add(everyone[apart], left_out[apart])
            factors = fractions(users * may, problem.outliers, -1, self._coarse)
            model.add(model.rows(1, most=1), left_out, factors)
            if running:
                self._terms.append((places[turn == 0], left_out[self.lot[turn == 0]], -1.0))
        if running:
            self.add(model.rows(len(places), least=0), 1)
        if costs:
            prices = charged(trips[pair] * self._users * self.allowed)
            for some, variables, sign in self._terms:
                model.charge(variables, sign * prices[some])

    def add(self, rows: Numbers, factors: ArrayLike) -> None:
        """Add factor x share to each pair's row."""
        factors = np.broadcast_to(factors, len(rows))
        for some, variables, sign in self._terms:
            self._model.add(rows[some], variables, sign * factors[some])

    def fill_facilities(self) -> None:
        """An open facility has r users or more."""
        problem, model = self._problem, self._model
        users = self._users * (problem.r >= self._lots.least_need[self.lot])
        if problem.is_proximity and not problem.outliers:
            users = np.minimum(users, problem.r)
        unit = min(problem.r, self._lots.users.max())
        load = model.rows(len(self._opens), least=0)
        self.add(load[self.facility], fractions(users, unit, 1, self._coarse))
        model.add(load, self._opens, -fractions(problem.r, unit, -1, self._coarse))

    def limit_loads(self) -> None:
        """No facility has more users than its capacity."""
        if not self._problem.has_capacities:
            return
        load = self._model.rows(len(self._opens), most=0)
        factors = fractions(self._users * self.allowed, self._room[self.facility], -1, self._coarse)
        self.add(load[self.facility], factors)
        self._model.add(load, self._opens, -1)


def _users(problem: Problem) -> Numbers:
    users = rooted_form(problem.tree).users
    return users[users > 0]


def _opening_variables(problem: Problem, model: Model, fees: ArrayLike = 0) -> Numbers:
    forced = problem.forced[problem.candidates]
    opens = model.variables(len(forced), least=forced, whole=True)
    model.charge(opens, fees)
    most = min(problem.tree.users // problem.r, problem.max_open or len(opens))
    model.add(model.rows(1, 1, most), opens)
    return opens
