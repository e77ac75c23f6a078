"""A solution that honours every option and needs no search: a start, and a stopped run's last resort."""

import math

import numpy as np

from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import rooted_form
from rgather.solvers.budget import Budget, Stopped
from rgather.solvers.jit import Ints, Rows
from rgather.solvers.min_max.assignment import faults, place
from rgather.solvers.min_max.kernels.deepest_first import FACILITY, VERTEX
from rgather.solvers.min_max.overtime import Overtime
from rgather.solvers.min_max.seats import seated_trips
from rgather.solvers.solutions import build_solution


def fallback_solution(problem: Problem, overtime: Overtime) -> Solution:
    """The best use of `fallback_sites` or, if there is no time to find that, any valid one."""
    sites = np.sort(fallback_sites(problem))
    try:
        return place(problem, sites, Budget(stop=overtime.is_over)).solution(overtime)
    except Stopped:
        seated = _rough_seating(problem, sites)
        no_fillers = seated[:0]
        return build_solution(problem, seated_trips(problem, no_fillers, seated, overtime))


def fallback_sites(problem: Problem) -> Ints:
    """The sites that must open, or else a central one. If room is short, the largest others open too."""
    forced = np.flatnonzero(problem.forced)
    plainest = forced if len(forced) else np.array([central_facility(problem)])
    if not any(faults(problem, plainest)):
        return plainest

    room = problem.most_load
    others = np.flatnonzero(problem.candidates & ~problem.forced)
    largest_first = np.sort(room[others])[::-1]
    seats_missing = problem.tree.users - problem.outliers - room[forced].sum()
    fewest = 1 + int(np.searchsorted(np.cumsum(largest_first), seats_missing))
    most = min(len(others), problem.most_open - len(forced))
    # With the fewest every seat is needed, and with the most every user. Either makes for long trips.
    count = math.isqrt(fewest * most)
    least_room = largest_first[count - 1]
    larger = others[room[others] > least_room]
    equal = others[room[others] == least_room]
    return np.concatenate((forced, larger, _spread(problem, equal, count - len(larger))))


def central_facility(problem: Problem) -> int:
    """The candidate whose farthest user is nearest. That user is at one end of the users' diameter."""
    tree = rooted_form(problem.tree)
    homes = np.flatnonzero(tree.users)
    candidates = np.flatnonzero(problem.candidates)
    one_end = homes[np.argmax(tree.depth[homes])]
    other_end = homes[np.argmax(tree.distance(homes, one_end))]
    farthest = np.maximum(tree.distance(candidates, one_end), tree.distance(candidates, other_end))
    return int(candidates[np.argmin(farthest)])


def _spread(problem: Problem, sites: Ints, count: int) -> Ints:
    """So many of the sites, with about equally many users between each and the next, in preorder."""
    users_before = np.cumsum(rooted_form(problem.tree).users)[sites]
    turns = np.arange(count)
    ideal = np.searchsorted(users_before, (turns + 0.5) * problem.tree.users / count)
    # No site may be taken twice: the number skipped so far must never fall, nor leave too few.
    skipped = np.minimum(np.maximum.accumulate(ideal - turns), len(sites) - count)
    chosen: Ints = sites[skipped + turns]
    return chosen


def _rough_seating(problem: Problem, sites: Ints) -> Rows:
    """The better of two: all in preorder, as suits a path, or deep users at shallow sites, as on a star."""
    tree = rooted_form(problem.tree)
    homes = np.flatnonzero(tree.users)
    in_preorder = _seat_in_order(problem, homes, sites)
    shallow_homes_first = homes[np.argsort(tree.depth[homes], kind="stable")]
    deep_sites_first = sites[np.argsort(-tree.depth[sites], kind="stable")]
    by_depth = _seat_in_order(problem, shallow_homes_first, deep_sites_first)

    def longest_trip(seated: Rows) -> int:
        return int(tree.distance(seated[:, VERTEX], seated[:, FACILITY]).max())

    return min(in_preorder, by_depth, key=longest_trip)


def _seat_in_order(problem: Problem, homes: Ints, sites: Ints) -> Rows:
    """Line the homes' users up, and give each site in turn the next few. Rows of (vertex, site, users).

    Each site gets r users, and a share of the rest that follows its spare room.
    """
    spare_so_far = np.cumsum(problem.most_load[sites] - problem.r).astype(object)
    spare = spare_so_far[-1]
    rest = min(problem.tree.users - problem.r * len(sites), spare)
    rest_so_far = (spare_so_far * rest // max(1, spare)).astype(np.int64)
    # The places in the line at which a site's users end, or a home's.
    site_ends = problem.r * np.arange(1, len(sites) + 1) + rest_so_far
    home_ends = np.cumsum(rooted_form(problem.tree).users[homes])
    ends = np.union1d(site_ends, home_ends[home_ends < site_ends[-1]])
    from_home = homes[np.searchsorted(home_ends, ends)]
    to_site = sites[np.searchsorted(site_ends, ends)]
    rows: Rows = np.column_stack((from_home, to_site, np.diff(ends, prepend=0)))
    return rows
