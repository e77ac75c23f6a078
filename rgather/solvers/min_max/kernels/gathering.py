"""The searches of Best-or-Rest: see `three_approx`.

Each kernel does the searches of one job, from the `first` on, until it has taken so many `steps`. It returns
the next search and the steps taken.
"""

import math
from typing import NamedTuple

from rgather.solvers.jit import Floats, Ints, Kernel
from rgather.solvers.min_max.kernels.outward import Heap, TreeArrays, start_search, visit

# About how many elementary steps it takes to visit a vertex.
_VISIT_COST = 10

# What became of a vertex's turn. A vertex number instead means that the users of that vertex were taken.
OPENED = -1
SERVED = -2
ALREADY_OPEN = -3


class RadiusJob(NamedTuple):
    """Each facility's `radius`: the distance to its r-th nearest user, or infinity beyond the limit."""

    facilities: Ints
    users: Ints
    r: int
    limit: float
    radius: Floats


@Kernel
def find_gathering_radii(
    tree: TreeArrays, heap: Heap, job: RadiusJob, first: int, steps: int
) -> tuple[int, int]:
    """One search from each facility."""
    facilities, users, r, limit, radius = job
    distances, vertices = heap
    taken = 0
    while first < len(facilities) and taken < steps:
        facility = facilities[first]
        radius[facility] = math.inf
        found = 0
        count = start_search(heap, facility)
        while count > 0 and distances[0] <= limit:
            taken += _VISIT_COST
            found += users[vertices[0]]
            if found >= r:
                radius[facility] = distances[0]
                break
            count = visit(tree, heap, count, facility)
        first += 1
    return first, taken


class NeedJob(NamedTuple):
    """Each home's `best` facility, which has the least `need`: max(its distance, its radius).

    They start as the nearest facility and its distance.
    """

    homes: Ints
    radius: Floats
    need: Floats
    best: Ints


@Kernel
def find_best_facilities(
    tree: TreeArrays, heap: Heap, job: NeedJob, first: int, steps: int
) -> tuple[int, int]:
    """One search from each home whose nearest facility might not be its best."""
    homes, radius, need, best = job
    distances, vertices = heap
    taken = 0
    while first < len(homes) and taken < steps:
        home = homes[first]
        if radius[best[home]] > need[home]:
            need[home] = radius[best[home]]
            count = start_search(heap, home)
            while count > 0 and distances[0] < need[home]:
                taken += _VISIT_COST
                if radius[vertices[0]] < need[home]:
                    need[home] = max(distances[0], radius[vertices[0]])
                    best[home] = vertices[0]
                count = visit(tree, heap, count, home)
        first += 1
        taken += 1
    return first, taken


class TurnJob(NamedTuple):
    """Each home's turn: its best facility opens if the r - 1 other users nearest that are all still free."""

    homes: Ints
    outcomes: Ints  # one for each of the homes
    best: Ints
    users: Ints
    r: int
    free: Ints
    is_open: Ints
    # Workspace for one group: its vertices, and the users wanted from each.
    members: Ints
    shares: Ints


@Kernel
def take_turns(tree: TreeArrays, heap: Heap, job: TurnJob, first: int, steps: int) -> tuple[int, int]:
    """One search from each home's best facility."""
    homes, outcomes, best, users, r, free, is_open, members, shares = job
    taken = 0
    while first < len(homes) and taken < steps:
        home = homes[first]
        facility = best[home]
        outcome = OPENED
        if free[home] < users[home]:
            outcome = SERVED
        elif is_open[facility]:
            outcome = ALREADY_OPEN

        missing = r - 1
        group_size = 0
        count = start_search(heap, facility)
        while outcome == OPENED and missing > 0:
            taken += _VISIT_COST
            v = heap.items[0]
            others = users[v] - 1 if v == home else users[v]
            wanted = min(missing, others)
            if wanted > free[v]:
                outcome = v
            members[group_size] = v
            shares[group_size] = wanted
            group_size += 1
            missing -= wanted
            count = visit(tree, heap, count, facility)

        if outcome == OPENED:
            is_open[facility] = 1
            free[home] -= 1
            for place in range(group_size):
                free[members[place]] -= shares[place]
        outcomes[first] = outcome
        first += 1
        taken += 1
    return first, taken
