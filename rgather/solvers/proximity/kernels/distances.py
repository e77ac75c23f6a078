"""Which candidates are near a vertex, and which of two is the nearer."""

from rgather.solvers.jit import Floats, Ints, Kernel, Rows, inner

# The columns of `tree`. END is the number after a subtree, and ORDER the place by depth and then by id.
PARENT, END, USERS, HUB, ROOM, ORDER = range(6)
# The columns of `way`, which describes the path from the current vertex to a candidate: the users that it
# passes, its highest vertex, and the last vertex that had the candidate in reach.
SURE, TOP, SEEN = range(3)
DIGIT_BITS = 58


@inner
def is_before(exact: Rows, f: int, f_top: int, g: int, g_top: int) -> bool:
    """Whether (depth[f] - 2 depth[f_top], f's id) < (depth[g] - 2 depth[g_top], g's id), exactly.

    From any one vertex, those are the distances less its own depth. A row of `exact` holds the rank of an id,
    and then the digits of a depth, highest first.
    """
    gap = 0
    for digit in range(1, exact.shape[1]):
        gap = gap * (1 << DIGIT_BITS) + exact[f, digit] - exact[g, digit]
        gap += 2 * (exact[g_top, digit] - exact[f_top, digit])
        if gap >= 3 or gap <= -3:
            break
    return bool(gap < 0 if gap else exact[f, 0] < exact[g, 0])


@Kernel
def spread(values: Floats, parent: Ints, length: Floats, both_ways: int) -> None:
    """Lower each value to the least of another's plus the distance: of any other, or of one below it."""
    for v in range(len(values) - 1, 0, -1):
        values[parent[v]] = min(values[parent[v]], values[v] + length[v])
    for v in range(1, len(values) * both_ways):
        values[v] = min(values[v], values[parent[v]] + length[v])


@inner
def candidates_in_reach(
    v: int,
    reach: float,
    most_load: int,
    tree: Rows,
    length: Floats,
    to_candidate: Floats,
    way: Rows,
    away: Floats,
    near: Ints,
) -> tuple[int, int]:
    """List them in `near`, in preorder, and fill in their `way` and how far `away` they are.

    Returns how many there are, and how many vertices were looked at.
    """
    top, away[v], way[v, SURE], way[v, TOP] = v, 0.0, 0, v
    while top and away[top] + length[top] <= reach and way[top, SURE] <= most_load:
        above = tree[top, PARENT]
        away[above] = away[top] + length[top]
        way[above, SURE], way[above, TOP] = way[top, SURE] + tree[above, USERS], above
        top = above
    w, count, visits = top, 0, 0
    while w < tree[top, END]:
        visits += 1
        if not w <= v < tree[w, END]:
            above = tree[w, PARENT]
            away[w] = away[above] + length[w]
            way[w, SURE], way[w, TOP] = way[above, SURE] + tree[w, USERS], way[above, TOP]
            if away[w] + to_candidate[w] > reach or way[w, SURE] > most_load:
                w = tree[w, END]
                continue
        if tree[w, ROOM]:
            near[count], way[w, SEEN] = w, v
            count += 1
        w += 1
    return count, visits
