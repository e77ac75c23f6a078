"""A bound for the cap: the same table without r, where a facility costs `price` outliers.

Each part of the tree gets a Pareto front: rows (cover, penalty, opened) with both of those falling, where
penalty = ignored + price * opened. No solution has a penalty above outliers + price * cap.
"""

from rgather.solvers.jit import Kernel, Rows, inner
from rgather.solvers.min_max.fast.kernels import nodes as layout
from rgather.solvers.min_max.fast.kernels.profiles import FAR, climb_cover


@inner
def cheapest(fronts: Rows, start: int, end: int, cover: int) -> int:
    """The row of least penalty among those with at least this cover, or -1."""
    low, high = start, end
    while low < high:
        middle = (low + high) >> 1
        if fronts[middle, 0] >= cover:
            low = middle + 1
        else:
            high = middle
    return low - 1 if low > start else -1


@inner
def _offer(fronts: Rows, start: int, top: int, cover: int, penalty: int, opened: int) -> int:
    """Append to the front that begins at `start`, unless a better cover comes as cheap."""
    if top > start and fronts[top - 1, 1] <= penalty:
        return top
    if top > start and fronts[top - 1, 0] == cover:
        top -= 1
    fronts[top, 0] = cover
    fronts[top, 1] = penalty
    fronts[top, 2] = opened
    return top + 1


@inner
def _climb(nodes: Rows, fronts: Rows, target: int, column: int, source: int, d: int, K: int, top: int) -> int:
    nodes[target, column] = start = top
    for row in range(nodes[source, column], nodes[source, column + 1]):
        cover = climb_cover(fronts[row, 0], d)
        if cover >= -1 - K:
            top = _offer(fronts, start, top, cover, fronts[row, 1], fronts[row, 2])
    nodes[target, column + 1] = top
    return top


@inner
def _join(nodes: Rows, fronts: Rows, target: int, column: int, first: int, second: int, top: int) -> int:
    nodes[target, column] = start = top
    a = a_start = nodes[first, column]
    b = b_start = nodes[second, layout.FRONT_IN]
    a_end = nodes[first, column + 1]
    b_end = nodes[second, layout.FRONT_IN + 1]
    while a < a_end or b < b_end:
        if (fronts[a, 0] if a < a_end else -FAR) >= (fronts[b, 0] if b < b_end else -FAR):
            row = a
            partner = cheapest(fronts, b_start, b_end, -abs(fronts[a, 0]))
            a += 1
        else:
            row = b
            partner = cheapest(fronts, a_start, a_end, -abs(fronts[b, 0]))
            b += 1
        if partner >= 0:
            penalty = fronts[row, 1] + fronts[partner, 1]
            opened = fronts[row, 2] + fronts[partner, 2]
            top = _offer(fronts, start, top, fronts[row, 0], penalty, opened)
    nodes[target, column + 1] = top
    return top


@inner
def _leaf(
    nodes: Rows, pool: Rows, fronts: Rows, node: int, K: int, outliers: int, price: int, top: int
) -> int:
    nodes[node, layout.FRONT_IN] = start = top
    first = nodes[node, layout.BEST_IN]
    end = nodes[node, layout.BEST_IN + 1]
    everyone = pool[end - 1, 1] if end > first else 0
    for row in range(first - 2, end):
        cover = K + 1 if row == first - 2 else 0 if row < first else -1 - pool[row, 0]
        penalty = price if row == first - 2 else everyone if row < first else everyone - pool[row, 1]
        closed = penalty <= outliers and not nodes[node, layout.FORCED]
        if nodes[node, layout.KIND] == layout.FACILITY if cover > 0 else closed:
            top = _offer(fronts, start, top, cover, penalty, 1 if cover > 0 else 0)
    nodes[node, layout.FRONT_IN + 1] = top
    return top


@Kernel
def write_fronts(
    nodes: Rows,
    pool: Rows,
    fronts: Rows,
    K: int,
    outliers: int,
    price: int,
    top: int,
    turn: int,
    turns: int,
    stop: int,
) -> tuple[int, int]:
    """A turn a node going up for its inside, then one going down for its outside, until `top` > `stop`.

    Row 0 is the caller's: the front of the nothing that lies outside the root.
    """
    count = len(nodes)
    while turn < turns and top <= stop:
        node = turn if turn < count else 2 * count - 1 - turn
        kind, left, right, d = (
            nodes[node, layout.KIND],
            nodes[node, layout.LEFT],
            nodes[node, layout.RIGHT],
            nodes[node, layout.LENGTH],
        )
        column = layout.FRONT_IN if turn < count else layout.FRONT_OUT
        if kind == layout.CLIMB:
            target, source = (node, left) if turn < count else (left, node)
            top = _climb(nodes, fronts, target, column, source, d, K, top)
        elif kind == layout.JOIN and turn < count:
            top = _join(nodes, fronts, node, column, left, right, top)
        elif kind == layout.JOIN:
            top = _join(nodes, fronts, left, column, node, right, top)
            top = _join(nodes, fronts, right, column, node, left, top)
        elif turn < count:
            top = _leaf(nodes, pool, fronts, node, K, outliers, price, top)
        turn += 1
    return turn, top
