"""Prepares a rounded problem for the table: its operations in order, and bounds on the outside of each."""

from dataclasses import dataclass

import numpy as np

from rgather.solvers import jit
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Ints, Rows
from rgather.solvers.min_max import tuning
from rgather.solvers.min_max.fast.folding import Folding, fold, user_profiles
from rgather.solvers.min_max.fast.kernels import node_layout as layout
from rgather.solvers.min_max.fast.kernels import surroundings
from rgather.solvers.min_max.fast.kernels.scheduling import GridTree, choose_pruned, list_nodes
from rgather.solvers.min_max.fast.kernels.table_layout import Rules
from rgather.solvers.min_max.rounding import Rounded

# A vertex has at most its users, its facility and its climb, each with a join.
_MOST_NODES_PER_VERTEX = 6
# One turn of `find_surroundings` writes fewer profiles than this.
_MOST_PROFILES_PER_TURN = 10
# The pool's spare rows for each node: at first, and after it has once been full.
_FIRST_ROWS_PER_NODE = 12
_LATER_ROWS_PER_NODE = 48
# An array that is too small grows to this many times what is wanted. Unused rows take no real memory.
_GROWTH = 4


@dataclass(frozen=True)
class Schedule:
    """The table's `nodes` in order, and the `pool` whose first `top` rows hold their profiles."""

    rounded: Rounded
    # Its outliers are what is left of the allowance, after the users whom no solution can serve.
    rules: Rules
    nodes: Rows
    pool: Rows
    top: int
    # No profile has more steps than this.
    longest_profile: int
    # By vertex: the node at which its subtree is finished, or -1 if it is folded.
    last_node: Ints
    folding: Folding
    # Whether every vertex is shown, so that nothing is folded.
    is_whole: bool


def make_schedule(
    rounded: Rounded, budget: Budget, shown: Ints | None = None, *, capacities: bool = True
) -> Schedule:
    """Vertices with a 1 in `shown` keep their own nodes; by default, all of a small tree.

    Without `capacities`, every candidate that may open has room for anyone.
    """
    problem = rounded.problem
    everyone = problem.tree.users
    if shown is None:
        shown = shown_by_default(len(rounded.tree))
    room = problem.most_load if capacities else np.where(problem.candidates, everyone, 0)
    folding = fold(rounded, budget, shown, room)
    rules = _rules(rounded, folding, room)
    steps, user_rows = user_profiles(folding)
    nodes, last_node = _list_nodes(rounded, folding, user_rows)

    facility_nodes = np.flatnonzero(nodes[:, layout.KIND] == layout.FACILITY)
    sites = nodes[facility_nodes, layout.VERTEX]
    nodes[facility_nodes, layout.FORCED] = problem.forced[sites]
    nodes[facility_nodes, layout.CAPACITY] = room[sites]
    choose_pruned(nodes, shown, rules.outliers > 0 and not rules.largest_capacity)

    # A step lies at one of the distances from -1 to K, and comes from a group of users or a facility.
    longest_profile = min(rounded.K, len(steps) + len(sites)) + 3
    pool, top = _find_surroundings(nodes, steps, rules, longest_profile, budget)
    return Schedule(
        rounded=rounded,
        rules=rules,
        nodes=nodes,
        pool=pool,
        top=top,
        longest_profile=longest_profile,
        last_node=last_node,
        folding=folding,
        is_whole=bool(shown.all()),
    )


def shown_by_default(vertices: int) -> Ints:
    """A 1 for each vertex of a small tree, and a 0 for each of a large one."""
    return np.full(vertices, vertices <= tuning.WHOLE_TREE_UP_TO, dtype=np.int64)


def with_room(array: Rows, used: int, wanted: int) -> Rows:
    """The array itself if it has `wanted` rows, and otherwise its first `used` rows in a larger one."""
    if len(array) >= wanted:
        return array
    larger: Rows = np.empty((_GROWTH * wanted, array.shape[1]), dtype=np.int64)
    larger[:used] = array[:used]
    return larger


def _rules(rounded: Rounded, folding: Folding, room: Ints) -> Rules:
    """A cap or capacities that cannot bind are left out, since they would only make more states."""
    problem = rounded.problem
    users = int(folding.users.sum())
    outliers = rounded.outliers - (problem.tree.users - users)
    capacities = room[folding.candidate > 0]
    largest_capacity = 0
    if (capacities < problem.tree.users).any():
        largest_capacity = int(capacities.max())
    cap = 0
    if problem.max_open and problem.max_open < min(len(capacities), users // problem.r):
        cap = problem.max_open
    return Rules(rounded.K, problem.r, outliers, cap, largest_capacity, price=0, most_penalty=outliers)


def _list_nodes(rounded: Rounded, folding: Folding, user_rows: Ints) -> tuple[Rows, Ints]:
    """The nodes, and each vertex's last one."""
    n = len(rounded.tree)
    unfolded = np.flatnonzero(folding.folded_into == np.arange(n))
    parent = folding.folded_into[rounded.tree.parent]
    parent[0] = -1
    grid = GridTree(parent, rounded.length, folding.users, folding.candidate, rounded.K)
    nodes: Rows = np.zeros((_MOST_NODES_PER_VERTEX * len(unfolded), layout.NODE_COLUMNS), dtype=np.int64)
    last_node = np.full(n, -1, dtype=np.int64)
    count = list_nodes(grid, unfolded, user_rows, nodes, last_node)
    return nodes[:count], last_node


def _find_surroundings(
    nodes: Rows, steps: Rows, rules: Rules, longest_profile: int, budget: Budget
) -> tuple[Rows, int]:
    """Find the best and worst profiles inside and outside each node. Returns the pool and its top."""
    rows_per_turn = _MOST_PROFILES_PER_TURN * longest_profile
    top = len(steps)
    pool = with_room(steps, top, top + rows_per_turn + _FIRST_ROWS_PER_NODE * len(nodes))
    turn = 0
    while turn < 2 * len(nodes):
        budget.check()
        if top + rows_per_turn > len(pool):
            pool, top = _cleared_pool(nodes, pool, turn, rows_per_turn, budget)
        stop = min(top + jit.quota(), len(pool) - rows_per_turn)
        turn, top = surroundings.find_surroundings(nodes, pool, rules, turn, top, stop)
    return pool, top


def _cleared_pool(nodes: Rows, pool: Rows, turn: int, rows_per_turn: int, budget: Budget) -> tuple[Rows, int]:
    """A new pool with only the profiles that are still needed. Most were only a step on the way."""
    surroundings.forget_used(nodes, turn)
    starts = nodes[:, layout.BEST_IN : layout.PROFILES_END : layout.PAIR]
    ends = nodes[:, layout.BEST_IN + layout.END : layout.PROFILES_END : layout.PAIR]
    needed = int(ends.sum() - starts.sum())
    budget.hold(needed // tuning.STEPS_PER_STATE)
    rows = 2 * (needed + rows_per_turn) + _LATER_ROWS_PER_NODE * len(nodes)
    new_pool: Rows = np.empty((rows, 2), dtype=np.int64)
    return new_pool, surroundings.move_profiles(nodes, pool, new_pool)
