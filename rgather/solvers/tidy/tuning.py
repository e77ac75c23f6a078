"""The tuning values of tidying. They trade time for travel, and none can make a plan invalid.

Work is counted in steps, each about one turn of a kernel's loop.
"""

# When to stop

# A plan within this factor of the lower bound ends the search, and a smaller gain ends the moving of sites.
GOOD_ENOUGH = 1.001
# The most min-sum solves that may propose sites.
MOST_PROPOSALS = 60
# The search's allowance of steps: so many, and so many more for each vertex.
BASE_STEPS = 80_000_000
STEPS_PER_VERTEX = 2_000
# Seating takes far more steps where sites are full. So with capacities, a plan that is this far above the
# bound gets this multiple of the base steps.
POOR_PLAN = 1.2
STEPS_FACTOR_IF_POOR = 3

# Shares of the allowance

# Ruling out the candidates that cannot be filled.
SHARE_FOR_SCREENING = 1 / 4
# What may still be spent once the plan is good enough.
SHARE_FOR_LAST_TRY = 1 / 8
# Past this, sites are no longer slid or moved.
SHARE_FOR_MOVING = 1.25
# Past this, even the plan in hand is given up.
SHARE_FOR_FINISHING = 2

# What work outside the kernels counts for

STEPS_PER_ROUND = 100_000  # A few dozen NumPy calls, however small the tree.
STEPS_PER_FORCED_SITE = 30_000
STEPS_PER_DISTANCE = 16
STEPS_PER_PATH_VERTEX = 100
STEPS_PER_SCANNED_VERTEX = 2
STEPS_PER_LINK = 1_000
STEPS_PER_TABLE_OPERATION = 4_000  # A climb or a join in the table of every flow.

# Moving sites

# The most rounds of moving sites and seating everyone again.
MOST_MOVES = 8
# A cluster tries its own site and the candidates nearest to it, this many in all.
CENTRES_TRIED = 12
# A site is slid to reach this many stuck users for each empty seat, since some will not take one.
USERS_PER_EMPTY_SEAT = 2
# So many candidates are screened between two looks at the budget.
SCREENED_AT_ONCE = 64

# The min-sum table that proposes sites

# From this many vertices it holds small flows only. On fewer the kernels may be running as Python, and the
# table of every flow is the quicker.
WINDOW_VERTICES = 400
# It holds flows of up to this many clusters either way, if the limits on its width and cells allow.
CLUSTERS_WIDE = 3
LEAST_WIDTH = 12
MOST_WIDTH = 512
MOST_WIDTH_WITH_CAP = 170  # Finding the price of a site takes many whole tables.
MOST_CELLS = 10_000_000
# If the flows that it should hold pass its width by this factor, several users are counted as one.
BUNDLING_FACTOR = 1.5

# The price that keeps the proposed sites within a cap

# How many prices the first proposal tries, and each later one. Any tries on until one price works.
FIRST_PRICES = 10
LATER_PRICES = 3
MOST_PRICES = 29
# The factor between two prices while the right one is unknown, and while it is probably near the last.
LARGE_PRICE_STEP = 2.0
SMALL_PRICE_STEP = 1.2

# Keeping users at their own site

# The allowance for finding chains of exchanges: so many steps, and so many more for each trip of the plan.
CHAIN_STEPS = 40_000_000
CHAIN_STEPS_PER_TRIP = 2_000
