"""The best min-max assignment to a given set of open facilities.

Each facility must be *filled* with r users, and all users but the outliers must be *seated* within the
capacities. Those are separate questions: a radius that allows each allows both (Mendelsohn and Dulmage).
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from rgather.errors import InfeasibleError
from rgather.model.notes import Note
from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import rooted_form
from rgather.model.verify import verify_solution
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Ints, Rows
from rgather.solvers.min_max.detours import fewest_detours
from rgather.solvers.min_max.fast.float_tree import FloatTree, radius_serving
from rgather.solvers.min_max.fast.quotas import least_filling, least_radius
from rgather.solvers.min_max.overtime import Overtime
from rgather.solvers.min_max.seats import seated_trips
from rgather.solvers.solutions import build_solution, solution_from_rows


class Fault(Enum):
    """Why no solution opens exactly some set of sites."""

    CANNOT_FILL = auto()
    NOT_A_CANDIDATE = auto()
    MUST_CLOSE = auto()
    TOO_SMALL = auto()
    MUST_OPEN = auto()
    OVER_CAP = auto()
    TOO_LITTLE_ROOM = auto()


@dataclass(frozen=True)
class Placement:
    """Open facilities and their least cost, with just enough kept to write out the solution later.

    `nearest` (facility) and `served` (users) go by vertex. `fillers` and `seated` have rows of (vertex,
    facility, users). The first give each facility r users, unless its nearest users do. The second are there
    only if a capacity binds.
    """

    problem: Problem
    open: Ints
    cost: float
    nearest: Ints
    served: Ints
    fillers: Rows
    seated: Rows | None

    @property
    def open_ids(self) -> tuple[str, ...]:
        """The ids of the open facilities."""
        ids = rooted_form(self.problem.tree).ids
        return tuple(sorted(ids[facility] for facility in self.open.tolist()))

    def solution(self, overtime: Overtime | None = None) -> Solution:
        """Everyone goes to the nearest open facility with room, unless another needs them to reach r."""
        overtime = overtime or Overtime(Budget())
        if self.seated is not None:
            trips = seated_trips(self.problem, self.fillers, self.seated, overtime)
            return build_solution(self.problem, trips)
        rows = fewest_detours(self.problem, self.nearest, self.served, self.fillers, self.cost, overtime)
        return solution_from_rows(self.problem, rows)


def solution_for(problem: Problem, open_ids: Iterable[str]) -> Solution:
    """The verified best solution that opens exactly these candidates."""
    solution = assign(problem, rooted_form(problem.tree).numbers(open_ids))
    verify_solution(problem, solution)
    return solution


def assign(problem: Problem, opened: Iterable[int], budget: Budget | None = None) -> Solution:
    """The best solution that opens exactly the candidates with these numbers."""
    budget = budget or Budget()
    return place(problem, opened, budget).solution(Overtime(budget))


def place(problem: Problem, opened: Iterable[int], budget: Budget) -> Placement:
    """Find the least radius at which these facilities can be filled and the users seated.

    Raises `InfeasibleError` if no radius would do.
    """
    tree = rooted_form(problem.tree)
    facilities = np.unique(np.fromiter(opened, dtype=np.int64))
    if fault := next(faults(problem, facilities), None):
        raise InfeasibleError(fault)
    floats = FloatTree(tree, budget)
    distance, nearest = floats.nearest(facilities)
    room = problem.most_load[facilities]

    def served_within(radius: float) -> Ints:
        return np.where(distance <= floats.padded(radius), tree.users, 0)

    def loads_within(radius: float) -> Ints:
        """Each facility's load if everyone goes to the nearest."""
        return np.bincount(nearest, served_within(radius), minlength=len(tree))[facilities].astype(np.int64)

    radius = radius_serving(distance, tree.users, problem.outliers)
    loads = loads_within(radius)
    fillers: Rows = np.empty((0, 3), dtype=np.int64)
    seated = None
    if (loads > room).any() or (loads < problem.r).any():
        radius, fillers = least_filling(floats, facilities, problem.r, radius)
        if (loads_within(radius) > room).any():
            to_seat = problem.tree.users - problem.outliers
            radius, seated = least_radius(floats, facilities, room, to_seat, radius)
    return Placement(
        problem=problem,
        open=facilities,
        cost=floats.real(radius),
        nearest=nearest,
        served=served_within(radius),
        fillers=fillers,
        seated=seated,
    )


def faults(problem: Problem, facilities: Ints) -> Iterator[Note]:
    """Why no solution opens exactly these facilities. One does if there is no such reason."""
    tree = rooted_form(problem.tree)
    r = problem.r
    users = problem.tree.users
    count = len(facilities)
    if not 0 < count * r <= users:
        text = f"{count:,} open facilities with r = {r:,} users each cannot serve the tree's {users:,} users."
        yield Note(text, Fault.CANNOT_FILL, count=count, r=r, users=users)
    for v in facilities[problem.most_load[facilities] == 0].tolist():
        yield _why_it_cannot_open(problem, v)
    wrongly_closed = problem.forced.copy()
    wrongly_closed[facilities] = False
    for v in np.flatnonzero(wrongly_closed).tolist():
        yield Note(f"{tree.vertices[v].name!r} must open.", Fault.MUST_OPEN, site=tree.ids[v])
    if problem.max_open and count > problem.max_open:
        text = f"{count:,} facilities are open, and at most {problem.max_open:,} may be."
        yield Note(text, Fault.OVER_CAP, count=count, cap=problem.max_open)
    room = int(problem.most_load[facilities].sum())
    served = users - problem.outliers
    if room < served:
        text = f"{served:,} users must be served, and the open facilities have room for {room:,}."
        yield Note(text, Fault.TOO_LITTLE_ROOM, served=served, room=room)


def _why_it_cannot_open(problem: Problem, v: int) -> Note:
    site = rooted_form(problem.tree).vertices[v]
    if not site.facility:
        return Note(f"{site.name!r} is not a candidate facility.", Fault.NOT_A_CANDIDATE, site=site.id)
    if site.id in problem.must_close:
        return Note(f"{site.name!r} must stay closed.", Fault.MUST_CLOSE, site=site.id)
    capacity = problem.capacity_of(site.id)
    text = f"{site.name!r} needs r = {problem.r:,} users to open, and its capacity is {capacity:,}."
    return Note(text, Fault.TOO_SMALL, site=site.id, capacity=capacity)
