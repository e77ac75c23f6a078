"""The proximity tables of chosen vertices, kept for showing."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from rgather.errors import LimitError
from rgather.model.nearest import nearest_open
from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import Rooted, rooted_form
from rgather.solvers import jit
from rgather.solvers.budget import Budget
from rgather.solvers.proximity.kernels.entries import Entries
from rgather.solvers.proximity.optimum import full_pass
from rgather.solvers.proximity.table import ProximityTable
from rgather.solvers.solutions import named_trips
from rgather.traces.recording import PartialSolution, stops_as_limit_error

# What one recorded entry takes of the budget's memory.
_STATES_PER_ENTRY = 3


@dataclass(frozen=True)
class RegionEntry:
    """The least cost of a subtree whose top goes to `facility`, along with `count` of its users.

    The count stops at r, unless the facility has a capacity. The cost counts the whole trips of the subtree's
    users and, under a sum, the facilities opened inside it.
    """

    facility: str
    count: int
    cost: float
    _open_set: int = field(default=0, repr=False, compare=False)


@dataclass(frozen=True)
class RegionTable:
    """One vertex's entries by facility and rising count, and the one that leads to the answer.

    An entry is left out when another of its facility has as many users or more, at no higher cost. Under a
    capacity, it is left out when another has fewer users, though r or more, at no higher cost.
    """

    vertex: str
    entries: tuple[RegionEntry, ...]
    answer: RegionEntry


@dataclass(frozen=True)
class ProximityRecord:
    """The tables by vertex id, and the optimal solution that their answers belong to."""

    tables: Mapping[str, RegionTable]
    solution: Solution
    _tree: Rooted = field(repr=False, compare=False)
    _table: ProximityTable = field(repr=False, compare=False)

    def partial(self, vertex_id: str, entry: RegionEntry) -> PartialSolution:
        """The partial solution that an entry of a recorded vertex stands for."""
        tree = self._tree
        opened = self._table.opened(entry._open_set)
        nearest = nearest_open(tree, {*opened, tree.number[entry.facility]}).facility
        trips = {(v, nearest[v]): int(tree.users[v]) for v in tree.subtree(tree.number[vertex_id])}
        return PartialSolution(tuple(sorted(tree.ids[f] for f in opened)), named_trips(tree, trips))


@stops_as_limit_error()
def record_proximity(problem: Problem, vertex_ids: Iterable[str], budget: Budget) -> ProximityRecord:
    """Run the solver with no limits, and keep these vertices' tables.

    Raises `LimitError` if stopped, or if the problem needs a count of outliers or of open facilities.
    """
    tree = rooted_form(problem.tree)
    wanted = tree.numbers(vertex_ids)
    if problem.outliers:
        raise LimitError("The paper's proximity table has no place for outliers. Allow none to see it.")
    jit.prepare(len(tree), budget)
    budget.begin("Recording the proximity table")
    table, solution = full_pass(replace(problem, max_open=None), budget, frozenset(wanted))
    if len(solution.open) > problem.most_open:
        raise LimitError("The paper's proximity table does not count open sites. Lift their limit to see it.")
    nearest = nearest_open(tree, tree.numbers(solution.open)).facility
    users = tree.users.tolist()
    tables = {}
    held = 0
    for v in wanted:
        held += _STATES_PER_ENTRY * len(table.recorded[v].costs)
        budget.hold(held)
        budget.check()
        entries = _named_entries(tree, table.recorded[v])
        sent = sum(users[below] for below in tree.subtree(v) if nearest[below] == nearest[v])
        tables[tree.ids[v]] = RegionTable(tree.ids[v], entries, _answer(problem, entries, nearest[v], sent))
    return ProximityRecord(tables, solution, tree, table)


def _named_entries(tree: Rooted, recorded: Entries) -> tuple[RegionEntry, ...]:
    entries = [
        RegionEntry(tree.ids[facility], count, cost, open_set)
        for (facility, count, open_set, _), cost in zip(
            recorded.rows.tolist(), recorded.costs.tolist(), strict=True
        )
    ]
    return tuple(sorted(entries, key=lambda entry: (entry.facility, entry.count)))


def _answer(problem: Problem, entries: tuple[RegionEntry, ...], facility: int, sent: int) -> RegionEntry:
    """The entry that sends this many users to the facility, or the one that has dominated it."""
    facility_id = rooted_form(problem.tree).ids[facility]
    own = [entry for entry in entries if entry.facility == facility_id]
    has_capacity = problem.most_load[facility] < problem.tree.users
    if has_capacity:
        return next(entry for entry in reversed(own) if entry.count <= sent)
    return next(entry for entry in own if entry.count >= min(sent, problem.r))
