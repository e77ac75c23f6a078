"""The search for the prices of a site and of an outlier that give the best lower bound (Kelley's method).

Every solution, within the limits or not, is a plane over the two prices: its cost plus the price of what it
uses beyond the limits. The bound at given prices is the lowest plane, so the known ones are a roof over it.
"""

from typing import NamedTuple

Point = tuple[float, float]


class Plane(NamedTuple):
    """A solution's cost, and how many sites and outliers it has beyond the limits. These may be negative."""

    cost: float
    sites: int
    outliers: int

    def at(self, prices: Point) -> float:
        """The priced cost."""
        return self.cost + self.sites * prices[0] + self.outliers * prices[1]


class Roof:
    """The lowest of the known planes, over prices from zero to the `highest`."""

    def __init__(self, highest: Point) -> None:
        self._box = [(0.0, 0.0), (highest[0], 0.0), highest, (0.0, highest[1])]
        self._planes: list[Plane] = []
        self._corners: list[tuple[float, Point]] = []

    def add(self, plane: Plane) -> None:
        """Cut the roof down to this plane."""
        face = self._box
        for other in self._planes:
            lead = Plane(plane.cost - other.cost, plane.sites - other.sites, plane.outliers - other.outliers)
            face = _where_not_above(lead, face)
        self._planes.append(plane)
        kept = [(height, prices) for height, prices in self._corners if height <= plane.at(prices)]
        self._corners = kept + [(plane.at(prices), prices) for prices in face]

    def peak(self) -> tuple[float, Point]:
        """The greatest height, and the least prices that reach it."""
        return max(self._corners, key=lambda corner: (corner[0], -sum(corner[1])))


def _where_not_above(plane: Plane, polygon: list[Point]) -> list[Point]:
    """The part of a convex polygon in which the plane is at most zero."""
    part = []
    for start, end in zip(polygon, polygon[1:] + polygon[:1], strict=True):
        first = plane.at(start)
        second = plane.at(end)
        if first <= 0:
            part.append(start)
        if min(first, second) < 0 < max(first, second):
            x, y = ((a * second - b * first) / (second - first) for a, b in zip(start, end, strict=True))
            part.append((x, y))
    return part
