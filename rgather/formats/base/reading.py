"""What a reader is told, what it understood, and how it refuses."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rgather.errors import InputError
from rgather.model.tree import Tree

USER_RULES = ("leaves", "all", "rows")
FACILITY_RULES = ("all", "internal", "leaves")
# As the value of an option that names a column or sheet: use none.
NONE = "none"
# As the value of `levels`: each line is a vertex, placed by its indent.
INDENTS = "indents"


# The options that are on or off, and let the reader change the network into a tree.
REPAIRS = ("spanning_tree", "largest_piece", "negative_to_zero", "common_root")


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. Whatever is None is worked out from the content; docs/formats.md has the rules.

    >>> from rgather.formats import ReadOptions, read_bytes
    >>> options = ReadOptions(length="minutes", users="all")
    >>> read_bytes(b"from,to,km,minutes\\nMill,Farm,2,9", "roads.csv", options).tree.total_length
    9.0
    """

    length: str | None = None
    users: str | None = None
    facilities: str | None = None
    spanning_tree: bool = False
    source: str | None = None
    target: str | None = None
    vertex_id: str | None = None
    open_cost: str | None = None
    label: str | None = None
    x: str | None = None
    y: str | None = None
    root: str | None = None
    sheet: str | None = None
    vertex_sheet: str | None = None
    tree: str | None = None
    encoding: str | None = None
    header: str | None = None
    decimal: str | None = None
    capacity: str | None = None
    largest_piece: bool = False
    negative_to_zero: bool = False
    common_root: bool = False
    levels: str | None = None
    leave_out: str | None = None

    def __post_init__(self) -> None:
        for option, value in vars(self).items():
            if option in REPAIRS or value is None or isinstance(value, str):
                continue
            if not isinstance(value, int):
                raise InputError(f"The option {option} must be text, not {value!r}.")
            object.__setattr__(self, option, ("no", "yes")[value] if isinstance(value, bool) else str(value))
        for option, allowed in (("header", ("yes", "no")), ("decimal", ("point", "comma"))):
            if (value := getattr(self, option)) not in (None, *allowed):
                raise AmbiguousError(f"The option {option} cannot be {value!r}.", option, allowed)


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
        offered = dict.fromkeys([*candidates, *([] if value is None else [value])])
        self.choices[option] = Choice(option, value, tuple(offered))


@dataclass(frozen=True)
class Reading:
    """A tree, and how it was got from its file.

    >>> from rgather.formats import read_bytes
    >>> reading = read_bytes(b"(ant:1,bee:2);", "insects")
    >>> reading.understood.format, reading.understood.choices["users"].value
    ('Newick', 'leaves')
    """

    tree: Tree
    understood: Understood


class ReadError(InputError):
    """A file that gave no tree. `option` names the `ReadOptions` field that may put it right."""

    def __init__(self, message: str, option: str | None = None) -> None:
        super().__init__(message)
        self.option = option
        self.understood = Understood()


class AmbiguousError(ReadError):
    """A question for the user: read again with `option` set to one of the `candidates`.

    >>> from rgather.formats import AmbiguousError, read_bytes
    >>> try:
    ...     read_bytes(b"from,to,length_m,length_ft\\nMill,Farm,1,3.3", "pipes.csv")
    ... except AmbiguousError as question:
    ...     print(question.option, question.candidates)
    length ('length_m', 'length_ft')
    """

    def __init__(self, question: str, option: str = "", candidates: Sequence[str] = ()) -> None:
        choose = f" Choose the option {option} from {listed(candidates)}." if candidates else ""
        super().__init__(question + choose, option)
        self.candidates = tuple(candidates)


class CycleError(ReadError):
    """A graph with cycles: read again with `spanning_tree` to keep a minimum spanning tree."""


class RepairError(ReadError):
    """A `fault` that each of the `repairs` would mend. They are options, with what each would do."""

    def __init__(self, fault: str, repairs: Mapping[str, str] | None = None) -> None:
        self.repairs = repairs or {}
        offers = "".join(f" The option {option} {effect}." for option, effect in self.repairs.items())
        super().__init__(fault + offers, next(iter(self.repairs), None))


def listed(names: Sequence[str], most: int = 20) -> str:
    """Names for a message."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(repr(name[:60]) for name in names[:most]) + more
