"""Building blocks for the readers' regular expressions."""

import re

# How a line or a collection begins in well-known text, and how a point or an area does.
_WKT = r"(?:SRID=\d+;)?(?:MULTI)?(?:{}) ?(?:ZM?|M)? ?\("
WKT_LINE = re.compile(_WKT.format("LINESTRING|GEOMETRYCOLLECTION"), re.IGNORECASE)
WKT_PLACE = re.compile(_WKT.format("POINT|POLYGON"), re.IGNORECASE)

# Each repeat costs the matcher memory until the group ends.
_MOST_REPEATS = 200_000


def run_of(*choices: str) -> str:
    """A pattern that takes as many of these as follow one another, and never gives one back.

    That is what a possessive quantifier on a group means. But Python before 3.11.5, such as Debian 12's,
    matches those wrongly, so no pattern of ours has one. On a single character they are safe.
    """
    return f"(?>(?:{'|'.join(choices)}){{0,{_MOST_REPEATS}}})"
