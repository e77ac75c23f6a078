"""The paper's transitions as printed, misprints and all, so that each erratum can be run on a tiny tree.

With no erratum switched on they give the solvers' answers, so a wrong one is that erratum's doing.
"""

import math
from collections.abc import Collection, Iterator
from itertools import product
from typing import Literal

from rgather.model.problem import Problem
from rgather.solvers.min_max.rounding import Rounded
from rgather.solvers.proximity.recurrence import Recurrence

Vector = tuple[int, ...]
State = tuple[Vector, Vector]
TableErratum = Literal["last indices", "shift of Q", "user on v"]


def table_says_yes(rounded: Rounded, errata: Collection[TableErratum] = ()) -> bool:
    """DP[root][0][0] of section 2.4, over the states that can be reached."""
    tree, problem = rounded.tree, rounded.problem
    zero = (0,) * (rounded.K + 1)
    tables: dict[int, set[State]] = {}
    for v in reversed(range(len(tree))):
        users = int(tree.users[v])
        states = {((0 if "user on v" in errata else users, *zero[1:]), zero)}
        for child in tree.children[v]:
            pairs = product(states, tables.pop(child))
            d = int(rounded.length[child])
            states = {joined for x, y in pairs for joined in _join(x, y, d, "shift of Q" in errata)}
        if "user on v" in errata:
            # P gains S1 - S2, where S1 + S2 is the users on v.
            gains = range(-users, users + 1, 2)
            states = {((P[0] + gain, *P[1:]), Q) for P, Q in states for gain in gains if P[0] + gain >= 0}
        if tree.facility[v]:
            states |= {new for state in states for new in _open(state, problem, "last indices" in errata)}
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


class PrintedCost(Recurrence):
    """Section 3.2 charges a trip when there are users on the facility."""

    def cost(self, v: int, f: int) -> float:
        return float(self.tree.real(self.tree.distance(v, f))) if self.tree.users[f] else 0.0


class PrintedFourthCase(Recurrence):
    """Section 3.2 lets two children keep facilities of their own, though f may be nearer to them."""

    def entries(self, v: int, f: int) -> list[float]:
        least = super().entries(v, f)
        tree = self.tree
        costs = [self.cost(v, f)]
        for x in tree.children[v]:
            below = tree.subtree(x)
            own = [h for h in self.candidates if h in below and f not in below and self.prefers(v, f, h)]
            costs.append(min((self.DP[x, h][-1] for h in own), default=math.inf))
        if len(costs) == 3:
            return [min(cost, max(costs)) if t <= tree.users[v] else cost for t, cost in enumerate(least)]
        return least
