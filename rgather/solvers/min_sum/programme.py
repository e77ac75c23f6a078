"""The min-sum table of every flow, as a list of small steps from the leaves to the root.

A table holds a part's least cost for each number of users that its sites serve, and two parts join by
min-plus convolution. `flow_tables` has the two ways to store one. This is O(n U²) for n vertices and U users.
"""

import math
from collections import deque
from collections.abc import Collection, Iterator
from typing import Any, Literal, NamedTuple

from rgather.solvers.budget import Budget
from rgather.solvers.jit import Floats
from rgather.solvers.min_sum import tuning
from rgather.solvers.min_sum.flow_tables import DenseTables, PiecewiseTables, Tables
from rgather.solvers.min_sum.folded import Folded
from rgather.solvers.min_sum.pieces import outline
from rgather.solvers.min_sum.terms import Terms

# The step that stands for a part with nothing in it.
EMPTY = -1
_STEPS_BETWEEN_CHECKS = 32


class Step(NamedTuple):
    """One use of the recurrence. `left` and `right` are earlier steps, and `users` counts the part's."""

    kind: Literal["open", "leave", "join", "climb"]
    vertex: int
    users: int
    left: int
    right: int = EMPTY


class Choice(NamedTuple):
    """By vertex, the open facilities' loads and the users left out. By step, how many its part serves."""

    loads: dict[int, int]
    left_out: dict[int, int]
    served: dict[int, int]


class Round(NamedTuple):
    """A lower bound at the terms' prices, and a choice if the round found one."""

    bound: float
    choice: Choice | None


class Programme:
    """The `steps`, and by step the tables that are `filled`. `last_step` is the one that ends each vertex.

    `walked` is what no table holds: the walks of the users who were folded.
    """

    def __init__(self, terms: Terms, budget: Budget) -> None:
        self.terms = terms
        self._budget = budget
        may_leave = (terms.users > 0) & (terms.leaving_price is not None)
        self.folded = Folded(terms.tree, (terms.most > 0) | may_leave, terms.users)
        self.users = self.folded.below[0]
        self.walked = sum(self.folded.travel[v] for v in self.folded.kept) / terms.tree.scale
        self.steps: list[Step] = []
        self.last_step: dict[int, int] = {}
        self._list_steps(terms.most.tolist(), may_leave.tolist())
        self.dense_additions = self._dense_additions()
        self.tables: Tables[Any]
        if self.users <= tuning.DENSE_USERS and self.dense_additions <= tuning.DENSE_ADDITIONS:
            self.tables = DenseTables(terms)
        else:
            self.tables = PiecewiseTables(terms, budget)
        self.filled: dict[int, Any] = {}
        # How many pieces stay exact on each side of a likely flow. With None, all do.
        self._detail: int | None = None
        self._is_exact = True
        self._served_last_round: dict[int, int] = {}

    def _list_steps(self, most: list[int], may_leave: list[bool]) -> None:
        below = self.folded.below
        for v in reversed(self.folded.kept):
            parts = deque(
                self._add(Step("climb", child, below[child], self.last_step[child]))
                for child in self.folded.children[v]
            )
            # Joining like with like keeps most of a star's tables small.
            while len(parts) > 1:
                left = parts.popleft()
                right = parts.popleft()
                users = self.steps[left].users + self.steps[right].users
                parts.append(self._add(Step("join", v, users, left, right)))
            last = parts[0] if parts else EMPTY
            if most[v]:
                last = self._add(Step("open", v, below[v], last))
            if may_leave[v]:
                last = self._add(Step("leave", v, below[v], last))
            self.last_step[v] = last

    def _add(self, step: Step) -> int:
        self.steps.append(step)
        return len(self.steps) - 1

    def _dense_additions(self) -> int:
        """About how many additions dense tables would take."""
        joins = sum(1 for children in self.folded.children.values() if not children) - 1
        width = max(0, self.users - 2 * DenseTables.least_served(self.terms))
        other_steps = tuning.ADDITIONS_PER_ENTRY * len(self.folded.kept) * self.users
        return joins * width * min(width, tuning.PLAIN_WIDTH) + other_steps

    def solve(self) -> Round:
        """The optimum at the terms' prices, and its choice if there is any."""
        return deque(self.rounds(), maxlen=1)[0]

    def rounds(self) -> Iterator[Round]:
        """Fill tables that are exact only near likely flows and too low elsewhere, until that is harmless.

        The last round's choice is optimal, unless there is none at all. Dense tables take one round.
        """
        if isinstance(self.tables, PiecewiseTables):
            self._detail = tuning.FIRST_DETAIL
        while True:
            bound = self.tables.cost(self.fill(), self.users) + self.walked
            choice = self.trace(self.last_step[0], self.users) if bound < math.inf else None
            yield Round(bound, choice)
            if self._detail is None or self._is_exact or bound == math.inf:
                return
            if choice:
                cost = self.cost(choice, self.terms.fees, self.terms.leaving_price or 0)
                # Both are exact sums, rounded to floating point in a different order.
                if cost <= bound * (1 + tuning.ROUNDING):
                    return
            self._detail *= 2
            self._served_last_round = choice.served if choice else {}

    def fill(self, keep: Collection[int] = ()) -> Any:
        """Compute every table and return the root's. Those that `trace` needs stay, as do `keep`."""
        tables = self.tables
        filled = {EMPTY: tables.empty()}
        self.filled = filled
        self._is_exact = True
        held = 0
        for number, (kind, v, users, left, right) in enumerate(self.steps):
            if number % _STEPS_BETWEEN_CHECKS == 0:
                self._budget.hold(held)
                self._budget.check(number / len(self.steps))
            if kind == "climb":
                table = tables.climb(filled[left], v, users)
                if left not in keep:
                    held -= tables.states(filled.pop(left))
            else:
                table = self._combined(kind, v, filled[left], filled[right])
                # An outline has `detail` pieces on both sides of two flows, so a shorter table is left whole.
                if self._detail and len(table) > 4 * self._detail:
                    table = outline(table, self._likely_served(number), self._detail)
                    self._is_exact = False
            filled[number] = table
            held += tables.states(table)
        self._budget.hold(held)
        return table

    def _likely_served(self, number: int) -> tuple[int, int]:
        """A step's part probably serves about as many users as it has, or as it did in the last round."""
        return self.steps[number].users, self._served_last_round.get(number, 0)

    def outside(self) -> dict[int, Any]:
        """After `solve`: for each step, a table of all but its part, by the users that the rest serves."""
        tables = self.tables
        outside = {self.last_step[0]: tables.empty()}
        held = 0
        for number in reversed(range(len(self.steps))):
            kind, v, users, left, right = self.steps[number]
            held += 2 * tables.states(outside[number])
            self._budget.hold(held)
            self._budget.check()
            if kind == "climb":
                outside[left] = tables.climb(outside[number], v, self.users - users)
                continue
            for part, other in (left, right), (right, left):
                if part == EMPTY:
                    continue
                table = self._combined(kind, v, outside[number], self.filled[other])
                if self._detail and len(table) > 8 * self._detail:
                    likely = [self.users - served for served in self._likely_served(part)]
                    table = outline(table, likely, 2 * self._detail)
                outside[part] = table
        return outside

    def own(self, step: Step) -> Any:
        """The table that an "open" or a "leave" step adds."""
        return self._combined(step.kind, step.vertex, self.filled[EMPTY], None)

    def _combined(self, kind: str, v: int, left: Any, right: Any) -> Any:
        if kind == "join":
            return self.tables.join(left, right)
        if kind == "open":
            return self.tables.open(left, v)
        return self.tables.leave(left, v)

    def trace(self, start: int, served: int) -> Choice | None:
        """Follow a step's entry down. Only one that an outline has made too low can lead nowhere."""
        choice = Choice(loads={}, left_out={}, served={})
        pending = [(start, served)]
        while pending:
            number, served = pending.pop()
            if not served:
                continue
            choice.served[number] = served
            step = self.steps[number]
            if step.kind == "climb":
                pending.append((step.left, served))
                continue
            right = self.filled[step.right] if step.kind == "join" else self.own(step)
            by_left = self.tables.split(self.filled[step.left], right, served)
            if by_left is None:
                return None
            pending.append((step.left, by_left))
            by_right = served - by_left
            if step.kind == "join":
                pending.append((step.right, by_right))
            elif step.kind == "open" and by_right:
                choice.loads[step.vertex] = by_right
            elif by_right:
                choice.left_out[step.vertex] = by_right
        return choice

    def cost(self, choice: Choice, fees: Floats, leaving_price: float) -> float:
        """What a choice for the whole tree costs at these prices."""
        length = self.folded.length
        travel = sum(
            abs(step.users - choice.served.get(number, 0)) * length[step.vertex]
            for number, step in enumerate(self.steps)
            if step.kind == "climb"
        )
        leaving = leaving_price * sum(choice.left_out.values())
        return math.fsum([travel / self.terms.tree.scale, self.walked, leaving, *fees[list(choice.loads)]])
