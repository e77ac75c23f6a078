"""The paper's transitions as printed, misprints and all, so that each erratum can be run on a tiny tree.

With no erratum switched on they give the solvers' answers, so a wrong one is that erratum's doing.
The capital letters are the paper's vectors of section 2.4, each with a count for every distance from 0 to K.
"""

import math
from collections.abc import Collection, Iterator
from itertools import product
from typing import Literal

from rgather.model.problem import Problem
from rgather.solvers.min_max.rounding import Rounded
from rgather.solvers.proximity.recurrence import Recurrence

Vector = tuple[int, ...]
# The free users P, and the owed places Q.
State = tuple[Vector, Vector]
TableErratum = Literal["last indices", "shift of Q", "user on v"]


def table_says_yes(rounded: Rounded, errata: Collection[TableErratum] = ()) -> bool:
    """DP[root][0][0] of section 2.4, over the states that can be reached."""
    tree = rounded.tree
    zero = (0,) * (rounded.K + 1)
    tables: dict[int, set[State]] = {}
    for v in reversed(range(len(tree))):
        users = int(tree.users[v])
        # Mended, v's own users are free from the start. As printed, they come after the joins.
        own = zero if "user on v" in errata else _plus_at_zero(zero, users)
        states = {(own, zero)}
        for child in tree.children[v]:
            length = int(rounded.length[child])
            pairs = product(states, tables.pop(child))
            states = {joined for x, y in pairs for joined in _join(x, y, length, "shift of Q" in errata)}
        if "user on v" in errata:
            states = {changed for state in states for changed in _printed_users(state, users)}
        if tree.facility[v]:
            limit_sum = "last indices" in errata
            states |= {opened for state in states for opened in _open(state, rounded.problem, limit_sum)}
        tables[v] = states
    return (zero, zero) in tables[0]


def _printed_users(state: State, users: int) -> Iterator[State]:
    """P gains S1 - S2, where S1 + S2 is the users on v."""
    P, Q = state
    for S1 in range(users + 1):
        S2 = users - S1
        if P[0] + S1 - S2 >= 0:
            yield _plus_at_zero(P, S1 - S2), Q


def _join(x: State, y: State, length: int, shifts_q_right: bool) -> Iterator[State]:
    """Join x, which is at the vertex, with the child y, which is `length` below it.

    Rx are the users of x who fill places of y, and Ry the other way round.
    """
    Px, Qx = x
    child_P, child_Q = y
    Py = _shift(child_P, length)
    Qy = _shift(child_Q, -length)
    fell_off = sum(Py) < sum(child_P) or sum(Qy) < sum(child_Q)
    if fell_off:
        return
    places_for_x = _shift(child_Q, length) if shifts_q_right else Qy
    for Rx, Ry in product(_up_to(Px, places_for_x), _up_to(Py, Qx)):
        paired = _plus(Rx, Ry)
        P = _minus(_plus(Px, Py), paired)
        Q = _minus(_plus(Qx, Qy), paired)
        if min(Q) >= 0:
            yield P, Q


def _open(state: State, problem: Problem, limits_last_indices: bool) -> Iterator[State]:
    """The facility takes W1 from the free users below, and is owed W2 from outside."""
    P, Q = state
    K = len(P) - 1
    users = problem.tree.users
    for W1, W2 in product(_up_to(P), _up_to((users,) * (K + 1))):
        if limits_last_indices and _last_index(W1) + _last_index(W2) > K:
            continue
        if problem.r <= sum(W1) + sum(W2) <= users - sum(Q):
            yield _minus(P, W1), _plus(Q, W2)


def _shift(vector: Vector, by: int) -> Vector:
    """To the right, or to the left if `by` is negative. What passes an end is lost."""
    places = range(len(vector))
    return tuple(vector[i - by] if i - by in places else 0 for i in places)


def _plus(one: Vector, other: Vector) -> Vector:
    return tuple(a + b for a, b in zip(one, other, strict=True))


def _minus(one: Vector, other: Vector) -> Vector:
    return tuple(a - b for a, b in zip(one, other, strict=True))


def _plus_at_zero(vector: Vector, amount: int) -> Vector:
    return (vector[0] + amount, *vector[1:])


def _last_index(vector: Vector) -> int:
    return max((i for i, amount in enumerate(vector) if amount), default=0)


def _up_to(*bounds: Vector) -> Iterator[Vector]:
    """Every vector that is nowhere above any of the bounds."""
    return product(*(range(min(column) + 1) for column in zip(*bounds, strict=True)))


class PrintedCost(Recurrence):
    """Section 3.2 charges a trip when there are users on the facility."""

    def cost(self, v: int, f: int) -> float:
        if not self.tree.users[f]:
            return 0.0
        return float(self.tree.real(self.tree.distance(v, f)))


class PrintedFourthCase(Recurrence):
    """Section 3.2 lets two children keep facilities of their own, though f may be nearer to them."""

    def entries(self, v: int, f: int) -> list[float]:
        least = super().entries(v, f)
        children = self.tree.children[v]
        if len(children) != 2:
            return least
        both_finished = max(self.cost(v, f), *(self._unchecked_finish(child, v, f) for child in children))
        # Only v's own users go to f in this case.
        for count in range(min(len(least), int(self.tree.users[v]) + 1)):
            least[count] = min(least[count], both_finished)
        return least

    def _unchecked_finish(self, child: int, v: int, f: int) -> float:
        """The child's least cost with a full facility below it, whether or not that is its nearest."""
        below = self.tree.subtree(child)
        if f in below:
            return math.inf
        own = [h for h in self.candidates if h in below and self.prefers(v, f, h)]
        return min((self.DP[child, h][-1] for h in own), default=math.inf)
