"""The proximity tables of chosen vertices, kept for showing."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from rgather.model.nearest import nearest_open
from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import Rooted, rooted
from rgather.solvers.budget import Budget
from rgather.solvers.folded import Folded
from rgather.solvers.proximity.passes import full_pass
from rgather.solvers.proximity.region_table import Table
from rgather.solvers.solutions import named_trips
from rgather.traces.recording import PartialSolution, stops_as_limit_error


@dataclass(frozen=True)
class RegionEntry:
    """The least cost of a subtree whose top goes to `facility`, along with `count` of its users (r at most).

    The cost counts the whole trips of the subtree's users and, under a sum, the facilities opened inside it.
    """

    facility: str
    count: int
    cost: float
    _open_set: int = field(default=0, repr=False, compare=False)


@dataclass(frozen=True)
class RegionTable:
    """One vertex's entries by facility and rising count, and the one that leads to the answer.

    An entry is left out when another of its facility has as many users or more, at no higher cost.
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
    _table: Table = field(repr=False, compare=False)

    def partial(self, vertex_id: str, entry: RegionEntry) -> PartialSolution:
        """The partial solution that an entry of a recorded vertex stands for."""
        tree, opened = self._tree, self._table.opened(entry._open_set)
        nearest = nearest_open(tree, {*opened, tree.number[entry.facility]}).facility
        trips = {(v, nearest[v]): int(tree.users[v]) for v in _subtree(tree, tree.number[vertex_id])}
        return PartialSolution(tuple(sorted(tree.ids[f] for f in opened)), named_trips(tree, trips))


@stops_as_limit_error()
def record_proximity(problem: Problem, vertex_ids: Iterable[str], budget: Budget) -> ProximityRecord:
    """Run the solver with no limits, and keep these vertices' tables. Raises `LimitError` if stopped."""
    tree = rooted(problem.tree)
    wanted, folded = tree.numbers(vertex_ids), Folded(tree)
    table = Table(problem, folded, budget)
    budget.begin("Recording the proximity table")
    solution = full_pass(problem, table, frozenset(wanted))
    nearest = nearest_open(tree, [tree.number[facility] for facility in solution.open]).facility
    users, tables, held = tree.users.tolist(), {}, 0
    for v in wanted:
        budget.hold(
            held := held + 3 * len(table.recorded[v].cost if v in table.recorded else table.candidates)
        )
        budget.check()
        entries = sorted(_entries(problem, folded, table, v), key=lambda entry: (entry.facility, entry.count))
        sent = min(problem.r, sum(users[u] for u in _subtree(tree, v) if nearest[u] == nearest[v]))
        answer = next(e for e in entries if e.facility == tree.ids[nearest[v]] and e.count >= sent)
        tables[tree.ids[v]] = RegionTable(tree.ids[v], tuple(entries), answer)
    return ProximityRecord(tables, solution, tree, table)


def _entries(problem: Problem, folded: Folded, table: Table, v: int) -> list[RegionEntry]:
    tree, ids = folded.tree, [folded.tree.ids[f] for f in table.candidates.tolist()]
    if v in table.recorded:
        rows = zip(*(column.tolist() for column in table.recorded[v]), strict=True)
        return [RegionEntry(ids[f], problem.r - need, cost, open_set) for f, need, cost, open_set in rows]
    # With no candidate below v, all its users go to the one facility outside.
    users, distances = folded.users[v], tree.distance(v, table.candidates).tolist()
    costs = [
        users * distance + folded.travel[v] if problem.is_sum else bool(users) * distance + folded.farthest[v]
        for distance in distances
    ]
    return [
        RegionEntry(f, min(problem.r, users), cost / tree.scale) for f, cost in zip(ids, costs, strict=True)
    ]


def _subtree(tree: Rooted, v: int) -> range:
    return range(v, v + int(tree.size[v]))
