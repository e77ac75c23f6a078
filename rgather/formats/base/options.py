"""The reading options. The command's flags and the app's review follow from the fields of `ReadOptions`."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from enum import Enum, auto
from typing import Any

from rgather.formats.base.refusals import AmbiguousError, Fault, ReadError

USER_RULES = ("leaves", "all", "rows")
FACILITY_RULES = ("all", "internal", "leaves")
# As the value of an option that names a column or sheet: use none.
NONE = "none"
# As the value of `levels`: each line is a vertex, placed by its indent.
INDENTS = "indents"
# As the value of `vertex_id`: the second table's first row is the first vertex, and so on.
ROW_NUMBER = "row number"
# As the value of `vertex_id`: each row goes where its coordinates are.
BY_PLACE = "nearest place"


class Kind(Enum):
    """What an option takes."""

    CHOICE = auto()  # Text: a column, a sheet, a rule or a number.
    REPAIR = auto()  # True or False. It lets the reader change what the file says.


class Topic(Enum):
    """What an option is about, in the order in which a review lists them."""

    EDGES = auto()
    VERTICES = auto()
    LAYOUT = auto()
    FILE = auto()


@dataclass(frozen=True)
class Option:
    """How one option is shown. `label` heads its list in the app, or is the button of a repair."""

    kind: Kind
    label: str
    help: str
    topic: Topic = Topic.FILE
    name: str = ""
    metavar: str = ""
    # Its only values, if it has a fixed few.
    allowed: tuple[str, ...] = ()
    # What to call its rules on screen.
    words: Mapping[str, str] = field(default_factory=dict)
    # The topics whose choices it makes stale, because it changes which columns there are.
    resets: tuple[Topic, ...] = ()
    # What to say for as long as a repair is in force.
    warning: str = ""


def _choice(topic: Topic, label: str, metavar: str, text: str, **more: Any) -> Any:
    option = Option(Kind.CHOICE, label, text, topic, metavar=metavar, **more)
    return field(default=None, metadata={"option": option})


def _repair(label: str, text: str, warning: str) -> Any:
    return field(default=False, metadata={"option": Option(Kind.REPAIR, label, text, warning=warning)})


_COLUMNS = (Topic.EDGES, Topic.VERTICES)
_TABLES = (*_COLUMNS, Topic.LAYOUT)


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. Whatever is None is worked out from the content: see docs/reading-options.md.

    >>> from rgather.formats import ReadOptions, read_bytes
    >>> options = ReadOptions(length="minutes", users="all")
    >>> read_bytes(b"from,to,km,minutes\\nMill,Farm,2,9", "roads.csv", options).tree.total_length
    9.0
    """

    # The order of the fields is public, so a new one comes last.
    length: str | None = _choice(
        Topic.EDGES, "Length", "COLUMN|none", "The edges' lengths.", words={NONE: "1 for each edge"}
    )
    users: str | None = _choice(
        Topic.VERTICES,
        "Users",
        "COLUMN|rows|leaves|all",
        "The users at each vertex.",
        words={"leaves": "One on each leaf", "all": "One on every vertex", "rows": "One for each row"},
    )
    facilities: str | None = _choice(
        Topic.VERTICES,
        "Candidate facilities",
        "COLUMN[=VALUE]|all|internal|leaves",
        "The candidate facilities.",
        words={"all": "Every vertex", "internal": "Inner vertices", "leaves": "Leaves"},
    )
    spanning_tree: bool = _repair(
        "Use a minimum spanning tree",
        "Keep a minimum spanning tree of a graph with cycles. Distances change.",
        "A minimum spanning tree: distances change.",
    )
    source: str | None = _choice(
        Topic.EDGES, "One end of an edge", "COLUMN", "One end of each edge, or the parent."
    )
    target: str | None = _choice(Topic.EDGES, "Its other end", "COLUMN", "The other end, or the child.")
    vertex_id: str | None = _choice(
        Topic.VERTICES,
        "Join vertices on",
        "COLUMN",
        "What names the vertex in the second table.",
        words={ROW_NUMBER: "The order of the rows", BY_PLACE: "The nearest place"},
    )
    open_cost: str | None = _choice(Topic.VERTICES, "Opening cost", "COLUMN|none", "The opening costs.")
    label: str | None = _choice(Topic.VERTICES, "Label", "COLUMN|none", "The vertices' labels.")
    x: str | None = _choice(Topic.VERTICES, "x coordinate", "COLUMN|none", "The horizontal coordinate.")
    y: str | None = _choice(Topic.VERTICES, "y coordinate", "COLUMN|none", "The vertical coordinate.")
    root: str | None = _choice(Topic.FILE, "Root", "ID", "The vertex to hang the tree from.")
    sheet: str | None = _choice(
        Topic.FILE, "Sheet of edges", "NAME", "The workbook's sheet of edges.", resets=_TABLES
    )
    vertex_sheet: str | None = _choice(
        Topic.LAYOUT,
        "Sheet or layer of vertices",
        "NAME|none",
        "The sheet, or the map's layer, with the vertices or points.",
        resets=(Topic.VERTICES,),
    )
    tree: str | None = _choice(
        Topic.FILE, "Tree in the file", "N|NAME", "Which tree of several, counted from 1."
    )
    encoding: str | None = _choice(
        Topic.FILE, "Encoding", "NAME", "The text's encoding, such as cp1250.", resets=_COLUMNS
    )
    header: str | None = _choice(
        Topic.LAYOUT,
        "First row is a header",
        "yes|no",
        "Whether the table of edges has a header.",
        allowed=("yes", "no"),
        resets=_COLUMNS,
    )
    decimal: str | None = _choice(
        Topic.FILE,
        "Decimal mark",
        "point|comma",
        "The decimal mark in numbers such as 1,250.",
        allowed=("point", "comma"),
        words={"point": "Point (1.5)", "comma": "Comma (1,5)"},
    )
    capacity: str | None = _choice(
        Topic.VERTICES, "Capacity of a site", "COLUMN|none", "The most users that each site may serve."
    )
    largest_piece: bool = _repair(
        "Keep the largest piece",
        "Keep only the largest piece of a network that is not connected.",
        "Only the largest piece of the network.",
    )
    negative_to_zero: bool = _repair(
        "Set negative lengths to 0", "Set negative lengths to 0.", "Negative lengths were set to 0."
    )
    common_root: bool = _repair(
        "Join them under one root",
        "Hang the several roots of a hierarchy from one new root.",
        "Several roots were joined under a new one.",
    )
    levels: str | None = _choice(
        Topic.LAYOUT,
        "Levels of a hierarchy",
        "A,B,...|indents|none",
        "The columns of a hierarchy's levels, or an outline's indents.",
        words={INDENTS: "By indent: a line is a vertex", NONE: "None: a row is an edge"},
        resets=_TABLES,
    )
    leave_out: str | None = _choice(
        Topic.EDGES, "Edges out of service", "COLUMN=VALUE|none", "The edges that are out of service."
    )
    format: str | None = _choice(
        Topic.FILE, "Format", "NAME", "The file's format, such as csv or newick.", resets=_TABLES
    )
    missing_to_zero: bool = _repair(
        "Set missing lengths to 0", "Set missing lengths to 0.", "Missing lengths were set to 0."
    )
    scale_users: str | float | None = _choice(
        Topic.VERTICES,
        "Multiply users by",
        "N",
        "Multiply the users by N and round them, for fractional weights.",
    )
    skip_unmatched: bool = _repair(
        "Skip those rows",
        "Leave out the rows of a second table that name no vertex, or lie too far away.",
        "Rows that match no vertex were left out.",
    )
    merge_spellings: bool = _repair(
        "Take them as one vertex",
        "Take ids that differ only in spelling as one vertex.",
        "Ids that differ only in spelling were merged.",
    )
    subtotals: str | None = _choice(
        Topic.VERTICES,
        "Counts are subtotals",
        "yes|no",
        "Whether a vertex's users include those below it.",
        allowed=("yes", "no"),
    )
    blank_levels: str | None = _choice(
        Topic.LAYOUT,
        "An empty level",
        "above|skip",
        "What an empty cell in a hierarchy's levels means.",
        allowed=("above", "skip"),
        words={"above": "Repeats the cell above", "skip": "Is skipped"},
    )
    network: bool = _repair(
        "Solve on the network",
        "Keep the cycles, so that each trip is a shortest path.",
        "A network: each trip is a shortest path.",
    )
    snap: str | float | None = _choice(
        Topic.FILE,
        "Move points and ends by up to",
        "D",
        "The most metres that a point, or a line's end at a gap, may move to reach a line.",
    )
    layer: str | None = _choice(
        Topic.FILE, "Layer of lines", "NAME", "The map's layer of lines.", resets=_COLUMNS
    )
    site_sheet: str | None = _choice(
        Topic.LAYOUT, "Sheet or layer of sites", "NAME", "The sheet or layer in the file of sites."
    )
    crs: str | None = _choice(
        Topic.FILE,
        "Coordinate system",
        "EPSG:N|none",
        "The system of coordinates that name none.",
        words={NONE: "None: a flat drawing"},
    )

    def __post_init__(self) -> None:
        for option in OPTIONS.values():
            value = getattr(self, option.name)
            if option.kind is Kind.CHOICE and value is not None:
                object.__setattr__(self, option.name, _as_choice(option, value))
        if self.network and self.spanning_tree:
            reason = "A network keeps its cycles, and a spanning tree drops them. Choose one of the two."
            raise ReadError(reason, kind=Fault.BAD_OPTION)


def _as_choice(option: Option, value: object) -> str:
    """The value as text. Python callers may give a column's number, or True for "yes"."""
    if isinstance(value, bool):
        value = "yes" if value else "no"
    if not isinstance(value, str | int | float):
        reason = f"The choice of {option.name} must be text, not {value!r}."
        raise ReadError(reason, option.name, kind=Fault.BAD_OPTION)
    if option.allowed and value not in option.allowed:
        reason = f"The choice of {option.name} cannot be {value!r}."
        raise AmbiguousError(reason, option.name, option.allowed, kind=Fault.BAD_OPTION)
    return str(value)


def _table_of_options() -> dict[str, Option]:
    options = [replace(each.metadata["option"], name=each.name) for each in fields(ReadOptions)]
    # The two ends come before everything else about an edge.
    options.sort(key=lambda option: (option.topic.value, option.name not in ("source", "target")))
    return {option.name: option for option in options}


OPTIONS = _table_of_options()
REPAIRS = tuple(name for name, option in OPTIONS.items() if option.kind is Kind.REPAIR)


def about(*topics: Topic) -> tuple[str, ...]:
    """The names of the options on these topics."""
    return tuple(name for name, option in OPTIONS.items() if option.topic in topics)
