"""Whether a table's points lie on the network's map, and if not, why not."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rgather.formats.base.axes import WGS84
from rgather.formats.base.content import Point
from rgather.formats.base.options import NONE, ReadOptions
from rgather.formats.base.refusals import Fault, ReadError
from rgather.formats.building.points.ground import Ground
from rgather.formats.maps.coordinates import Located
from rgather.formats.maps.plane import snap_distance
from rgather.formats.maps.systems import chosen_system, converted, may_be_degrees, system_of

_SAMPLE = 200
# Points that are this many times the usual reach away are on another map, and not merely remote.
_FOREIGN = 50


class Fit(NamedTuple):
    """One way to read a table's points, and the `distance` of a middling one from the network if read so."""

    located: Located
    crs: str
    is_swapped: bool
    distance: float = math.inf

    def points(self, ground: Ground) -> list[Point | None]:
        """Each row's point in the network's coordinates."""
        moved = iter(self.convert([point for point in self.located.points if point], ground))
        return [point and next(moved) for point in self.located.points]

    def convert(self, points: Sequence[Point], ground: Ground) -> list[Point]:
        """Some of the table's points in the network's coordinates."""
        if self.is_swapped:
            points = [(y, x) for x, y in points]
        if system_of(self.crs) and ground.chart.crs:
            return converted(points, self.crs, ground.chart.crs)
        return list(points)


def best_fit(locations: Sequence[Located], ground: Ground, options: ReadOptions) -> Fit:
    """The first reading that puts the points by the network, a swapped one last. Or else the nearest."""
    tried = []
    for is_swapped in (False, True):
        for located in locations:
            for crs in _systems(located, ground, options):
                fit = _measured(Fit(located, crs, is_swapped), ground)
                if fit.distance <= ground.reach:
                    return fit
                tried.append(fit)
    return min((fit for fit in tried if not fit.is_swapped), key=lambda fit: fit.distance)


def _systems(located: Located, ground: Ground, options: ReadOptions) -> Iterator[str]:
    """The systems that the points may be in."""
    chosen = chosen_system(options)
    if located.crs and chosen != NONE:
        yield located.crs
        return
    yield chosen or ground.chart.crs
    if ground.chart.crs and may_be_degrees(_sample(located)):
        yield WGS84


def _sample(located: Located) -> list[Point]:
    points = [point for point in located.points if point]
    return points[:: len(points) // _SAMPLE + 1]


def _measured(fit: Fit, ground: Ground) -> Fit:
    if system_of(fit.crs) and not ground.chart.crs:  # Nothing says where on the globe the network is.
        return fit
    distances = np.sort(ground.distances(fit.convert(_sample(fit.located), ground)))
    return fit._replace(distance=float(distances[(len(distances) - 1) // 2]))


def check_fit(fit: Fit, first: str, ground: Ground, options: ReadOptions) -> None:
    """Refuse points that are swapped, or on another map. `first` is the first one's row, as a subject."""
    x, y = _sample(fit.located)[0]
    if fit.is_swapped:
        reason = (
            f"The points' coordinates look swapped. {first} is at {x:.8g}, {y:.8g}, far from the network, "
            "but the points fit it with the two exchanged. Longitude, or x, comes first."
        )
        columns = fit.located.columns[1:]
        option = "x" if columns else None
        raise ReadError(reason, option, kind=Fault.SWAPPED_COORDINATES, candidates=columns)
    if fit.distance <= max(_FOREIGN * ground.reach, snap_distance(options) or 0):
        return
    network_x, network_y = next(iter(ground.chart.places.values()))
    reason = (
        f"The points' coordinates are not on the network's map. {first} is at {x:.8g}, {y:.8g}"
        f"{_in_system(fit.located.crs)}, and the network is around {network_x:.8g}, {network_y:.8g}"
        f"{_in_system(ground.chart.crs)}. They are in another coordinate system, or from another place."
    )
    unnamed = [what for what, crs in (("points", fit.located.crs), ("network", ground.chart.crs)) if not crs]
    if unnamed:
        reason += f" Name the system of the {' and the '.join(unnamed)}, such as EPSG:25830."
    raise ReadError(reason, "crs" if unnamed else None, kind=Fault.FOREIGN_COORDINATES)


def _in_system(crs: str) -> str:
    system = system_of(crs)
    if system is None:
        return ""
    return " in longitude and latitude" if system.is_geographic else f" in {system.name}"
