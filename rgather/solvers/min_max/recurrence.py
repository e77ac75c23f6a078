"""The table DP[v][P][Q] of section 2.4 in plain Python. The method "textbook" runs it; `fast` is held to it.

A state sums up one way to handle a subtree by its loose ends: the free users P, and the places Q that its
open facilities still owe. Distances are in the grid steps of section 2.3 (Lemma 2), and no trip may pass K.
Users and facilities join their vertex as leaves, which does the work of the paper's S1 and S2.

The paper guesses who fills which place, with its vectors R and W. Here nothing is guessed (the proofs are
in docs/algorithms.md): a facility owes exactly r places, a user and a place are paired at the last moment
that they can be, and everyone else only needs some open facility within K.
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
    """

    free: tuple[Group, ...] = ()
    owed: tuple[Group, ...] = ()
    waiting: tuple[Group, ...] = ()
    reach: int = -1
    opened: int = 0
    ignored: int = 0
    pairs: tuple[tuple[int, int, int], ...] = ()
    left_out: tuple[Group, ...] = ()


# Each state with the facilities that it opens.
Table = list[tuple[State, tuple[int, ...]]]


def users(groups: tuple[Group, ...], beyond: float) -> State:
    """Free users. They wait for a facility, but for those `beyond` a distance, who may be left out."""
    waiting, left_out = (tuple(g for g in groups if (g.x > beyond) == far) for far in (False, True))
    return State(groups, waiting=waiting, ignored=sum(g.number for g in left_out), left_out=left_out)


def facility(v: int, r: int, K: int) -> State:
    """An open facility: it owes r places to users within K, and serves anyone else that near."""
    return State(owed=(Group(K, v, r),), reach=K, opened=1)


def join(x: State, y: State, K: int) -> State:
    """Two parts that meet at a vertex: P and Q add up, and the better reach settles who it can."""
    reach = max(x.reach, y.reach)
    waiting = tuple(group for group in x.waiting + y.waiting if group.x > reach)
    both = State(x.free + y.free, x.owed + y.owed, waiting, reach, x.opened + y.opened, x.ignored + y.ignored)
    return climb(both, 0, K)


def climb(state: State, d: int, K: int) -> State:
    """Move up an edge of length d: P shifts right and Q left. Those who would pass each other are paired."""
    free: list[Group] = []
    owed, pairs = [], []
    arrivals = [(group, False) for group in state.free] + [(group, True) for group in state.owed]
    for (x, vertex, number), is_place in sorted(arrivals, key=lambda arrival: (arrival[0].x, arrival[1])):
        if not is_place:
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
    waiting = tuple(group._replace(x=group.x + d) for group in state.waiting)
    near, reach = tuple(group for group in free if group.x <= K), max(-1, state.reach - d)
    return State(near, tuple(owed), waiting, reach, state.opened, state.ignored, tuple(pairs))


def is_alive(state: State, rounded: Rounded) -> bool:
    """Whether every place can still be filled, every user still be served, and the counters are in bounds."""
    problem = rounded.problem
    return (
        all(group.x >= 0 for group in state.owed)
        and all(group.x <= rounded.K for group in state.waiting)
        and state.ignored <= rounded.outliers
        and state.opened <= min(problem.tree.users // problem.r, problem.max_open or state.opened)
    )


def accepts(state: State) -> bool:
    """At the root: nobody waits, and free users can fill all places (Hall's condition)."""
    return not state.waiting and _enough(state.free, state.owed)


def dominates(a: State, b: State) -> bool:
    """Whether whatever completes b to a solution completes a too."""
    better = cover(a) >= cover(b) and a.ignored <= b.ignored and a.opened <= b.opened
    return better and _enough(a.free + b.owed, a.owed + b.free)


def cover(state: State) -> int:
    """Waiting and reach as one number, the larger the better: below 0 someone waits."""
    return -1 - max(state.waiting).x if state.waiting else state.reach + 1


def _enough(free: Iterable[Group], owed: Iterable[Group]) -> bool:
    """Whether for every x, the users within x are as many as the places that need one within x."""
    return all(total >= 0 for total in accumulate(change for _, change in _balance(free, owed)))


def _balance(free: Iterable[Group], owed: Iterable[Group]) -> tuple[tuple[int, int], ...]:
    """P - Q, as (x, value) in order."""
    balance: Counter[int] = Counter()
    for sign, groups in ((1, free), (-1, owed)):
        for x, _, number in groups:
            balance[x] += sign * number
    return tuple(sorted(balance.items()))


def fill(rounded: Rounded, budget: Budget, prune: bool = True) -> Iterator[tuple[int, Table]]:
    """Each vertex's table, from the leaves to the root. Raises `LimitError` past `MAX_WORK`."""
    tree, K, work = rounded.tree, rounded.K, 0

    def keep(tries: Iterable[tuple[State, tuple[int, ...]]]) -> Table:
        nonlocal work
        kept: dict[object, tuple[State, tuple[int, ...]]] = {}
        for state, opened in tries:
            budget.check()
            work += (3 + len(state.free) + len(state.owed)) * (1 + prune * len(kept) // 4)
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
            key = _balance(state.free, state.owed), cover(state), state.opened, state.ignored
            kept.setdefault(key, (state, opened))
        return list(kept.values())

    tables: dict[int, Table] = {}
    for v in reversed(range(len(tree))):
        budget.check(1 - v / len(tree))
        own = (Group(0, v, int(tree.users[v])),) if tree.users[v] else ()
        table = keep((users(own, beyond), ()) for beyond in (0, -1))
        parts = [
            keep((climb(state, int(rounded.length[child]), K), opened) for state, opened in tables.pop(child))
            for child in tree.children[v]
        ]
        if tree.facility[v]:
            parts.append([(State(), ()), (facility(v, rounded.problem.r, K), (v,))])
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
    accepted = [(state.ignored, opened) for state, opened in table if accepts(state)]
    return Decision(min(accepted)[1] if accepted else None, states)
