"""The best min-max assignment to a given set of open facilities."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from rgather.errors import InfeasibleError
from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import rooted_form
from rgather.model.verify import verify_solution
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Ints, Rows
from rgather.solvers.min_max.detours import fewest_detours
from rgather.solvers.min_max.fast.quotas import least_filling, least_radius
from rgather.solvers.min_max.fast.walker import Walker, radius_serving
from rgather.solvers.min_max.seats import seated_trips
from rgather.solvers.solutions import build_solution


@dataclass(frozen=True)
class Placement:
    """Open facilities and their least cost, with just enough kept to write out the solution later.

    `fillers` give each facility r users. `seated` is there only if a capacity binds.
    """

    problem: Problem
    open: Ints
    cost: float
    nearest: Ints
    served: Ints
    fillers: Rows
    seated: Rows | None = None

    @property
    def open_ids(self) -> tuple[str, ...]:
        """The ids of the open facilities."""
        ids = rooted_form(self.problem.tree).ids
        return tuple(sorted(ids[facility] for facility in self.open.tolist()))

    def solution(self) -> Solution:
        """Everyone goes to the nearest open facility with room, unless another needs them to reach r."""
        if self.seated is not None:
            return build_solution(self.problem, seated_trips(self.problem, self.fillers, self.seated))
        trips = fewest_detours(self.problem, self.nearest, self.served, self.fillers, self.cost)
        return build_solution(self.problem, trips)


def solution_for(problem: Problem, open_ids: Iterable[str]) -> Solution:
    """The verified best solution that opens exactly these candidates."""
    solution = assign(problem, rooted_form(problem.tree).numbers(open_ids))
    verify_solution(problem, solution)
    return solution


def assign(problem: Problem, opened: Iterable[int]) -> Solution:
    """The best solution that opens exactly the candidates with these numbers."""
    return place(problem, opened, Budget()).solution()


def place(problem: Problem, opened: Iterable[int], budget: Budget) -> Placement:
    """Find the least radius at which everyone is served and each of these facilities gets r users.

    Filling the facilities and seating the users are separate questions: what allows each allows both.
    Raises `InfeasibleError` if no radius would do.
    """
    tree = rooted_form(problem.tree)
    r = problem.r
    facilities = np.unique(np.fromiter(opened, dtype=np.int64))
    for fault in faults(problem, facilities):
        raise InfeasibleError(fault)
    walker = Walker(tree, budget)
    distance, nearest = walker.nearest(facilities)

    def loads(radius: float) -> Ints:
        users = tree.users * (distance <= walker.padded(radius))
        return np.bincount(nearest, users, minlength=len(tree))[facilities].astype(np.int64)

    radius = radius_serving(distance, tree.users, problem.outliers)
    room = problem.most_load[facilities]
    fillers: Rows = np.empty((0, 3), dtype=np.int64)
    seated = None
    if (loads(radius) > room).any() or loads(radius).min() < r:
        radius, fillers = least_filling(walker, facilities, r, radius)
    if (loads(radius) > room).any():
        radius, seated = least_radius(walker, facilities, room, problem.tree.users - problem.outliers, radius)
    served = tree.users * (distance <= walker.padded(radius))
    return Placement(problem, facilities, walker.real(radius), nearest, served, fillers, seated)


def faults(problem: Problem, facilities: Ints) -> Iterator[str]:
    """Why no solution opens exactly these facilities. One does if there is no such reason."""
    tree = rooted_form(problem.tree)
    r = problem.r
    users = problem.tree.users
    count = len(facilities)
    if not 0 < count * r <= users:
        yield f"{count:,} open facilities with r = {r:,} users each cannot serve the tree's {users:,} users."
    for v in facilities[problem.most_load[facilities] == 0].tolist():
        site = tree.vertices[v]
        capacity = problem.capacity_of(tree.ids[v])
        if not site.facility:
            yield f"{site.name!r} is not a candidate facility."
        elif site.id in problem.must_close:
            yield f"{site.name!r} must stay closed."
        else:
            yield f"{site.name!r} needs r = {r:,} users to open, and its capacity is {capacity:,}."
    for v in sorted({*tree.numbers(problem.must_open)}.difference(facilities.tolist())):
        yield f"{tree.vertices[v].name!r} must open."
    if count > (problem.max_open or count):
        yield f"{count:,} facilities are open, and at most {problem.max_open:,} may be."
    room = int(problem.most_load[facilities].sum())
    served = users - problem.outliers
    if room < served:
        yield f"{served:,} users must be served, and the open facilities have room for {room:,}."
