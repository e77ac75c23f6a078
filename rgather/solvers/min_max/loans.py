"""A *loan* is some users who leave the facility where they would be, so that another gets its r.

A filling says which users each facility takes, with no regard for detours. Settling its loans undoes every
one that no facility needs.
"""

from collections import Counter, defaultdict
from itertools import pairwise

from rgather.solvers.jit import Ints

# loans[lender][borrower][vertex]: how many of that vertex's users go to the borrower in place of the lender.
Loans = defaultdict[int, dict[int, Counter[int]]]


def lend(loans: Loans, lender: int, borrower: int, vertex: int, users: int) -> None:
    """Add to a loan."""
    if borrower not in loans[lender]:
        loans[lender][borrower] = Counter()
    loans[lender][borrower][vertex] += users


def settle_loans(loans: Loans, surplus: Ints) -> None:
    """Keep only loans to facilities that end with exactly r. `surplus` is each load before loans, less r."""
    _cancel_cycles(loans)
    _return_surplus(loans, surplus.tolist())


def _repay(loans: Loans, lender: int, borrower: int, amount: int) -> None:
    lent = loans[lender][borrower]
    while amount:
        vertex, users = lent.popitem()
        if users > amount:
            lent[vertex] = users - amount
        amount -= min(amount, users)
    if not lent:
        del loans[lender][borrower]


def _cancel_cycles(loans: Loans) -> None:
    """Where facilities lend to each other in a cycle, all can keep their own users. A depth-first search."""
    on_no_cycle: set[int] = set()
    # Each lender's borrowers that have yet to be looked at, the next one last.
    unseen = {lender: list(reversed(borrowers)) for lender, borrowers in loans.items()}

    def next_borrower(lender: int) -> int | None:
        borrowers = loans[lender]
        waiting = unseen.get(lender, [])
        while waiting and (waiting[-1] in on_no_cycle or waiting[-1] not in borrowers):
            waiting.pop()
        return waiting[-1] if waiting else None

    for start in list(loans):
        path = {start: None}  # A dict, as an ordered set.
        while path:
            borrower = next_borrower(next(reversed(path)))
            if borrower is None:
                on_no_cycle.add(path.popitem()[0])
                continue
            if borrower in path:
                # The cycle runs backwards, from the borrower round to itself.
                cycle = [borrower, path.popitem()[0]]
                while cycle[-1] != borrower:
                    cycle.append(path.popitem()[0])
                amount = min(loans[giver][taker].total() for taker, giver in pairwise(cycle))
                for taker, giver in pairwise(cycle):
                    _repay(loans, giver, taker, amount)
            path[borrower] = None


def _return_surplus(loans: Loans, surplus: list[int]) -> None:
    """A facility with more than r users gives borrowed ones back, which may free its lenders to do so."""
    lenders = defaultdict(list)
    for lender, borrowers in loans.items():
        for borrower, lent in borrowers.items():
            lenders[borrower].append(lender)
            amount = lent.total()
            surplus[lender] -= amount
            surplus[borrower] += amount
    waiting = list(lenders)
    while waiting:
        borrower = waiting.pop()
        while surplus[borrower] > 0 and lenders[borrower]:
            lender = lenders[borrower][-1]
            amount = min(surplus[borrower], loans[lender][borrower].total())
            _repay(loans, lender, borrower, amount)
            surplus[borrower] -= amount
            surplus[lender] += amount
            waiting.append(lender)
            if borrower not in loans[lender]:
                lenders[borrower].pop()
