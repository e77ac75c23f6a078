"""A bound for the cap: the same table without r, where a facility costs `price` outliers.

Each part of the tree gets a menu: rows (cover, bill, opened) with falling cover and falling bill, where
bill = ignored + price * opened. No solution has a bill above outliers + price * cap.
"""

from rgather.solvers.jit import Kernel, Rows, inner
from rgather.solvers.kernels.plan import (
    BEST_IN,
    CLIMB,
    FACILITY,
    JOIN,
    KIND,
    LEFT,
    LENGTH,
    MENU_IN,
    MENU_OUT,
    RIGHT,
)
from rgather.solvers.kernels.profiles import FAR, climb_cover


@inner
def cheapest(menus: Rows, start: int, end: int, cover: int) -> int:
    """The row of least bill among those with at least this cover, or -1."""
    low, high = start, end
    while low < high:
        middle = (low + high) >> 1
        if menus[middle, 0] >= cover:
            low = middle + 1
        else:
            high = middle
    return low - 1 if low > start else -1


@inner
def _offer(menus: Rows, start: int, top: int, cover: int, bill: int, opened: int) -> int:
    """Append to the menu that begins at `start`, unless a better cover comes as cheap."""
    if top > start and menus[top - 1, 1] <= bill:
        return top
    if top > start and menus[top - 1, 0] == cover:
        top -= 1
    menus[top, 0] = cover
    menus[top, 1] = bill
    menus[top, 2] = opened
    return top + 1


@inner
def _climb(nodes: Rows, menus: Rows, target: int, column: int, source: int, d: int, K: int, top: int) -> int:
    nodes[target, column] = start = top
    for row in range(nodes[source, column], nodes[source, column + 1]):
        cover = climb_cover(menus[row, 0], d)
        if cover >= -1 - K:
            top = _offer(menus, start, top, cover, menus[row, 1], menus[row, 2])
    nodes[target, column + 1] = top
    return top


@inner
def _join(nodes: Rows, menus: Rows, target: int, column: int, first: int, second: int, top: int) -> int:
    nodes[target, column] = start = top
    a = a_start = nodes[first, column]
    b = b_start = nodes[second, MENU_IN]
    a_end, b_end = nodes[first, column + 1], nodes[second, MENU_IN + 1]
    while a < a_end or b < b_end:
        if (menus[a, 0] if a < a_end else -FAR) >= (menus[b, 0] if b < b_end else -FAR):
            row, partner = a, cheapest(menus, b_start, b_end, -abs(menus[a, 0]))
            a += 1
        else:
            row, partner = b, cheapest(menus, a_start, a_end, -abs(menus[b, 0]))
            b += 1
        if partner >= 0:
            bill, opened = menus[row, 1] + menus[partner, 1], menus[row, 2] + menus[partner, 2]
            top = _offer(menus, start, top, menus[row, 0], bill, opened)
    nodes[target, column + 1] = top
    return top


@inner
def _leaf(
    nodes: Rows, pool: Rows, menus: Rows, node: int, K: int, outliers: int, price: int, top: int
) -> int:
    nodes[node, MENU_IN] = start = top
    first, end = nodes[node, BEST_IN], nodes[node, BEST_IN + 1]
    everyone = pool[end - 1, 1] if end > first else 0
    for row in range(first - 2, end):
        cover = K + 1 if row == first - 2 else 0 if row < first else -1 - pool[row, 0]
        bill = price if row == first - 2 else everyone if row < first else everyone - pool[row, 1]
        if (nodes[node, KIND] == FACILITY) if cover > 0 else (bill <= outliers):
            top = _offer(menus, start, top, cover, bill, 1 if cover > 0 else 0)
    nodes[node, MENU_IN + 1] = top
    return top


@Kernel
def write_menus(
    nodes: Rows,
    pool: Rows,
    menus: Rows,
    K: int,
    outliers: int,
    price: int,
    top: int,
    turn: int,
    turns: int,
    stop: int,
) -> tuple[int, int]:
    """A turn a node going up for its inside, then one going down for its outside, until `top` > `stop`.

    Row 0 is the caller's: the menu of the nothing that lies outside the root.
    """
    count = len(nodes)
    while turn < turns and top <= stop:
        node = turn if turn < count else 2 * count - 1 - turn
        kind, left, right, d = nodes[node, KIND], nodes[node, LEFT], nodes[node, RIGHT], nodes[node, LENGTH]
        column = MENU_IN if turn < count else MENU_OUT
        if kind == CLIMB:
            target, source = (node, left) if turn < count else (left, node)
            top = _climb(nodes, menus, target, column, source, d, K, top)
        elif kind == JOIN and turn < count:
            top = _join(nodes, menus, node, column, left, right, top)
        elif kind == JOIN:
            top = _join(nodes, menus, left, column, node, right, top)
            top = _join(nodes, menus, right, column, node, left, top)
        elif turn < count:
            top = _leaf(nodes, pool, menus, node, K, outliers, price, top)
        turn += 1
    return turn, top
