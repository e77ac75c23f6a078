"""Where a point lies on a line between two of the line's own points, as at a T-junction."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import pairwise

import numpy as np

from rgather.errors import LimitError
from rgather.formats.graphs.ruler import Point, Ruler

# A piece of a line is halved until fewer stops than this are near it.
_NEAREST = 8
_MOST_PIECES = 20_000_000
_PIECES_AT_ONCE = 100_000


def with_stops(lines: Sequence[list[Point]], stops: Collection[Point], ruler: Ruler) -> list[list[Point]]:
    """The lines, each with a point added for every stop that lies on it between two of its own."""
    segments = [segment for line in lines for segment in pairwise(line)]
    stops_on = _stops_on_segments(segments, sorted(stops), ruler.slack)
    longer_lines = []
    number = 0
    for line in lines:
        points = line[:1]
        for start, end in pairwise(line):
            tips = (ruler.key(start), ruler.key(end))
            between = [stop for stop in stops_on.get(number, ()) if ruler.key(stop) not in tips]
            points += [stop for _, stop in sorted((math.dist(start, stop), stop) for stop in between)]
            points.append(end)
            number += 1
        longer_lines.append(points)
    return longer_lines


def _stops_on_segments(
    segments: Sequence[tuple[Point, Point]], stops: Sequence[Point], slack: float
) -> dict[int, set[Point]]:
    """By each segment's number, the stops within `slack` of it.

    The circle around a long segment may hold most of the stops, although few lie on it. So a crowded piece is
    halved, and the work grows only with the stops that are truly close.
    """
    from scipy.spatial import KDTree

    index = KDTree(stops)
    tips = np.array(segments, dtype=float)
    found: dict[int, set[Point]] = defaultdict(set)
    # A batch has each piece's segment, its start and its end.
    batches = [(np.arange(len(segments)), tips[:, 0], tips[:, 1])]
    pieces = 0
    while batches:
        owners, starts, ends = batches.pop()
        if len(owners) > _PIECES_AT_ONCE:
            batches += [(owners[half], starts[half], ends[half]) for half in (np.s_[::2], np.s_[1::2])]
            continue
        pieces += len(owners)
        if pieces > _MOST_PIECES:
            raise LimitError("The lines pass too many of each other's ends to be split. Split them in a GIS.")
        middles = (starts + ends) / 2
        radii = np.hypot(*(ends - starts).T) / 2
        distances, nearest = index.query(middles, k=_NEAREST)
        is_near = distances <= (radii + slack)[:, None]
        crowded = is_near[:, -1] & (radii > slack)

        piece, rank = np.nonzero(is_near & ~crowded[:, None])
        segment = owners[piece]
        stop = nearest[piece, rank]
        is_on = _lie_on(index.data[stop], tips[segment, 0], tips[segment, 1], slack)
        for number, place in zip(segment[is_on].tolist(), stop[is_on].tolist(), strict=True):
            found[number].add(stops[place])
        if crowded.any():
            halves_start = np.concatenate([starts[crowded], middles[crowded]])
            halves_end = np.concatenate([middles[crowded], ends[crowded]])
            batches.append((np.tile(owners[crowded], 2), halves_start, halves_end))
    return found


def _lie_on(points: np.ndarray, starts: np.ndarray, ends: np.ndarray, slack: float) -> np.ndarray:
    """For each point, whether it is between its segment's ends and within `slack` of its line."""
    along = ends - starts
    offset = points - starts
    area = along[:, 0] * offset[:, 1] - along[:, 1] * offset[:, 0]
    is_between = (offset * (points - ends)).sum(axis=1) <= 0
    is_on: np.ndarray = is_between & (np.abs(area) <= slack * np.hypot(*along.T))
    return is_on
