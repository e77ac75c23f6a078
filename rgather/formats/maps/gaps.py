"""Small gaps between lines that were meant to meet."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rgather.formats.base.content import Point
from rgather.formats.maps.plane import Plane
from rgather.formats.maps.ruler import Ruler
from rgather.model.pieces import Pieces

# Between lines that are connected anyway, a wider gap is more likely a dead end than a slip of the pen.
_WIDEST_IN_A_LOOP = 5.0
_HARDLY_FARTHER = 1.5
_ENDS_AT_ONCE = 1_000


class Gap(NamedTuple):
    """From the `end` of a line to its `foot`, the nearest place on the `other` line, which is a number."""

    width: float
    end: Point
    line: int
    other: int
    foot: Point = (0.0, 0.0)


def find_gaps(
    lines: Sequence[list[Point]], ruler: Ruler, plane: Plane, reach: float, in_loops: bool
) -> list[Gap]:
    """The gaps to close, the narrowest first. The lines run from one junction to the next.

    Pieces that are not connected are joined once, across their narrowest gap. With `in_loops`, a dead end is
    also joined to a line of its own piece that it all but touches.
    """
    tips = [(ruler.key(line[0]), ruler.key(line[-1])) for line in lines]
    pieces = _pieces(tips)
    degree = Counter(tip for pair in tips for tip in pair)
    shapes = plane.lines(lines)
    widest_in_a_loop = min(reach, _WIDEST_IN_A_LOOP) if in_loops else 0.0

    near_misses = list(_near_misses(lines, shapes, plane, pieces, reach, widest_in_a_loop))
    # A gap is found from both its sides. It is the dead end that is drawn on, and not the junction.
    near_misses.sort(key=lambda gap: (round(gap.width, 6), degree[ruler.key(gap.end)], gap))
    gaps = []
    for gap in near_misses:
        end = ruler.key(gap.end)
        joins_pieces = pieces.join(gap.line, gap.other)
        is_neighbour = not set(tips[gap.line]).isdisjoint(tips[gap.other])
        closes_a_loop = gap.width <= widest_in_a_loop and degree[end] == 1 and not is_neighbour
        if joins_pieces or closes_a_loop:
            foot = _foot(gap, lines[gap.other], shapes[gap.other], plane)
            degree.update([end, ruler.key(foot)])
            gaps.append(gap._replace(foot=foot))
    return gaps


def _pieces(tips: Sequence[tuple[Point, Point]]) -> Pieces:
    """The connected pieces, as sets of the lines' numbers."""
    pieces = Pieces(len(tips))
    first_line_at: dict[Point, int] = {}
    for line, pair in enumerate(tips):
        for tip in pair:
            pieces.join(line, first_line_at.setdefault(tip, line))
    return pieces


def _near_misses(
    lines: Sequence[list[Point]],
    shapes: np.ndarray,
    plane: Plane,
    pieces: Pieces,
    reach: float,
    reach_in_a_piece: float,
) -> Iterator[Gap]:
    """Each end that is within reach of a line which it does not touch."""
    import shapely

    ends = [line[side] for line in lines for side in (0, -1)]
    spots = shapely.points(plane.flat(ends))
    piece_of = np.array([pieces.find(line) for line in range(len(lines))])
    index = shapely.STRtree(shapes)
    for first in range(0, len(ends), _ENDS_AT_ONCE):
        batch = spots[first : first + _ENDS_AT_ONCE]
        near_ends, others = index.query(batch, predicate="dwithin", distance=reach)
        near_ends += first
        owners = near_ends // 2
        widths = shapely.distance(spots[near_ends], shapes[others])
        is_gap = (piece_of[owners] != piece_of[others]) | ((widths <= reach_in_a_piece) & (owners != others))
        for place in np.flatnonzero(is_gap):
            yield Gap(float(widths[place]), ends[near_ends[place]], int(owners[place]), int(others[place]))


def _foot(gap: Gap, other: list[Point], shape: object, plane: Plane) -> Point:
    """Where the gap meets the other line: at that line's own end, if this is hardly farther."""
    import shapely

    [end] = plane.flat([gap.end])
    to_tips = np.hypot(*(plane.flat([other[0], other[-1]]) - end).T)
    if to_tips.min() <= _HARDLY_FARTHER * gap.width:
        return other[0] if to_tips[0] <= to_tips[1] else other[-1]
    _, foot = shapely.get_coordinates(shapely.shortest_line(shapely.Point(end), shape))
    return plane.on_map(*foot)
