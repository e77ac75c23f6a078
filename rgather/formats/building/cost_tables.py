"""Origin-destination tables. Their rows are whole trips, and could pass for edges."""

import re
from collections import Counter

from rgather.formats.base.column_names import squash
from rgather.formats.base.edge_ends import Ends
from rgather.formats.base.refusals import unsupported
from rgather.model.cells import as_number

_ORIGIN = re.compile(r"(?:origin|input)(?:id|zone)?|o(?:id|zone)")
# Fewer rows between two sets of places are as likely a small ring of roads.
_FEWEST_ROWS = 6
# Routing programs leave out the trips that are impossible or too long, so a table may have only this share.
_LEAST_SHARE_OF_PAIRS = 0.75


def refuse_cost_table(ends: Ends) -> None:
    """Refuse rows that lead from each origin to all or most destinations, as routing programs write them."""
    if not ends.parental and ends.other_columns and (_is_whole_table(ends) or _is_table_with_gaps(ends)):
        raise unsupported(
            "cost table",
            "a cost table, a matrix with a row for every origin and destination",
            "Give the roads themselves. If these rows are roads, name the columns of both their ends.",
        )


def _is_table_with_gaps(ends: Ends) -> bool:
    """Whether most origins lead to most destinations. Roads cannot join three to three without crossing."""
    origins = set(ends.sources)
    destinations = set(ends.targets)
    if min(len(origins), len(destinations)) < 3 or not origins.isdisjoint(destinations):
        return False
    return len(set(ends.pairs)) >= max(_LEAST_SHARE_OF_PAIRS * len(origins) * len(destinations), 3 * 3)


def _is_whole_table(ends: Ends) -> bool:
    trips_from = Counter(ends.sources)
    fewest_trips = min(trips_from.values())
    if len(trips_from) < 2 or fewest_trips < 2 or fewest_trips < max(trips_from.values()):
        return False
    pairs = set(ends.pairs)
    if len(pairs) < len(ends.sources):
        return False
    if _count_costly_trips_to_self(ends) > 1:  # So origins and destinations are numbered apart.
        return True
    origins = set(ends.sources)
    destinations = set(ends.targets)
    between_two = sum(origin != destination for origin, destination in pairs)
    is_complete = between_two == len(origins) * len(destinations) - len(origins & destinations)
    if not is_complete or len(pairs) < _FEWEST_ROWS:
        return False
    # Among one set of places, every pair in both directions is also just a complete graph.
    return origins != destinations or bool(_ORIGIN.fullmatch(squash(ends.columns[0])))


def _count_costly_trips_to_self(ends: Ends) -> int:
    rows = [
        row
        for row, (origin, destination) in zip(ends.table.rows, ends.pairs, strict=True)
        if origin == destination
    ]
    return sum(all(as_number(row.get(name)) > 0 for name in ends.other_columns) for row in rows)
