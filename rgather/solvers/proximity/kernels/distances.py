"""Which candidates are near a vertex, and which of two is the nearer."""

from typing import NamedTuple

from rgather.solvers.jit import Floats, Ints, Rows, inner

# The columns of `Shape.vertices`.
PARENT = 0
END = 1  # The number after the vertex's subtree.
USERS = 2  # Its own users, and those folded into it.
BOUND_USERS = 3  # Those of them who must go where the vertex goes: all, or with outliers none.
HUB = 4  # The vertex that it is folded into, or itself.
ROOM = 5  # Its capacity: 0 if it is no candidate, and UNLIMITED if it could take everyone.
FORCED = 6  # 1 if it must open.
ORDER = 7  # Its place by depth, and then by id.
UNLIMITED = 1 << 40

# The columns of `Ways.paths`, which describe the path from the present vertex to another.
SURE = 0  # The users on it, after the first vertex. If the path's start goes to its end, so do they.
TOP = 1  # Its highest vertex.
SEEN = 2  # The last vertex that had the other in reach.

# A row of `Shape.exact` is the rank of an id, and then the digits of a depth, highest first.
RANK, FIRST_DIGIT = range(2)
DIGIT_BITS = 58
# The later digits of a distance, which is a depth less twice another, change a difference by less than this.
DECISIVE = 3


class Shape(NamedTuple):
    """The folded tree. `to_candidate` is each vertex's distance to the nearest candidate below it.

    `exact` has a row for each vertex, and then for each vertex v a row n + v that comes just before the
    facilities that are too far for v's users.
    """

    vertices: Rows
    length: Floats
    to_candidate: Floats
    exact: Rows


class Ways(NamedTuple):
    """The candidates `near` the present vertex, and by vertex the path to each and how far `away` it is."""

    near: Ints
    paths: Rows
    away: Floats


@inner
def is_before(exact: Rows, f: int, f_top: int, g: int, g_top: int) -> bool:
    """Whether (depth[f] - 2 depth[f_top], f's id) < (depth[g] - 2 depth[g_top], g's id), exactly.

    From any one vertex, those are the distances less its own depth.
    """
    gap = 0
    for digit in range(FIRST_DIGIT, exact.shape[1]):
        gap = gap * (1 << DIGIT_BITS) + exact[f, digit] - exact[g, digit]
        gap += 2 * (exact[g_top, digit] - exact[f_top, digit])
        if gap >= DECISIVE or gap <= -DECISIVE:
            break
    return bool(gap < 0 if gap else exact[f, RANK] < exact[g, RANK])


@inner
def candidates_in_reach(shape: Shape, ways: Ways, v: int, reach: float, most_load: int) -> tuple[int, int]:
    """Fill in the ways from v, with the candidates in preorder. A path may pass up to `most_load` users.

    Returns how many candidates there are, and how many vertices were looked at.
    """
    vertices, length, to_candidate, _ = shape
    near, paths, away = ways
    away[v] = 0.0
    paths[v, SURE] = 0
    paths[v, TOP] = v
    if vertices[v, FORCED]:
        near[0] = v
        paths[v, SEEN] = v
        return 1, 0

    top = v
    while top and away[top] + length[top] <= reach and paths[top, SURE] <= most_load:
        above = vertices[top, PARENT]
        away[above] = away[top] + length[top]
        paths[above, SURE] = paths[top, SURE] + vertices[above, BOUND_USERS]
        paths[above, TOP] = above
        top = above

    count = 0
    visits = 0
    w = top
    while w < vertices[top, END]:
        visits += 1
        is_above_v = w <= v < vertices[w, END]
        if not is_above_v:
            above = vertices[w, PARENT]
            away[w] = away[above] + length[w]
            paths[w, SURE] = paths[above, SURE] + vertices[w, BOUND_USERS]
            paths[w, TOP] = paths[above, TOP]
            if away[w] + to_candidate[w] > reach or paths[w, SURE] > most_load:
                w = vertices[w, END]
                continue
        if vertices[w, ROOM]:
            near[count] = w
            paths[w, SEEN] = v
            count += 1
        w += 1
    return count, visits
