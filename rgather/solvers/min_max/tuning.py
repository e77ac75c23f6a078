"""Every tuning value of min-max. They decide how long a run takes, and never whether its answer is right.

The *width* of a pass over the table is the most states that it keeps at one node.
"""

# A tree this small keeps a table at every vertex, as the paper has it. A larger one is folded first.
WHOLE_TREE_UP_TO = 60

# The width of the first pass on a large tree, which finds most YESes, and on a small one.
QUICK_WIDTH = 8
SMALL_TREE_WIDTH = 128
# A pass that ends in a NO that is not sure is repeated this many times wider.
WIDENING = 4
# The width of the passes that only try a short cut: without capacities, or under a guessed penalty.
TRIAL_WIDTH = 32
# A probe that needs a wider pass than this is postponed, while easier ones can narrow the bracket.
POSTPONE_ABOVE_WIDTH = 128
# The search asks beside postponed probes while a gap there is at least this share of the bracket.
USEFUL_GAP = 1 / 8
# Time grows with the square of the width, so the state limit also bounds it: to one for so many states.
STATE_LIMIT_PER_WIDTH = 2048

# A table with more states than this forgets those that lead nowhere, unless it is kept for display.
FORGET_FROM = 500_000
# So many steps of a profile take the memory of one state, which is the unit of the state limit.
STEPS_PER_STATE = 4

# How many trips' lengths around a dead end its cause is first looked for.
FIRST_REACH = 4
# A neighbourhood with more than this share of the vertices saves too little.
LARGEST_NEIGHBOURHOOD = 1 / 6

# `exact` asks 1%, 3%, 9% and so on above its lower bound, since the optimum is mostly near it.
FIRST_RISE_PERCENT = 1
RISE_GROWTH = 3
MOST_RISE_GROWTHS = 5
# After a YES, every third probe asks whether the best solution so far is optimal.
ASK_AT_COST_EVERY = 3

# The search for the least radius of given facilities widens by this factor until it succeeds. Then it tries
# a third of the way up its bracket, since a failure ends sooner than a success.
RADIUS_GROWTH = 1.25
BRACKET_PARTS = 3

# Best-or-Rest's searches may take so many steps, and so many more for each vertex, before the table takes
# over. Their total is forecast once a tenth of that is spent.
SEARCH_STEPS = 50_000_000
SEARCH_STEPS_PER_VERTEX = 2_000
FORECAST_AFTER = 1 / 10

# The groups of users that one plain table (the method "textbook") may handle: about a second's work.
PLAIN_TABLE_WORK = 400_000

# A run that has been stopped may take this much longer to improve the solution that it returns.
OVERTIME_SECONDS = 0.5
