"""Under capacities: one assignment from a filling and a seating, improved until no detour is needless."""

from collections import Counter, defaultdict

import numpy as np

from rgather.model.problem import Problem
from rgather.model.rooted import Rooted, rooted_form
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Rows
from rgather.solvers.min_max.detours import Loans, settle_loans
from rgather.solvers.min_max.fast.kernels.walks import find_first_marked
from rgather.solvers.min_max.fast.walker import Walker
from rgather.solvers.solutions import Trips

# clusters[facility][vertex]: users.
Clusters = defaultdict[int, Counter[int]]


def seated_trips(problem: Problem, fillers: Rows, seated: Rows) -> Trips:
    """`fillers` give each facility r users, and `seated` serves as many as the capacities allow."""
    tree = rooted_form(problem.tree)
    clusters = _Exchange(problem, _merge(tree, problem.r, fillers, seated)).run()
    _leave_out_farthest(tree, clusters)
    return {(v, facility): users for facility, cluster in clusters.items() for v, users in cluster.items()}


def _merge(tree: Rooted, r: int, fillers: Rows, seated: Rows) -> Clusters:
    """Mendelsohn and Dulmage's step: lend the fillers out of the seating, and take back what is spare."""
    nowhere = len(tree)
    seats: defaultdict[int, Counter[int]] = defaultdict(Counter)
    for v, facility, users in seated.tolist():
        seats[v][facility] = users
    wanted = []
    for v, facility, users in fillers.tolist():
        if nowhere not in seats[v]:
            seats[v][nowhere] = int(tree.users[v]) - seats[v].total()
        kept = min(users, seats[v][facility])
        seats[v][facility] -= kept
        wanted.append((v, facility, users - kept))
    loans: Loans = defaultdict(dict)
    for v, borrower, missing in wanted:
        for lender, users in seats[v].items():
            if lent := min(missing, users):
                loans[lender].setdefault(borrower, Counter())[v] += lent
                seats[v][lender] -= lent
                missing -= lent
    settle_loans(loans, np.bincount(seated[:, 1], seated[:, 2], nowhere + 1).astype(np.int64) - r)

    clusters: Clusters = defaultdict(Counter)
    for v, facility, users in seated.tolist():
        clusters[facility][v] = users
    for lender, borrowers in loans.items():
        for borrower, moved in borrowers.items():
            clusters[lender].subtract(moved)
            clusters[borrower].update(moved)
    return defaultdict(Counter, {f: +cluster for f, cluster in clusters.items() if f != nowhere})


class _Exchange:
    """Top trading cycles, in which no trip grows and no load leaves its bounds.

    A facility points at the nearest facility of a user who has not traded yet, among those still trading.
    With no such user it offers an empty seat, by pointing at a facility that can spare a user, or retires.
    Around a cycle everyone moves for good. While anyone can be spared only full facilities retire, and
    whoever moves later goes to a facility with exactly r users. So no detour is needless.
    """

    def __init__(self, problem: Problem, clusters: Clusters) -> None:
        self._r, self._most = problem.r, problem.most_load
        self._untraded = clusters
        self._load = {f: cluster.total() for f, cluster in clusters.items()}
        self._sparing = {f: None for f, load in self._load.items() if load > problem.r}
        self._traded: Clusters = defaultdict(Counter)
        self._walker = Walker(rooted_form(problem.tree), Budget())
        self._trading = np.zeros(len(self._most), dtype=np.int64)
        self._trading[list(clusters)] = 1
        self._refresh()

    def run(self) -> Clusters:
        for start in self._untraded:
            chain: dict[int, None] = {}
            while chain or self._untraded[start]:
                chain.setdefault(start)
                last = next(reversed(chain))
                target = self._target(last)
                if target is None:
                    self._trading[chain.popitem()[0]] = 0
                elif target not in chain:
                    chain[target] = None
                else:
                    cycle = [chain.popitem()[0]]
                    while cycle[-1] != target:
                        cycle.append(chain.popitem()[0])
                    self._trade(list(zip(cycle, [target, *cycle], strict=False)))
        return self._traded

    def _target(self, facility: int) -> int | None:
        if users := self._untraded[facility]:
            return self._nearest_trading(next(reversed(users)))
        return next(reversed(self._sparing), None) if self._load[facility] < self._most[facility] else None

    def _trade(self, cycle: list[tuple[int, int]]) -> None:
        untraded, load = self._untraded, self._load
        amount = min(
            next(reversed(untraded[f].values()))
            if untraded[f]
            else min(int(self._most[f]) - load[f], load[target] - self._r)
            for f, target in cycle
        )
        for f, target in cycle:
            if untraded[f]:
                v, users = untraded[f].popitem()
                if users > amount:
                    untraded[f][v] = users - amount
                self._traded[target][v] += amount
                load[f] -= amount
                load[target] += amount
        for f, _ in cycle:
            if load[f] == self._r or not untraded[f]:
                self._sparing.pop(f, None)

    def _nearest_trading(self, v: int) -> int:
        if not self._trading[self._nearest[v]]:
            self._nearest[v], steps = find_first_marked(*self._walker.walk, self._trading, v)
            self._walked += steps
            if self._walked > len(self._trading):
                self._refresh()
        return int(self._nearest[v])

    def _refresh(self) -> None:
        self._nearest = self._walker.nearest(np.flatnonzero(self._trading))[1]
        self._walked = 0


def _leave_out_farthest(tree: Rooted, clusters: Clusters) -> None:
    """Give a seat to a user who is left out, wherever it would shorten the trip to that seat."""
    left = tree.users.copy()
    for cluster in clusters.values():
        left[list(cluster)] -= list(cluster.values())
    waiting = np.flatnonzero(left)
    for facility, cluster in clusters.items() if len(waiting) else ():
        homes = np.concatenate((list(cluster), waiting))
        missing = cluster.total()
        left[list(cluster)] += list(cluster.values())
        cluster.clear()
        for v in homes[np.argsort(tree.distance(homes, facility), kind="stable")].tolist():
            if taken := min(missing, int(left[v])):
                cluster[v] = taken
                left[v] -= taken
                missing -= taken
            elif not missing:
                break
        waiting = np.unique(homes[left[homes] > 0])
