"""A map's lines, cut into the stretches that run from one junction to the next."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from rgather.formats.base.content import Point
from rgather.formats.base.edge_ends import count_pieces
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.understood import ReadNote, Understood
from rgather.formats.maps.gaps import Gap, find_gaps
from rgather.formats.maps.layer import Feature
from rgather.formats.maps.line_splitting import with_stops
from rgather.formats.maps.plane import Plane, round_above, snap_distance
from rgather.formats.maps.ruler import Ruler, flat_length

# Gaps are looked for, unasked, up to this share of a middling line's length.
_SMALL_GAP = 0.25


class Stretch(NamedTuple):
    """The points of a line from one vertex to the next."""

    line: Feature
    points: list[Point]


def cut(lines: Sequence[Feature], ruler: Ruler, stops: set[Point]) -> list[Stretch]:
    """The lines, cut wherever another one ends, or a stop lies, on a point of theirs."""
    stops = stops | {ruler.key(part[end]) for line in lines for part in line.parts for end in (0, -1)}
    stretches = []
    for line in lines:
        for part in line.parts:
            keys = [ruler.key(point) for point in part]
            cuts = [place for place, key in enumerate(keys) if key in stops]
            for start, end in pairwise(cuts):
                if len(set(keys[start : end + 1])) > 1:
                    stretches.append(Stretch(line, part[start : end + 1]))
    return stretches


def tips_of(stretches: Sequence[Stretch], ruler: Ruler) -> list[tuple[Point, Point]]:
    """The keys of each stretch's two ends."""
    return [(ruler.key(points[0]), ruler.key(points[-1])) for _, points in stretches]


def shared_points(lines: Sequence[Feature], ruler: Ruler) -> set[Point]:
    """The points from which three or more ways lead. In OpenStreetMap streets cross so; bridges do not."""
    neighbours = defaultdict(set)
    for line in lines:
        for part in line.parts:
            for first, second in pairwise(map(ruler.key, part)):
                if first != second:
                    neighbours[first].add(second)
                    neighbours[second].add(first)
    return {key for key, others in neighbours.items() if len(others) > 2}


def joined(stretches: list[Stretch], stops: set[Point], ruler: Ruler) -> list[Stretch]:
    """Cut again where a stop lies between two points of a line, or an end does and there are pieces."""
    tips = tips_of(stretches, ruler)
    ends = {end for pair in tips for end in pair}
    loose = stops | ends if count_pieces(tips) > 1 else stops - ends
    return _cut_at(stretches, loose, ruler) if loose else stretches


def _cut_at(stretches: Sequence[Stretch], stops: set[Point], ruler: Ruler) -> list[Stretch]:
    longer = with_stops([points for _, points in stretches], stops, ruler)
    lines = [line._replace(parts=[points]) for (line, _), points in zip(stretches, longer, strict=True)]
    return cut(lines, ruler, {ruler.key(stop) for stop in stops})


def with_gaps_closed(
    stretches: list[Stretch], ruler: Ruler, options: ReadOptions, understood: Understood
) -> list[Stretch]:
    """With the option `snap`, each line that ends just short of another is drawn on to meet it."""
    reach = snap_distance(options)
    if not reach or not stretches:
        return stretches
    plane = Plane.around(stretches[0].points[0], ruler.crs)
    gaps = find_gaps([points for _, points in stretches], ruler, plane, reach, in_loops=options.network)
    if not gaps:
        return stretches
    widest = max(gap.width for gap in gaps)
    note = f"Gaps between lines were closed ({len(gaps):,}, the widest {plane.worded(widest)})."
    understood.note(ReadNote.REPAIRED, note, option="snap", count=len(gaps))
    return _cut_at(_drawn_on(stretches, gaps, ruler), {gap.foot for gap in gaps}, ruler)


def _drawn_on(stretches: Sequence[Stretch], gaps: Sequence[Gap], ruler: Ruler) -> list[Stretch]:
    """The stretches, each lengthened to the foot of its gap. A second gap at one end gets its own."""
    lines = [list(points) for _, points in stretches]
    bridges = []
    added: dict[int, float] = {}
    for gap in gaps:
        feature = stretches[gap.line].line
        points = lines[gap.line]
        if points[0] == gap.end:
            points.insert(0, gap.foot)
        elif points[-1] == gap.end:
            points.append(gap.foot)
        else:
            bridges.append(Stretch(feature, [gap.end, gap.foot]))
        added[feature.number] = added.get(feature.number, 0.0) + ruler.length([gap.end, gap.foot])
    longer = [Stretch(line, points) for (line, _), points in zip(stretches, lines, strict=True)]
    return [
        Stretch(line._replace(added=added.get(line.number, 0.0)), points) for line, points in longer + bridges
    ]


def snap_to_offer(stretches: Sequence[Stretch], ruler: Ruler) -> str:
    """A value of the option `snap` that would join some pieces across small gaps, or "" if none would."""
    lines = [points for _, points in stretches]
    if not lines:
        return ""
    plane = Plane.around(lines[0][0], ruler.crs)
    middling = sorted(lines, key=flat_length)[len(lines) // 2]
    reach = _SMALL_GAP * plane.lines([middling])[0].length
    gaps = find_gaps(lines, ruler, plane, reach, in_loops=False)
    return round_above(gaps[-1].width) if gaps else ""
