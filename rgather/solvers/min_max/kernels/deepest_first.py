"""Gives each open facility, from the deepest up, the deepest free users within a radius, up to its quota.

On a tree no assignment places more users: see "Filling given facilities" in docs/min-max.md.
"""

from typing import NamedTuple

from rgather.solvers.jit import Floats, Ints, Kernel, Rows, inner
from rgather.solvers.min_max.kernels.outward import Heap, TreeArrays, pop, push

# The columns of `trips`.
VERTEX = 0
FACILITY = 1
USERS = 2
# The entries of `counts`.
TRIPS_MADE = 0
MAY_STAY_EMPTY = 1  # places within the quotas. Below 0 the job has failed.
# The entries of `radii`.
LONGEST_TRIP = 0
NEXT_RADIUS = 1  # no larger radius below this one would change anything

# About how many elementary steps it takes to look at a vertex.
_LOOK_COST = 2


class QuotaJob(NamedTuple):
    """The facilities, deepest first, each with its quota; the `free` users by vertex; and the results."""

    facilities: Ints
    quotas: Ints
    radius: float
    free: Ints
    trips: Rows
    counts: Ints
    radii: Floats
    distance: Floats  # workspace: from the facility in hand to each vertex


@Kernel
def fill_facilities(tree: TreeArrays, heap: Heap, job: QuotaJob, first: int, steps: int) -> tuple[int, int]:
    """Go on from the `first` facility for so many steps. Returns the next facility and the steps taken."""
    facilities, quotas, _, free, trips, counts, radii, distance = job
    taken = 0
    while first < len(facilities) and taken < steps:
        count, found, looks = _find_deepest(tree, heap, job, facilities[first], quotas[first])
        taken += _LOOK_COST * looks
        surplus = found - quotas[first]
        if surplus < 0:
            counts[MAY_STAY_EMPTY] += surplus
        if counts[MAY_STAY_EMPTY] < 0:
            return len(facilities), taken
        for entry in range(count):
            v = heap.items[entry]
            users = free[v]
            if entry == 0 and surplus > 0:  # The shallowest vertex keeps those who are not wanted.
                users -= surplus
            free[v] -= users
            row = counts[TRIPS_MADE] + entry
            trips[row, VERTEX] = v
            trips[row, FACILITY] = facilities[first]
            trips[row, USERS] = users
            radii[LONGEST_TRIP] = max(radii[LONGEST_TRIP], distance[v])
        counts[TRIPS_MADE] += count
        first += 1
    return first, taken


@inner
def _find_deepest(
    tree: TreeArrays, heap: Heap, job: QuotaJob, facility: int, wanted: int
) -> tuple[int, int, int]:
    """Collect in the heap the deepest vertices within the radius that have the `wanted` free users.

    A key says how much deeper than the facility a vertex is. The search climbs from the facility, and scans
    what is new below each ancestor. Returns the heap's count, its free users, and the vertices looked at.
    """
    parent, size, length = tree
    keys, items = heap
    _, _, radius, free, _, _, radii, distance = job
    count = found = looks = 0
    ancestor = facility
    already_scanned = -1
    climbed = 0.0
    while ancestor >= 0:
        least_useful_trip = climbed
        if found >= wanted:  # Only a user who is deeper than one in the heap is of use.
            least_useful_trip = max(climbed, keys[0] + 2 * climbed)
        if least_useful_trip > radius:
            radii[NEXT_RADIUS] = min(radii[NEXT_RADIUS], least_useful_trip)
            break
        v = ancestor
        while v < ancestor + size[ancestor]:
            looks += 1
            if v == already_scanned:
                v += size[v]
                continue
            distance[v] = climbed if v == ancestor else distance[parent[v]] + length[v]
            if distance[v] > radius:
                radii[NEXT_RADIUS] = min(radii[NEXT_RADIUS], distance[v])
                v = parent[v] + size[parent[v]]  # Its later siblings are farther still.
                continue
            deeper_by = distance[v] - 2 * climbed
            if free[v] > 0 and (found < wanted or deeper_by > keys[0]):
                count = push(heap, count, deeper_by, v)
                found += free[v]
                while found - free[items[0]] >= wanted:
                    found -= free[items[0]]
                    count = pop(heap, count)
            v += 1
        already_scanned = ancestor
        climbed += length[ancestor]
        ancestor = parent[ancestor]
    return count, found, looks
