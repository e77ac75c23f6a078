"""Min-sum r-gathering with opening costs, exactly (Kumabe and Maehara, section 3.1).

Some optimum crosses each edge in one direction only, so a subtree is summed up by its net flow.
A table holds the least cost of each flow, and parts join by min-plus convolution.
"""

from collections.abc import Callable, Collection
from typing import Any, Generic, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rgather.model.problem import Problem
from rgather.model.result import Result, Solution
from rgather.model.rooted import rooted
from rgather.solvers.budget import Budget, Stopped
from rgather.solvers.folded import Folded
from rgather.solvers.incumbent import Incumbent
from rgather.solvers.min_sum.flow_tables import DenseTables, PiecewiseTables, Table, Tables
from rgather.solvers.min_sum.pieces import Pieces, outline
from rgather.solvers.min_sum.trips import solution_with_loads

# Within these limits on users and on additions, a table with every flow is the quicker one.
DENSE_USERS = 2_000
DENSE_WORK = 300_000_000
# How many pieces on each side of a likely flow the first round keeps exact.
FIRST_DETAIL = 8


class Step(NamedTuple):
    """One use of the recurrence. `left` and `right` are earlier steps, and `users` counts the part's."""

    kind: Literal["facility", "open", "join", "climb"]
    vertex: int
    users: int
    left: int = -1
    right: int = -1


class Programme(Generic[Table]):
    """The steps from the leaves to the root, and their tables once `fill` has run."""

    def __init__(self, folded: Folded, tables: Tables[Table]) -> None:
        self.folded, self.tables = folded, tables
        self.steps: list[Step] = []
        self.last_step: dict[int, int] = {}
        self.filled: dict[int, Table] = {}
        for v in reversed(folded.kept):
            parts = [
                self._add(Step("climb", child, folded.below[child], self.last_step[child]))
                for child in folded.children[v]
            ]
            # Joining like with like keeps most of a star's tables small.
            for left, right in zip(queue := iter(parts), queue, strict=False):
                users = self.steps[left].users + self.steps[right].users
                parts.append(self._add(Step("join", v, users, left, right)))
            if folded.candidate[v]:
                self._add(Step("open" if parts else "facility", v, folded.below[v], *parts[-1:]))
            self.last_step[v] = len(self.steps) - 1

    def _add(self, step: Step) -> int:
        self.steps.append(step)
        return len(self.steps) - 1

    def fill(
        self,
        budget: Budget,
        keep: Collection[int] = (),
        simplify: Callable[[int, Table], Table] | None = None,
    ) -> Table:
        """Compute every table and return the root's. Those that `trace` needs stay, as do `keep`."""
        tables, held = self.tables, 0
        filled = self.filled = {}
        for number, (kind, v, _, left, right) in enumerate(self.steps):
            if number % 32 == 0:
                budget.hold(held)
                budget.check(number / len(self.steps))
            if kind == "climb":
                table = tables.climb(filled[left], v)
                if left not in keep:
                    held -= tables.states(filled.pop(left))
            elif kind == "facility":
                table = tables.facility(v)
            else:
                table = (
                    tables.open(filled[left], v)
                    if kind == "open"
                    else tables.join(filled[left], filled[right])
                )
                table = simplify(number, table) if simplify else table
            filled[number] = table
            held += tables.states(table)
        budget.hold(held)
        return table

    def trace(self, start: int, served: int) -> tuple[dict[int, int], dict[int, int]]:
        """Follow an entry down: the open facilities' loads, and how many users each step's part serves."""
        loads, visited = {}, {}
        pending = [(start, served)]
        while pending:
            number, served = pending.pop()
            if not served:
                continue
            visited[number] = served
            kind, v, _, left, right = self.steps[number]
            if kind == "facility":
                loads[v] = served
            elif kind == "climb":
                pending.append((left, served))
            else:
                other = self.tables.facility(v) if kind == "open" else self.filled[right]
                share = self.tables.split(self.filled[left], other, served)
                pending.append((left, share))
                if kind == "join":
                    pending.append((right, served - share))
                elif share < served:
                    loads[v] = served - share
        return loads, visited


def solve_min_sum(problem: Problem, budget: Budget) -> Result:
    """The least sum of trips and opening costs, in time O(vertices x users²) at most."""
    best = Incumbent(problem, "exact")
    try:
        folded = Folded(rooted(problem.tree))
        if _dense_work(problem, folded) > DENSE_WORK // 30:
            best.start(budget)
        return best.optimal(_optimum(best, folded, budget))
    except Stopped as reason:
        return best.stopped(reason)


def best_within(problem: Problem, candidate: NDArray[np.bool_], budget: Budget) -> Solution:
    """The best solution that opens only these candidates."""
    return _optimum(Incumbent(problem, "exact"), Folded(rooted(problem.tree), candidate), budget)


def programme_for(problem: Problem, folded: Folded, budget: Budget) -> Programme[Any]:
    """The programme, on the kind of table that suits the number of users."""
    if problem.tree.users <= DENSE_USERS and _dense_work(problem, folded) <= DENSE_WORK:
        return Programme(folded, DenseTables(problem, folded))
    return Programme(folded, PiecewiseTables(problem, folded, budget))


def _dense_work(problem: Problem, folded: Folded) -> int:
    users, joins = problem.tree.users, sum(not children for children in folded.children.values()) - 1
    return joins * max(0, users - 2 * problem.r) ** 2 + 30 * len(folded.kept) * users


def _optimum(best: Incumbent, folded: Folded, budget: Budget) -> Solution:
    problem = best.problem
    programme = programme_for(problem, folded, budget)
    if isinstance(programme.tables, PiecewiseTables):
        return _refine(best, programme, budget)
    budget.begin("Filling the min-sum table")
    programme.fill(budget)
    return solution_with_loads(problem, programme.trace(programme.last_step[0], problem.tree.users)[0])


def _refine(best: Incumbent, programme: Programme[Pieces], budget: Budget) -> Solution:
    """Fill tables that are exact only near likely flows and too low elsewhere, until that does not matter.

    Each round proves a lower bound and finds a solution. If the two differ, the next keeps more detail.
    """
    problem, folded, steps = best.problem, programme.folded, programme.steps
    folded_travel = sum(folded.travel[v] for v in folded.kept) / folded.tree.scale
    detail, done = FIRST_DETAIL, 0.0
    earlier: dict[int, int] = {}

    def simplify(number: int, table: Pieces) -> Pieces:
        if len(table) <= 4 * detail:
            return table
        return outline(table, (steps[number].users, earlier.get(number, 0)), detail)

    while True:
        budget.begin("Filling the min-sum table", done, done := (1 + done) / 2)
        root = programme.fill(budget, simplify=simplify)
        loads, earlier = programme.trace(programme.last_step[0], problem.tree.users)
        solution = best.offer(solution_with_loads(problem, loads))
        best.prove(programme.tables.cost(root, problem.tree.users) + folded_travel)
        # Both are exact sums, rounded to floating point in a different order.
        if solution.cost <= best.lower_bound * (1 + 1e-15):
            return solution
        detail *= 2
