"""A Lagrangian bound for the cap: the same table without r, in which a facility costs `price` outliers.

The penalty of a way to handle a part of the tree is its outliers + price * its open facilities. No solution
has a penalty above the outliers allowed + price * cap.

Each node's inside and outside get a Pareto front: a run of rows in `fronts`, in which COVER (see `profiles`)
and PENALTY both fall. New fronts go to the row `top`, and each function returns the new top.
"""

from typing import NamedTuple

from rgather.solvers.jit import Kernel, Rows, inner
from rgather.solvers.min_max.fast.kernels import node_layout as layout
from rgather.solvers.min_max.fast.kernels.node_layout import END, FRONT_IN, FRONT_OUT
from rgather.solvers.min_max.fast.kernels.profiles import VALUE, X, climb_cover, total
from rgather.solvers.min_max.fast.kernels.table_layout import Rules

COVER = 0
PENALTY = 1
OPENED = 2
FRONT_COLUMNS = 3


class FrontJob(NamedTuple):
    """A schedule's nodes and pool, its rules with a price, and how many turns to take."""

    nodes: Rows
    pool: Rows
    rules: Rules
    turns: int


@Kernel
def write_fronts(job: FrontJob, fronts: Rows, turn: int, top: int, stop: int) -> tuple[int, int]:
    """Each node has a turn going up, for its inside, and one going down, for the outside of its inputs.

    Returns the next turn and the top, once the job's turns are done or the top is past `stop`.
    """
    nodes, pool, rules, turns = job
    count = len(nodes)
    while turn < turns and top <= stop:
        going_up = turn < count
        node = turn if going_up else 2 * count - 1 - turn
        kind = nodes[node, layout.KIND]
        left, right = nodes[node, layout.LEFT], nodes[node, layout.RIGHT]
        d = nodes[node, layout.LENGTH]
        if going_up and kind == layout.CLIMB:
            top = _climb(nodes, fronts, FRONT_IN, left, node, d, rules.K, top)
        elif going_up and kind == layout.JOIN:
            top = _join(nodes, fronts, FRONT_IN, left, right, node, top)
        elif going_up:
            top = _leaf(nodes, pool, fronts, rules, node, top)
        elif kind == layout.CLIMB:
            top = _climb(nodes, fronts, FRONT_OUT, node, left, d, rules.K, top)
        elif kind == layout.JOIN:
            top = _join(nodes, fronts, FRONT_OUT, node, right, left, top)
            top = _join(nodes, fronts, FRONT_OUT, node, left, right, top)
        turn += 1
    return turn, top


@inner
def cheapest(fronts: Rows, start: int, end: int, cover: int) -> int:
    """The row of least penalty among those with at least this cover, or -1."""
    low, high = start, end
    while low < high:
        middle = (low + high) >> 1
        if fronts[middle, COVER] >= cover:
            low = middle + 1
        else:
            high = middle
    return low - 1 if low > start else -1


@inner
def _leaf(nodes: Rows, pool: Rows, fronts: Rows, rules: Rules, node: int, top: int) -> int:
    start = top
    if nodes[node, layout.KIND] == layout.FACILITY:
        top = _offer(fronts, start, top, rules.K + 1, rules.price, 1)
    if not nodes[node, layout.FORCED]:
        # Leave out everyone (a closed facility has nobody), or those beyond one of the groups of users.
        first = nodes[node, layout.BEST_IN]
        end = nodes[node, layout.BEST_IN + END]
        everyone = total(pool, first, end)
        if everyone <= rules.outliers:
            top = _offer(fronts, start, top, 0, everyone, 0)
        for row in range(first, end):
            beyond = everyone - pool[row, VALUE]
            if beyond <= rules.outliers:
                top = _offer(fronts, start, top, -1 - pool[row, X], beyond, 0)
    nodes[node, FRONT_IN] = start
    nodes[node, FRONT_IN + END] = top
    return top


@inner
def _climb(nodes: Rows, fronts: Rows, side: int, source: int, target: int, d: int, K: int, top: int) -> int:
    """Move the source's front in the column `side` across an edge, for the target."""
    start = top
    for row in range(nodes[source, side], nodes[source, side + END]):
        cover = climb_cover(fronts[row, COVER], d)
        if cover >= -1 - K:
            top = _offer(fronts, start, top, cover, fronts[row, PENALTY], fronts[row, OPENED])
    nodes[target, side] = start
    nodes[target, side + END] = top
    return top


@inner
def _join(nodes: Rows, fronts: Rows, side: int, first: int, second: int, target: int, top: int) -> int:
    """Join the inside of `second` to the front of `first` in the column `side`, for the target.

    Each row of either front is paired with the cheapest row of the other that does not spoil its cover.
    """
    start = top
    a_start = nodes[first, side]
    a_end = nodes[first, side + END]
    b_start = nodes[second, FRONT_IN]
    b_end = nodes[second, FRONT_IN + END]
    a, b = a_start, b_start
    while a < a_end or b < b_end:
        if b == b_end or (a < a_end and fronts[a, COVER] >= fronts[b, COVER]):
            row = a
            partner = cheapest(fronts, b_start, b_end, -abs(fronts[a, COVER]))
            a += 1
        else:
            row = b
            partner = cheapest(fronts, a_start, a_end, -abs(fronts[b, COVER]))
            b += 1
        if partner >= 0:
            penalty = fronts[row, PENALTY] + fronts[partner, PENALTY]
            opened = fronts[row, OPENED] + fronts[partner, OPENED]
            top = _offer(fronts, start, top, fronts[row, COVER], penalty, opened)
    nodes[target, side] = start
    nodes[target, side + END] = top
    return top


@inner
def _offer(fronts: Rows, start: int, top: int, cover: int, penalty: int, opened: int) -> int:
    """Append to the front that begins at `start`, unless a better cover comes as cheap."""
    if top > start and fronts[top - 1, PENALTY] <= penalty:
        return top
    if top > start and fronts[top - 1, COVER] == cover:
        top -= 1
    fronts[top, COVER] = cover
    fronts[top, PENALTY] = penalty
    fronts[top, OPENED] = opened
    return top + 1
