"""The table DP[v][t] of section 3.1 in plain Python. `programme` is held to it.

By Lemma 3 some optimum crosses each edge in one direction only. So a subtree is summed up by its flow t:
the users who go up out of it, or if negative, those who come down into it.
"""

import math
from itertools import product

from rgather.model.problem import Problem
from rgather.model.rooted import rooted


def fill(problem: Problem) -> dict[int, dict[int, float]]:
    """For each vertex, the least cost inside its subtree of each possible flow. The answer is [0][0]."""
    tree = rooted(problem.tree)
    DP: dict[int, dict[int, float]] = {}
    for v in reversed(range(len(tree))):
        # Each part lists (flow, cost): a child pays for its flow on the edge, and a facility takes a load.
        parts = [
            [(k, cost + abs(k) * float(tree.real(tree.length[x]))) for k, cost in DP[x].items()]
            for x in tree.children[v]
        ]
        if tree.facility[v]:
            loads = range(problem.r, problem.tree.users + 1)
            parts.append([(0, 0.0), *((-load, tree.vertices[v].open_cost) for load in loads)])
        DP[v] = {int(tree.users[v]): 0.0}
        for part in parts:
            pairs, DP[v] = product(DP[v].items(), part), {}
            for (t, cost), (k, more) in pairs:
                if t + k >= -problem.tree.users:
                    DP[v][t + k] = min(DP[v].get(t + k, math.inf), cost + more)
    return DP
