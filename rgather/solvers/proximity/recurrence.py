"""The table DP[v][f][t] of section 3.2 in plain Python, corrected. `table` is held to it.

By Lemma 4 each open facility serves a connected region. So a subtree is summed up by the open facility f
nearest to its top v, and the number t of its users who go to f, counted up to r, or up to f's capacity if it
has one. A cap and outliers are not in this table.
"""

import math
import operator
from itertools import product

from rgather.model.problem import Problem
from rgather.model.rooted import rooted_form


class Recurrence:
    """`DP[v, f][t]` is the least cost of v's subtree with t of its users at f."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.tree = rooted_form(problem.tree)
        self.combine = operator.add if problem.is_sum else max
        self.candidates = [f for f in range(len(self.tree)) if problem.most_load[f]]
        self.DP: dict[tuple[int, int], list[float]] = {}
        for v, f in product(reversed(range(len(self.tree))), self.candidates):
            self.DP[v, f] = self.entries(v, f)
        self.optimum = min(min(self.DP[0, f][problem.r :]) for f in self.candidates)

    def entries(self, v: int, f: int) -> list[float]:
        """Start from v's own users. Each child sends k more to f, or is finished and sends none."""
        own_users = [(int(self.tree.users[v]), self.cost(v, f))]
        if self.problem.forced[v] and f != v:
            # A site that must open is its own vertex's nearest.
            own_users = []
        least = self.by_count(f, own_users)
        for x in self.tree.children[v]:
            sent = [*enumerate(self.DP[x, f]), (0, self.finished(x, v, f))]
            pairs = product(enumerate(least), sent)
            least = self.by_count(f, [(t + k, self.combine(a, b)) for (t, a), (k, b) in pairs])
        return least

    def by_count(self, f: int, ways: list[tuple[int, float]]) -> list[float]:
        """The least cost for each count, from pairs (count, cost). A count past f's capacity is ruled out."""
        room = int(self.problem.most_load[f])
        has_capacity = room < self.problem.tree.users
        highest = room if has_capacity else self.problem.r
        least = [math.inf] * (highest + 1)
        for count, cost in ways:
            t = count if has_capacity else min(count, highest)
            if t <= highest:
                least[t] = min(least[t], cost)
        return least

    def cost(self, v: int, f: int) -> float:
        """What the users on v pay to go to f, and under a sum what it costs to open f here."""
        users = int(self.tree.users[v])
        trip = float(self.tree.real(self.tree.distance(v, f)))
        if self.problem.is_sum:
            fee = self.tree.vertices[v].open_cost if v == f else 0.0
            return users * trip + fee
        return trip if users else 0.0

    def finished(self, x: int, v: int, f: int) -> float:
        """The child x goes to a full facility h below it, while its parent v goes to f outside."""
        below = self.tree.subtree(x)
        if f in below:
            return math.inf
        own = [h for h in self.candidates if h in below]
        allowed = (h for h in own if self.prefers(x, h, f) and self.prefers(v, f, h))
        return min((min(self.DP[x, h][self.problem.r :]) for h in allowed), default=math.inf)

    def prefers(self, v: int, f: int, h: int) -> bool:
        """Whether f is nearer to v than h is. A tie goes to the id that sorts first."""
        tree = self.tree
        return (int(tree.distance(v, f)), tree.ids[f]) < (int(tree.distance(v, h)), tree.ids[h])
