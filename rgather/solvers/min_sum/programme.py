"""Min-sum r-gathering with opening costs, exactly (Kumabe and Maehara, section 3.1).

Some optimum crosses each edge in one direction only, so a subtree is summed up by its net flow.
A table holds the least cost of each flow, and parts join by min-plus convolution.
"""

import math
from collections.abc import Collection, Iterator
from typing import Any, Literal, NamedTuple

from rgather.solvers.budget import Budget
from rgather.solvers.jit import Floats
from rgather.solvers.min_sum.flow_tables import PLAIN_WIDTH, DenseTables, PiecewiseTables, Tables
from rgather.solvers.min_sum.folded import Folded
from rgather.solvers.min_sum.pieces import outline
from rgather.solvers.min_sum.terms import Terms

# Within these limits on users and on additions, a table with every flow is the quicker one.
DENSE_USERS = 2_000
DENSE_WORK = 300_000_000
# How many pieces on each side of a likely flow the first round keeps exact.
FIRST_DETAIL = 8
# The step that stands for a part with nothing in it.
EMPTY = -1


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
    """A lower bound at the terms' prices, and a choice with its cost at them, if the round found one."""

    bound: float
    choice: Choice | None
    cost: float


class Programme:
    """The steps from the leaves to the root, and their tables once `fill` has run."""

    def __init__(self, terms: Terms, budget: Budget) -> None:
        may_leave = (terms.users > 0) & (terms.leaving_price is not None)
        folded = self.folded = Folded(terms.tree, (terms.most > 0) | may_leave, terms.users)
        self.terms, self.users, self._budget = terms, folded.below[0], budget
        self.steps: list[Step] = []
        self.last_step: dict[int, int] = {}
        self.filled: dict[int, Any] = {}
        self._detail = 0
        self._earlier = dict[int, int]()
        opens = terms.most.tolist()
        leaves = may_leave.tolist()
        for v in reversed(folded.kept):
            parts = [
                self._add(Step("climb", child, folded.below[child], self.last_step[child]))
                for child in folded.children[v]
            ]
            # Joining like with like keeps most of a star's tables small.
            for left, right in zip(queue := iter(parts), queue, strict=False):
                users = self.steps[left].users + self.steps[right].users
                parts.append(self._add(Step("join", v, users, left, right)))
            last = parts[-1] if parts else EMPTY
            if opens[v]:
                last = self._add(Step("open", v, folded.below[v], last))
            if leaves[v]:
                last = self._add(Step("leave", v, folded.below[v], last))
            self.last_step[v] = last
        joins = sum(not children for children in folded.children.values()) - 1
        width = self.users - 2 * (terms.r if terms.leaving_price is None else 1)
        self.dense_work = joins * max(0, width) * min(width, PLAIN_WIDTH) + 30 * len(folded.kept) * self.users
        dense = self.users <= DENSE_USERS and self.dense_work <= DENSE_WORK
        self.tables: Tables[Any] = DenseTables(terms) if dense else PiecewiseTables(terms, budget)
        # What no table holds: the walks of the users who were folded.
        self.walked = sum(folded.travel[v] for v in folded.kept) / terms.tree.scale

    def _add(self, step: Step) -> int:
        self.steps.append(step)
        return len(self.steps) - 1

    def rounds(self) -> Iterator[Round]:
        """Fill tables that are exact only near likely flows and too low elsewhere, until that is harmless.

        The last round's choice is optimal, unless there is none at all. Dense tables take one round.
        """
        self._detail = 0 if isinstance(self.tables, DenseTables) else FIRST_DETAIL
        while True:
            bound = self.tables.cost(self.fill(), self.users) + self.walked
            choice = self.trace(self.last_step[0], self.users) if bound < math.inf else None
            cost = bound if choice else math.inf
            if choice and self._detail:
                cost = self.cost(choice, self.terms.fees, self.terms.leaving_price or 0)
            yield Round(bound, choice, cost)
            # Both are exact sums, rounded to floating point in a different order.
            if cost <= bound * (1 + 1e-14):
                return
            self._detail = 2 * self._detail
            self._earlier = choice.served if choice else {}

    def fill(self, keep: Collection[int] = ()) -> Any:
        """Compute every table and return the root's. Those that `trace` needs stay, as do `keep`."""
        tables, held, budget = self.tables, 0, self._budget
        filled = self.filled = {EMPTY: tables.empty()}
        for number, (kind, v, users, left, right) in enumerate(self.steps):
            if number % 32 == 0:
                budget.hold(held)
                budget.check(number / len(self.steps))
            if kind == "climb":
                table = tables.climb(filled[left], v, users)
                if left not in keep:
                    held -= tables.states(filled.pop(left))
            else:
                table = self._combined(kind, v, filled[left], filled[right])
                if self._detail and len(table) > 4 * self._detail:
                    table = outline(table, (users, self._earlier.get(number, 0)), self._detail)
            filled[number] = table
            held += tables.states(table)
        budget.hold(held)
        return table

    def outside(self) -> dict[int, Any]:
        """After `rounds`: for each step, a table of all but its part, by the users that the rest serves."""
        tables, filled, held = self.tables, self.filled, 0
        outside = {self.last_step[0]: tables.empty()}
        for number, (kind, v, users, left, right) in reversed(list(enumerate(self.steps))):
            self._budget.check()
            self._budget.hold(held := held + 2 * tables.states(outside[number]))
            if kind == "climb":
                outside[left] = tables.climb(outside[number], v, self.users - users)
                continue
            for part, other in (left, right), (right, left):
                if part != EMPTY:
                    table = self._combined(kind, v, outside[number], filled[other])
                    if self._detail and len(table) > 8 * self._detail:
                        likely = self.steps[part].users, self._earlier.get(part, 0)
                        table = outline(table, [self.users - served for served in likely], 2 * self._detail)
                    outside[part] = table
        return outside

    def own(self, step: Step) -> Any:
        """The table that an "open" or a "leave" step adds."""
        return self._combined(step.kind, step.vertex, self.filled[EMPTY], None)

    def _combined(self, kind: str, v: int, left: Any, right: Any) -> Any:
        if kind == "join":
            return self.tables.join(left, right)
        return self.tables.open(left, v) if kind == "open" else self.tables.leave(left, v)

    def trace(self, start: int, served: int) -> Choice | None:
        """Follow an entry down. Only one that lies on a tangent can lead nowhere."""
        choice = Choice({}, {}, {})
        pending = [(start, served)]
        while pending:
            number, served = pending.pop()
            if not served:
                continue
            choice.served[number] = served
            kind, v, _, left, right = step = self.steps[number]
            if kind == "climb":
                pending.append((left, served))
                continue
            other = self.filled[right] if kind == "join" else self.own(step)
            if (share := self.tables.split(self.filled[left], other, served)) is None:
                return None
            pending.append((left, share))
            if kind == "join":
                pending.append((right, served - share))
            elif share < served:
                (choice.loads if kind == "open" else choice.left_out)[v] = served - share
        return choice

    def cost(self, choice: Choice, fees: Floats, leaving_price: float) -> float:
        """What a choice for the whole tree costs at these prices."""
        terms, length = self.terms, self.folded.length
        travel = sum(
            abs(step.users - choice.served.get(number, 0)) * length[step.vertex]
            for number, step in enumerate(self.steps)
            if step.kind == "climb"
        )
        leaving = leaving_price * sum(choice.left_out.values())
        return math.fsum([travel / terms.tree.scale, self.walked, leaving, *fees[list(choice.loads)]])
