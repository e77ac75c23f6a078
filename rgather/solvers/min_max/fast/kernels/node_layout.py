"""The columns of `nodes`, the array that lists the table's operations in the order in which they are done.

A node stands for a part of the tree, its *inside*. The rest of the tree is its *outside*. A node directly
follows its last input, so the tables that are still needed form a stack.
"""

from rgather.solvers.jit import Rows, inner

# The kinds of node. The first two are leaves, which have no input.
USERS = 0  # the users of a vertex
FACILITY = 1  # a candidate, closed or open
JOIN = 2  # the parts LEFT and RIGHT, which meet at a vertex
CLIMB = 3  # the part LEFT, moved up an edge

KIND = 0
VERTEX = 1
LEFT = 2
RIGHT = 3
LENGTH = 4  # of the edge that a CLIMB moves up
FORCED = 5  # whether a FACILITY must open
CAPACITY = 6  # of a FACILITY
PRUNED = 7  # whether its states are compared with its outside and with each other
NEEDS_OUTSIDE = 8  # whether it or a node below it is pruned
USERS_IN = 9  # how many users are inside
NEAREST_IN = 10  # the distance to the nearest candidate inside
NEAREST_OUT = 11  # and outside

# Each name from here on is a pair of columns, for the rows [nodes[node, NAME], nodes[node, NAME + END]).
END = 1
PAIR = 2

# Profiles in the pool. `surroundings` finds them.
BEST_IN = 12  # N with nothing open, which is just the users
WORST_IN = 14  # N with every candidate open
SEATS_IN = 16  # M with every candidate open
BEST_OUT = 18
WORST_OUT = 20
SEATS_OUT = 22
LIMIT = 24  # a state gains nothing from an N above this
SEAT_LIMIT = 26  # nor from an M above this
PROFILES_END = 28

# Pareto fronts. `cap_fronts` finds them.
FRONT_IN = 28
FRONT_OUT = 30

NODE_COLUMNS = 32


@inner
def count_inputs(nodes: Rows, node: int) -> int:
    """How many of LEFT and RIGHT the node has."""
    if nodes[node, KIND] == JOIN:
        return 2
    if nodes[node, KIND] == CLIMB:
        return 1
    return 0
