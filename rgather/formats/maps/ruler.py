"""The true lengths of lines in a map's coordinate system."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from rgather.formats.base.content import Point
from rgather.formats.maps.systems import axes, may_be_degrees, stretches_lengths, system_of


def flat_length(points: Sequence[Point]) -> float:
    """The length of a line in the plane."""
    return math.fsum(math.dist(start, end) for start, end in pairwise(points))


@dataclass(frozen=True)
class Ruler:
    """Measures lines in one system of coordinates. `how` says in what way. `crs` is empty if unknown."""

    length: Callable[[Sequence[Point]], float] = flat_length
    how: str = "in the unit of their coordinates"
    crs: str = ""
    in_degrees: bool = False

    @property
    def slack(self) -> float:
        """How far beside a line a point may be, and still lie on it."""
        return 1e-6 if self.in_degrees else 1e-3

    def key(self, point: Point) -> Point:
        """The same for points that differ only by rounding: about a centimetre on the globe."""
        x, y = point
        if not self.in_degrees:
            return round(x, 4), round(y, 4)
        longitude = round(x, 7)
        # A line that crosses the antimeridian is cut there, into one end at 180 and one at -180.
        return (180.0 if longitude == -180 else longitude), round(y, 7)

    @classmethod
    def of(cls, crs: str, points: Sequence[Point]) -> "Ruler":
        """The ruler for the system of this name. One in degrees is not believed if the points cannot be."""
        system = system_of(crs)
        if system is None or (system.is_geographic and not may_be_degrees(points)):
            return cls()
        import pyproj

        globe = pyproj.Geod(ellps="WGS84")
        if system.is_geographic:
            how = "in metres, taking their coordinates as longitude and latitude"
            return cls(lambda line: globe.line_length(*axes(line)), how, crs, in_degrees=True)
        if stretches_lengths(system):
            projection = pyproj.Proj(system)
            how = "in metres on the globe"
            return cls(lambda line: globe.line_length(*projection(*axes(line), inverse=True)), how, crs)
        return cls(crs=crs)
