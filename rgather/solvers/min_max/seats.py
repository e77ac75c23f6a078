"""Under capacities: one assignment from a filling and a seating, improved until no detour is needless."""

from collections import Counter, defaultdict

import numpy as np

from rgather.model.problem import Problem
from rgather.model.rooted import Rooted, rooted_form
from rgather.solvers.jit import Rows
from rgather.solvers.min_max.kernels.deepest_first import FACILITY, USERS
from rgather.solvers.min_max.loans import Loans, lend, settle_loans
from rgather.solvers.min_max.overtime import Overtime
from rgather.solvers.min_max.trading import Clusters, trade_seats
from rgather.solvers.solutions import Trips


def seated_trips(problem: Problem, fillers: Rows, seated: Rows, overtime: Overtime) -> Trips:
    """`fillers` give each facility r users, and `seated` serves as many as the capacities allow.

    Both have rows of (vertex, facility, users).
    """
    tree = rooted_form(problem.tree)
    clusters = _merge(tree, problem.r, fillers, seated)
    clusters = trade_seats(problem, clusters)
    _leave_out_farthest(tree, clusters, overtime)
    return {(v, facility): users for facility, cluster in clusters.items() for v, users in cluster.items()}


def _merge(tree: Rooted, r: int, fillers: Rows, seated: Rows) -> Clusters:
    """Mendelsohn and Dulmage's step: lend the fillers out of the seating, and take back what is spare."""
    # Users without a seat count as seated at this facility, which is no vertex.
    nowhere = len(tree)
    loans = _loans_for_filling(tree, fillers, seated, nowhere)
    loads = np.bincount(seated[:, FACILITY], seated[:, USERS], minlength=nowhere + 1).astype(np.int64)
    settle_loans(loans, loads - r)

    clusters: Clusters = defaultdict(Counter)
    for v, facility, users in seated.tolist():
        clusters[facility][v] = users
    for lender, borrowers in loans.items():
        for borrower, lent in borrowers.items():
            clusters[lender].subtract(lent)
            clusters[borrower].update(lent)
    clusters.pop(nowhere, None)
    for facility, cluster in clusters.items():
        clusters[facility] = +cluster  # This drops the vertices that have no users left in it.
    return clusters


def _loans_for_filling(tree: Rooted, fillers: Rows, seated: Rows, nowhere: int) -> Loans:
    """The moves that take the fillers from their seats to the facilities that they fill."""
    # unclaimed[vertex][facility]: the users seated there who are not fillers so far.
    unclaimed: defaultdict[int, dict[int, int]] = defaultdict(dict)
    for v, facility, users in seated.tolist():
        unclaimed[v][facility] = users
    moves = []
    for v, facility, users in fillers.tolist():
        seats = unclaimed[v]
        if nowhere not in seats:
            seats[nowhere] = int(tree.users[v]) - sum(seats.values())
        already_there = min(users, seats.get(facility, 0))
        if already_there:
            seats[facility] -= already_there
        if already_there < users:
            moves.append((v, facility, users - already_there))

    loans: Loans = defaultdict(dict)
    for v, borrower, missing in moves:
        seats = unclaimed[v]
        while missing:
            lender = next(iter(seats))
            lent = min(missing, seats[lender])
            if lent:
                lend(loans, lender, borrower, v, lent)
            missing -= lent
            seats[lender] -= lent
            if not seats[lender]:
                del seats[lender]
    return loans


def _leave_out_farthest(tree: Rooted, clusters: Clusters, overtime: Overtime) -> None:
    """Give a seat to a user who is left out, wherever it would shorten the trip to that seat."""
    left_out = tree.users.copy()
    for cluster in clusters.values():
        left_out[list(cluster)] -= list(cluster.values())
    waiting = np.flatnonzero(left_out)
    for facility, cluster in clusters.items():
        if not len(waiting) or overtime.is_over():
            return
        # Everyone stands up, and the nearest of them and of those waiting sit down.
        homes = np.concatenate((list(cluster), waiting))
        seats = cluster.total()
        left_out[list(cluster)] += list(cluster.values())
        cluster.clear()
        nearest_first = homes[np.argsort(tree.distance(homes, facility), kind="stable")]
        for v in nearest_first.tolist():
            if users := min(seats, int(left_out[v])):
                cluster[v] = users
                left_out[v] -= users
                seats -= users
            if not seats:
                break
        waiting = np.unique(homes[left_out[homes] > 0])
