"""The min-sum tables of chosen vertices, kept for showing."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from rgather.errors import InputError
from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import rooted
from rgather.solvers.budget import Budget
from rgather.solvers.folded import Folded
from rgather.solvers.min_sum.programme import Programme, programme_for
from rgather.solvers.min_sum.trips import route, solution_with_loads
from rgather.solvers.solutions import named_trips
from rgather.traces.recording import PartialSolution, stops_as_limit_error


@dataclass(frozen=True)
class FlowEntry:
    """The least cost inside a subtree when `flow` users go up out of it, or -flow come down into it.

    The cost counts their walk to or from the subtree's top vertex, and not the edge above it.
    """

    flow: int
    cost: float


@dataclass(frozen=True)
class FlowTable:
    """One vertex's entries by rising flow, and the one that leads to the answer.

    With many users only the corners are listed, and costs run straight between them. Flows between
    `users` - r and `users` are impossible either way: a facility that opens takes at least r.
    """

    vertex: str
    users: int
    entries: tuple[FlowEntry, ...]
    answer: FlowEntry


@dataclass(frozen=True)
class MinSumRecord:
    """The tables by vertex id, and the optimal solution that their answers belong to."""

    tables: Mapping[str, FlowTable]
    solution: Solution
    _programme: Programme[Any] = field(repr=False, compare=False)

    def partial(self, vertex_id: str, entry: FlowEntry) -> PartialSolution:
        """The partial solution that an entry of a recorded vertex stands for."""
        programme, tree = self._programme, self._programme.folded.tree
        v, served = tree.number[vertex_id], self.tables[vertex_id].users - entry.flow
        if _cost(programme, v, served) == math.inf:
            raise InputError(f"The table of {vertex_id!r} has no entry for the flow {entry.flow:,}.")
        loads = programme.trace(programme.last_step[v], served)[0] if served else {}
        trips, *rest = route(tree, loads, v)
        leaving, owed = (tuple(sorted((tree.ids[at], count) for at, count in pile.items())) for pile in rest)
        opened = tuple(sorted(tree.ids[facility] for facility in loads))
        return PartialSolution(opened, named_trips(tree, trips), leaving, owed)


@stops_as_limit_error()
def record_min_sum(problem: Problem, vertex_ids: Iterable[str], budget: Budget) -> MinSumRecord:
    """Run the solver in full, and keep these vertices' tables. Raises `LimitError` if stopped."""
    tree = rooted(problem.tree)
    wanted, folded = tree.numbers(vertex_ids), Folded(tree)
    programme = programme_for(problem, folded, budget)
    last_step = programme.last_step
    budget.begin("Recording the min-sum table")
    programme.fill(budget, keep={last_step[v] for v in wanted if v in last_step})
    loads, visited = programme.trace(last_step[0], problem.tree.users)
    tables, held = {}, 0
    for v in wanted:
        step, users = last_step.get(v), folded.below[v]
        answer, stored = 0, [0]
        if step is not None:
            answer, stored = visited.get(step, 0), programme.tables.stored(programme.filled[step])
        budget.hold(held := held + 3 * len(stored))
        budget.check()
        # Users folded into the subtree's vertices walk the same way whatever the flow.
        end = v + int(tree.size[v])
        walked = folded.travel[v] + sum(folded.travel[u] for u in range(v + 1, end) if u in last_step)
        entries = {
            served: FlowEntry(users - served, _cost(programme, v, served) + walked / tree.scale)
            for served in sorted({answer, *stored}, reverse=True)
        }
        tables[tree.ids[v]] = FlowTable(tree.ids[v], users, tuple(entries.values()), entries[answer])
    return MinSumRecord(tables, solution_with_loads(problem, loads), programme)


def _cost(programme: Programme[Any], v: int, served: int) -> float:
    if v in programme.last_step:
        return programme.tables.cost(programme.filled[programme.last_step[v]], served)
    return math.inf if served else 0.0
