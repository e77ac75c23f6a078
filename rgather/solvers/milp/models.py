"""The integer programs. In each, y[f] says whether the f-th candidate in preorder opens."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rgather.model.problem import Problem
from rgather.model.rooted import rooted
from rgather.solvers.budget import Budget
from rgather.solvers.milp.highs import STATES_PER_COEFFICIENT, Model, Numbers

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


def pairs_within(problem: Problem, radius: int, budget: Budget) -> Pairs:
    """Every pair of a vertex with users and a candidate at most this many units away."""
    tree = rooted(problem.tree)
    homes, candidates = np.flatnonzero(tree.users), np.flatnonzero(tree.facility)
    by_id = np.array(sorted(range(len(candidates)), key=lambda f: tree.ids[candidates[f]]))
    blocks, count, height = [], 0, max(1, _PAIRS_AT_ONCE // len(candidates))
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

    Those r may come from the pairs in `fillers`.
    """
    users, model = _users(problem), Model()
    opens = _opening_variables(problem, model)
    cover = model.rows(len(users), least=1)
    model.add(cover[pairs.home], opens[pairs.facility])
    if problem.outliers:
        left_out = model.variables(len(users), most=users <= problem.outliers)
        model.add(cover, left_out)
        model.add(model.rows(1, most=problem.outliers), left_out, users)
    # Users are counted in units of the largest useful vertex, so that populations keep factors near 1.
    supply = np.minimum(users, problem.r * np.bincount(fillers.home, minlength=len(users)))
    unit = min(problem.r, users.max())
    sent = model.variables(len(fillers.home), most=np.inf)
    model.add(model.rows(len(users), most=supply / unit)[fillers.home], sent)
    packing = model.rows(len(opens), least=0)
    model.add(packing[fillers.facility], sent)
    model.add(packing, opens, -problem.r / unit)
    return model, opens


def assignment(problem: Problem, pairs: Pairs, trip_costs: Any, fees: Any) -> tuple[Model, Numbers]:
    """Min-sum in the strong form: x[v, f] <= y[f] is the share of v's users that go to f."""
    users, model = _users(problem), Model()
    opens = _opening_variables(problem, model, fees)
    share = model.variables(len(pairs.home), trip_costs)
    model.add(model.rows(len(users), 1, 1)[pairs.home], share)
    only_if_open = model.rows(len(share), most=0)
    model.add(only_if_open, share)
    model.add(only_if_open, opens[pairs.facility], -1)
    unit = min(problem.r, users.max())
    load = model.rows(len(opens), least=0)
    model.add(load[pairs.facility], share, users[pairs.home] / unit)
    model.add(load, opens, -problem.r / unit)
    return model, opens


def nearest_assignment(problem: Problem, pairs: Pairs, trip_costs: Any, fees: Any) -> tuple[Model, Numbers]:
    """Proximity: z[v, f] says that v's users go to f or to a facility that they prefer, and z[v, f] >= y[f].

    The share that goes to f is the rise of z there. That keeps the rule to two factors for each pair.
    """
    users, model = _users(problem), Model()
    opens = _opening_variables(problem, model, fees)
    later = np.flatnonzero(pairs.home[1:] == pairs.home[:-1]) + 1
    costs = np.zeros(len(pairs.home)) + trip_costs
    costs[later - 1] -= costs[later]
    settled = model.variables(len(pairs.home), costs)

    def add_share(rows: Numbers, factors: NDArray[Any]) -> None:
        model.add(rows, settled, factors)
        model.add(rows[later], settled[later - 1], -factors[later])

    ones = np.ones(len(settled))
    last = np.delete(np.arange(len(settled)), later - 1)
    model.add(model.rows(len(users), 1, 1)[pairs.home[last]], settled[last])
    add_share(model.rows(len(settled), least=0), ones)
    only_if_open = model.rows(len(settled), most=0)
    add_share(only_if_open, ones)
    model.add(only_if_open, opens[pairs.facility], -1)
    no_farther = model.rows(len(settled), least=0)
    model.add(no_farther, settled)
    model.add(no_farther, opens[pairs.facility], -1)
    unit = min(problem.r, users.max())
    load = model.rows(len(opens), least=0)
    add_share(load[pairs.facility], np.minimum(users, problem.r)[pairs.home] / unit)
    model.add(load, opens, -problem.r / unit)
    return model, opens


def _users(problem: Problem) -> Numbers:
    users = rooted(problem.tree).users
    return users[users > 0]


def _opening_variables(problem: Problem, model: Model, fees: Any = 0) -> Numbers:
    opens = model.variables(len(problem.tree.facilities), fees, whole=True)
    most = min(problem.tree.users // problem.r, problem.max_open or len(opens))
    model.add(model.rows(1, 1, most), opens)
    return opens
