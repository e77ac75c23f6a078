"""What a tree is made of, and how large it may be."""

from dataclasses import dataclass

from rgather.errors import LimitError

MAX_VERTICES = 200_000
MAX_USERS = 1_000_000_000
# Leaves room to multiply by users and add along paths without leaving floating point.
MAX_MAGNITUDE = 1e100


@dataclass(frozen=True, slots=True)
class Vertex:
    """A place that holds any number of users and at most one candidate facility.

    `capacity` is the most users that the facility may serve, or None for no limit of its own.
    """

    id: str
    users: int = 0
    facility: bool = False
    open_cost: float = 0.0
    label: str | None = None
    x: float | None = None
    y: float | None = None
    capacity: int | None = None

    @property
    def name(self) -> str:
        """What to call the vertex on screen."""
        return self.label or self.id


@dataclass(frozen=True, slots=True)
class Edge:
    """An undirected edge."""

    source: str
    target: str
    length: float = 1.0


# The arguments of `Tree`: vertices, edges, root, name and notes.
Parts = tuple[tuple[Vertex, ...], tuple[Edge, ...], str, str, tuple[str, ...]]


def check_size(vertices: int) -> None:
    """Refuse more vertices than the limit."""
    if vertices > MAX_VERTICES:
        raise LimitError(f"The tree has {vertices:,} vertices; the limit is {MAX_VERTICES:,}.")
