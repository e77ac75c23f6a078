"""Which columns hold coordinates, by their names."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from rgather.formats.base.column_names import named_as

# Longitude and latitude, as GPS gives them.
WGS84 = "EPSG:4326"

_LONGITUDE = {"lon", "lng", "long", "longitude", "longitud", "longitudine", "langengrad", "laengengrad"}
_LATITUDE = {"lat", "latitude", "latitud", "latitudine", "breitengrad"}
_EAST = {"x", "easting", "east", "rechtswert", "ostwert"}
_NORTH = {"y", "northing", "north", "hochwert", "nordwert"}
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+")


class Axes(NamedTuple):
    """Two columns of coordinates, and the name of their system if that is evident."""

    x: str
    y: str
    crs: str = ""


def axes_in(columns: Sequence[str]) -> list[Axes]:
    """The pairs whose names differ only as the two axes do, such as home_lon and home_lat."""
    found = _pairs(columns, _EAST, _NORTH, "") + _pairs(columns, _LONGITUDE, _LATITUDE, WGS84)
    xs = named_as("x", columns)
    ys = named_as("y", columns)
    if not found and xs and ys:
        return [axes_called(xs[0][0], ys[0][0])]
    return found


def axes_called(x: str, y: str) -> Axes:
    """These two columns. Their names may show longitude and latitude, even the wrong way round."""
    in_degrees = all((_LONGITUDE | _LATITUDE) & set(_words(name)) for name in (x, y))
    return Axes(x, y, WGS84 if in_degrees else "")


def _pairs(columns: Sequence[str], east: set[str], north: set[str], crs: str) -> list[Axes]:
    def by_other_words(axis: set[str]) -> dict[tuple[str, ...], str]:
        names = [name for name in columns if axis.intersection(_words(name))]
        return {tuple(word for word in _words(name) if word not in axis): name for name in names}

    ys = by_other_words(north)
    return [Axes(x, ys[rest], crs) for rest, x in by_other_words(east).items() if rest in ys]


def _words(name: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return [word.lower() for word in _WORD.findall(plain)]
