"""Beam search: keeps a spread of a node's states when there are too many. After that only a YES is sure.

The states are sorted into bands by one measure, and ranked within their band by another. That is done in two
ways, and the states with the best of their two ranks stay.

    without capacities    the cheapest of each band of cover, and the largest N of each band of penalty
    with capacities       the largest M of each band of N, and the largest N of each band of M
"""

from rgather.solvers.jit import Rows, inner
from rgather.solvers.min_max.fast.kernels.table_layout import (
    AREA,
    COVER,
    OPENED,
    PENALTY,
    SEAT_AREA,
    STATE_COLUMNS,
)

# The columns of `ranking`, which has a row for each of the node's states. A lower KEY or TIE_BREAK is better.
BAND = 0
KEY = 1
TIE_BREAK = 2
RANK = 3
RANKING_COLUMNS = 4


@inner
def thin(states: Rows, ranking: Rows, first: int, keep: int, has_seats: bool) -> None:
    """Of the states from row `first` on, one for each row of `ranking`, move the best `keep` to the front."""
    count = len(ranking)

    if has_seats:
        _sort_into_bands(states, ranking, first, AREA, keep // 2)
    else:
        _sort_into_bands(states, ranking, first, COVER, keep)
    for place in range(count):
        # States that open different numbers of facilities do not compete.
        ranking[place, BAND] += keep * states[first + place, OPENED]
        ranking[place, KEY] = states[first + place, PENALTY]
        ranking[place, TIE_BREAK] = -states[first + place, SEAT_AREA if has_seats else AREA]
    for place in range(count):
        ranking[place, RANK] = _rank_in_band(ranking, place)

    if has_seats:
        _sort_into_bands(states, ranking, first, SEAT_AREA, keep // 2)
    else:
        _sort_into_bands(states, ranking, first, PENALTY, keep // 4)
    for place in range(count):
        # States in which somebody waits do not compete with the others.
        ranking[place, BAND] *= 2
        if states[first + place, COVER] < 0:
            ranking[place, BAND] += 1
        ranking[place, KEY] = -states[first + place, AREA]
        ranking[place, TIE_BREAK] = -states[first + place, COVER]
    for place in range(count):
        ranking[place, RANK] = min(ranking[place, RANK], _rank_in_band(ranking, place))

    for place in range(count):
        ranking[place, BAND] = 0
        ranking[place, KEY] = ranking[place, RANK]
        ranking[place, TIE_BREAK] = states[first + place, PENALTY]
    kept = first
    for place in range(count):
        if _rank_in_band(ranking, place) < keep:
            move_state(states, first + place, kept)
            kept += 1


@inner
def move_state(states: Rows, source: int, target: int) -> None:
    """Copy one row over another."""
    for column in range(STATE_COLUMNS):
        states[target, column] = states[source, column]


@inner
def _sort_into_bands(states: Rows, ranking: Rows, first: int, column: int, bands: int) -> None:
    """Cut the range of a column's values into bands of equal width."""
    least = most = states[first, column]
    for row in range(first, first + len(ranking)):
        least = min(least, states[row, column])
        most = max(most, states[row, column])
    for place in range(len(ranking)):
        share = (states[first + place, column] - least) / (most - least + 1)
        ranking[place, BAND] = int(share * bands)


@inner
def _rank_in_band(ranking: Rows, place: int) -> int:
    """How many states of the same band are better. Of two equal ones, the earlier is."""
    band = ranking[place, BAND]
    key = ranking[place, KEY]
    tie_break = ranking[place, TIE_BREAK]
    better = 0
    for other in range(len(ranking)):
        if ranking[other, BAND] != band or ranking[other, KEY] > key:
            continue
        rival = ranking[other, TIE_BREAK]
        if ranking[other, KEY] < key or rival < tie_break or (rival == tie_break and other < place):
            better += 1
    return better
