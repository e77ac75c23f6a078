"""Piecewise-linear functions on whole numbers, in exact arithmetic.

The min-plus convolution of two convex functions merges their slopes. Any others are split into convex runs,
which are merged pair by pair, and the lower envelope of the results is taken.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from operator import itemgetter

# (first, last, base, slope): the value at each k from first to last is base + slope x k.
Piece = tuple[int, int, int, int]
# Pieces in order and without overlap. Where there is none, the value is infinite.
Pieces = list[Piece]
# A convex stretch: its first k, the value there, and then (slope, steps) with rising slopes.
_Run = tuple[int, int, list[tuple[int, int]]]

# The edges of a hull that get a tangent, counted from either end: 0, 1, 4, 13 and so on.
_TANGENT_PLACES = [3**power // 2 for power in range(12)]

_first = itemgetter(0)


def value_at(pieces: Pieces, k: int) -> int | None:
    """The value at k, or None where it is infinite."""
    if not pieces:
        return None
    first, last, base, slope = pieces[bisect_right(pieces, k, key=_first) - 1]
    return base + slope * k if first <= k <= last else None


def corners(pieces: Pieces) -> Iterator[tuple[int, int]]:
    """(k, value) at both ends of every piece."""
    for first, last, base, slope in pieces:
        yield first, base + slope * first
        if last > first:
            yield last, base + slope * last


def add_distance(pieces: Pieces, centre: int, rate: int) -> Pieces:
    """Add rate x |k - centre|."""
    offset = rate * centre
    added = []
    for first, last, base, slope in pieces:
        if last <= centre:
            added.append((first, last, base + offset, slope - rate))
        elif first >= centre:
            added.append((first, last, base - offset, slope + rate))
        else:
            added.append((first, centre, base + offset, slope - rate))
            added.append((centre + 1, last, base - offset, slope + rate))
    return added


def convolve(left: Pieces, right: Pieces, limit: int, check: Callable[[int], object]) -> Pieces:
    """The least left(i) + right(k - i) for each k up to the limit. `check` hears how many pieces are held."""
    few, many = sorted((_convex_runs(left), _convex_runs(right)), key=len)
    rows = []
    for start, value, steps in few:
        sums = [
            _unroll(start + other_start, value + other_value, sorted(steps + other_steps), limit)
            for other_start, other_value, other_steps in many
            if start + other_start <= limit
        ]
        rows.append(_least_of(sums))
        check(sum(map(len, rows)))
    return _least_of(rows)


def best_split(left: Pieces, right: Pieces, k: int) -> int | None:
    """The i at which left(i) + right(k - i) is least, if it is finite. It lies at a corner of either."""
    splits = []
    for i, value in corners(left):
        if (rest := value_at(right, k - i)) is not None:
            splits.append((value + rest, i))
    for j, value in corners(right):
        if (rest := value_at(left, k - j)) is not None:
            splits.append((value + rest, k - j))
    return min(splits)[1] if splits else None


def outline(pieces: Pieces, anchors: Sequence[int], detail: int) -> Pieces:
    """A simpler function that is nowhere larger, and equal within `detail` pieces of each anchor.

    The first piece is kept as it is. Gaps between the others may be bridged.
    """
    simpler = pieces[:1]
    done = 1
    for place in sorted(bisect_right(pieces, anchor, key=_first) for anchor in anchors):
        start = max(done, place - detail)
        end = place + detail
        simpler += _tangents(pieces[done:start]) + pieces[start:end]
        done = end
    return simpler + _tangents(pieces[done:])


def _tangents(pieces: Pieces) -> Pieces:
    """A convex function under these pieces: a few tangents of their hull, closest together at its ends."""
    if len(pieces) < 3:
        return pieces
    hull = _lower_hull(pieces)
    slopes = [(value1 - value0) // (k1 - k0) for (k0, value0), (k1, value1) in pairwise(hull)]
    places = [place for place in _TANGENT_PLACES if 2 * place < len(slopes)]
    chosen = {slopes[place] for place in places} | {slopes[-1 - place] for place in places}
    # The highest of the tangents is the lowest of their mirror images.
    mirrored = []
    for slope in chosen:
        base = min(value - slope * k for k, value in hull)
        mirrored.append([(hull[0][0], hull[-1][0], -base, -slope)])
    return [(first, last, -base, -slope) for first, last, base, slope in _least_of(mirrored)]


def _lower_hull(pieces: Pieces) -> list[tuple[int, int]]:
    """The corners (k, value) of the highest convex function under the pieces."""
    hull: list[tuple[int, int]] = []
    for k, value in corners(pieces):
        while len(hull) > 1:
            (k0, value0), (k1, value1) = hull[-2:]
            bends_upwards = (value1 - value0) * (k - k1) < (value - value1) * (k1 - k0)
            if bends_upwards:
                break
            hull.pop()
        hull.append((k, value))
    return hull


def _convex_runs(pieces: Pieces) -> list[_Run]:
    """Split the function wherever it has a gap or bends downwards."""
    runs: list[_Run] = []
    steps: list[tuple[int, int]] = []
    # The first piece must not seem to follow another.
    end = -2
    end_value = 0
    for first, last, base, slope in pieces:
        value = base + slope * first
        # The slope of the single step from the piece before, which must lie between those of the two.
        link = value - end_value
        if first == end + 1 and (not steps or steps[-1][0] <= link) and (first == last or link <= slope):
            steps.append((link, 1))
        else:
            steps = []
            runs.append((first, value, steps))
        if last > first:
            steps.append((slope, last - first))
        end = last
        end_value = base + slope * last
    return runs


def _unroll(k: int, value: int, steps: list[tuple[int, int]], limit: int) -> Pieces:
    """The pieces of the convex run that starts at (k, value), up to the limit."""
    pieces: Pieces = []
    first = k
    previous_slope = None
    for slope, count in steps:
        if k >= limit:
            break
        if slope == previous_slope:
            first = pieces.pop()[0]
        pieces.append((first, k + count if k + count < limit else limit, value - slope * k, slope))
        k += count
        value += slope * count
        previous_slope = slope
        first = k + 1
    return pieces or [(k, k, value, 0)]


def _least_of(functions: list[Pieces]) -> Pieces:
    """The lower envelope, by merging in pairs."""
    while len(functions) > 1:
        paired = list(map(_lesser, functions[::2], functions[1::2]))
        functions = paired + functions[2 * len(paired) :]
    return functions[0] if functions else []


def _lesser(left: Pieces, right: Pieces) -> Pieces:
    """The pointwise minimum. Each turn settles the stretch from k to `end`, on which one line is the lower.

    This is the hot loop, so it calls neither `min` nor `max`.
    """
    least: Pieces = []
    i = j = k = 0
    left_count = len(left)
    right_count = len(right)
    while i < left_count and j < right_count:
        first, last, base, slope = left[i]
        other_first, other_last, other_base, other_slope = right[j]
        if k < first and k < other_first:
            k = first if first < other_first else other_first
        if k < other_first:
            end = last if last < other_first else other_first - 1
        elif k < first:
            end = other_last if other_last < first else first - 1
            base, slope = other_base, other_slope
        else:
            end = last if last < other_last else other_last
            # The left line is lower by `lead` at k, and by `closing` less with each step.
            gap = other_base - base
            closing = slope - other_slope
            lead = gap - closing * k
            final_lead = gap - closing * end
            if lead < 0 or (lead == 0 and final_lead < 0):
                base, slope = other_base, other_slope
                final_lead = -final_lead
            if final_lead < 0:
                # The lines cross within the stretch.
                end = gap // closing
        _extend(least, k, end, base, slope)
        k = end + 1
        if end == last:
            i += 1
        if end == other_last:
            j += 1
    if rest := left[i:] or right[j:]:
        first, last, base, slope = rest[0]
        _extend(least, max(first, k), last, base, slope)
        least += rest[1:]
    return least


def _extend(pieces: Pieces, first: int, last: int, base: int, slope: int) -> None:
    """Append a piece, merged with the one before if both lie on a line."""
    if pieces:
        start, end, old_base, old_slope = pieces[-1]
        if end + 1 == first and old_slope == slope and old_base == base:
            pieces[-1] = (start, last, base, slope)
            return
    pieces.append((first, last, base, slope))
