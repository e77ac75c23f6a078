"""The min-sum tables of chosen vertices, kept for showing."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from rgather.errors import InputError, LimitError
from rgather.model.notes import RunNote, find_note
from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import Rooted, rooted_form
from rgather.solvers.budget import Budget
from rgather.solvers.methods import untidied
from rgather.solvers.min_sum.programme import Programme
from rgather.solvers.min_sum.terms import Terms, binding_cap
from rgather.solvers.min_sum.trips import route, solution_with_loads
from rgather.solvers.solutions import named_trips
from rgather.traces.recording import PartialSolution, stops_as_limit_error

# What one recorded entry takes of the budget's memory.
_STATES_PER_ENTRY = 3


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
        programme = self._programme
        tree = programme.terms.tree
        v = tree.number[vertex_id]
        served = self.tables[vertex_id].users - entry.flow
        if _cost(programme, v, served) == math.inf:
            raise InputError(f"The table of {vertex_id!r} has no entry for the flow {entry.flow:,}.")
        choice = programme.trace(programme.last_step[v], served) if served else None
        loads = choice.loads if choice else {}
        routing = route(tree, loads, v, _left_out(tree, self.solution))
        opened = tuple(sorted(tree.ids[facility] for facility in loads))
        trips = named_trips(tree, routing.trips)
        return PartialSolution(opened, trips, _by_id(tree, routing.leaving), _by_id(tree, routing.owed))


@stops_as_limit_error()
def record_min_sum(problem: Problem, vertex_ids: Iterable[str], budget: Budget) -> MinSumRecord:
    """Run the solver in full, and keep these vertices' tables. Raises `LimitError` if stopped."""
    tree = rooted_form(problem.tree)
    wanted = tree.numbers(vertex_ids)
    terms = Terms.of(problem)
    left_out: dict[int, int] = {}
    note = ""
    if problem.outliers or binding_cap(problem):
        optimum = _optimum(problem, budget)
        left_out = _left_out(tree, optimum)
        terms, note = _given_the_counts(problem, optimum)

    programme = Programme(terms, budget)
    last_step = programme.last_step
    budget.begin("Recording the min-sum table")
    programme.fill(keep={last_step[v] for v in wanted if v in last_step})
    choice = programme.trace(last_step[0], programme.users)
    assert choice
    tables = {}
    held = 0
    for v in wanted:
        # A vertex without a step has no candidate below it, so it serves nobody.
        stored = programme.tables.stored(programme.filled[last_step[v]]) if v in last_step else [0]
        answer = choice.served.get(last_step[v], 0) if v in last_step else 0
        held += _STATES_PER_ENTRY * len(stored)
        budget.hold(held)
        budget.check()
        tables[tree.ids[v]] = _flow_table(programme, v, stored, answer)
    return MinSumRecord(tables, solution_with_loads(problem, choice.loads, left_out), programme, note)


def _flow_table(programme: Programme, v: int, stored: list[int], answer: int) -> FlowTable:
    """A vertex's table, from the numbers of users served that it stores and the one that the optimum has."""
    tree = programme.terms.tree
    folded = programme.folded
    users = folded.below[v]
    # Users folded into the subtree's vertices walk the same way whatever the flow.
    kept_below = [below for below in tree.subtree(v)[1:] if below in programme.last_step]
    walked = sum(folded.travel[vertex] for vertex in (v, *kept_below)) / tree.scale
    entries = {
        served: FlowEntry(users - served, _cost(programme, v, served) + walked)
        for served in sorted({answer, *stored}, reverse=True)
    }
    # The more are served, the lower the flow.
    first_flows = [users - served for served in stored if _cost(programme, v, served + 1) == math.inf]
    last_flows = [users - served for served in stored if _cost(programme, v, served - 1) == math.inf]
    runs = sorted(zip(first_flows, last_flows, strict=True))
    return FlowTable(tree.ids[v], users, tuple(entries.values()), entries[answer], tuple(runs))


def _optimum(problem: Problem, budget: Budget) -> Solution:
    result = untidied(problem, "exact", 0, budget)
    if result.status == "stopped":
        raise LimitError(f"The tables could not be recorded. {find_note(result.notes, RunNote.STOPPED)}")
    return result.solution


def _given_the_counts(problem: Problem, optimum: Solution) -> tuple[Terms, str]:
    """Terms whose plain table has this optimum, and a note on what they take from it."""
    terms = Terms.of(problem)
    tree = terms.tree
    given = []
    if optimum.ignored:
        users = terms.users.copy()
        for v, count in _left_out(tree, optimum).items():
            users[v] -= count
        terms = replace(terms, users=users)
        given.append("who is left out")
    if binding_cap(problem):
        is_open = np.isin(np.arange(len(tree)), tree.numbers(optimum.open))
        terms = replace(terms, most=np.where(is_open, terms.most, 0))
        given.append("which sites may open")
    if not given:
        return terms, ""
    taken = " and ".join(given)
    return terms, f"The solver's tables also count sites and outliers. These take {taken} from its plan."


def _left_out(tree: Rooted, solution: Solution) -> dict[int, int]:
    return {tree.number[vertex]: users for vertex, users in solution.ignored}


def _by_id(tree: Rooted, counts: Mapping[int, int]) -> tuple[tuple[str, int], ...]:
    return tuple(sorted((tree.ids[v], count) for v, count in counts.items()))


def _cost(programme: Programme, v: int, served: int) -> float:
    if v in programme.last_step:
        return programme.tables.cost(programme.filled[programme.last_step[v]], served)
    return math.inf if served else 0.0
