"""Weights that are no whole numbers, multiplied and rounded so that they can be users."""

import math
from collections.abc import Sequence
from dataclasses import replace

from rgather.formats.base.content import FileTable
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.refusals import AmbiguousError, Fault, ReadError
from rgather.formats.base.understood import ReadNote, Understood
from rgather.model.cells import Column, as_number
from rgather.model.parts import MAX_MAGNITUDE, MAX_USERS

_FACTORS = (1, 10, 100, 1_000, 10_000, 100_000, 1_000_000)
_MOST_OFFERED = 4


def check_whole(users: Column, table: FileTable) -> None:
    """Ask for a factor, if the column holds fractions."""
    weights = _weights(users)
    row = next((row for row, weight in weights.items() if not weight.is_integer()), None)
    if row is not None:
        raise AmbiguousError(
            f"{users.place(row)} has {weights[row]:g} as its {users.name!r}, but users must be a whole "
            "number. Weights can be multiplied by a factor and rounded; r is then counted in the same way.",
            "scale_users",
            _factors(list(weights.values())),
            kind=Fault.BAD_VALUE,
            place=table.place(row),
        )


def scaled(users: Column, options: ReadOptions, understood: Understood) -> Column:
    """The column, multiplied by the option `scale_users` and rounded. What is no weight stays as it is."""
    factor = as_number(options.scale_users)
    if not 0 < factor <= MAX_MAGNITUDE:
        reason = f"The users can be multiplied only by a number above 0, not by {options.scale_users!r}."
        raise ReadError(reason, "scale_users", kind=Fault.BAD_OPTION)
    weights = _weights(users)
    understood.chose("scale_users", str(options.scale_users), _factors(list(weights.values())))
    # Rounding to a few decimals first keeps 0.145 * 100 from falling just short of a half.
    whole = {row: math.floor(round(weight * factor, 9) + 0.5) for row, weight in weights.items()}
    changed = sum(not math.isclose(whole[row], weight * factor) for row, weight in weights.items())
    lost = sum(count == 0 for count in whole.values())
    note = (
        f"The users were multiplied by {factor:,.10g}, which makes {sum(whole.values()):,}. Count r and "
        "capacities in the same way."
    )
    if changed:
        note += f" Rounding changed {changed:,} of the {len(whole):,} values, and {lost:,} became 0."
    understood.note(ReadNote.REPAIRED, note, option="scale_users", count=changed)
    return replace(users, values=[whole.get(row, value) for row, value in enumerate(users.values)])


def _weights(users: Column) -> dict[int, float]:
    """The numbers above 0, by their rows."""
    numbers = map(as_number, users.values)
    return {row: number for row, number in enumerate(numbers) if 0 < number <= MAX_MAGNITUDE}


def _factors(weights: Sequence[float]) -> list[str]:
    """Powers of ten, from the least that leaves nothing to round down to coarser ones."""
    total = sum(weights)
    factors: list[str] = []
    for factor in _FACTORS:
        if factors and total * factor > MAX_USERS:
            break
        factors.append(str(factor))
        if all(math.isclose(weight * factor, round(weight * factor)) for weight in weights):
            break
    return factors[::-1][:_MOST_OFFERED]
