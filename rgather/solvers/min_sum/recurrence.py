"""The table DP[v][t] of section 3.1 in plain Python. `programme` is held to it.

By Lemma 3 some optimum crosses each edge in one direction only. So a subtree is summed up by its flow t:
the users who go up out of it, or if negative, those who come down into it. A cap and outliers each
add a count.
"""

import math
from itertools import product

from rgather.model.problem import Problem
from rgather.model.rooted import rooted_form

# (flow, facilities open, users left out). Without a cap, facilities are not counted.
State = tuple[int, int, int]


def fill(problem: Problem) -> dict[int, dict[State, float]]:
    """For each vertex, the least cost inside its subtree of each possible state."""
    tree = rooted_form(problem.tree)
    users = problem.tree.users
    # Some facility must open, so r users cannot be left out.
    cap = problem.max_open or 0
    outliers = min(problem.outliers, users - problem.r)
    DP: dict[int, dict[State, float]] = {}
    for v in reversed(range(len(tree))):
        # Each part lists (state, cost): a child pays for its flow on the edge, and a facility takes a load.
        parts = [
            [
                (state, cost + abs(state[0]) * float(tree.real(tree.length[x])))
                for state, cost in DP[x].items()
            ]
            for x in tree.children[v]
        ]
        loads = range(problem.r, problem.most_load[v] + 1)
        opened = [((-load, min(cap, 1), 0), tree.vertices[v].open_cost) for load in loads]
        parts.append(opened if problem.forced[v] else [((0, 0, 0), 0.0), *opened])
        here = int(tree.users[v])
        DP[v] = {(here - left, 0, left): 0.0 for left in range(min(here, outliers) + 1)}
        for part in parts:
            pairs = product(DP[v].items(), part)
            DP[v] = {}
            for ((t, p, q), cost), ((k, more_p, more_q), more) in pairs:
                if t + k >= -users and p + more_p <= cap and q + more_q <= outliers:
                    state = t + k, p + more_p, q + more_q
                    DP[v][state] = min(DP[v].get(state, math.inf), cost + more)
    return DP


def optimum(problem: Problem) -> float:
    """Nobody leaves the root."""
    return min(cost for (flow, _, _), cost in fill(problem)[0].items() if flow == 0)
