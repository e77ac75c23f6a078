"""The min-sum tables of chosen vertices, kept for showing."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from rgather.errors import InputError, LimitError
from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import rooted_form
from rgather.solvers.budget import Budget
from rgather.solvers.methods import untidied
from rgather.solvers.min_sum.programme import Programme
from rgather.solvers.min_sum.terms import Terms, binding_cap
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

    With many users only the corners are listed, and costs run straight along each of the `runs`: the first
    and last flow of each stretch of possible ones. A facility that opens takes at least r, so those between
    `users` - r and `users` are impossible. Capacities leave more gaps, and a forced site rules out `users`.
    """

    vertex: str
    users: int
    entries: tuple[FlowEntry, ...]
    answer: FlowEntry
    runs: tuple[tuple[int, int], ...] = ()


@dataclass(frozen=True)
class MinSumRecord:
    """The tables by vertex id, and the optimal solution that their answers belong to.

    A `note` says so if the tables take the outliers or the open sites as given.
    """

    tables: Mapping[str, FlowTable]
    solution: Solution
    _programme: Programme = field(repr=False, compare=False)
    note: str = ""

    def partial(self, vertex_id: str, entry: FlowEntry) -> PartialSolution:
        """The partial solution that an entry of a recorded vertex stands for."""
        programme, tree = self._programme, self._programme.folded.tree
        v = tree.number[vertex_id]
        served = self.tables[vertex_id].users - entry.flow
        if _cost(programme, v, served) == math.inf:
            raise InputError(f"The table of {vertex_id!r} has no entry for the flow {entry.flow:,}.")
        choice = programme.trace(programme.last_step[v], served) if served else None
        loads = choice.loads if choice else {}
        left_out = {tree.number[vertex]: users for vertex, users in self.solution.ignored}
        trips, *rest = route(tree, loads, v, left_out)
        leaving, owed = (tuple(sorted((tree.ids[at], count) for at, count in pile.items())) for pile in rest)
        opened = tuple(sorted(tree.ids[facility] for facility in loads))
        return PartialSolution(opened, named_trips(tree, trips), leaving, owed)


@stops_as_limit_error()
def record_min_sum(problem: Problem, vertex_ids: Iterable[str], budget: Budget) -> MinSumRecord:
    """Run the solver in full, and keep these vertices' tables. Raises `LimitError` if stopped."""
    tree = rooted_form(problem.tree)
    wanted = tree.numbers(vertex_ids)
    terms, solution, note = _without_counts(problem, budget)
    programme = Programme(terms, budget)
    folded, last_step = programme.folded, programme.last_step
    budget.begin("Recording the min-sum table")
    programme.fill(keep={last_step[v] for v in wanted if v in last_step})
    choice = programme.trace(last_step[0], programme.users)
    assert choice
    tables, held = {}, 0
    for v in wanted:
        step = last_step.get(v)
        users = folded.below[v]
        answer, stored = 0, [0]
        if step is not None:
            answer = choice.served.get(step, 0)
            stored = programme.tables.stored(programme.filled[step])
        budget.hold(held := held + 3 * len(stored))
        budget.check()
        # Users folded into the subtree's vertices walk the same way whatever the flow.
        walked = folded.travel[v] + sum(folded.travel[u] for u in tree.subtree(v)[1:] if u in last_step)
        entries = {
            served: FlowEntry(users - served, _cost(programme, v, served) + walked / tree.scale)
            for served in sorted({answer, *stored}, reverse=True)
        }
        firsts = [served for served in stored if _cost(programme, v, served + 1) == math.inf]
        lasts = [served for served in stored if _cost(programme, v, served - 1) == math.inf]
        runs = tuple((users - first, users - last) for first, last in zip(firsts, lasts, strict=True))[::-1]
        tables[tree.ids[v]] = FlowTable(tree.ids[v], users, tuple(entries.values()), entries[answer], runs)
    left_out = {tree.number[vertex]: users for vertex, users in solution.ignored} if solution else {}
    return MinSumRecord(tables, solution_with_loads(problem, choice.loads, left_out), programme, note)


def _without_counts(problem: Problem, budget: Budget) -> tuple[Terms, Solution | None, str]:
    """Terms whose plain table has the problem's optimum, a solution if one was needed, and a note on it."""
    terms = Terms.of(problem)
    if not (problem.outliers or binding_cap(problem)):
        return terms, None, ""
    result = untidied(problem, "exact", 0, budget)
    tree = terms.tree
    given = []
    if result.status == "stopped":
        raise LimitError(f"The tables could not be recorded. {result.notes[-1]}")
    users = terms.users.copy()
    most = terms.most
    for vertex, count in result.ignored:
        users[tree.number[vertex]] -= count
    if result.ignored:
        given.append("who is left out")
    if binding_cap(problem):
        most = most * np.isin(np.arange(len(tree)), tree.numbers(result.open))
        given.append("which sites may open")
    note = (
        f"The solver's tables also count sites and outliers. These take {' and '.join(given)} from its plan."
    )
    return replace(terms, users=users, most=most), result.solution, note if given else ""


def _cost(programme: Programme, v: int, served: int) -> float:
    if v in programme.last_step:
        return programme.tables.cost(programme.filled[programme.last_step[v]], served)
    return math.inf if served else 0.0
