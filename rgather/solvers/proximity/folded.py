"""The vertices that need a table, with the rest of the tree folded into them, as arrays for the kernels."""

import math
from collections import defaultdict
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rgather.model.problem import Problem
from rgather.model.rooted import Rooted, rooted_form
from rgather.solvers.jit import Floats, Ints, Rows
from rgather.solvers.nearest import cheapest_below, cheapest_source
from rgather.solvers.proximity import tuning
from rgather.solvers.proximity.kernels import distances
from rgather.solvers.proximity.kernels.distances import DIGIT_BITS, UNLIMITED, Shape
from rgather.solvers.proximity.kernels.starting import Walks

# A limit on distances is loosened by this share, since they are summed in floating point.
_LEEWAY = 1e-9


class FoldedTree:
    """A branch with fewer than r users cannot fill a facility by itself, nor can one without a candidate.

    So all of it goes wherever its `hub` goes, the nearest vertex above that is `kept`, even if that facility
    is in the branch. `users` counts a hub's own users and those folded into it. `travel` and `longest` are
    the sum and the longest of their trips to the hub, or to a vertex that is folded into it.

    With outliers, not all of them go, so those two are 0 and the table reads the `walks` of each home. No
    facility is then sure of the users on the way to it, nor with `plain`, which also folds nothing.
    """

    def __init__(self, problem: Problem, plain: bool = False) -> None:
        self.problem = problem
        tree = rooted_form(problem.tree)
        self.tree = tree
        self._is_plain = plain or problem.outliers > 0
        self.length = tree.real(tree.length)
        # In whole units, no trip is longer than this.
        self.diameter = 2 * int(tree.depth.max())
        self.fees = np.array([vertex.open_cost for vertex in tree.vertices], dtype=np.float64)

        users_below = _subtree_sums(tree, tree.users)
        could_fill = (users_below >= problem.r) & (_subtree_sums(tree, problem.candidates) > 0)
        is_kept = could_fill | (_subtree_sums(tree, problem.forced) > 0)
        if plain or (
            problem.outliers and _walks_to_each(problem, _hubs(tree, is_kept)).sum() > tuning.MOST_WALKS
        ):
            is_kept[:] = True
        self.kept: list[int] = np.flatnonzero(is_kept).tolist()
        folded = np.flatnonzero(~is_kept).tolist()
        self.hub = _hubs(tree, is_kept)
        self.users = np.bincount(self.hub, tree.users, len(tree)).astype(np.int64)
        whole_number = np.int64 if self.diameter.bit_length() < DIGIT_BITS else object
        if problem.outliers:
            self.travel = np.zeros(len(tree))
            self.longest_units = np.zeros(len(tree), whole_number)
        else:
            self.travel = _travel(tree, folded, users_below.tolist(), self.users[self.hub].tolist())
            self.longest_units = _longest_trips(tree, folded, whole_number)
        self.longest = tree.real(self.longest_units)
        self.to_hub = tree.real(tree.depth - tree.depth[self.hub])

        by_id = np.array(sorted(range(len(tree)), key=tree.ids.__getitem__))
        self.vertices = self._columns(by_id)
        self.steps = self._steps()
        self._exact_depths = self._digits(by_id.argsort(), tree.depth.astype(whole_number))
        self._to_candidate = cheapest_below(tree, self.length, np.where(problem.candidates, 0.0, math.inf))

    def _columns(self, by_id: Ints) -> Rows:
        """`Shape.vertices`. The last row is the virtual facility's."""
        tree = self.tree
        problem = self.problem
        columns = np.zeros((len(tree) + 1, distances.ORDER + 1), dtype=np.int64)
        columns[-1, distances.ROOM] = UNLIMITED
        real = columns[:-1]
        real[:, distances.PARENT] = tree.parent
        real[:, distances.END] = np.arange(len(tree)) + tree.size
        real[:, distances.USERS] = self.users
        real[:, distances.BOUND_USERS] = 0 if self._is_plain else self.users
        real[:, distances.HUB] = self.hub
        real[:, distances.ROOM] = np.where(
            problem.most_load < problem.tree.users, problem.most_load, UNLIMITED
        )
        real[:, distances.FORCED] = problem.forced
        real[:, distances.ORDER] = by_id[tree.depth[by_id].argsort(kind="stable")].argsort()
        return columns

    def _steps(self) -> Rows:
        """Rows of (v, child) from the leaves up. The largest child goes first, so few tables wait."""
        tree = self.tree
        children = np.array(self.kept[1:], dtype=np.int64)
        children = children[np.argsort(-tree.size[children], kind="stable")]
        steps_at = defaultdict(list)
        for parent, child in zip(tree.parent[children].tolist(), children.tolist(), strict=True):
            steps_at[parent].append((parent, child))
        # They are listed from the root down, and then reversed.
        steps = []
        pending = steps_at[0] or [(0, -1)]
        while pending:
            v, child = pending.pop()
            steps.append((v, child))
            if child >= 0:
                pending += steps_at[child] or [(child, -1)]
        return np.array(steps[::-1], dtype=np.int64)

    @cached_property
    def walks(self) -> Walks:
        """From the homes of each hub to it, and to each candidate that is folded into it."""
        tree = self.tree
        homes = np.flatnonzero(tree.users)
        homes = homes[np.argsort(self.hub[homes], kind="stable")]
        first_home = np.searchsorted(self.hub[homes], self.hub)
        counts = _walks_to_each(self.problem, self.hub)
        first = np.concatenate(([0], counts.cumsum()))
        ends = np.repeat(np.arange(len(tree)), counts)
        starts = homes[first_home[ends] + np.arange(len(ends)) - first[ends]]
        tops = tree.common_ancestor(starts, ends)
        distance = tree.real(tree.depth[starts] + tree.depth[ends] - 2 * tree.depth[tops])
        nearest_first = np.lexsort((distance, ends))
        starts = starts[nearest_first]
        return Walks(first, starts, tops[nearest_first], distance[nearest_first], tree.users[starts])

    def shape(self, radius: int) -> Shape:
        """The arrays for a pass in which no trip is longer than this."""
        n = len(self.tree)
        limits = radius - self.longest_units - self.tree.depth
        # With a rank after every id, a trip of just the radius is allowed.
        exact = np.vstack((self._exact_depths, self._digits(np.full(n, n), limits)))
        return Shape(self.vertices, self.length, self._to_candidate, exact)

    def _digits(self, rank: Ints, values: NDArray[Any]) -> Rows:
        """Rows of `Shape.exact`. The first digit is filled up, so that it decides most comparisons."""
        digits = []
        bits = self.diameter.bit_length()
        values = values << (DIGIT_BITS - 1 - bits % DIGIT_BITS)
        for _ in range(bits // DIGIT_BITS):
            digits.append(values & (2**DIGIT_BITS - 1))
            values = values >> DIGIT_BITS
        return np.column_stack((rank, values, *digits[::-1])).astype(np.int64)

    def spread(self, values: Floats) -> Floats:
        """For each vertex, the least of any one's value plus the distance to it."""
        return cheapest_source(self.tree, self.length, values).cost

    def farthest_facility(self, radius: int) -> Floats:
        """How far each vertex can be from its nearest open facility if no trip is longer than this."""
        tree = self.tree
        trip = radius / tree.scale
        if self.problem.outliers and radius >= self.diameter:
            limit = np.full(len(tree), trip)
        elif self.problem.outliers:
            # Of more users than may be left out, one is served.
            limit = trip + self.radius_with(self.problem.outliers + 1)
        else:
            # A hub's users come through it, unless their facility is folded into it.
            limit = np.where(self.users > 0, trip - self.longest, math.inf)
            at_home = np.flatnonzero(self.problem.candidates & (self.longest_units <= radius))
            np.maximum.at(limit, self.hub[at_home], self.to_hub[at_home])
            limit = np.minimum(limit, np.where(tree.users > 0, trip, math.inf))
        limit = np.clip(limit, 0, self.diameter / tree.scale)
        return self.spread(limit + _LEEWAY * trip) * (1 + _LEEWAY)

    def radius_with(self, wanted: int) -> Floats:
        """For each vertex, a distance within which there are this many users, though not the least one."""
        parents = self.tree.parent.tolist()
        lengths = self.length.tolist()
        # Users are gathered upwards until they are enough, and `farthest` is how far they have come.
        users = self.tree.users.tolist()
        farthest = [0.0] * len(users)
        radius = np.full(len(users), math.inf)
        for v in reversed(range(len(users))):
            if users[v] >= wanted:
                radius[v] = farthest[v]
            elif v and users[v]:
                users[parents[v]] += users[v]
                farthest[parents[v]] = max(farthest[parents[v]], farthest[v] + lengths[v])
        return self.spread(radius)


def _subtree_sums(tree: Rooted, values: NDArray[Any]) -> Ints:
    before = np.concatenate(([0], np.cumsum(values)))
    return np.asarray(before[np.arange(len(tree)) + tree.size] - before[:-1])


def _hubs(tree: Rooted, is_kept: NDArray[np.bool_]) -> Ints:
    """A folded branch is a range of numbers, so a vertex lies in the last one that has begun."""
    vertices = np.arange(len(tree))
    begins_branch = ~is_kept & is_kept[tree.parent]
    branch = np.maximum.accumulate(np.where(begins_branch, vertices, 0))
    return np.where(is_kept, vertices, tree.parent[branch])


def _walks_to_each(problem: Problem, hub: Ints) -> Ints:
    """For each hub and each candidate, the number of homes at its hub."""
    homes_at = np.bincount(hub[rooted_form(problem.tree).users > 0], minlength=len(hub))
    is_hub = hub == np.arange(len(hub))
    return np.where(is_hub | problem.candidates, homes_at[hub], 0)


def _travel(tree: Rooted, folded: list[int], users_below: list[int], users_at_hub: list[int]) -> Floats:
    """For each vertex, the travel to it of all its hub's users."""
    parents = tree.parent.tolist()
    lengths = tree.length.tolist()
    travel = [0] * len(tree)
    for v in reversed(folded):
        travel[parents[v]] += travel[v] + users_below[v] * lengths[v]
    for v in folded:
        # A step down an edge is nearer to the users below it, and farther from the rest.
        travel[v] = travel[parents[v]] + lengths[v] * (users_at_hub[v] - 2 * users_below[v])
    return np.array([units / tree.scale for units in travel])


def _longest_trips(tree: Rooted, folded: list[int], whole_number: type) -> NDArray[Any]:
    """For each vertex, the longest trip to it of its hub's users, in whole units."""
    parents = tree.parent.tolist()
    lengths = tree.length.tolist()
    # This stays negative whatever path is added to it.
    nobody = -4 * int(tree.depth.max()) - 1
    # The longest trip from below, the longest by another child, and the longest from above.
    from_below = [0 if users else nobody for users in tree.users.tolist()]
    second = [nobody] * len(tree)
    from_above = [nobody] * len(tree)
    for v in reversed(folded):
        parent = parents[v]
        trip = from_below[v] + lengths[v]
        if trip > from_below[parent]:
            second[parent] = from_below[parent]
            from_below[parent] = trip
        elif trip > second[parent]:
            second[parent] = trip
    for v in folded:
        parent = parents[v]
        is_longest_branch = from_below[parent] == from_below[v] + lengths[v]
        from_beside = second[parent] if is_longest_branch else from_below[parent]
        from_above[v] = lengths[v] + (from_beside if from_beside > from_above[parent] else from_above[parent])
    longest = np.maximum(np.array(from_below, whole_number), np.array(from_above, whole_number))
    return np.asarray(np.maximum(longest, 0))
