"""Who goes to which site while a transportation problem is being solved.

In a tree of n vertices, node v stands for the users of vertex v, node n + v for its site, and node 2n for
being left out. Each node has a price. The prices keep d(a, b) - price[a] - price[b] at zero on every trip,
and no lower on any other pair within the radius, which proves that the trips are the shortest possible.
"""

from typing import NamedTuple

from rgather.solvers.jit import Floats, Ints, Kernel, Rows, inner

# The columns of `Flow.nodes`.
LOAD = 0  # The users seated from a vertex, or at a site.
LEAST = 1  # The load that the node is to reach.
MOST = 2  # The load that it may not pass. A node with 0 is absent.
FIRST_TRIP = 3  # The head of the list of its trips, or -1.
SEARCH = 4  # The last search that settled it,
ENTRY = 5  # and the entry of that search's queue that did so.
RESUME = 6  # The child of this vertex that the last walk through it came to.
FAILED = 7  # 1 if a search has shown that the node cannot reach its LEAST.
NODE_COLUMNS = 8

# The columns of `Flow.trips`. Each trip is in the list of its home and in that of its site.
HOME, SITE, USERS, NEXT_OF_HOME, NEXT_OF_SITE = range(5)
TRIP_COLUMNS = 5


class Metric(NamedTuple):
    """The tree, and the longest trip allowed.

    A depth is `depth` + `fine`, a whole number and a fraction, so that the radius is kept to the last digit.
    """

    parent: Ints
    size: Ints
    depth: Floats
    fine: Floats
    radius: float
    fine_radius: float


class Flow(NamedTuple):
    """The nodes, their prices and the trips. Only the first `trip_count[0]` rows of `trips` are in use.

    Being left out is like a site that is `leaving_cost` away from everyone.
    """

    nodes: Rows
    price: Floats
    trips: Rows
    trip_count: Ints
    leaving_cost: float


@Kernel
def seat_nearest(metric: Metric, flow: Flow, homes: Ints, nearest: Ints, tops: Ints) -> None:
    """Send these vertices' unseated users to their nearest site, as far as radius and capacity allow.

    `tops` gives the highest vertex on each one's way there.
    """
    depth = metric.depth
    fine = metric.fine
    nodes = flow.nodes
    n = len(depth)
    for home in homes:
        site = nearest[home]
        top = tops[home]
        unseated = nodes[home, LEAST] - nodes[home, LOAD]
        room = nodes[n + site, MOST] - nodes[n + site, LOAD]
        excess = depth[home] + depth[site] - 2 * depth[top] - metric.radius
        fine_excess = fine[home] + fine[site] - 2 * fine[top] - metric.fine_radius
        if unseated > 0 and room > 0 and excess + fine_excess <= 0:
            send(flow, home, n + site, min(unseated, room))


@inner
def send(flow: Flow, home: int, site: int, users: int) -> None:
    """Add users to the trip between two nodes. A negative number takes them off it."""
    nodes = flow.nodes
    trips = flow.trips
    trip = nodes[home, FIRST_TRIP]
    while trip >= 0 and trips[trip, SITE] != site:
        trip = trips[trip, NEXT_OF_HOME]
    if trip < 0:
        trip = flow.trip_count[0]
        flow.trip_count[0] += 1
        trips[trip, HOME] = home
        trips[trip, SITE] = site
        trips[trip, USERS] = 0
        trips[trip, NEXT_OF_HOME] = nodes[home, FIRST_TRIP]
        trips[trip, NEXT_OF_SITE] = nodes[site, FIRST_TRIP]
        nodes[home, FIRST_TRIP] = trip
        nodes[site, FIRST_TRIP] = trip
    trips[trip, USERS] += users
    nodes[home, LOAD] += users
    nodes[site, LOAD] += users
