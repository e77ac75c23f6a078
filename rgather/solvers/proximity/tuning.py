"""The values that steer the proximity solver. They affect its speed, and never the cost of an optimum."""

# Room for the rounding of a sum in floating point: in one pass, and between the bound and plan of two.
SLACK = 1 + 1e-11
AGREEMENT = SLACK**10

# Up to this many (vertex, candidate) pairs, one pass over all of them beats looking for limits.
PLAIN_PAIRS = 400

# The longest trip (`maxima`).

# The 3-approximation's bound is worth having while r x homes² is within this many times hubs x users.
THREE_APPROX_WORTH = 200
# The radius first grows by this part of itself, and from then on by at least this part of the diameter.
FIRST_STRIDE_PARTS = 5
LEAST_STRIDE_PARTS = 2**16
# Lengths may have dozens of digits, so after this many NOs in a row a bisection asks if anything is better.
REFUSALS_IN_A_ROW = 3

# The total (`sums`).

# The table tries each number of outliers at a vertex. With more than this, the integer program is quicker.
MOST_CHOICES = 1_000
# With outliers, branches are folded only if that lists at most this many walks of a home to a candidate.
MOST_WALKS = 4_000_000
# Branching fills one table for this many trips of the integer program, within limits, before it hands over.
TRIPS_PER_TABLE = 20
FEWEST_TABLES = 50
MOST_TABLES = 3_000
# The first reach holds a cluster's users and those of this many more homes, or a third of a cluster more.
SPARE_HOMES = 4
# How the reach grows where the virtual facility was used, and elsewhere.
REACH_GROWTH_WHERE_USED = 2
REACH_GROWTH = 1.1

# Tidying may do this much work, in table entries, and this much more for each vertex.
TIDYING_WORK = 10_000_000
TIDYING_WORK_PER_VERTEX = 800
