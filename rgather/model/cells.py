"""Values as files and graphs hold them, turned into ids, lengths, users and flags."""

import math
import reprlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from rgather.errors import InputError, LimitError
from rgather.model.parts import MAX_MAGNITUDE, MAX_USERS

# What R, SQL, pandas and people write for "no value". An id is never read so.
MISSING = frozenset({"", "na", "nan", "n/a", "#n/a", "null", "none", "-", "–", "—", "\\n"})
YES = frozenset(
    {"yes", "y", "true", "t", "x", "✓", "✔", "ja", "wahr", "oui", "vrai", "si", "sí", "verdadero", "vero"}
)
NO = frozenset({"no", "n", "false", "f", "nein", "falsch", "non", "faux", "falso"})


def is_missing(value: object) -> bool:
    """Whether a cell that should hold a number or a flag holds nothing."""
    if isinstance(value, str):
        return value.strip().lower() in MISSING
    return value is None or (isinstance(value, float | np.floating) and math.isnan(value))


def as_text(value: object) -> str | None:
    """An id or label as text, so that 7, 7.0 and "7" are one. None if the value cannot be one."""
    if isinstance(value, str):
        return str(value)
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, (int, float)) or not abs(value) <= MAX_MAGNITUDE:
        return None
    return str(int(value)) if value == int(value) else repr(value)


def as_number(value: object) -> float:
    """A number, or text that spells one, as a float. Anything else is NaN."""
    if type(value) is float:
        return value
    try:
        if isinstance(value, str):
            # Python would read 1_2 as twelve.
            return math.nan if "_" in value else float(value.replace("−", "-"))
        if isinstance(value, bool) or not isinstance(value, (int, Real, Decimal)):
            return math.nan
        # Widened directly, a float32 0.1 would become 0.10000000149.
        return float(str(value) if isinstance(value, np.floating) else value)
    except (ValueError, TypeError, OverflowError):
        return math.nan


def shown(value: object) -> str:
    """A value, short enough for a message."""
    try:
        return reprlib.repr(value)
    except ValueError:
        return "a number with too many digits"


class CellError(InputError):
    """A `value` that its column cannot hold, in this `row`, counted from 0."""

    def __init__(self, message: str, row: int = 0, value: object = None) -> None:
        super().__init__(message)
        self.row = row
        self.value = value


@dataclass(frozen=True)
class Column:
    """One attribute of every vertex or edge. `place` names the one in a row, as a sentence's subject."""

    name: str
    values: Sequence[Any]
    place: Callable[[int], str]

    def lengths(self) -> list[float]:
        """Numbers from 0 up, none missing."""
        return self._amounts([as_number(value) for value in self.values], "a length")

    def costs(self) -> list[float]:
        """Numbers from 0 up, 0 where missing."""
        return self._amounts(self._numbers_or_zero(), "an opening cost")

    def users(self) -> list[int]:
        """Whole numbers from 0 up, 0 where missing."""
        counts = self._counts("users")
        for row, count in enumerate(counts):
            if count > MAX_USERS:
                raise LimitError(f"{self.place(row)} has {count:,} users; the limit is {MAX_USERS:,}.")
        return counts

    def capacities(self) -> list[int | None]:
        """Whole numbers from 0 up, None where missing."""
        counts = self._counts("a capacity")
        return [
            None if is_missing(value) else count for value, count in zip(self.values, counts, strict=True)
        ]

    def flags(self) -> list[bool]:
        """Yes or no, no where missing."""
        return [value if type(value) is bool else self._flag(row) for row, value in enumerate(self.values)]

    def coordinates(self) -> list[float | None]:
        """Any numbers, None where missing."""
        numbers = [None if is_missing(value) else as_number(value) for value in self.values]
        for row, number in enumerate(numbers):
            if number is not None and not abs(number) <= MAX_MAGNITUDE:
                raise self._refusal(row, "a coordinate must be a number")
        return numbers

    def labels(self) -> list[str | None]:
        """Text, None where there is none."""
        return [None if value is None else as_text(value) for value in self.values]

    def _numbers_or_zero(self) -> list[float]:
        return [0.0 if is_missing(value) else as_number(value) for value in self.values]

    def _counts(self, what: str) -> list[int]:
        numbers = self._numbers_or_zero()
        for row, number in enumerate(numbers):
            if not (number >= 0 and number.is_integer()):
                raise self._refusal(row, f"{what} must be a whole number, 0 or more")
        return [int(number) for number in numbers]

    def _amounts(self, numbers: list[float], what: str) -> list[float]:
        for row, number in enumerate(numbers):
            if number < 0:
                raise self._refusal(row, f"{what} must not be negative")
            if not number <= MAX_MAGNITUDE:  # Also NaN.
                raise self._refusal(row, f"{what} must be a number from 0 to {MAX_MAGNITUDE:g}")
        return [abs(number) for number in numbers]  # No -0.0.

    def _flag(self, row: int) -> bool:
        value = self.values[row]
        word = str(value).strip().lower() if isinstance(value, (str, np.bool_)) else ""
        if word in YES or as_number(value) == 1:
            return True
        if word in NO or is_missing(value) or as_number(value) == 0:
            return False
        raise self._refusal(row, "a facility flag must be yes or no, true or false, 1 or 0, x or empty")

    def _refusal(self, row: int, rule: str) -> CellError:
        value = self.values[row]
        if value is None:
            fault = f"has no {self.name!r}: the value is missing, and {rule}"
        else:
            fault = f"has {shown(value)} as its {self.name!r}, but {rule}"
        return CellError(f"{self.place(row)} {fault}.", row, value)
