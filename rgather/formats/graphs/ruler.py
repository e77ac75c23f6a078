"""A map's coordinate system, and the true lengths of lines in it."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

Point = tuple[float, float]

# Codes that are in no register of EPSG, and the ones that they stand for.
_OTHER_CODES = {"CRS84": 4326, "CRS83": 4269, "CRS27": 4267, "900913": 3857, "102100": 3857, "102113": 3857}
# A compound system names the horizontal one first, and then that of the heights.
_CODE = re.compile(r"(CRS\d\d|\d{4,6})H?(?=\Z|[,+&])")


def flat_length(points: Sequence[Point]) -> float:
    """The length of a line in the plane."""
    return math.fsum(math.dist(start, end) for start, end in pairwise(points))


@dataclass(frozen=True)
class Ruler:
    """Measures lines in one system of coordinates. `how` says in what way."""

    length: Callable[[Sequence[Point]], float] = flat_length
    how: str = "in the unit of their coordinates"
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
    def of(cls, crs: Any, lines: Sequence[Sequence[Point]]) -> "Ruler":
        """The ruler for a GeoJSON's "crs". Without one, coordinates are in degrees if they can be."""
        import pyproj

        system = _system(crs)
        globe = pyproj.Geod(ellps="WGS84")
        if system and _stretches_lengths(system):
            projection = pyproj.Proj(system)
            return cls(
                lambda points: globe.line_length(*projection(*_axes(points), inverse=True)),
                "in metres on the globe",
            )
        in_range = all(abs(x) <= 360 and abs(y) <= 90 for line in lines for x, y in line)
        may_be_degrees = not crs or (system and system.is_geographic)
        if not (in_range and may_be_degrees):
            return cls()
        return cls(
            lambda points: globe.line_length(*_axes(points)),
            "in metres, taking their coordinates as longitude and latitude",
            in_degrees=True,
        )


def _axes(points: Sequence[Point]) -> tuple[list[float], list[float]]:
    return [x for x, _ in points], [y for _, y in points]


def _stretches_lengths(system: Any) -> bool:
    """Whether it is a map of the whole world. Web maps double the lengths at 60 degrees north."""
    method = system.coordinate_operation.method_name if system.coordinate_operation else ""
    is_plain_mercator = "Mercator" in method and "Transverse" not in method and "Oblique" not in method
    return is_plain_mercator or "Cylindrical" in method


def system_code(crs: Any) -> int | None:
    """The EPSG code of a GeoJSON's "crs". Only a code is ever used: other text could make PROJ open files."""
    about = crs.get("properties") if isinstance(crs, dict) else None
    if isinstance(about, dict):
        crs = about.get("name") or about.get("code") or about.get("href")
    found = _CODE.search(str(crs).upper().strip()) if isinstance(crs, str | int) else None
    if not found:
        return None
    return _OTHER_CODES.get(found[1]) or (int(found[1]) if found[1].isdigit() else None)


def _system(crs: Any) -> Any:
    """The horizontal part of the system, or None if it is unknown."""
    import pyproj

    code = system_code(crs)
    try:
        system = pyproj.CRS.from_epsg(code) if code else None
    except pyproj.exceptions.CRSError:
        return None
    return system.sub_crs_list[0] if system and system.is_compound else system
