"""The tuning values of the integer programs."""

# Tolerances

# How far an exact cost may lie above the bound that HiGHS proves in floating point, as a factor.
AGREEMENT = 1 + 1e-9
# A row tells this many parts of its unit apart, with a factor of ten to spare.
RESOLUTION = 100_000
# The known cost is scaled to this, which makes HiGHS's absolute tolerances negligible.
OBJECTIVE_SIZE = 1e6
# A bound below this share of the known cost is too near those tolerances to be trusted.
LEAST_TRUSTED_BOUND = 1e-3
# As shares of the known cost: a cost below the first counts as 0, and one above the second as that.
LEAST_COST = 1e-13
MOST_COST = 10_000
# A lot of users is at most this many times a need that it takes part in.
LOT_SPAN = 1000
# After this many proposals that hold only within the tolerances, a run gives up on a proof.
MOST_PROPOSALS = 200

# The search over radii

# The first step up from the lower bound is that bound divided by this. Each later step is twice the last.
FIRST_STEP_DIVISOR = 32
# Pairs are listed up to the radius and the radius divided by this, so that the next radii can use them too.
LOOK_AHEAD_DIVISOR = 4
# A site is first filled from its nearest users only, this many times r, if that leaves under a third of the
# pairs.
NEAREST_FILLERS = 2
LEAST_SHRINKING = 3

# Memory

# HiGHS needs several hundred bytes for each coefficient once it has copied the model and begun to branch.
STATES_PER_COEFFICIENT = 4
# The smallest model has this many coefficients for each pair.
COEFFICIENTS_PER_PAIR = 3
# So many distances are worked out between two looks at the budget.
PAIRS_AT_ONCE = 200_000

# Time

# HiGHS looks at its clock only now and then, so it is told to end early: by this share of the time left, and
# by these seconds at most.
EARLY_SHARE = 0.1
MOST_EARLY_SECONDS = 1.0
# How long past the time limit HiGHS may take to hand over its best sites, and seating their users may take.
GRACE_SECONDS = 0.5
# How often the budget is checked while HiGHS runs.
LOOK_SECONDS = 0.05
