"""What the records of the exact tables have in common."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from rgather.errors import LimitError
from rgather.model.result import Assignment
from rgather.solvers.budget import Stopped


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


@contextmanager
def stops_as_limit_error() -> Iterator[None]:
    """A record is of no use half made, so the end of the budget is an error."""
    try:
        yield
    except Stopped as reason:
        raise LimitError(f"The tables could not be recorded, because {reason}.") from None
