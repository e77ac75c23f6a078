"""Decimals as whole numbers, so that 0.1 + 0.2 ties with 0.3."""

from collections.abc import Sequence
from decimal import Context, Decimal

import numpy as np

# Up to here a float pins down one decimal with that many digits.
_SAFE_DIGITS = 1e15
# Some programs write the least float, 5e-324, for zero. A scale for that would overflow.
_NEGLIGIBLE = 1e-100


def whole_units(values: Sequence[float]) -> tuple[list[int], int]:
    """Return (units, scale): each value, read as the decimal it prints as, is exactly its units / scale."""
    array = np.array(values, dtype=np.float64)
    array[array < _NEGLIGIBLE] = 0
    for places in range(10):
        scaled = np.rint(array * 10**places)
        if scaled.max(initial=0) >= _SAFE_DIGITS:
            break
        if np.array_equal(scaled / 10**places, array):
            return scaled.astype(np.int64).tolist(), 10**places
    decimals = [Decimal(repr(value)) for value in array.tolist()]
    places = max(0, *(-int(decimal.as_tuple().exponent) for decimal in decimals))
    context = Context(prec=20)
    return [int(decimal.scaleb(places, context)) for decimal in decimals], 10**places
