"""Decimals as whole numbers, so that 0.1 + 0.2 ties with 0.3."""

from collections.abc import Sequence
from decimal import Context, Decimal

import numpy as np

# Up to here a float pins down one decimal with that many digits, and adds whole numbers exactly.
EXACT_UP_TO = 10**15
# Some programs write the least float, 5e-324, for zero. A scale for that would overflow.
NEGLIGIBLE = 1e-100
# Values with fewer decimal places than this are scaled as an array, which is much faster than one by one.
_USUAL_PLACES = 10
# More digits than any float prints.
_EVERY_DIGIT = Context(prec=20)


def whole_units(values: Sequence[float]) -> tuple[list[int], int]:
    """Return (units, scale): each value, read as the decimal it prints as, is exactly its units / scale."""
    array = np.array(values, dtype=np.float64)
    array[array < NEGLIGIBLE] = 0
    for places in range(_USUAL_PLACES):
        scaled = np.rint(array * 10**places)
        if scaled.max(initial=0) >= EXACT_UP_TO:
            break
        if np.array_equal(scaled / 10**places, array):
            return scaled.astype(np.int64).tolist(), 10**places
    decimals = [Decimal(repr(value)) for value in array.tolist()]
    least_exponent = min(int(decimal.as_tuple().exponent) for decimal in decimals)
    places = max(0, -least_exponent)
    return [int(decimal.scaleb(places, _EVERY_DIGIT)) for decimal in decimals], 10**places


def summable_units(values: Sequence[float]) -> tuple[list[int], int]:
    """As `whole_units`, but rounded to as many decimal places as keep the sum of all within 15 digits."""
    units, scale = whole_units(values)
    total = sum(units)
    step = 1
    while total > step * EXACT_UP_TO and step < scale:
        step *= 10
    return [(unit + step // 2) // step for unit in units], scale // step
