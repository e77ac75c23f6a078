"""How the entries of a table G[v][f][t] are stored, and the rules that a pass applies to them.

A table is rows of (f, t, open set) in order of f, with their costs beside them. Without a capacity a higher
count is better, and comes first. With one the counts are exact and rise: once f is full, lower is better.

An open set is a number: 0 is empty, 1 + f is one facility, and the rest are unions of two (see `joining`).
"""

from typing import NamedTuple

from rgather.solvers.jit import Floats, Rows, inner
from rgather.solvers.proximity.kernels.distances import UNLIMITED

# The columns of `Entries.rows`. OTHER_OPEN is used only within a join, until the two sets are united.
SITE, COUNT, OPEN, OTHER_OPEN = range(4)
ENTRY_COLUMNS = 4
# The count of a facility with a capacity whose region touches the virtual one. It passes every test.
ANY = -1


class Entries(NamedTuple):
    """A table, or the free space in which one is written."""

    rows: Rows
    costs: Floats


class Rules(NamedTuple):
    """Costs add if `is_sum`, or else the larger counts. They start at `floor` and end at `ceiling`.

    No facility takes more than `most_load` users. A user who is left out costs `outlier_price`. Those with no
    facility in range, or no room at it, must be left out, and up to `most_choices` more at a hub may be. A
    hub starts with at most `most_own_rows` for each facility.
    """

    r: int
    most_load: int
    is_sum: bool
    floor: float
    ceiling: float
    outlier_price: float
    most_choices: int
    most_own_rows: int


@inner
def part(entries: Entries, start: int, end: int) -> Entries:
    """A view of these rows."""
    return Entries(entries.rows[start:end], entries.costs[start:end])


@inner
def push(
    rows: Rows,
    costs: Floats,
    start: int,
    end: int,
    count: int,
    cost: float,
    opened: int,
    other: int,
    full: int,
) -> int:
    """Add an entry after one facility's rows, unless the last dominates it, and return their new end.

    An entry with a count below `full` dominates none with another count.
    """
    if end > start:
        last_count = rows[end - 1, COUNT]
        if cost >= costs[end - 1] and (last_count == count or not 0 <= last_count < full):
            return end
        if last_count == count:
            end -= 1
    rows[end, COUNT] = count
    rows[end, OPEN] = opened
    rows[end, OTHER_OPEN] = other
    costs[end] = cost
    return end + 1


@inner
def settle(count: int, cost: float, r: int, sure: int, room: int, outlier_price: float) -> tuple[int, float]:
    """Stop a count where the users that f is `sure` of make r, or pay for those whom it has no room for."""
    if room == UNLIMITED:
        return min(count, max(0, r - sure)), cost
    if count + sure > room:
        return room - sure, cost + outlier_price * (count + sure - room)
    return count, cost


@inner
def move_down(rows: Rows, costs: Floats, to: int, start: int, end: int) -> int:
    """Move the rows from start to end so that they start at `to`, and return their new end."""
    for row in range(start, end):
        rows[to, SITE] = rows[row, SITE]
        rows[to, COUNT] = rows[row, COUNT]
        rows[to, OPEN] = rows[row, OPEN]
        rows[to, OTHER_OPEN] = rows[row, OTHER_OPEN]
        costs[to] = costs[row]
        to += 1
    return to
