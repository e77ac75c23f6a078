"""The paper's two recurrences, followed to the letter on tiny trees, so that their slips can be run.

Each slip is a switch. With none on, these give the solvers' answers, so a wrong one is that slip's doing.
"""

import math
from collections.abc import Collection, Iterator
from functools import cache
from itertools import product
from typing import Literal

from rgather.problem import Problem
from rgather.rooted import rooted
from rgather.solvers.min_max.rounding import Rounded

Vector = tuple[int, ...]
State = tuple[Vector, Vector]
TableSlip = Literal["last indices", "shift of Q", "user on v"]
ProximitySlip = Literal["cost", "fourth case"]


def table_says_yes(rounded: Rounded, slips: Collection[TableSlip] = ()) -> bool:
    """DP[root][0][0] of section 2.4, over the states that can be reached."""
    tree, problem = rounded.tree, rounded.problem
    zero = (0,) * (rounded.K + 1)
    tables: dict[int, set[State]] = {}
    for v in reversed(range(len(tree))):
        users = int(tree.users[v])
        states = {((0 if "user on v" in slips else users, *zero[1:]), zero)}
        for child in tree.children[v]:
            pairs = product(states, tables.pop(child))
            d = int(rounded.length[child])
            states = {joined for x, y in pairs for joined in _join(x, y, d, "shift of Q" in slips)}
        if "user on v" in slips:
            # P gains S1 - S2, where S1 + S2 is the users on v.
            gains = range(-users, users + 1, 2)
            states = {((P[0] + gain, *P[1:]), Q) for P, Q in states for gain in gains if P[0] + gain >= 0}
        if tree.facility[v]:
            states |= {new for state in states for new in _open(state, problem, "last indices" in slips)}
        tables[v] = states
    return (zero, zero) in tables[0]


def _shift(vector: Vector, by: int) -> Vector:
    return tuple(vector[i - by] if 0 <= i - by < len(vector) else 0 for i in range(len(vector)))


def _up_to(*bounds: Vector) -> Iterator[Vector]:
    return product(*(range(min(column) + 1) for column in zip(*bounds, strict=True)))


def _join(x: State, y: State, d: int, wrong_way: bool) -> Iterator[State]:
    """Join x, which is at the vertex, with the child y, which is d below it."""
    (Px, Qx), Py, Qy = x, _shift(y[0], d), _shift(y[1], -d)
    if sum(Py) < sum(y[0]) or sum(Qy) < sum(y[1]):
        return
    for Rx, Ry in product(_up_to(Px, _shift(y[1], d) if wrong_way else Qy), _up_to(Py, Qx)):
        P, Q = (
            tuple(a + b - c - e for a, b, c, e in zip(one, other, Rx, Ry, strict=True))
            for one, other in ((Px, Py), (Qx, Qy))
        )
        if min(Q) >= 0:
            yield P, Q


def _open(state: State, problem: Problem, last_indices: bool) -> Iterator[State]:
    """The facility takes W1 from the free users below, and is owed W2 from outside."""
    (P, Q), users = state, problem.tree.users
    for W1, W2 in product(_up_to(P), _up_to((users,) * len(P))):
        last = sum(max((i for i, n in enumerate(W) if n), default=0) for W in (W1, W2))
        if problem.r <= sum(W1 + W2) <= users - sum(Q) and not (last_indices and last >= len(P)):
            yield (
                tuple(p - w for p, w in zip(P, W1, strict=True)),
                tuple(q + w for q, w in zip(Q, W2, strict=True)),
            )


def proximity_cost(problem: Problem, slips: Collection[ProximitySlip] = ()) -> float:
    """The least DP[root][f][r] of section 3.2, on a tree without ties. The mistyped third case is mended."""
    tree, r = rooted(problem.tree), problem.r
    candidates = [tree.number[facility] for facility in problem.tree.facilities]

    def d(v: int, f: int) -> float:
        return float(tree.real(tree.distance(v, f)))

    def finished(child: int, v: int, f: int, careless: bool) -> float:
        """The child's subtree served by facilities of its own."""
        below = range(child, child + tree.size[child])
        own = [h for h in candidates if h in below and f not in below and d(v, h) >= d(v, f)]
        return min(
            (best(child, h, r) for h in own if careless or d(child, h) <= d(child, f)), default=math.inf
        )

    @cache
    def best(v: int, f: int, t: int) -> float:
        children, cost = tree.children[v], d(v, f) if tree.users[f if "cost" in slips else v] else 0.0
        least = math.inf
        # Each child sends so many users to f, or (None) is finished.
        for sent in product([None, *range(r + 1)], repeat=len(children)):
            if tree.users[v] + sum(k or 0 for k in sent) >= t:
                careless = "fourth case" in slips and sent == (None, None)
                parts = (
                    finished(child, v, f, careless) if k is None else best(child, f, k)
                    for child, k in zip(children, sent, strict=True)
                )
                least = min(least, max([cost, *parts]))
        return least

    return min(best(0, f, r) for f in candidates)
