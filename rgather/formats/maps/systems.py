"""Coordinate systems. Each goes by a name: "EPSG:25830", or its whole description if it has no such code.

x is always east and y north, whatever order a system's own definition has.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from rgather.formats.base.axes import WGS84
from rgather.formats.base.content import Point
from rgather.formats.base.options import NONE, ReadOptions
from rgather.formats.base.refusals import Fault, ReadError

__all__ = [
    "WGS84",
    "axes",
    "chosen_system",
    "converted",
    "may_be_degrees",
    "stretches_lengths",
    "system_name",
    "system_of",
]

# Codes that are in no register of EPSG, and the ones that they stand for.
_OTHER_CODES = {"CRS84": 4326, "CRS83": 4269, "CRS27": 4267, "900913": 3857, "102100": 3857, "102113": 3857}
# A compound system names the horizontal one first, and then that of the heights.
_CODE = re.compile(r"(CRS\d\d|\d{4,6})H?(?=\Z|[,+&']| \+)")
_DESCRIPTION = re.compile(r"\+proj=|[A-Z_]+\[")
# With these words, a description would have PROJ open a file.
_NAMES_A_FILE = re.compile(r"init\s*=|grids|file|model|pipeline", re.IGNORECASE)
_LONGEST_DESCRIPTION = 10_000


def system_name(given: Any) -> str:
    """The name of a GeoJSON's "crs", a code, a description or a pyproj system. NONE if it is unknown."""
    if not given:
        return ""
    if isinstance(given, dict):
        about = given.get("properties")
        about = about if isinstance(about, dict) else given
        given = about.get("name") or about.get("code") or about.get("href") or about.get("init")
    return _name_of(str(given).strip())


@lru_cache(maxsize=64)
def _name_of(text: str) -> str:
    system = system_of(text)
    if system is None:
        return NONE
    code = system.to_epsg()
    return f"EPSG:{code}" if code else text


@lru_cache(maxsize=64)
def system_of(name: str) -> Any:
    """The horizontal part of the system as a `pyproj.CRS`, or None if it is unknown."""
    if name in ("", NONE) or len(name) > _LONGEST_DESCRIPTION:
        return None
    import pyproj

    if _DESCRIPTION.match(name):
        definition = None if _NAMES_A_FILE.search(name) else name
    else:
        definition = _code_in(name)
    try:
        system = pyproj.CRS(definition) if definition else None
    except pyproj.exceptions.CRSError:
        return None
    if system and system.is_compound:
        system = system.sub_crs_list[0]
    if system and system.is_bound:
        system = system.source_crs
    return system if system and (system.is_geographic or system.is_projected) else None


def _code_in(text: str) -> str | None:
    found = _CODE.search(text.upper())
    if not found:
        return None
    if found[1] in _OTHER_CODES:
        return f"EPSG:{_OTHER_CODES[found[1]]}"
    register = "ESRI" if text.upper().startswith("ESRI") else "EPSG"
    return f"{register}:{found[1]}"


def chosen_system(options: ReadOptions) -> str:
    """The name of the system in the option `crs`, NONE for a plain sheet of paper, or "" without one."""
    if not options.crs or options.crs == NONE:
        return options.crs or ""
    name = system_name(options.crs)
    if name == NONE:
        reason = f"There is no coordinate system {options.crs!r}. Give its code, as in EPSG:25830."
        raise ReadError(reason, "crs", kind=Fault.BAD_OPTION)
    return name


def may_be_degrees(points: Sequence[Point]) -> bool:
    """Whether every point is in the range of longitude and latitude."""
    return all(abs(x) <= 360 and abs(y) <= 90 for x, y in points)


def stretches_lengths(system: Any) -> bool:
    """Whether it is a map of the whole world. Web maps double the lengths at 60 degrees north."""
    method = system.coordinate_operation.method_name if system.coordinate_operation else ""
    is_plain_mercator = "Mercator" in method and "Transverse" not in method and "Oblique" not in method
    return is_plain_mercator or "Cylindrical" in method


def converted(points: Sequence[Point], source: str, target: str) -> list[Point]:
    """The points in another known system. One that has no place there becomes infinite."""
    if source == target or not points:
        return list(points)
    import pyproj

    transformer = pyproj.Transformer.from_crs(system_of(source), system_of(target), always_xy=True)
    xs, ys = transformer.transform(*axes(points))
    return list(zip(xs, ys, strict=True))


def axes(points: Sequence[Point]) -> tuple[list[float], list[float]]:
    """Every x, and every y."""
    return [x for x, _ in points], [y for _, y in points]
