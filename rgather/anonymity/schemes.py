"""Hierarchies that need no file: ranges for numbers, prefixes for codes, and a flat one for words."""

import math
import re
from collections.abc import Collection, Iterator
from decimal import Decimal
from itertools import count

from rgather.anonymity.hierarchy import ANY, MAX_LEVELS, Hierarchy
from rgather.errors import InputError

RANGES = "ranges"
PREFIXES = "prefixes"
FLAT = "flat"
# By default, the narrowest ranges cut the bulk of the values into no more parts than this.
_MOST_PARTS = 16
# A longer run of digits is a code, and no amount.
_NUMBER = re.compile(r"[-+]?(?:\d{1,13}(?:\.\d{0,20})?|\.\d{1,20})(?:[eE][-+]?\d{1,2})?")


def is_number(value: str) -> bool:
    """Whether `ranges` can place this value."""
    return bool(_NUMBER.fullmatch(value))


def ranges(values: Collection[str], narrowest: str = "") -> Hierarchy:
    """Ranges that double in width at each level. A value such as "?" hangs from the root."""
    numbers = {value: Decimal(value) for value in values if is_number(value)}
    if len(numbers) <= len(values) // 2:
        word = next(value for value in values if value not in numbers)
        raise InputError(
            f"Ranges need numbers such as 17 or 2.5, not {word!r}. Give a hierarchy or prefixes."
        )
    if narrowest and not (is_number(narrowest) and Decimal(narrowest) > 0):
        raise InputError(f"The width of the narrowest range must be a number above 0, not {narrowest!r}.")
    ordered = sorted(numbers.values())
    whole = all(number == number.to_integral_value() for number in ordered)
    first_width = Decimal(narrowest) if narrowest else _round_width(ordered, whole)
    whole = whole and first_width == first_width.to_integral_value()
    widths = list(_doubling(first_width, ordered[0], ordered[-1]))
    paths = {value: [value, ANY] for value in values}
    for value, number in numbers.items():
        paths[value][1:1] = [_range_label(number, width, whole) for width in widths]
    return Hierarchy.from_paths(paths)


def prefixes(values: Collection[str]) -> Hierarchy:
    """Drop one character from the end at each level: 02139, 0213*, 021*, and so on."""
    longest = max(values, key=len)
    if len(longest) > MAX_LEVELS:
        raise InputError(f"Prefixes are for codes of up to {MAX_LEVELS} characters, not {longest[:40]!r}...")
    paths = {}
    for value in values:
        paths[value] = [value, *(value[:kept] + ANY for kept in reversed(range(len(value))))]
    return Hierarchy.from_paths(paths)


def flat(values: Collection[str]) -> Hierarchy:
    """A value is published as it is, or not at all."""
    return Hierarchy.from_paths({value: [value, ANY] for value in values})


def _round_width(ordered: list[Decimal], whole: bool) -> Decimal:
    """1 or 5 times a power of ten. The outer tenths are left aside, so that one far value does not decide."""
    tenth = len(ordered) // 10
    bulk = ordered[-1 - tenth] - ordered[tenth]
    least = max(bulk / _MOST_PARTS, Decimal(2 if whole else 0)) or Decimal(1)
    power = Decimal(10) ** least.adjusted()
    return next(power * factor for factor in (1, 5, 10) if power * factor >= least)


def _doubling(width: Decimal, lowest: Decimal, highest: Decimal) -> Iterator[Decimal]:
    """Widths up to the one at which two ranges hold everything."""
    for level in count(1):
        if level >= MAX_LEVELS:
            raise InputError(f"Ranges would need over {MAX_LEVELS} levels here. Give a greater width.")
        yield width
        if math.floor(highest / width) - math.floor(lowest / width) <= 1:
            return
        width *= 2


def _range_label(number: Decimal, width: Decimal, whole: bool) -> str:
    # A spreadsheet would turn 10-14 into a date.
    start = math.floor(number / width) * width
    if whole:
        return f"{int(start)} to {int(start + width) - 1}"
    return f"{start.normalize():f} to under {(start + width).normalize():f}"
