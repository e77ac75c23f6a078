"""The values that steer the search on a network. None is a time, so a plan is the same on every machine."""

from typing import NamedTuple


class Effort(NamedTuple):
    """How long the search goes on.

    It solves at most `trees` spanning trees. It ends after `patience` in a row that save no more than the
    share `least_gain` of the cost, or once the plan is proven within the factor `good_enough`. A site's
    neighbourhood is left alone after `visits` in a row that change nothing. If it `explains_optimum`, one
    tree is fitted even to a plan that is proven optimal, so that `on_tree` comes close to that plan.
    """

    trees: int
    patience: int
    visits: int
    good_enough: float
    least_gain: float
    explains_optimum: bool


THOROUGH = Effort(trees=12, patience=5, visits=2, good_enough=1.001, least_gain=0.0, explains_optimum=True)
BRISK = Effort(trees=4, patience=1, visits=1, good_enough=1.01, least_gain=0.01, explains_optimum=False)
# Up to this many vertices a round takes moments, and every distance may as well be known.
SMALL_NETWORK = 500
# Under proximity most moves leave a site short, so the search needs more tries, up to this size.
SMALL_UNDER_PROXIMITY = 3_000


def effort_for(vertices: int, is_proximity: bool) -> Effort:
    """The effort for a network of this size."""
    small = SMALL_UNDER_PROXIMITY if is_proximity else SMALL_NETWORK
    return THOROUGH if vertices <= small else BRISK


# Spanning trees. Edges between clusters are ranked by a length that is stretched at random by up to this
# share.
NOISE = 0.5
# After a tree that brought nothing, the next is fitted with this share of the sites replaced at random.
SHAKEN_SHARE = 0.4
# A tree solver stops at this many states, plus so many for each vertex. Its best plan by then will do.
TREE_STATES = 200_000
TREE_STATES_PER_VERTEX = 50

# Neighbourhoods: so many open sites, the candidates nearest to the middle one, and a sample of the others.
OPEN_NEIGHBOURS = 6
NEAREST_CANDIDATES = 12
SAMPLED_CANDIDATES = 36
# A visit tries the swaps and additions that look best, and some of each at random.
BEST_SWAPS = 2
BEST_ADDITIONS = 1
RANDOM_MOVES = 1
# After a move, sites go to the centres of their clusters at most this often.
CENTRINGS = 3
# Under proximity, the best exchange of one site is made instead, at most this often.
SWAPS_UNDER_PROXIMITY = 6
# To shorten the longest trip R, a trip d costs (d / R) to the power of 2 ** this.
SQUARINGS = 3
# While it is R, no move is tried that needs a trip of over this many times R.
HORIZON = 1.5
# That search ends when so many visits in a row, and as many as there are sites, have not shortened it.
FRUITLESS_VISITS = 12
# Tidying first opens more sites all at once, if that makes them this many times as many.
WORTH_MORE_SITES = 1.25
# The steps that improving one plan may take: this many, and so many for each vertex and each candidate.
STEPS = 300_000_000
STEPS_PER_VERTEX = 40_000
STEPS_PER_CANDIDATE = 150_000
# What NumPy's work counts for, in steps of a kernel: for each call of a function here, and each array entry.
STEPS_PER_CALL = 50_000
STEPS_PER_ENTRY = 30
STEPS_PER_SWAP = 4

# Seating. At first a site sees this many times as far as its own region and its r nearest users reach.
SEATING_REACH = 1.5
# Beyond small plans, a site of a tree's plan is dropped if under this share of r users are nearest to it.
LEAST_OWN_SHARE = 0.5
# With at most this many pairs of a home and an open site, the search seats exactly.
EXACT_SEATING_PAIRS = 20_000
# With more homes than this for each site, prices are first estimated on every so-manyth home.
HOMES_WORTH_SAMPLING = 100
SAMPLE_STRIDE = 4

# The vertices of all balls that are kept for later, at 16 bytes each.
KEPT_BALL_VERTICES = 12_000_000
# A ball that turns out too small is searched again with a radius this many times larger.
BALL_GROWTH = 1.5

# Bounds. Candidates are merged into groups if their balls would have more vertices than this in all.
BOUND_PAIRS = 4_000_000
# A search of any size costs about as much as visiting this share of all vertices.
LEAST_BALL_SHARE = 0.02
# The bisection for a bound on the longest trip ends when its ends are this close.
RADIUS_PRECISION = 1.005
# Homes that share no site are sought only under a cap of at most this many sites.
MOST_SEPARATE_HOMES = 200
# The Lagrangian bound on a sum: its steps, the first step's size, and the weight of the newest direction.
PRICE_STEPS = 100
FIRST_STEP = 1.0
NEWEST_WEIGHT = 0.3
# With many pairs there are fewer steps: at most this many pairs are looked at in all.
PRICED_PAIRS = 200_000_000
# The step is halved after this many in a row that do not raise the bound.
STEPS_BEFORE_HALVING = 6
# In those steps a site sees the homes of so many average clusters, or of the largest cluster and a half.
CLUSTERS_SEEN = 4
LARGEST_CLUSTERS_SEEN = 1.5
# The relaxation's sites are tried as a plan. With more than this, it would win in some places and lose in
# others.
MOST_SITES_TO_START_AFRESH = 50

# After a limit or Stop, seating the last plan may take this many seconds more.
GRACE_SECONDS = 2.0
