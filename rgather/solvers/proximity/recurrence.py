"""The table DP[v][f][t] of section 3.2 in plain Python, corrected. `region_table` is held to it.

By Lemma 4 each open facility serves a connected region. So a subtree is summed up by the open facility f
nearest to its top v, and the number t of its users who go to f, counted up to r.
"""

import math
import operator
from itertools import product

from rgather.model.problem import Problem
from rgather.model.rooted import rooted


class Recurrence:
    """`DP[v, f][t]` is the least cost of v's subtree with at least t of its users at f."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.tree = problem, rooted(problem.tree)
        self.combine = operator.add if problem.is_sum else max
        self.candidates = [self.tree.number[facility] for facility in problem.tree.facilities]
        self.DP: dict[tuple[int, int], list[float]] = {}
        for v, f in product(reversed(range(len(self.tree))), self.candidates):
            self.DP[v, f] = self.entries(v, f)
        self.optimum = min(self.DP[0, f][problem.r] for f in self.candidates)

    def entries(self, v: int, f: int) -> list[float]:
        """Start from v's own users. Each child sends k more to f, or is finished and sends none."""
        counts = range(self.problem.r + 1)
        least = [self.cost(v, f) if t <= self.tree.users[v] else math.inf for t in counts]
        for x in self.tree.children[v]:
            sent = [min(self.DP[x, f][0], self.finished(x, v, f)), *self.DP[x, f][1:]]
            least = [min(self.combine(least[t - k], sent[k]) for k in range(t + 1)) for t in counts]
        return least

    def cost(self, v: int, f: int) -> float:
        """What the users on v pay to go to f, and under a sum what it costs to open f here."""
        users, trip = int(self.tree.users[v]), float(self.tree.real(self.tree.distance(v, f)))
        if self.problem.is_sum:
            return users * trip + (v == f) * self.tree.vertices[v].open_cost
        return trip if users else 0.0

    def finished(self, x: int, v: int, f: int) -> float:
        """The child x goes to a full facility h below it, while its parent v goes to f outside."""
        below = range(x, x + self.tree.size[x])
        own = [h for h in self.candidates if h in below and f not in below]
        costs = (self.DP[x, h][-1] for h in own if self.prefers(x, h, f) and self.prefers(v, f, h))
        return min(costs, default=math.inf)

    def prefers(self, v: int, f: int, h: int) -> bool:
        """Whether f is nearer to v than h is. A tie goes to the id that sorts first."""
        tree = self.tree
        return (int(tree.distance(v, f)), tree.ids[f]) < (int(tree.distance(v, h)), tree.ids[h])
