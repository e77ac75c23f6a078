"""Undo every detour that no facility needs, and give the rest to the users who mind them least."""

from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np

from rgather.model.problem import Problem
from rgather.model.rooted import Rooted, rooted_form
from rgather.solvers.jit import Ints, Rows
from rgather.solvers.min_max.fast.walker import TOLERANCE
from rgather.solvers.solutions import Trips

# loans[lender][borrower][vertex]: users whose nearest facility is the lender, sent to the borrower.
Loans = defaultdict[int, dict[int, Counter[int]]]


def fewest_detours(problem: Problem, nearest: Ints, served: Ints, fillers: Rows, cost: float) -> Trips:
    """Turn `fillers`, rows of (vertex, facility, users) that give each facility r, into whole trips."""
    loans: Loans = defaultdict(dict)
    for vertex, facility, users in fillers[fillers[:, 1] != nearest[fillers[:, 0]]].tolist():
        loans[int(nearest[vertex])].setdefault(facility, Counter())[vertex] += users
    trips: dict[tuple[int, int], int] = {}
    staying = served.copy()
    if loans:
        settle_loans(loans, np.bincount(nearest, served, len(served)).astype(np.int64) - problem.r)
        trips = _choose_travellers(rooted_form(problem.tree), loans, nearest, staying, cost)
    homes = np.flatnonzero(staying)
    pairs = zip(homes.tolist(), nearest[homes].tolist(), strict=True)
    return trips | dict(zip(pairs, staying[homes].tolist(), strict=True))


def settle_loans(loans: Loans, spare: Ints) -> None:
    """Keep only loans to facilities that end with exactly r. `spare` is each load before any loan, less r."""
    _cancel_circles(loans)
    _return_spares(loans, spare)


def _repay(loans: Loans, lender: int, borrower: int, amount: int) -> None:
    users = loans[lender][borrower]
    while amount:
        vertex, count = users.popitem()
        if count > amount:
            users[vertex] = count - amount
        amount -= min(amount, count)
    if not users:
        del loans[lender][borrower]


def _cancel_circles(loans: Loans) -> None:
    """Where facilities lend to each other in a circle, all can keep their own users instead."""
    cleared: set[int] = set()
    for start in list(loans):
        chain = {start: None}
        while chain:
            lender = next(reversed(chain))
            borrower = next((other for other in loans[lender] if other not in cleared), None)
            if borrower is None:
                cleared.add(chain.popitem()[0])
            elif borrower not in chain:
                chain[borrower] = None
            else:
                circle = [borrower]
                while circle[-1] != borrower or len(circle) == 1:
                    circle.append(chain.popitem()[0])
                amount = min(loans[giver][taker].total() for taker, giver in pairwise(circle))
                for taker, giver in pairwise(circle):
                    _repay(loans, giver, taker, amount)
                chain[borrower] = None


def _return_spares(loans: Loans, spare: Ints) -> None:
    """A facility with more than r users gives borrowed ones back, which may free its lenders to do so."""
    lenders = defaultdict(list)
    for lender, borrowers in loans.items():
        for borrower, users in borrowers.items():
            lenders[borrower].append(lender)
            spare[lender] -= users.total()
            spare[borrower] += users.total()
    waiting = list(lenders)
    while waiting:
        borrower = waiting.pop()
        while spare[borrower] > 0 and lenders[borrower]:
            lender = lenders[borrower][-1]
            amount = min(int(spare[borrower]), loans[lender][borrower].total())
            _repay(loans, lender, borrower, amount)
            spare[borrower] -= amount
            spare[lender] += amount
            waiting.append(lender)
            if borrower not in loans[lender]:
                lenders[borrower].pop()


def _choose_travellers(
    tree: Rooted, loans: Loans, nearest: Ints, staying: Ints, cost: float
) -> dict[tuple[int, int], int]:
    """Meet each loan with the lender's users whose trips grow least, and take them out of `staying`."""
    lent = [(lender, borrower, users) for lender in loans for borrower, users in loans[lender].items()]
    cells = defaultdict(list)
    for home in np.flatnonzero(staying).tolist():
        cells[int(nearest[home])].append(home)
    for _, _, users in lent:
        staying[list(users)] -= list(users.values())
    trips = {}
    for lender, borrower, users in lent:
        staying[list(users)] += list(users.values())
        cell = np.array(cells[lender])
        missing = users.total()
        there, here = tree.real(tree.distance(cell, [[borrower], [lender]]))
        too_far = there > cost * (1 + 2 * TOLERANCE)
        for vertex in cell[np.lexsort((there, there - here, too_far))].tolist():
            trips[vertex, borrower] = count = min(missing, int(staying[vertex]))
            staying[vertex] -= count
            missing -= count
            if not missing:
                break
    return trips
