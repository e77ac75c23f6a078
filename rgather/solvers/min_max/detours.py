"""Where no capacity binds: everyone goes to the nearest open facility, but for those whom another needs.

Those detours are given to the users who mind them least.
"""

from collections import defaultdict

import numpy as np

from rgather.model.problem import Problem
from rgather.model.rooted import Rooted, rooted_form
from rgather.solvers.jit import Ints, Rows
from rgather.solvers.min_max.fast.float_tree import TOLERANCE
from rgather.solvers.min_max.kernels.deepest_first import FACILITY, VERTEX
from rgather.solvers.min_max.loans import Loans, lend, settle_loans
from rgather.solvers.min_max.overtime import Overtime
from rgather.solvers.solutions import trip_rows


def fewest_detours(
    problem: Problem, nearest: Ints, served: Ints, fillers: Rows, cost: float, overtime: Overtime
) -> Rows:
    """Turn `fillers`, rows of (vertex, facility, users) that give each facility r, into all trips."""
    loans: Loans = defaultdict(dict)
    is_detour = fillers[:, FACILITY] != nearest[fillers[:, VERTEX]]
    for vertex, facility, users in fillers[is_detour].tolist():
        lend(loans, int(nearest[vertex]), facility, vertex, users)
    detours: dict[tuple[int, int], int] = {}
    staying = served.copy()
    if loans:
        loads = np.bincount(nearest, served, minlength=len(served)).astype(np.int64)
        settle_loans(loans, loads - problem.r)
        detours = _choose_travellers(rooted_form(problem.tree), loans, nearest, staying, cost, overtime)
    homes = np.flatnonzero(staying)
    to_nearest = np.column_stack((homes, nearest[homes], staying[homes]))
    rows: Rows = np.concatenate((to_nearest, trip_rows(detours)))
    return rows


def _choose_travellers(
    tree: Rooted, loans: Loans, nearest: Ints, staying: Ints, cost: float, overtime: Overtime
) -> dict[tuple[int, int], int]:
    """Meet each loan with the lender's users whose trips grow least, and take them out of `staying`."""
    all_loans = [(lender, borrower, lent) for lender in loans for borrower, lent in loans[lender].items()]
    regions = defaultdict(list)
    all_homes = np.flatnonzero(staying)
    for home, facility in zip(all_homes.tolist(), nearest[all_homes].tolist(), strict=True):
        regions[facility].append(home)
    # Each loan holds on to its users until its turn, so that it can always be met.
    for _, _, lent in all_loans:
        staying[list(lent)] -= list(lent.values())

    trips = {}
    for lender, borrower, lent in all_loans:
        if overtime.is_over():
            trips.update({(vertex, borrower): users for vertex, users in lent.items()})
            continue
        staying[list(lent)] += list(lent.values())
        homes = np.array(regions[lender])
        to_borrower, to_lender = tree.real(tree.distance(homes, [[borrower], [lender]]))
        too_far = to_borrower > cost * (1 + 2 * TOLERANCE)
        least_detour_first = np.lexsort((to_borrower, to_borrower - to_lender, too_far))
        missing = lent.total()
        for vertex in homes[least_detour_first].tolist():
            users = min(missing, int(staying[vertex]))
            trips[vertex, borrower] = users
            staying[vertex] -= users
            missing -= users
            if not missing:
                break
    return trips
