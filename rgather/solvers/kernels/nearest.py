"""The two sweeps that find each vertex's cheapest source. `rgather.solvers.nearest` calls them.

Vertices are in preorder, and length[v] is that of the edge above v. At first cost[v] is v's own price and
source[v] its own label. With `lowest_wins` a tie goes to the lower label, and otherwise to the first found.
"""

from rgather.solvers.jit import Floats, Ints, Kernel


@Kernel
def sweep_up(parent: Ints, length: Floats, cost: Floats, source: Ints, lowest_wins: int) -> None:
    """Give each vertex the cheapest source in its own subtree."""
    for v in range(len(parent) - 1, 0, -1):
        above = parent[v]
        offer = cost[v] + length[v]
        if offer < cost[above] or (lowest_wins and offer == cost[above] and source[v] < source[above]):
            cost[above] = offer
            source[above] = source[v]


@Kernel
def sweep_down(parent: Ints, length: Floats, cost: Floats, source: Ints, top: Ints, lowest_wins: int) -> None:
    """After `sweep_up`, give each vertex the cheapest source of all, and the `top` of the path to it."""
    for v in range(1, len(parent)):
        above = parent[v]
        offer = cost[above] + length[v]
        if offer < cost[v] or (lowest_wins and offer == cost[v] and source[above] < source[v]):
            cost[v] = offer
            source[v] = source[above]
            top[v] = top[above]
