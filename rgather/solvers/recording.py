"""What the records of the exact tables have in common."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from rgather.errors import InputError, LimitError
from rgather.result import Assignment
from rgather.rooted import Rooted
from rgather.solvers.budget import Stopped
from rgather.solvers.solutions import Trips


@dataclass(frozen=True)
class PartialSolution:
    """What a table entry stands for, in one subtree.

    `open` lists the facilities that it opens there. Under min-sum, `leaving` has the users who go up and out,
    as (vertex, users), and `owed` the places that users from outside will fill, as (facility, places).
    Under proximity both are empty, and an assignment may name the entry's facility outside the subtree.
    """

    open: tuple[str, ...]
    assignments: tuple[Assignment, ...]
    leaving: tuple[tuple[str, int], ...] = ()
    owed: tuple[tuple[str, int], ...] = ()


def named_trips(tree: Rooted, trips: Trips) -> tuple[Assignment, ...]:
    """Numbered trips with their ids and lengths."""
    rows = sorted(trip for trip, users in trips.items() if users)
    distances = tree.real(tree.distance(*zip(*rows, strict=True))).tolist() if rows else []
    return tuple(
        Assignment(tree.ids[vertex], tree.ids[facility], trips[vertex, facility], distance)
        for (vertex, facility), distance in zip(rows, distances, strict=True)
    )


def vertex_numbers(tree: Rooted, vertex_ids: Iterable[str]) -> list[int]:
    """The numbers of these vertices."""
    try:
        return [tree.number[vertex_id] for vertex_id in vertex_ids]
    except KeyError as missing:
        raise InputError(f"The tree has no vertex {missing}.") from None


@contextmanager
def stops_as_limit_error() -> Iterator[None]:
    """A record is of no use half made, so the end of the budget is an error."""
    try:
        yield
    except Stopped as reason:
        raise LimitError(f"The tables could not be recorded, because {reason}.") from None
