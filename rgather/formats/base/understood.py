"""What a reader has made of a file: its choices, its notes and the first rows of its tables."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, NamedTuple

from rgather.model.network import Network
from rgather.model.notes import Note
from rgather.model.tree import Tree


class ReadNote(Enum):
    """The kinds of a reader's notes."""

    ENCODING_GUESSED = auto()
    ROWS_SKIPPED = auto()  # Titles, comments, counts and totals.
    PART_CHOSEN = auto()  # One sheet, tree or key of several.
    PART_LEFT_OUT = auto()  # Something that is no part of the tree, such as an invisible edge.
    COLUMN_CHOSEN = auto()  # Its facts are the `option` and the `column`.
    COLUMN_UNUSED = auto()  # Its facts are the `columns`.
    VALUES_READ_AS = auto()  # How doubtful values were taken: a decimal mark, a unit, a word for "none".
    LENGTHS_DERIVED = auto()  # Measured along lines, or worked out from other numbers.
    LINES_JOINED = auto()
    POINTS_MOVED = auto()  # Its facts are their `count`, and the `median` and the `farthest` move.
    POINTS_READ_AS = auto()  # Its facts are the `users` and the `sites` that a table of points gave.
    NAMES_REPEAT = auto()
    ROWS_ADDED_UP = auto()
    OUT_OF_SERVICE = auto()
    ONE_WAY = auto()
    TINY_LENGTHS = auto()
    REPAIRED = auto()  # Its facts are the `option`, and the `count` of what it changed.


class Choice(NamedTuple):
    """One decision of a reader. Setting the `ReadOptions` field `option` to a candidate changes it.

    `value` is None when the decision is still open.
    """

    option: str
    value: str | None
    candidates: tuple[str, ...]


class Preview(NamedTuple):
    """The first rows of a table as text, and how many rows there are in all."""

    table: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    total: int


@dataclass
class Understood:
    """What a reader has made of a file so far. `notes` lists every default taken."""

    format: str = ""
    choices: dict[str, Choice] = field(default_factory=dict)
    previews: list[Preview] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def chose(self, option: str, value: str | None, candidates: Iterable[str]) -> None:
        """Record a decision."""
        offered = dict.fromkeys(candidates)
        if value is not None:
            offered.setdefault(value)
        self.choices[option] = Choice(option, value, tuple(offered))

    def note(self, kind: ReadNote, text: str, **facts: Any) -> None:
        """Record a default, a guess or a change, with the facts that its text was worded from."""
        self.notes.append(Note(text, kind, **facts))


@dataclass(frozen=True, repr=False)
class Households:
    """The `rows` of the tables that gave the users, as they were read, with each row's vertex and users.

    A row has no key for an empty cell. The vertex of a row that was left out is none of the graph's.
    """

    columns: tuple[str, ...]
    rows: Sequence[Mapping[str, Any]]
    vertices: Sequence[str]
    users: Sequence[int]


@dataclass(frozen=True)
class Reading:
    """A tree, and how it was got from its file.

    If cycles were kept, `network` has them, and `tree` is only its minimum spanning tree. `graph` is always
    the one to solve on. `households` has the rows of a second table, which the graph itself never holds.

    >>> from rgather.formats import read_bytes
    >>> reading = read_bytes(b"(ant:1,bee:2);", "insects")
    >>> reading.understood.format, reading.understood.choices["users"].value
    ('Newick', 'leaves')
    """

    tree: Tree
    understood: Understood
    network: Network | None = None
    households: Households | None = None

    @property
    def graph(self) -> Tree | Network:
        """The network if there is one, and else the tree."""
        return self.network or self.tree
