"""A flat sheet laid on a map, on which what is near can be found by plain geometry."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rgather.formats.base.content import Point
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.refusals import Fault, ReadError
from rgather.formats.maps.systems import stretches_lengths, system_of
from rgather.model.cells import as_number


@dataclass(frozen=True)
class Plane:
    """Its distances are in metres if the map's system is known, and else in the unit of the coordinates."""

    in_metres: bool = False
    # What one unit of the coordinates measures, where no `projection` is needed.
    scale: float = 1.0
    projection: Any = None

    @classmethod
    def around(cls, centre: Point, crs: str) -> "Plane":
        """The plane that is true near this point of a map."""
        system = system_of(crs)
        if system is None:
            return cls()
        if system.is_projected and not stretches_lengths(system):
            return cls(in_metres=True, scale=system.axis_info[0].unit_conversion_factor)
        from pyproj import Transformer
        from pyproj.crs import ProjectedCRS
        from pyproj.crs.coordinate_operation import AzimuthalEquidistantConversion

        globe = system.geodetic_crs
        longitude, latitude = Transformer.from_crs(system, globe, always_xy=True).transform(*centre)
        if not abs(latitude) <= 90:
            return cls()
        local = ProjectedCRS(AzimuthalEquidistantConversion(latitude, longitude), geodetic_crs=globe)
        return cls(in_metres=True, projection=Transformer.from_crs(system, local, always_xy=True))

    def flat(self, points: Sequence[Point]) -> np.ndarray:
        """The map's points on the plane, a row for each."""
        table: np.ndarray = np.array(points, dtype=float).reshape(-1, 2)
        if self.projection is None:
            return np.asarray(table * self.scale)
        xs, ys = self.projection.transform(table[:, 0].tolist(), table[:, 1].tolist())
        return np.array([xs, ys]).T

    def on_map(self, x: float, y: float) -> Point:
        """A point of the plane in the map's coordinates."""
        if self.projection is None:
            return float(x) / self.scale, float(y) / self.scale
        east, north = self.projection.transform(float(x), float(y), direction="INVERSE")
        return round(east, 9), round(north, 9)

    def lines(self, lines: Sequence[Sequence[Point]]) -> np.ndarray:
        """The map's lines on the plane, as shapely's."""
        import shapely

        points = self.flat([point for line in lines for point in line])
        line_of_each = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
        return np.asarray(shapely.linestrings(points, indices=line_of_each))

    def worded(self, distance: float) -> str:
        """A distance on the plane, for a message."""
        if not self.in_metres:
            return _rounded(distance)
        if distance >= 10_000:
            return f"{distance / 1000:,.0f} km"
        return f"{_rounded(distance)} m"


def _rounded(distance: float) -> str:
    return f"{distance:,.0f}" if distance >= 10 else f"{distance:.2g}"


def snap_distance(options: ReadOptions) -> float | None:
    """The option `snap` as a number."""
    if options.snap is None:
        return None
    distance = as_number(str(options.snap).removesuffix("m"))
    if not 0 <= distance < math.inf:
        reason = f"The distance to snap must be a number, 0 or more, not {options.snap!r}."
        raise ReadError(reason, "snap", kind=Fault.BAD_OPTION)
    return distance


def round_above(distance: float) -> str:
    """A round value of the option `snap` that covers this distance."""
    step = 10.0 ** math.floor(math.log10(distance)) if distance else 1.0
    return f"{(math.floor(round(distance / step, 6)) + 1) * step:.12g}"
