"""One pass of the proximity recurrence, from the leaves to the root."""

import math
import sys
from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rgather.model.problem import Problem
from rgather.solvers import jit
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Floats
from rgather.solvers.meter import Meter, OutOfWork
from rgather.solvers.proximity.folded import FoldedTree
from rgather.solvers.proximity.kernels import joining
from rgather.solvers.proximity.kernels.climbing import CHANGE_COLUMNS, Finishers
from rgather.solvers.proximity.kernels.distances import ROOM, SEEN, SURE, Ways
from rgather.solvers.proximity.kernels.entries import ANY, COUNT, ENTRY_COLUMNS, OPEN, Entries, Rules
from rgather.solvers.proximity.kernels.filling import Scratch, Stack, take_steps
from rgather.solvers.proximity.kernels.starting import HubCosts, Walks

STAGE = "Filling the proximity table"
_RECENT_UNIONS = 4096
_NO_NUMBERS = np.zeros(0, np.int64)
_NO_WALKS = Walks(_NO_NUMBERS, _NO_NUMBERS, _NO_NUMBERS, np.zeros(0), _NO_NUMBERS)
# A distance this close to a reach may lie on either side of it in the kernel, which sums in another order.
_ROUNDING = 1 + 1e-12


class CostModel(NamedTuple):
    """What a pass minimises: the longest trip, or with `is_sum` a total.

    The total counts travel and opening costs if told to, and a price for each open site and each outlier. No
    trip may be longer than `radius` units, and no cost above `ceiling`. Costs below `floor` count as equal.
    """

    is_sum: bool
    counts_travel: bool = True
    counts_fees: bool = True
    site_price: float = 0.0
    outlier_price: float = math.inf
    radius: int | None = None
    floor: float = 0.0
    ceiling: float = math.inf


class Cheapest(NamedTuple):
    """The least cost that a pass has found, and the facilities that open for it."""

    cost: float
    opened: list[int]


class ProximityTable:
    """G[v][f][t]: the least cost below v when f is its nearest open facility and t users there go to f.

    Given a `reach` for each vertex, one virtual facility takes the place of all beyond it. That flatters
    them, so the pass `is_relaxed` and gives a lower bound. Two vertices' reaches may differ by at most their
    distance.
    """

    def __init__(
        self, folded: FoldedTree, model: CostModel, budget: Budget, reach: Floats | None = None
    ) -> None:
        self._folded = folded
        self._budget = budget
        problem = folded.problem
        n = len(folded.tree)
        radius = folded.diameter if model.radius is None else min(model.radius, folded.diameter)
        farthest = folded.farthest_facility(radius)
        reach = farthest if reach is None else np.minimum(farthest, reach)
        sees_virtual = (reach < farthest) & ~problem.forced
        self.is_relaxed = bool(sees_virtual[folded.kept].any())
        self._shape = folded.shape(radius)
        may_choose = problem.outliers > 0 and model.is_sum and model.counts_travel
        if may_choose:
            self._hub_costs = _hub_costs_with_outliers(folded, model, reach, sees_virtual)
        else:
            self._hub_costs = _hub_costs(folded, model, radius, reach, sees_virtual)
        self._rules = Rules(
            r=problem.r,
            most_load=int(folded.vertices[:n, ROOM].max()),
            is_sum=model.is_sum,
            floor=float(model.floor),
            ceiling=float(min(model.ceiling, sys.float_info.max)),
            outlier_price=float(model.outlier_price),
            most_choices=problem.outliers if may_choose else 0,
            most_own_rows=useful_choices(problem) + 1 if may_choose else 1,
        )
        sites = int(problem.candidates.sum())
        self._scratch = _scratch(n, sites)
        entries = Entries(np.empty((sites + 1, ENTRY_COLUMNS), np.int64), np.empty(sites + 1))
        self._stack = Stack(entries, starts=np.full(n, -1))
        self._memory = joining.Memory(
            state=np.zeros(joining.STATE_SIZE, np.int64),
            unions=np.empty((n, 2), np.int64),
            recent=np.zeros(_RECENT_UNIONS, np.int64),
        )
        self.recorded: dict[int, Entries] = {}
        self._rows_recorded = 0

    def fill(self, record: Collection[int] = ()) -> Cheapest | None:
        """The optimum, or None if the limits leave no solution. The tables of `record` are `recorded`."""
        cheapest = self.fill_metered(Meter(), record)
        assert not isinstance(cheapest, OutOfWork)
        return cheapest

    def fill_metered(self, meter: Meter, record: Collection[int] = ()) -> Cheapest | OutOfWork | None:
        """`fill`, unless it takes more work than the meter allows."""
        steps = self._folded.steps
        finished_after = {0: len(steps)}
        if record:
            finished_after |= {v: done for done, v in enumerate(steps[:, 0].tolist(), 1) if v in record}
        for v in sorted(finished_after, key=finished_after.__getitem__):
            while self._memory.state[joining.STEP] < finished_after[v]:
                status = self._go_on(finished_after[v], meter)
                if meter.left < 0:
                    return OutOfWork()
                if status == joining.EMPTY:
                    return None
            if v in record:
                rows, costs = self._table_on_top(v)
                self.recorded[v] = Entries(rows.copy(), costs.copy())
                self._rows_recorded += len(costs)
        return self._cheapest(self._table_on_top(0))

    def _go_on(self, last_step: int, meter: Meter) -> int:
        """Run the kernel for a moment, give it more room if it asks, and return its status."""
        steps = self._folded.steps
        state, unions, _ = self._memory
        rows, costs = self._stack.entries
        self._budget.hold(self._rows_recorded + len(rows) // 2 + len(unions) // 4)
        self._budget.check(state[joining.STEP] / len(steps))
        work_before = int(state[joining.WORK])
        status = take_steps(
            shape=self._shape,
            rules=self._rules,
            hub_costs=self._hub_costs,
            stack=self._stack,
            memory=self._memory,
            scratch=self._scratch,
            steps=steps[:last_step],
            quota=jit.quota(),
        )
        meter.charge(int(state[joining.WORK]) - work_before)
        if status == joining.NO_ROOM_FOR_UNIONS:
            self._memory = self._memory._replace(unions=_doubled(unions, len(unions)))
        elif status == joining.NO_ROOM_FOR_ROWS:
            # A join that is under way has rows in the free space.
            is_joining = state[joining.WRITTEN] > 0 or state[joining.SITE_ROWS] > 0
            used = len(rows) if is_joining else int(state[joining.HELD])
            self._stack = self._stack._replace(entries=Entries(_doubled(rows, used), _doubled(costs, used)))
        return status

    def _table_on_top(self, v: int) -> Entries:
        rows, costs = self._stack.entries
        top = slice(self._stack.starts[v], self._memory.state[joining.HELD])
        return Entries(rows[top], costs[top])

    def _cheapest(self, root: Entries) -> Cheapest | None:
        counts = root.rows[:, COUNT]
        costs = np.where((counts >= self._rules.r) | (counts == ANY), root.costs, math.inf)
        row = costs.argmin()
        if costs[row] == math.inf:
            return None
        return Cheapest(float(costs[row]), self.opened(int(root.rows[row, OPEN])))

    def opened(self, open_set: int) -> list[int]:
        """The numbers of the facilities that an entry opens in its part."""
        first_union = len(self._folded.tree) + 1
        facilities = []
        pending = [open_set]
        while pending:
            open_set = pending.pop()
            if open_set >= first_union:
                pending += self._memory.unions[open_set - first_union].tolist()
            elif open_set:
                facilities.append(open_set - 1)
        return sorted(facilities)


def _doubled(array: NDArray[Any], used: int) -> Any:
    """Only the rows in use are copied, since the others take neither time nor memory until written."""
    larger = np.empty((2 * len(array), *array.shape[1:]), array.dtype)
    larger[:used] = array[:used]
    return larger


def useful_choices(problem: Problem) -> int:
    """How many numbers of outliers a hub may have to try under a sum: to fill a site, or to fit into it."""
    capacities = problem.most_load[problem.most_load < problem.tree.users]
    return min(problem.outliers, int(capacities.max(initial=problem.r)))


def _hub_costs(
    folded: FoldedTree, model: CostModel, radius: int, reach: Floats, sees_virtual: NDArray[np.bool_]
) -> HubCosts:
    if not model.is_sum:
        base = folded.longest
        slope = np.where(folded.users > 0, 1.0, 0.0)
        at_home = base
    else:
        base = folded.travel if model.counts_travel else np.zeros(len(reach))
        slope = folded.users.astype(np.float64) if model.counts_travel else np.zeros(len(reach))
        fees = folded.fees if model.counts_fees else 0.0
        at_home = base + fees + model.site_price
    usable = folded.problem.candidates & (folded.longest_units <= radius)
    at_home = np.where(usable, at_home, math.inf)
    at_reach = base + slope * np.minimum(reach, model.outlier_price)
    beyond = _virtual_costs(folded, reach, sees_virtual, at_reach, at_home)
    walks = folded.walks if folded.problem.outliers else _NO_WALKS
    return HubCosts(reach, base, slope, at_home, beyond, walks)


def _hub_costs_with_outliers(
    folded: FoldedTree, model: CostModel, reach: Floats, sees_virtual: NDArray[np.bool_]
) -> HubCosts:
    """The kernel adds up the walks. For the virtual facility, each pays the trip or the price if less."""
    walks = folded.walks
    n = len(reach)
    fees = folded.fees + model.site_price
    is_hub = folded.hub == np.arange(n)
    ends = np.repeat(np.arange(n), np.diff(walks.first))
    onward = np.where(is_hub, reach, 0.0)
    each_pays = np.minimum(walks.distance + onward[ends], model.outlier_price)
    paid = np.bincount(ends, walks.users * each_pays, n).astype(np.float64)
    at_home = np.where(folded.problem.candidates, paid + fees, math.inf)
    beyond = _virtual_costs(folded, reach, sees_virtual, paid, at_home)
    return HubCosts(reach, base=np.zeros(n), slope=np.zeros(n), at_home=fees, beyond=beyond, walks=walks)


def _virtual_costs(
    folded: FoldedTree, reach: Floats, sees_virtual: NDArray[np.bool_], at_reach: Floats, at_home: Floats
) -> Floats:
    """The virtual facility is at a hub's reach, or is any that is folded into the hub and yet beyond that."""
    beyond = np.where(sees_virtual, at_reach, math.inf)
    far = sees_virtual[folded.hub] & (folded.to_hub * _ROUNDING > reach[folded.hub])
    np.minimum.at(beyond, folded.hub[far], at_home[far])
    return beyond


def _scratch(vertices: int, sites: int) -> Scratch:
    paths = np.full((vertices + 1, SEEN + 1), -1, dtype=np.int64)
    paths[vertices, SURE] = 0
    ways = Ways(near=np.empty(sites, np.int64), paths=paths, away=np.zeros(vertices + 1))
    finishers = Finishers(
        by_distance=np.empty(sites, np.int64),
        queue=np.empty(sites + 1, np.int64),
        changes=np.empty((2 * sites, CHANGE_COLUMNS), np.int64),
    )
    return Scratch(ways, finishers)
