"""Balance profiles as step functions, and the `cover` value that goes with them.

A profile is a run of rows [start, end) in a pool of (x, value) steps with rising x. It is 0 before its
first step. A function that makes a profile writes it from row `out` on, and returns its end.
The seating profile M may have a step at x = -1: minus the users who have been left out.

`cover` is -(a + 1) when a user a away still waits for a facility, s + 1 when an open facility reaches s
further, and 0 otherwise. So a larger cover is never worse.
"""

from rgather.solvers.jit import Rows, inner

FAR = 1 << 61


@inner
def step(pool: Rows, x: int, value: int, out: int) -> int:
    """One step."""
    pool[out, 0] = x
    pool[out, 1] = value
    return out + 1


@inner
def total(pool: Rows, a: int, a_end: int) -> int:
    """The value at x = K."""
    return int(pool[a_end - 1, 1]) if a_end > a else 0


@inner
def area(pool: Rows, a: int, a_end: int, K: int) -> int:
    """A number that grows with the profile, and so rules out most comparisons at a glance."""
    # The shift bars overflow.
    result = 0
    last = 0
    shift = 0 if K < 1 << 24 else 20
    for row in range(a, a_end):
        result += (pool[row, 1] - last) * (1 + ((K - pool[row, 0]) >> shift))
        last = pool[row, 1]
    return result


@inner
def mirror(pool: Rows, a: int, a_end: int, K: int, sign: int, out: int) -> int:
    """From users by their distance to `sign` times the users by how much further they can go."""
    for row in range(a_end - 1, a - 1, -1):
        out = step(pool, K - pool[row, 0], sign * (pool[a_end - 1, 1] - total(pool, a, row)), out)
    return out


@inner
def add(pool: Rows, a: int, a_end: int, b: int, b_end: int, out: int) -> int:
    """A + B."""
    left = right = last = 0
    while a < a_end and b < b_end:
        x = min(pool[a, 0], pool[b, 0])
        if pool[a, 0] == x:
            left = pool[a, 1]
            a += 1
        if pool[b, 0] == x:
            right = pool[b, 1]
            b += 1
        if left + right != last:
            last = left + right
            out = step(pool, x, last, out)
    for row in range(a, a_end):
        out = step(pool, pool[row, 0], pool[row, 1] + right, out)
    for row in range(b, b_end):
        out = step(pool, pool[row, 0], pool[row, 1] + left, out)
    return out


@inner
def _extreme(pool: Rows, a: int, a_end: int, b: int, b_end: int, sign: int, shift: int, out: int) -> int:
    """sign * min(A, sign * B + shift)."""
    left = right = last = 0
    while a < a_end or b < b_end:
        x = min(pool[a, 0] if a < a_end else FAR, pool[b, 0] if b < b_end else FAR)
        if a < a_end and pool[a, 0] == x:
            left = pool[a, 1]
            a += 1
        if b < b_end and pool[b, 0] == x:
            right = pool[b, 1]
            b += 1
        value = sign * min(left, sign * right + shift)
        if value != last:
            last = value
            out = step(pool, x, value, out)
    return out


@inner
def lower(pool: Rows, a: int, a_end: int, b: int, b_end: int, shift: int, out: int) -> int:
    """min(A, B + shift), where `shift` is A's value at x = -1."""
    return _extreme(pool, a, a_end, b, b_end, 1, shift, out)


@inner
def ceiling(pool: Rows, a: int, a_end: int, b: int, b_end: int, out: int) -> int:
    """max(-A, B)."""
    return _extreme(pool, a, a_end, b, b_end, -1, 0, out)


@inner
def never_negative(pool: Rows, a: int, a_end: int, b: int, b_end: int, sign: int, slack: int) -> bool:
    """Whether A + sign * B + slack >= 0 at every x."""
    left = right = 0
    while a < a_end or b < b_end:
        x = min(pool[a, 0] if a < a_end else FAR, pool[b, 0] if b < b_end else FAR)
        if a < a_end and pool[a, 0] == x:
            left = pool[a, 1]
            a += 1
        if b < b_end and pool[b, 0] == x:
            right = sign * pool[b, 1]
            b += 1
        if left + right + slack < 0:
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
def climb(pool: Rows, a: int, a_end: int, d: int, K: int, out: int, floor: int) -> int:
    """The least value within d of each x: rises move d to the right, falls d to the left, down to `floor`."""
    top, last = out, 0
    for row in range(a, a_end):
        x, value = pool[row, 0], pool[row, 1]
        if value > last:
            top = step(pool, x + d, value, top)
        else:
            # The fall meets the rises that it would pass: those users take those places.
            at = reached = max(floor, x - d)
            while top > out and pool[top - 1, 0] >= reached and pool[top - 1, 1] >= value:
                top -= 1
                at = pool[top, 0]
            before = total(pool, out, top)
            if before != value:
                top = step(pool, reached if before > value else at, value, top)
        last = value
    while top > out and pool[top - 1, 0] > K:
        top -= 1
    return top


@inner
def cover_of(pool: Rows, a: int, a_end: int, K: int, outliers: int) -> int:
    """A cover at least as good as a seating profile, in which anyone may yet be left out if some may."""
    last = 0
    for row in range(a, a_end):
        if pool[row, 1] > last:
            return int(K - pool[row, 0] + 1)
        if not outliers:
            return int(pool[row, 0] - K - 1)
        last = pool[row, 1]
    return 0


@inner
def join_covers(first: int, second: int) -> int:
    """The cover of two parts that meet at a vertex."""
    worse = min(first, second)
    better = max(first, second)
    return worse if worse < 0 and better < -worse else better


@inner
def climb_cover(cover: int, d: int) -> int:
    """The cover d further up."""
    return cover - d if cover < 0 else max(0, cover - d)
