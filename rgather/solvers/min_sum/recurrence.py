"""The table DP[v][t] of section 3.1 in plain Python. `programme` is held to it.

By Lemma 3 some optimum crosses each edge in one direction only. So a subtree is summed up by its flow t:
the users who go up out of it, or if negative, those who come down into it. A cap and outliers each
add a count.
"""

import math
from itertools import product

from rgather.model.problem import Problem
from rgather.model.rooted import rooted_form
from rgather.solvers.min_sum.terms import usable_outliers

# (flow, facilities open, users left out). Without a cap, facilities are not counted.
State = tuple[int, int, int]
Costs = dict[State, float]


def fill(problem: Problem) -> dict[int, Costs]:
    """For each vertex, the least cost inside its subtree of each possible state."""
    tree = rooted_form(problem.tree)
    DP: dict[int, Costs] = {}
    for v in reversed(range(len(tree))):
        table = _own_users(problem, int(tree.users[v]))
        for child in tree.children[v]:
            table = _join(problem, table, _climb(DP[child], tree.edge_length(child)))
        DP[v] = _join(problem, table, _own_site(problem, v))
    return DP


def optimum(problem: Problem) -> float:
    """Nobody leaves the root."""
    return min(cost for (flow, _, _), cost in fill(problem)[0].items() if flow == 0)


def _own_users(problem: Problem, users: int) -> Costs:
    """A vertex's users all flow out of it, but for any who are left out."""
    most_left_out = min(users, usable_outliers(problem))
    return {(users - left_out, 0, left_out): 0.0 for left_out in range(most_left_out + 1)}


def _own_site(problem: Problem, v: int) -> Costs:
    """A site stays closed, or takes a load out of the flow."""
    table: Costs = {} if problem.forced[v] else {(0, 0, 0): 0.0}
    counted = 1 if problem.max_open else 0
    open_cost = rooted_form(problem.tree).vertices[v].open_cost
    for load in range(problem.r, problem.most_load[v] + 1):
        table[-load, counted, 0] = open_cost
    return table


def _climb(table: Costs, length: float) -> Costs:
    """Everyone who crosses an edge pays its length."""
    return {state: cost + abs(state[0]) * length for state, cost in table.items()}


def _join(problem: Problem, left: Costs, right: Costs) -> Costs:
    """Flows, counts and costs all add."""
    cap = problem.max_open or 0
    outliers = usable_outliers(problem)
    joined: Costs = {}
    for (one, cost), (other, other_cost) in product(left.items(), right.items()):
        flow = one[0] + other[0]
        opened = one[1] + other[1]
        left_out = one[2] + other[2]
        if flow >= -problem.tree.users and opened <= cap and left_out <= outliers:
            state = flow, opened, left_out
            joined[state] = min(joined.get(state, math.inf), cost + other_cost)
    return joined
