"""The arrays that hold a table, and their columns."""

from typing import NamedTuple

from rgather.solvers.jit import Ints, Rows


class Rules(NamedTuple):
    """The numbers of the question that the table answers."""

    K: int  # the longest trip
    r: int
    outliers: int
    cap: int  # 0 if there is none
    largest_capacity: int  # 0 if no capacity binds. Then states have no profile M.
    # A state's penalty is its outliers plus this price for each open facility. See `cap_fronts`.
    price: int
    most_penalty: int


class TableArrays(NamedTuple):
    """All that `fill_table` reads and writes."""

    nodes: Rows  # the operations: see `node_layout`
    tally: Rows  # a row for each node
    states: Rows  # a row for each state
    pool: Rows  # the steps of all profiles: see `profiles`
    fronts: Rows  # see `cap_fronts`
    ranking: Rows  # workspace for `thinning`, with one row more than a node may have states
    cursor: Ints  # how far the work has come


# The columns of `states`.
COVER = 0  # see `profiles`. Under capacities it is 0, and M stands in for it.
IGNORED = 1  # the users left out
OPENED = 2  # the facilities opened, counted only under a cap
AREA = 3  # grows with the profile N
SEAT_AREA = 4  # grows with the profile M
PENALTY = 5  # the least penalty of any solution through this state
START = 6  # N is in the rows [START, SEATS) of the pool
SEATS = 7  # and M in the rows [SEATS, END)
END = 8
# The states that it was made from. At a leaf, FROM_LEFT is the choice made: 1 to open the facility, or how
# many of the farthest groups of users to leave out.
FROM_LEFT = 9
FROM_RIGHT = 10
STATE_COLUMNS = 11

# The columns of `tally`.
FIRST = 0  # the node's states are the rows [FIRST, LAST)
LAST = 1
BASE = 2  # the row of the pool at which their profiles begin
KEPT = 3  # how many states it had when it was finished. Some may since have been forgotten.
# The others count the node's tries by what became of them.
ALIVE = 4  # it might lead to a solution, though a better state may since have replaced it
STRANDED = 5  # a waiting user can reach no candidate that is left
UNFILLED = 6  # an open facility cannot get its r users
OVER_OUTLIERS = 7
OVER_CAP = 8
UNSEATED = 9  # too many users would find no seat
TALLY_COLUMNS = 10

# The entries of `cursor`.
NODE = 0  # the node in hand
TRY = 1  # its next try
FREE_STATE = 2  # the first free row of the states
FREE_STEP = 3  # and of the pool
THINNED = 4  # whether any node has been thinned
CURSOR_ENTRIES = 5

# What `fill_table` returns.
YES = 0
NO = 1
PAUSED = 2  # it has taken its steps
FULL = 3  # it needs a larger `states` or `pool`
