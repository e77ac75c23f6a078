"""The table DP[v][P][Q] of section 2.4 in plain Python. The method "textbook" runs it; `fast` is held to it.

A state sums up one way to handle a subtree by its loose ends: the free users P, and the places Q that its
open facilities still owe. Distances are in the grid steps of section 2.3 (Lemma 2), and no trip may pass K.
Users and facilities join their vertex as leaves, which does the work of the paper's S1 and S2.

The paper guesses who fills which place, with its vectors R and W. Here nothing is guessed (the proofs are
in docs/algorithms.md): a facility owes exactly r places, a user and a place are paired at the last moment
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
from rgather.solvers.min_max.rounding import Decision, Rounded

# The groups that one table may handle: about a second's work.
MAX_WORK = 400_000


class Group(NamedTuple):
    """Users of a vertex who are x away, or places at a facility that need users within x."""

    x: int
    vertex: int
    number: int


class State(NamedTuple):
    """`free` is P and `owed` is Q. `waiting` users have no open facility within K yet.

    The nearest open facility serves up to `reach` further. `opened` and `ignored` are the counters of
    section 2.5. `pairs` (user, facility, number) and `left_out` tell what the last step did.
    Under capacities, `seats` and the users still `standing` replace `reach` and `waiting`.
    """

    free: tuple[Group, ...] = ()
    owed: tuple[Group, ...] = ()
    waiting: tuple[Group, ...] = ()
    reach: int = -1
    opened: int = 0
    ignored: int = 0
    pairs: tuple[tuple[int, int, int], ...] = ()
    left_out: tuple[Group, ...] = ()
    seats: tuple[Group, ...] = ()
    standing: tuple[Group, ...] = ()


# Each state with the facilities that it opens.
Table = list[tuple[State, tuple[int, ...]]]


def users(groups: tuple[Group, ...], beyond: float) -> State:
    """Free users. They wait for a facility, but for those `beyond` a distance, who may be left out."""
    waiting, left_out = (tuple(g for g in groups if (g.x > beyond) == far) for far in (False, True))
    return State(groups, waiting=waiting, ignored=sum(g.number for g in left_out), left_out=left_out)


def facility(v: int, r: int, K: int) -> State:
    """An open facility: it owes r places to users within K, and serves anyone else that near."""
    return State(owed=(Group(K, v, r),), reach=K, opened=1)


def standing_users(groups: tuple[Group, ...], K: int) -> State:
    """Free users under capacities. Each needs a seat within what is left of K."""
    return State(groups, standing=tuple(group._replace(x=K - group.x) for group in groups))


def seated_facility(v: int, r: int, K: int, capacity: int) -> State:
    """An open facility under capacities: it owes r places, and has so many seats."""
    return State(owed=(Group(K, v, r),), opened=1, seats=(Group(0, v, capacity),))


def user_choices(rounded: Rounded, v: int) -> Table:
    """The ways to take a vertex's own users: all wait, or all are left out. Under capacities all stand."""
    own = (Group(0, v, int(rounded.tree.users[v])),) if rounded.tree.users[v] else ()
    if rounded.problem.has_capacities:
        return [(standing_users(own, rounded.K), ())]
    return [(users(own, beyond), ()) for beyond in (0, -1)]


def facility_choices(rounded: Rounded, v: int) -> Table:
    """The ways to take a candidate: closed, unless it must open, and open."""
    problem, K = rounded.problem, rounded.K
    opened = facility(v, problem.r, K)
    if problem.has_capacities:
        opened = seated_facility(v, problem.r, K, int(problem.most_load[v]))
    return [(opened, (v,))] if problem.forced[v] else [(State(), ()), (opened, (v,))]


def join(x: State, y: State, K: int) -> State:
    """Two parts that meet at a vertex: P and Q add up, and the better reach settles who it can."""
    reach = max(x.reach, y.reach)
    waiting = tuple(group for group in x.waiting + y.waiting if group.x > reach)
    both = State(x.free + y.free, x.owed + y.owed, waiting, reach, x.opened + y.opened, x.ignored + y.ignored)
    return climb(both._replace(seats=x.seats + y.seats, standing=x.standing + y.standing), 0, K)


def climb(state: State, d: int, K: int) -> State:
    """Move up an edge of length d: P shifts right and Q left. Whoever can reach no seat now is left out."""
    free, owed, pairs = _shift(state.free, state.owed, d, K)
    waiting = tuple(group._replace(x=group.x + d) for group in state.waiting)
    climbed = State(free, owed, waiting, max(-1, state.reach - d), state.opened, state.ignored, pairs)
    if not state.seats and not state.standing:
        return climbed
    seats, unseated, _ = _shift(state.seats, state.standing, d, K)
    standing, left_out = (tuple(g for g in unseated if (g.x < 0) == late) for late in (False, True))
    ignored = state.ignored + sum(group.number for group in left_out)
    return climbed._replace(ignored=ignored, left_out=left_out, seats=seats, standing=standing)


def _shift(
    offers: tuple[Group, ...], needs: tuple[Group, ...], d: int, K: int
) -> tuple[tuple[Group, ...], tuple[Group, ...], tuple[tuple[int, int, int], ...]]:
    """Offers move d further away and needs d nearer. Those that would pass each other are paired."""
    free: list[Group] = []
    owed, pairs = [], []
    arrivals = [(group, False) for group in offers] + [(group, True) for group in needs]
    for (x, vertex, number), is_need in sorted(arrivals, key=lambda arrival: (arrival[0].x, arrival[1])):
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
    return (
        (cover(a) >= cover(b) and a.ignored <= b.ignored and a.opened <= b.opened)
        and _enough(a.free + b.owed, a.owed + b.free)
        and _enough(a.seats + b.standing, a.standing + b.seats, spare=b.ignored - a.ignored)
    )


def cover(state: State) -> int:
    """Waiting and reach as one number, the larger the better: below 0 someone waits."""
    return -1 - max(state.waiting).x if state.waiting else state.reach + 1


def _enough(free: Iterable[Group], owed: Iterable[Group], spare: int = 0) -> bool:
    """Hall's condition: for every x, the users within x are as many as the places that need one within x."""
    return all(total + spare >= 0 for total in accumulate(change for _, change in balance(free, owed)))


def balance(free: Iterable[Group], owed: Iterable[Group]) -> tuple[tuple[int, int], ...]:
    """P - Q, as (x, value) in order."""
    changes: Counter[int] = Counter()
    for sign, groups in ((1, free), (-1, owed)):
        for x, _, number in groups:
            changes[x] += sign * number
    return tuple(sorted(changes.items()))


def fill(rounded: Rounded, budget: Budget, prune: bool = True) -> Iterator[tuple[int, Table]]:
    """Each vertex's table, from the leaves to the root. Raises `LimitError` past `MAX_WORK`."""
    tree, K, work = rounded.tree, rounded.K, 0

    def keep(tries: Iterable[tuple[State, tuple[int, ...]]]) -> Table:
        nonlocal work
        kept: dict[object, tuple[State, tuple[int, ...]]] = {}
        for state, opened in tries:
            budget.check()
            groups = len(state.free + state.owed + state.seats + state.standing)
            work += (3 + groups) * (1 + prune * len(kept) // 4)
            if work > MAX_WORK:
                raise LimitError(
                    f"The plain table grows too large on this tree ({rounded.problem.tree.users:,} users on "
                    f"{len(tree):,} vertices). Use the method ptas, which gives the same answers far sooner."
                )
            if not is_alive(state, rounded):
                continue
            if prune:
                if any(dominates(other, state) for other, _ in kept.values()):
                    continue
                kept = {key: row for key, row in kept.items() if not dominates(state, row[0])}
            balances = balance(state.free, state.owed), balance(state.seats, state.standing)
            kept.setdefault((balances, cover(state), state.opened, state.ignored), (state, opened))
        return list(kept.values())

    tables: dict[int, Table] = {}
    for v in reversed(range(len(tree))):
        budget.check(1 - v / len(tree))
        table = keep(user_choices(rounded, v))
        parts = [
            keep((climb(state, int(rounded.length[child]), K), opened) for state, opened in tables.pop(child))
            for child in tree.children[v]
        ]
        if rounded.problem.most_load[v]:
            parts.append(facility_choices(rounded, v))
        for part in parts:
            table = keep((join(x, y, K), xs + ys) for (x, xs), (y, ys) in product(table, part))
        tables[v] = table
        yield v, table


def decide(rounded: Rounded, budget: Budget) -> Decision:
    """Is there a solution within K on the rounded tree? The paper's DP[root][0][0]."""
    states = 0
    for _, table in fill(rounded, budget):
        states += len(table)
        if not table:
            break
    accepted = [(state.ignored, opened) for state, opened in table if accepts(state, rounded.outliers)]
    return Decision(min(accepted)[1] if accepted else None, states)
