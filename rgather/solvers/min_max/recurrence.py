"""The table DP[v][P][Q] of section 2.4 in plain Python. The method "textbook" runs it; `fast` is held to it.

A state sums up one way to handle a subtree by its loose ends: the free users P, and the places Q that its
open facilities still owe. Distances are in the grid steps of section 2.3 (Lemma 2), and no trip may pass K.
Users and facilities join their vertex as leaves, which does the work of the paper's S1 and S2.

The paper guesses who fills which place, with its vectors R and W. Here nothing is guessed (the proofs are
in docs/min-max.md): a facility owes exactly r places, a user and a place are paired at the last moment
that they can be, and everyone else only needs some open facility within K.

Capacities are not in the paper. Under them everyone needs a seat within K, which is filling with the roles
swapped: seats are counted like free users, and standing users like owed places.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import accumulate, product
from typing import NamedTuple

from rgather.errors import LimitError
from rgather.solvers.budget import Budget
from rgather.solvers.min_max import tuning
from rgather.solvers.min_max.rounding import Decision, Rounded


class Group(NamedTuple):
    """Users of a vertex who are x away, or places at a facility that need users within x."""

    x: int
    vertex: int
    number: int


Groups = tuple[Group, ...]
# Users who have been given places: their vertex, the facility, and their number.
Pairs = tuple[tuple[int, int, int], ...]


class State(NamedTuple):
    """`free` is P and `owed` is Q. `waiting` users have no open facility within K yet.

    The nearest open facility serves up to `reach` further. `opened` and `ignored` are the counters of
    section 2.5. `pairs` and `left_out` tell what the last step did.
    Under capacities, `seats` and the users still `standing` replace `reach` and `waiting`.
    """

    free: Groups = ()
    owed: Groups = ()
    waiting: Groups = ()
    reach: int = -1
    opened: int = 0
    ignored: int = 0
    pairs: Pairs = ()
    left_out: Groups = ()
    seats: Groups = ()
    standing: Groups = ()


# A state with the facilities that it opens.
Entry = tuple[State, tuple[int, ...]]
PlainTable = list[Entry]


def headcount(groups: Iterable[Group]) -> int:
    """How many users or places the groups have together."""
    return sum(group.number for group in groups)


def users(groups: Groups, beyond: float) -> State:
    """Free users. They wait for a facility, but for those `beyond` a distance, who may be left out."""
    waiting = tuple(group for group in groups if group.x <= beyond)
    left_out = tuple(group for group in groups if group.x > beyond)
    return State(free=groups, waiting=waiting, ignored=headcount(left_out), left_out=left_out)


def facility(v: int, r: int, K: int) -> State:
    """An open facility: it owes r places to users within K, and serves anyone else that near."""
    return State(owed=(Group(K, v, r),), reach=K, opened=1)


def standing_users(groups: Groups, K: int) -> State:
    """Free users under capacities. Each needs a seat within what is left of K."""
    return State(free=groups, standing=tuple(group._replace(x=K - group.x) for group in groups))


def seated_facility(v: int, r: int, K: int, capacity: int) -> State:
    """An open facility under capacities: it owes r places, and has so many seats."""
    return State(owed=(Group(K, v, r),), opened=1, seats=(Group(0, v, capacity),))


def user_choices(rounded: Rounded, v: int) -> PlainTable:
    """The ways to take a vertex's own users: all wait, or all are left out. Under capacities all stand."""
    number = int(rounded.tree.users[v])
    own = (Group(0, v, number),) if number else ()
    if rounded.problem.has_capacities:
        return [(standing_users(own, rounded.K), ())]
    all_wait = users(own, beyond=0)
    # Users who fill a place have a facility in reach, so those who are left out need not count as free.
    all_left_out = State(ignored=number, left_out=own)
    return [(all_wait, ()), (all_left_out, ())]


def facility_choices(rounded: Rounded, v: int) -> PlainTable:
    """The ways to take a candidate: closed, unless it must open, and open."""
    problem = rounded.problem
    if problem.has_capacities:
        opened = seated_facility(v, problem.r, rounded.K, int(problem.most_load[v]))
    else:
        opened = facility(v, problem.r, rounded.K)
    if problem.forced[v]:
        return [(opened, (v,))]
    return [(State(), ()), (opened, (v,))]


def join(x: State, y: State, K: int) -> State:
    """Two parts that meet at a vertex: P and Q add up, and the better reach settles who it can."""
    reach = max(x.reach, y.reach)
    both = State(
        free=x.free + y.free,
        owed=x.owed + y.owed,
        waiting=tuple(group for group in x.waiting + y.waiting if group.x > reach),
        reach=reach,
        opened=x.opened + y.opened,
        ignored=x.ignored + y.ignored,
        seats=x.seats + y.seats,
        standing=x.standing + y.standing,
    )
    # Climbing no distance pairs the users and places for which this is the last moment.
    return climb(both, 0, K)


def climb(state: State, d: int, K: int) -> State:
    """Move up an edge of length d: P shifts right and Q left. Whoever can reach no seat now is left out."""
    free, owed, pairs = _shift(state.free, state.owed, d, K)
    climbed = State(
        free=free,
        owed=owed,
        waiting=tuple(group._replace(x=group.x + d) for group in state.waiting),
        reach=max(-1, state.reach - d),
        opened=state.opened,
        ignored=state.ignored,
        pairs=pairs,
    )
    if not state.seats and not state.standing:
        return climbed
    seats, unseated, _ = _shift(state.seats, state.standing, d, K)
    standing = tuple(group for group in unseated if group.x >= 0)
    left_out = tuple(group for group in unseated if group.x < 0)
    ignored = state.ignored + headcount(left_out)
    return climbed._replace(ignored=ignored, left_out=left_out, seats=seats, standing=standing)


def _shift(offers: Groups, needs: Groups, d: int, K: int) -> tuple[Groups, Groups, Pairs]:
    """Offers move d further away and needs d nearer. Those that would pass each other are paired.

    Returns the offers that are left within K, the needs that are left, and the pairs.
    """
    free: list[Group] = []
    owed = []
    pairs = []
    # By distance. The sort is stable, so at one distance the offers come first.
    arrivals = [(group, False) for group in offers] + [(group, True) for group in needs]
    arrivals.sort(key=lambda arrival: arrival[0].x)
    for (x, vertex, number), is_need in arrivals:
        if not is_need:
            free.append(Group(x + d, vertex, number))
            continue
        while number and free and free[-1].x >= x - d:
            farthest = free.pop()
            taken = min(number, farthest.number)
            pairs.append((farthest.vertex, vertex, taken))
            number -= taken
            if taken < farthest.number:
                free.append(farthest._replace(number=farthest.number - taken))
        if number:
            owed.append(Group(x - d, vertex, number))
    return tuple(group for group in free if group.x <= K), tuple(owed), tuple(pairs)


def is_alive(state: State, rounded: Rounded) -> bool:
    """Whether every place can still be filled, every user still be served, and the counters are in bounds."""
    problem = rounded.problem
    return (
        all(group.x >= 0 for group in state.owed)
        and all(group.x <= rounded.K for group in state.waiting)
        and state.ignored <= rounded.outliers
        and state.opened <= problem.most_open
    )


def accepts(state: State, outliers: int = 0) -> bool:
    """At the root: nobody waits, and there are users for all places and seats for all but the outliers."""
    seated = _enough(state.seats, state.standing, spare=max(0, outliers - state.ignored))
    return not state.waiting and _enough(state.free, state.owed) and seated


def dominates(a: State, b: State) -> bool:
    """Whether whatever completes b to a solution completes a too."""
    if cover(a) < cover(b) or a.ignored > b.ignored or a.opened > b.opened:
        return False
    # a's balance is nowhere below b's if a's users and b's places are enough for the other two.
    if not _enough(a.free + b.owed, a.owed + b.free):
        return False
    return _enough(a.seats + b.standing, a.standing + b.seats, spare=b.ignored - a.ignored)


def cover(state: State) -> int:
    """Waiting and reach as one number, the larger the better: below 0 someone waits."""
    if state.waiting:
        return -1 - max(state.waiting).x
    return state.reach + 1


def _enough(free: Iterable[Group], owed: Iterable[Group], spare: int = 0) -> bool:
    """Hall's condition: for every x, the users within x are as many as the places that need one within x."""
    running_totals = accumulate(change for _, change in balance(free, owed))
    return all(total + spare >= 0 for total in running_totals)


def balance(free: Iterable[Group], owed: Iterable[Group]) -> tuple[tuple[int, int], ...]:
    """P - Q, as (x, value) in order."""
    changes: Counter[int] = Counter()
    for group in free:
        changes[group.x] += group.number
    for group in owed:
        changes[group.x] -= group.number
    return tuple(sorted(changes.items()))


def fill(rounded: Rounded, budget: Budget, prune: bool = True) -> Iterator[tuple[int, PlainTable]]:
    """Each vertex's table, from the leaves to the root. Raises `LimitError` if they grow too large."""
    tree = rounded.tree
    K = rounded.K
    keep = _Sieve(rounded, budget, prune).keep
    tables: dict[int, PlainTable] = {}
    for v in reversed(range(len(tree))):
        budget.check(1 - v / len(tree))
        table = keep(user_choices(rounded, v))
        parts = []
        for child in tree.children[v]:
            d = int(rounded.length[child])
            parts.append(keep((climb(state, d, K), opened) for state, opened in tables.pop(child)))
        if rounded.problem.most_load[v]:
            parts.append(facility_choices(rounded, v))
        for part in parts:
            pairs = product(table, part)
            table = keep((join(x, y, K), x_opens + y_opens) for (x, x_opens), (y, y_opens) in pairs)
        tables[v] = table
        yield v, table


def decide(rounded: Rounded, budget: Budget) -> Decision:
    """Is there a solution within K on the rounded tree? The paper's DP[root][0][0]."""
    sizes = []
    for _, table in fill(rounded, budget):
        sizes.append(len(table))
        if not table:
            break
    accepted = [(state.ignored, opened) for state, opened in table if accepts(state, rounded.outliers)]
    opened = min(accepted)[1] if accepted else None
    return Decision(opened, states=sum(sizes), widest=max(sizes))


class _Sieve:
    """Sorts out the states worth keeping, and counts the work of one whole table."""

    def __init__(self, rounded: Rounded, budget: Budget, prune: bool) -> None:
        self._rounded = rounded
        self._budget = budget
        self._prune = prune
        self._work = 0

    def keep(self, tries: Iterable[Entry]) -> PlainTable:
        """One of each state that is alive and, when pruning, not dominated."""
        kept: dict[object, Entry] = {}
        for state, opened in tries:
            self._count_work(state, comparisons=len(kept) if self._prune else 0)
            if not is_alive(state, self._rounded):
                continue
            if self._prune:
                if any(dominates(other, state) for other, _ in kept.values()):
                    continue
                kept = {key: entry for key, entry in kept.items() if not dominates(state, entry[0])}
            filling = balance(state.free, state.owed)
            seating = balance(state.seats, state.standing)
            kept.setdefault((filling, seating, cover(state), state.opened, state.ignored), (state, opened))
        return list(kept.values())

    def _count_work(self, state: State, comparisons: int) -> None:
        self._budget.check()
        groups = len(state.free + state.owed + state.seats + state.standing)
        # The rest of a state costs as much as three groups, and about one comparison in four reads them.
        self._work += (3 + groups) * (1 + comparisons // 4)
        if self._work > tuning.PLAIN_TABLE_WORK:
            tree = self._rounded.problem.tree
            raise LimitError(
                f"The plain table grows too large on this tree ({tree.users:,} users on "
                f"{len(tree.vertices):,} vertices). Use the method ptas, which gives the same "
                "answers far sooner."
            )
