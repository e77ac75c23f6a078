"""The values that choose among min-sum's tables. They affect its speed, and never the cost of an optimum."""

# Costs that were summed in floating point count as equal within this factor.
AGREEMENT = 1 + 1e-12
# The most that rounding can have added to one such sum, as a share of it.
ROUNDING = 1e-14

# The table of every flow (`programme`, `flow_tables`).

# Up to this many users, and this many additions in all, a float for each flow beats straight pieces.
DENSE_USERS = 2_000
DENSE_ADDITIONS = 300_000_000
# What the steps other than joins cost for each vertex and user, in additions.
ADDITIONS_PER_ENTRY = 30
# Up to this many entries, a dense join is quickest if it tries every split and does not look for corners.
PLAIN_WIDTH = 150
# How many pieces on each side of a likely flow the first round keeps exact.
FIRST_DETAIL = 8
# A table with more additions than this is slow enough to be worth a quick plan first, in case it is stopped.
SLOW_ADDITIONS = 10_000_000

# The window of small flows (`window`, `window_search`).

# Below this many vertices the other tables are done before the compiled kernels have loaded. A price needs
# many tables, so where those would be piecewise the window pays sooner.
WINDOW_VERTICES = 2_000
PRICED_WINDOW_VERTICES = 500
# The most costs that a window may hold, at 8 bytes each.
WINDOW_CELLS = 32_000_000
# A price takes a dozen windows of each width. Past this width, the piecewise tables are the quicker.
PRICED_WIDTH = 1_500
# A window that is this many clusters wide must halve the gap, or no wider one is tried.
HOPEFUL_CLUSTERS = 8
# The most steps for each vertex in seating the users at a window's sites. Past that, the other tables win.
SEATING_STEPS = 30_000
# The most windows that are filled in branching, before counting takes over.
BRANCHING_WINDOWS = 1_000

# Counting sites and outliers (`counters`).

# The integer program is the quicker past this many users. It also is past this many pairs of states, if it
# has at most this many pairs of a home and a candidate.
COUNTED_USERS = 20_000
COUNTED_PAIRS = 100_000_000
MILP_TRIPS = 250_000
# How many pairs of states NumPy compares in one call.
PAIRS_AT_ONCE = 1_000_000

# Seating users at given sites (`seating`).

# The steps for each vertex that searches may take before their guide, the distance ahead, is worked out anew.
STEPS_BETWEEN_GUIDES_SEATING = 64
STEPS_BETWEEN_GUIDES_FILLING = 256
