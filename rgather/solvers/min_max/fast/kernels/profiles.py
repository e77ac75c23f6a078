"""Balance profiles as step functions, and the `cover` value that goes with them.

A profile is a run of rows [start, end) in a pool of steps (X, VALUE), with rising X. It is 0 before its
first step. Profile A is the rows [a, a_end), and B the rows [b, b_end). A function that makes a profile
writes it from row `out` on, and returns its end.

The seating profile M may have a step at x = -1: minus the users who have been left out.

`cover` is -(a + 1) when a user a away still waits for a facility, s + 1 when an open facility reaches s
further, and 0 otherwise. So a larger cover is never worse.
"""

from rgather.solvers.jit import Rows, inner

X = 0
VALUE = 1
# Stands for infinity. Two of them can be added without overflow.
FAR = 1 << 61
# From this K on, `area` drops the lowest bits of each distance, so that it cannot overflow.
_COARSE_FROM = 1 << 24
_DROPPED_BITS = 20


@inner
def write_step(pool: Rows, x: int, value: int, out: int) -> int:
    """The profile with this one step."""
    pool[out, X] = x
    pool[out, VALUE] = value
    return out + 1


@inner
def total(pool: Rows, a: int, a_end: int) -> int:
    """A's last value."""
    return pool[a_end - 1, VALUE] if a_end > a else 0


@inner
def area(pool: Rows, a: int, a_end: int, K: int) -> int:
    """The area under A. It grows with the profile, and so rules out most comparisons at a glance."""
    shift = 0 if K < _COARSE_FROM else _DROPPED_BITS
    result = 0
    last = 0
    for row in range(a, a_end):
        width = 1 + ((K - pool[row, X]) >> shift)
        result += (pool[row, VALUE] - last) * width
        last = pool[row, VALUE]
    return result


@inner
def mirror(pool: Rows, a: int, a_end: int, K: int, sign: int, out: int) -> int:
    """From users by their distance, make `sign` times the users by how much further they can go."""
    for row in range(a_end - 1, a - 1, -1):
        this_far_or_more = pool[a_end - 1, VALUE] - total(pool, a, row)
        out = write_step(pool, K - pool[row, X], sign * this_far_or_more, out)
    return out


@inner
def copy(pool: Rows, a: int, a_end: int, lift: int, out: int) -> int:
    """A's steps, each higher by `lift`."""
    for row in range(a, a_end):
        out = write_step(pool, pool[row, X], pool[row, VALUE] + lift, out)
    return out


@inner
def add(pool: Rows, a: int, a_end: int, b: int, b_end: int, out: int) -> int:
    """A + B."""
    a_value = b_value = last = 0
    while a < a_end and b < b_end:
        x = min(pool[a, X], pool[b, X])
        if pool[a, X] == x:
            a_value = pool[a, VALUE]
            a += 1
        if pool[b, X] == x:
            b_value = pool[b, VALUE]
            b += 1
        if a_value + b_value != last:
            last = a_value + b_value
            out = write_step(pool, x, last, out)
    # Only one of the two has steps left.
    if a < a_end:
        return copy(pool, a, a_end, b_value, out)
    return copy(pool, b, b_end, a_value, out)


@inner
def envelope(pool: Rows, a: int, a_end: int, b: int, b_end: int, sign: int, lift: int, out: int) -> int:
    """With sign 1, min(A, B + lift). With sign -1, max(-A, B - lift)."""
    a_value = b_value = last = 0
    while a < a_end or b < b_end:
        a_next = pool[a, X] if a < a_end else FAR
        b_next = pool[b, X] if b < b_end else FAR
        if a_next <= b_next:
            a_value = pool[a, VALUE]
            a += 1
        if b_next <= a_next:
            b_value = pool[b, VALUE]
            b += 1
        value = sign * min(a_value, sign * b_value + lift)
        if value != last:
            last = value
            out = write_step(pool, min(a_next, b_next), value, out)
    return out


@inner
def never_negative(pool: Rows, a: int, a_end: int, b: int, b_end: int, sign: int, slack: int) -> bool:
    """Whether A + sign * B + slack >= 0 at every x."""
    a_value = b_value = 0
    while a < a_end or b < b_end:
        a_next = pool[a, X] if a < a_end else FAR
        b_next = pool[b, X] if b < b_end else FAR
        if a_next <= b_next:
            a_value = pool[a, VALUE]
            a += 1
        if b_next <= a_next:
            b_value = sign * pool[b, VALUE]
            b += 1
        if a_value + b_value + slack < 0:
            return False
    return True


@inner
def has_unfillable_place(pool: Rows, a: int, a_end: int, d: int) -> bool:
    """Whether some owed place needs a user nearer than d, and has none."""
    while a < a_end and pool[a, X] < d:
        if pool[a, VALUE] < 0:
            return True
        a += 1
    return False


@inner
def climb(pool: Rows, a: int, a_end: int, d: int, K: int, least_x: int, out: int) -> int:
    """The least value of A within d of each x, from `least_x` to K. Rises move d right, and falls d left."""
    end = out
    last = 0
    for row in range(a, a_end):
        x = pool[row, X]
        value = pool[row, VALUE]
        if value > last:
            end = write_step(pool, x + d, value, end)
        else:
            # The fall cancels the rises that it would pass: those users take those places.
            fall_at = max(least_x, x - d)
            rise_at = fall_at
            while end > out and pool[end - 1, X] >= fall_at and pool[end - 1, VALUE] >= value:
                end -= 1
                rise_at = pool[end, X]
            before = total(pool, out, end)
            if before != value:
                end = write_step(pool, fall_at if before > value else rise_at, value, end)
        last = value
    while end > out and pool[end - 1, X] > K:
        end -= 1
    return end


@inner
def cover_of(pool: Rows, a: int, a_end: int, K: int, outliers: int) -> int:
    """A cover that is at least as good as the seating profile A. With outliers, nobody has to wait."""
    last = 0
    for row in range(a, a_end):
        x: int = pool[row, X]
        if pool[row, VALUE] > last:
            return K - x + 1
        if not outliers:
            return x - K - 1
        last = pool[row, VALUE]
    return 0


@inner
def join_covers(first: int, second: int) -> int:
    """The cover of two parts that meet at a vertex."""
    worse = min(first, second)
    better = max(first, second)
    still_waits = worse < 0 and better < -worse
    return worse if still_waits else better


@inner
def climb_cover(cover: int, d: int) -> int:
    """The cover d further up."""
    return cover - d if cover < 0 else max(0, cover - d)
