"""What a tree or a network is made of, and how large it may be."""

from dataclasses import dataclass, field

from rgather.errors import LimitError

MAX_VERTICES = 200_000
MAX_USERS = 1_000_000_000
# Leaves room to multiply by users and add along paths without leaving floating point.
MAX_MAGNITUDE = 1e100
MAX_CHARACTERS = 100_000_000
# A site's name and id are repeated for each vertex that it serves. So names are cut, and ids have a limit.
LONGEST_NAME = 500
_LONGEST_ID = 1_000
_REPEATED_CHARACTERS = 5_000_000
_FEWEST_REPEATS = 100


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
        """What to call the vertex on screen: its label or id, without the middle of a very long one."""
        return abridged(self.label or self.id)


@dataclass(frozen=True, slots=True)
class Edge:
    """An undirected edge.

    `shape` holds the (x, y) bends of its line on a map, from source to target and without those two. It is
    only drawn, so equality ignores it.
    """

    source: str
    target: str
    length: float = 1.0
    shape: tuple[tuple[float, float], ...] = field(default=(), compare=False, repr=False)


# The arguments of `Tree`: vertices, edges, root, name, notes and cut_edges.
Parts = tuple[tuple[Vertex, ...], tuple[Edge, ...], str, str, tuple[str, ...], int]


def abridged(text: str, most: int = LONGEST_NAME) -> str:
    """The text, or its two ends around an ellipsis."""
    if len(text) <= most:
        return text
    tail = most // 5
    head = most - tail - 1
    return f"{text[:head]}…{text[-tail:]}"


def check_characters(count: int) -> None:
    """Refuse more text than the limit. A file can give one long text to every vertex."""
    if count > MAX_CHARACTERS:
        raise LimitError(f"The names and values have more characters than the limit of {MAX_CHARACTERS:,}.")


def check_id(text: str, vertices: int) -> None:
    """Refuse an id, or a tree's name, that is too long to repeat for each of so many vertices."""
    repeats = max(vertices, _FEWEST_REPEATS)
    most = max(_LONGEST_ID, _REPEATED_CHARACTERS // repeats)
    if len(text) > most:
        raise LimitError(
            f"The name {abridged(text, 40)!r} has {len(text):,} characters; "
            f"in a tree of {vertices:,} vertices the limit is {most:,}."
        )


def check_size(vertices: int) -> None:
    """Refuse more vertices than the limit."""
    if vertices > MAX_VERTICES:
        raise LimitError(f"The tree has {vertices:,} vertices; the limit is {MAX_VERTICES:,}.")
