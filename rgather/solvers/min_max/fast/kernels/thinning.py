"""Keeps a spread of a node's states when there are too many. After that only a YES is sure."""

from rgather.solvers.jit import Rows, inner
from rgather.solvers.min_max.fast.kernels.columns import (
    AREA,
    COVER,
    OPENED,
    PENALTY,
    SEAT_AREA,
    STATE_COLUMNS,
)

# The columns of the workspace, which has a row for each state.
GROUP, KEY, TIE_BREAK, RANK = 0, 1, 2, 3
WORK_COLUMNS = 4


@inner
def _group_by_band(states: Rows, work: Rows, first: int, count: int, column: int, bands: int) -> None:
    least = most = states[first, column]
    for row in range(first, first + count):
        least = min(least, states[row, column])
        most = max(most, states[row, column])
    for place in range(count):
        work[place, GROUP] = int((states[first + place, column] - least) / (most - least + 1) * bands)


@inner
def _place_in_group(work: Rows, count: int, place: int) -> int:
    group, key, tie_break, ahead = work[place, GROUP], work[place, KEY], work[place, TIE_BREAK], 0
    for other in range(count):
        if work[other, GROUP] == group and work[other, KEY] <= key:
            ahead += work[other, KEY] < key or work[other, TIE_BREAK] < tie_break + (other < place)
    return ahead


@inner
def thin(states: Rows, work: Rows, first: int, count: int, keep: int, seating: int) -> None:
    """Move the states to keep to the front: by turns, the best in each band of two measures.

    Those are the cheapest of each cover and the richest of each penalty. With `seating`, they are the best
    M of each N and the best N of each M.
    """
    for turn in range(2):
        if seating:
            _group_by_band(states, work, first, count, SEAT_AREA if turn else AREA, keep // 2)
        else:
            _group_by_band(
                states, work, first, count, PENALTY if turn else COVER, keep // 4 if turn else keep
            )
        for place in range(count):
            row = first + place
            if turn:
                work[place, GROUP] = 2 * work[place, GROUP] + (states[row, COVER] < 0)
                work[place, KEY] = -states[row, AREA]
                work[place, TIE_BREAK] = -states[row, COVER]
            else:
                work[place, GROUP] += keep * states[row, OPENED]
                work[place, KEY] = states[row, PENALTY]
                work[place, TIE_BREAK] = -states[row, SEAT_AREA if seating else AREA]
        for place in range(count):
            rank = _place_in_group(work, count, place)
            work[place, RANK] = min(rank, work[place, RANK]) if turn else rank
    for place in range(count):
        work[place, GROUP] = 0
        work[place, KEY] = work[place, RANK]
        work[place, TIE_BREAK] = states[first + place, PENALTY]
    kept = first
    for place in range(count):
        if _place_in_group(work, count, place) < keep:
            for column in range(STATE_COLUMNS):
                states[kept, column] = states[first + place, column]
            kept += 1
