"""Where a point lies on a line between two of the line's own points, as at a T-junction."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import pairwise

from rgather.formats.base.content import Point
from rgather.formats.maps.ruler import Ruler


def with_stops(lines: Sequence[list[Point]], stops: Collection[Point], ruler: Ruler) -> list[list[Point]]:
    """The lines, each with a point added for every stop that lies on it between two of its own."""
    segments = [segment for line in lines for segment in pairwise(line)]
    stops_near = _stops_near_segments(segments, sorted(stops), ruler.slack)
    longer_lines = []
    number = 0
    for line in lines:
        points = line[:1]
        for start, end in pairwise(line):
            between = [stop for stop in stops_near.get(number, ()) if _is_between(stop, start, end, ruler)]
            points += [stop for _, stop in sorted((math.dist(start, stop), stop) for stop in between)]
            points.append(end)
            number += 1
        longer_lines.append(points)
    return longer_lines


def _stops_near_segments(
    segments: Sequence[tuple[Point, Point]], stops: Sequence[Point], slack: float
) -> dict[int, list[Point]]:
    """By each segment's number, the stops within `slack` of it."""
    import shapely

    index = shapely.STRtree(shapely.points(stops))
    found = index.query(shapely.linestrings(segments), predicate="dwithin", distance=slack)
    near = defaultdict(list)
    for segment, stop in found.T.tolist():
        near[segment].append(stops[stop])
    return near


def _is_between(stop: Point, start: Point, end: Point, ruler: Ruler) -> bool:
    if ruler.key(stop) in (ruler.key(start), ruler.key(end)):
        return False
    return max(math.dist(stop, start), math.dist(stop, end)) < math.dist(start, end)
