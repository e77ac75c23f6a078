"""The layout of the arrays that hold a table."""

# A state's columns. Its profile N is in rows [START, SEATS) of the pool, and under capacities M is in
# [SEATS, END) and stands in for COVER. AREA and SEAT_AREA grow with them. PENALTY is the least that a
# solution through this state can be charged: see `cap_fronts`.
COVER, IGNORED, OPENED, AREA, SEAT_AREA, PENALTY, START, SEATS, END = 0, 1, 2, 3, 4, 5, 6, 7, 8
# The states that it was made from. At a leaf FROM_LEFT is the choice made: 1 to open the facility, or how
# many of the farthest groups of users to leave out.
FROM_LEFT, FROM_RIGHT = 9, 10
STATE_COLUMNS = 11

# A node's columns in the tally: its states' rows, its place in the pool, and what became of its tries.
FIRST, LAST, BASE, ALIVE, STRANDED, UNFILLED, OVER_OUTLIERS, OVER_CAP, UNSEATED = 0, 1, 2, 3, 4, 5, 6, 7, 8
TALLY_COLUMNS = 9

# The cursor: the node in hand, its next try, the first free rows of the states and of the pool, and
# whether any node was thinned.
NODE, TRY, ROWS, TOP, THINNED = 0, 1, 2, 3, 4

# The rules: K, r, the outliers allowed, the cap (0 is none), a facility's price, the most penalty, and the
# largest capacity (0 without capacities).
RADIUS, LEAST_LOAD, OUTLIERS, CAP, PRICE, MOST_PENALTY, MOST_ROOM = 0, 1, 2, 3, 4, 5, 6

YES, NO, PAUSED, FULL = 0, 1, 2, 3
