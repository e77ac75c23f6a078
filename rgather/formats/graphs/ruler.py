"""Points and lines of a map, and their true lengths."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from rgather.errors import InputError
from rgather.model.cells import as_number, shown

Point = tuple[float, float]

_FARTHEST = 1e15
_MOST_NEIGHBOURS = 5_000_000


def points_of(given: object, feature: int, least: int = 1) -> list[Point]:
    """A list of positions, without their heights."""
    positions = given if isinstance(given, list) else []
    points = [(as_number(p[0]), as_number(p[1])) for p in positions if isinstance(p, list) and len(p) > 1]
    if len(points) < max(least, len(positions)) or not all(abs(x) + abs(y) < _FARTHEST for x, y in points):
        raise InputError(
            f"Feature {feature:,} needs {least} or more pairs of coordinates, not {shown(given)}."
        )
    return points


def _axes(points: Sequence[Point]) -> tuple[list[float], list[float]]:
    return [x for x, _ in points], [y for _, y in points]


def _flat_length(points: Sequence[Point]) -> float:
    return math.fsum(math.dist(*pair) for pair in pairwise(points))


def _is_beside(point: Point, a: Point, b: Point, slack: float) -> bool:
    """Whether the point is within `slack` of the straight line through a and b."""
    area = (b[0] - a[0]) * (point[1] - a[1]) - (b[1] - a[1]) * (point[0] - a[0])
    return abs(area) <= slack * math.dist(a, b)


@dataclass(frozen=True)
class Ruler:
    """Measures lines in one system of coordinates. `how` says in what way."""

    length: Callable[[Sequence[Point]], float] = _flat_length
    how: str = "in the unit of their coordinates"
    in_degrees: bool = False

    def key(self, point: Point) -> Point:
        """The same for points that differ only by rounding: about a centimetre on the globe."""
        digits = 7 if self.in_degrees else 4
        return round(point[0], digits), round(point[1], digits)

    def through(self, lines: Sequence[list[Point]], stops: Collection[Point]) -> list[list[Point]]:
        """The lines, each with a point added for every stop that lies on it between two of its own."""
        from scipy.spatial import KDTree

        slack = 1e-6 if self.in_degrees else 1e-3
        places = sorted(stops)
        index = KDTree(places)
        steps = [step for line in lines for step in pairwise(line)]
        middles = [((a[0] + b[0]) / 2, (a[1] + b[1]) / 2) for a, b in steps]
        reaches = [math.dist(*step) / 2 for step in steps]
        if index.query_ball_point(middles, reaches, return_length=True).sum() > _MOST_NEIGHBOURS:
            return list(lines)
        nearby = iter(index.query_ball_point(middles, reaches))
        longer = []
        for line in lines:
            points = line[:1]
            for a, b in pairwise(line):
                near = [places[place] for place in next(nearby)]
                on = sorted((math.dist(a, stop), stop) for stop in near if _is_beside(stop, a, b, slack))
                points += [*(stop for _, stop in on if self.key(stop) not in map(self.key, (a, b))), b]
            longer.append(points)
        return longer

    @classmethod
    def of(cls, crs: Any, lines: Sequence[Sequence[Point]]) -> "Ruler":
        """The ruler for a GeoJSON's "crs". Without one, coordinates are in degrees if they can be."""
        import pyproj

        about = crs.get("properties") if isinstance(crs, dict) else None
        system = (
            _system(about.get("name") or f"EPSG:{about.get('code')}") if isinstance(about, dict) else None
        )
        globe = pyproj.Geod(ellps="WGS84")
        method = system.coordinate_operation.method_name if system and system.coordinate_operation else ""
        if system and "Mercator" in method and "Transverse" not in method and "Oblique" not in method:
            # Web maps stretch lengths: at 60 degrees north, to twice their size.
            to_degrees = pyproj.Proj(system)
            return cls(
                lambda points: globe.line_length(*to_degrees(*_axes(points), inverse=True)),
                "in metres on the globe",
            )
        possible = all(abs(x) <= 360 and abs(y) <= 90 for line in lines for x, y in line)
        if not possible or (crs and not (system and system.is_geographic)):
            return cls()
        return cls(
            lambda points: globe.line_length(*_axes(points)),
            "in metres, taking their coordinates as longitude and latitude",
            True,
        )


def _system(name: object) -> Any:
    """The system with this registered code, or None. Other text could make PROJ open files."""
    import pyproj

    text = str(name).upper()
    code = "4326" if text.endswith("CRS84") else text.replace("/", ":").rpartition(":")[2]
    try:
        return pyproj.CRS.from_epsg(int(code.replace("900913", "3857")))
    except (ValueError, pyproj.exceptions.CRSError):
        return None
