"""The second table's rows, each with the site that its users go to."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from rgather.errors import InputError
from rgather.formats import Households
from rgather.formats.write import table_csv
from rgather.model.result import Result

NEEDS = "a second table that gives the users, by a column or by its rows"
ADDED = ("site", "site_name", "distance")
# The last column, if some row's users do not all go to one site.
SHARE = "site_users"
# Past this many users times rows at one vertex, rows are no longer kept whole by a search.
_MOST_SEARCHED = 20_000_000


class _Share(NamedTuple):
    """Some users and where they go. Those who are left out have no site."""

    users: int
    site: str | None = None
    site_name: str | None = None
    distance: float | None = None


def result_records(result: Result, households: Households | None) -> str:
    """The households' rows as CSV, in their order, with `site`, `site_name` and `distance` added.

    Those are empty for a row that is left out or has no users. Where a vertex's users go to several sites,
    rows are kept whole if they can be. One that cannot is repeated, with each share in `site_users`.

    Example:
        >>> import pandas as pd
        >>> import rgather
        >>> from rgather.formats import read_file
        >>> roads = pd.DataFrame({"from": ["Mill"], "to": ["Farm"], "km": [1.5]})
        >>> homes = pd.DataFrame({"home": ["A", "B"], "at": ["Mill", "Farm"], "users": [3, 1]})
        >>> reading = read_file(roads, vertices=homes)
        >>> plan = rgather.solve(reading.graph, r=4, must_open=["Mill"])
        >>> print(result_records(plan, reading.households), end="")
        home,at,users,site,site_name,distance
        A,Mill,3,Mill,Mill,0.0
        B,Farm,1,Mill,Mill,1.5
    """
    if households is None:
        raise InputError(f"The records need {NEEDS}.")
    shares_of_row = _shares_of_rows(result, households)
    added = [*ADDED, SHARE] if any(len(shares) > 1 for shares in shares_of_row) else list(ADDED)
    lines = []
    for row, shares in zip(households.rows, shares_of_row, strict=True):
        cells = [row.get(name) for name in households.columns]
        for share in shares:
            more: list[Any] = [share.site, share.site_name, share.distance, share.users]
            lines.append(cells + more[: len(added)])
    header = [*households.columns, *(_unused(name, households.columns) for name in added)]
    return table_csv(header, lines)


def _unused(name: str, columns: Sequence[str]) -> str:
    """The table's own columns keep their names."""
    while name in map(str.lower, columns):
        name = f"plan_{name}"
    return name


def _shares_of_rows(result: Result, households: Households) -> list[list[_Share]]:
    shares_at = defaultdict(list)
    for trip in result.rows("trips"):
        distance = None if trip["distance"] is None else float(f"{trip['distance']:.12g}")
        shares_at[trip["vertex"]].append(
            _Share(trip["users"], trip["facility"], trip["facility_name"], distance)
        )
    known = result.problem.graph.index
    rows_at: dict[str, dict[int, int]] = defaultdict(dict)
    for row, (vertex, users) in enumerate(zip(households.vertices, households.users, strict=True)):
        if users and vertex in known:
            rows_at[vertex][row] = users

    shares_of_row = [[_Share(users)] for users in households.users]
    for vertex, users_by_row in rows_at.items():
        if sum(users_by_row.values()) != sum(share.users for share in shares_at[vertex]):
            raise InputError(f"The plan has other users at {vertex!r} than the table of households has.")
        for row, shares in _dealt(users_by_row, shares_at[vertex]).items():
            shares_of_row[row] = shares
    return shares_of_row


def _dealt(users_by_row: dict[int, int], shares: Sequence[_Share]) -> dict[int, list[_Share]]:
    """One vertex's shares, dealt out to its rows. Each share takes whole rows, and at most one in part."""
    waiting = dict(users_by_row)
    dealt = defaultdict(list)
    *smaller, largest = sorted(shares, key=lambda share: share.users)
    for share in smaller:
        wanted = share.users
        for row in _whole_rows(waiting, wanted):
            wanted -= waiting[row]
            dealt[row].append(share._replace(users=waiting.pop(row)))
        if wanted:
            row = max(waiting, key=lambda row: waiting[row])
            waiting[row] -= wanted
            dealt[row].append(share._replace(users=wanted))
    for row, users in waiting.items():
        dealt[row].append(largest._replace(users=users))
    return dealt


def _whole_rows(users_by_row: dict[int, int], most: int) -> list[int]:
    """The rows whose users add up as near to `most` as can be, without passing it (subset sum)."""
    rows = [row for row, users in users_by_row.items() if users <= most]
    if most * len(rows) > _MOST_SEARCHED:
        return _first_that_fit(users_by_row, most)
    # Bit s of sums[i] says whether some of the first i rows add up to s.
    up_to_most = (1 << (most + 1)) - 1 if rows else 1
    sums = [1]
    for row in rows:
        sums.append((sums[-1] | sums[-1] << users_by_row[row]) & up_to_most)
    total = sums[-1].bit_length() - 1
    chosen = []
    for place in reversed(range(len(rows))):
        if not sums[place] >> total & 1:
            chosen.append(rows[place])
            total -= users_by_row[rows[place]]
    return chosen


def _first_that_fit(users_by_row: dict[int, int], most: int) -> list[int]:
    chosen = []
    for row, users in users_by_row.items():
        if users <= most:
            chosen.append(row)
            most -= users
    return chosen
