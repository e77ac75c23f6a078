"""Balance profiles as step functions, and the `cover` value that goes with them.

A profile is a run of rows [start, end) in a pool of (x, value) steps with rising x. It is 0 before its
first step. A function that makes a profile writes it from row `out` on, and returns its end.

`cover` is -(a + 1) when a user a away still waits for a facility, s + 1 when an open facility reaches s
further, and 0 otherwise. So a larger cover is never worse.
"""

from rgather.solvers.jit import Rows, inner

SUM, LOWER, CEILING = 0, 1, 2
FAR = 1 << 61


@inner
def combine(pool: Rows, a: int, a_end: int, b: int, b_end: int, how: int, out: int) -> int:
    """A + B, min(A, B) or max(-A, B), at every x."""
    left = right = last = 0
    while a < a_end or b < b_end:
        x = min(pool[a, 0] if a < a_end else FAR, pool[b, 0] if b < b_end else FAR)
        if a < a_end and pool[a, 0] == x:
            left = pool[a, 1]
            a += 1
        if b < b_end and pool[b, 0] == x:
            right = pool[b, 1]
            b += 1
        value = left + right if how == SUM else min(left, right) if how == LOWER else max(-left, right)
        if value != last:
            pool[out, 0] = x
            pool[out, 1] = last = value
            out += 1
    return out


@inner
def never_negative(pool: Rows, a: int, a_end: int, b: int, b_end: int, sign: int) -> bool:
    """Whether A + sign * B >= 0 at every x."""
    left = right = 0
    while a < a_end or b < b_end:
        x = min(pool[a, 0] if a < a_end else FAR, pool[b, 0] if b < b_end else FAR)
        if a < a_end and pool[a, 0] == x:
            left = pool[a, 1]
            a += 1
        if b < b_end and pool[b, 0] == x:
            right = sign * pool[b, 1]
            b += 1
        if left + right < 0:
            return False
    return True


@inner
def has_unfillable_place(pool: Rows, a: int, a_end: int, d: int) -> bool:
    """Whether some owed place needs a user nearer than d, and has none."""
    while a < a_end and pool[a, 0] < d:
        if pool[a, 1] < 0:
            return True
        a += 1
    return False


@inner
def climb(pool: Rows, a: int, a_end: int, d: int, K: int, out: int) -> int:
    """The least value within d of each x: rises move d to the right, falls d to the left."""
    top, last = out, 0
    for row in range(a, a_end):
        x, value = pool[row, 0], pool[row, 1]
        if value > last:
            at = x + d
        else:
            # The fall meets the rises that it would pass: those users take those places.
            at = reached = max(0, x - d)
            while top > out and pool[top - 1, 0] >= reached and pool[top - 1, 1] >= value:
                top -= 1
                at = pool[top, 0]
            if (pool[top - 1, 1] if top > out else 0) > value:
                at = reached
        if (pool[top - 1, 1] if top > out else 0) != value:
            pool[top, 0] = at
            pool[top, 1] = value
            top += 1
        last = value
    while top > out and pool[top - 1, 0] > K:
        top -= 1
    return top


@inner
def join_covers(first: int, second: int) -> int:
    """The cover of two parts that meet at a vertex."""
    worse, better = min(first, second), max(first, second)
    return worse if worse < 0 and better < -worse else better


@inner
def climb_cover(cover: int, d: int) -> int:
    """The cover d further up."""
    return cover - d if cover < 0 else max(0, cover - d)
