"""What every format is read into: a table of edges, and perhaps one of vertices, as the file spelled them."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any, NamedTuple

from rgather.formats.base.limits import check_records
from rgather.formats.base.refusals import Fault, Place, ReadError
from rgather.formats.base.understood import Preview, ReadNote, Understood
from rgather.model.cells import CellError
from rgather.model.node_link import FORMAT, SHAPE, About

PREVIEW_ROWS = 8
_PREVIEW_WIDTH = 80

# The key under which a map's edge has its bends. It is no column, and no file's property is called so.
BENDS = "\0bends"

Record = Mapping[str, Any]
Point = tuple[float, float]


class Formula(str):
    """The text of a spreadsheet's formula that has no value yet."""


@dataclass(frozen=True)
class FileTable:
    """Rows of values as a file gave them. A row has no key for an empty cell."""

    columns: tuple[str, ...]
    rows: Sequence[Record]
    # The rows' own numbers, where the file has such.
    numbers: Sequence[int] = ()
    # The decimal mark, where the file's form implies one.
    decimal: str | None = None
    headed: bool = True
    # Of a map's layer: its coordinate system, and the two columns that were made from its points.
    crs: str = ""
    geometry: tuple[str, str] | None = None

    @classmethod
    def of(cls, rows: Sequence[Record], first: Sequence[str] = ()) -> "FileTable":
        """The table of records that need not all have the same keys. It begins with the `first` columns."""
        keys = dict.fromkeys(chain(first, chain.from_iterable(rows)))
        columns = tuple(key for key in keys if key != BENDS)
        check_records(len(rows), len(columns))
        spelling = {name.lower(): name for name in reversed(columns)}
        if len(spelling) < len(columns):  # "Users" in one record is "users" in the next, unless one has both.
            merged = [{spelling[name.lower()]: value for name, value in row.items()} for row in rows]
            if sum(map(len, merged)) == sum(map(len, rows)):
                return cls.of(merged, first)
        return cls(columns, rows, decimal=".")

    def column(self, name: str) -> list[Any]:
        """One column's values, with None where a row has none."""
        return [row.get(name) for row in self.rows]

    def only(self, rows: Sequence[int]) -> "FileTable":
        """These rows alone."""
        numbers = [self.numbers[row] for row in rows] if self.numbers else ()
        return replace(self, rows=[self.rows[row] for row in rows], numbers=numbers)

    def place(self, row: int) -> Place | None:
        """Where the row is in the file, if that numbers its rows."""
        return Place("row", self.numbers[row]) if self.numbers else None

    def refusal(self, error: CellError) -> ReadError:
        """The refusal of a bad value in one of these rows."""
        kind = Fault.MISSING_VALUE if error.value is None else Fault.BAD_VALUE
        return ReadError(str(error), kind=kind, place=self.place(error.row), value=error.value)

    def check_calculated(self, name: str) -> None:
        """Refuse a column that is needed, if a formula in it has no value."""
        for number, row in zip(self.numbers, self.rows, strict=False):
            if type(formula := row.get(name)) is Formula:
                place = Place("row", number)
                reason = (
                    f"{place} has the formula {formula[:60]!r} as its {name!r}, and it was never "
                    "calculated. Open the workbook in a spreadsheet, recalculate it and save it."
                )
                raise ReadError(reason, kind=Fault.FORMULA, place=place)

    def preview(self, title: str) -> Preview:
        """The first rows, as text."""

        def as_shown(cell: object) -> str:
            return str(cell)[:_PREVIEW_WIDTH] if isinstance(cell, str | int | float) else ""

        rows = tuple(
            tuple(as_shown(row.get(name)) for name in self.columns) for row in self.rows[:PREVIEW_ROWS]
        )
        return Preview(title, self.columns, rows, len(self.rows))


class Records(NamedTuple):
    """Rows about vertices, any number for each, and the id of each row's vertex."""

    table: FileTable
    owners: Sequence[str]
    # On a map, the rows with their points, if some of them lie beside the lines.
    beside: FileTable | None = None


class Measured(NamedTuple):
    """A column of lengths that a reader measured itself, and the note for when it is used."""

    column: str
    note: str


# Given the names by which the vertices go, it reads the table about them, if there is one.
VertexReader = Callable[[Collection[str]], FileTable | None]


@dataclass(frozen=True)
class Content:
    """A file's content: a lone table of edges, parents or levels, or the edges and vertices of a graph.

    A graph's edges have the columns "source" and "target", and its vertices have "id".
    """

    edges: FileTable
    vertices: FileTable | None = None
    root: str = ""
    name: str | None = None
    cut_edges: int = 0
    # Whether rgather wrote the file, and whether it wrote it as a network.
    own_file: bool = False
    is_network: bool = False
    # Whether the edges have a row for each vertex, as its target. A root's has no source.
    parental: bool = False
    # Whether the root only joins its children, and is no leaf even if it has just one.
    stem: bool = False
    # The lengths to use if no column is named as one.
    measured: Measured | None = None
    records: Records | None = None
    # Finds a table of vertices elsewhere in the same file, as on another sheet.
    find_vertices: VertexReader | None = None
    # For maps: the unit of length, the coordinate system, and the key under which an edge has its bends.
    unit: str = ""
    crs: str = ""
    shape_key: str = ""
    # Where each vertex lies, if the edges are lines on a map and not mere links.
    places: Mapping[str, Point] = field(default_factory=dict)
    # Whether the edges' table has lines in WKT, and no evident ends.
    is_line_table: bool = False
    # Finds a value of the option `snap` that would join pieces, or "".
    find_snap: Callable[[], str] | None = None

    @classmethod
    def of(
        cls, edges: Sequence[Record], vertices: Sequence[Record], root: str = "", name: str | None = None
    ) -> "Content":
        """The graph of these records."""
        return cls(FileTable.of(edges, ("source", "target")), FileTable.of(vertices, ("id",)), root, name)

    def without_unjoined(self, ids: Collection[object], understood: Understood) -> "Content":
        """Without those of these nodes that no edge reaches: a drawing's frames and spacers."""
        idle = set(ids).difference(self.edges.column("source"), self.edges.column("target"))
        if not idle or self.vertices is None:
            return self
        note = f"Nodes that only group or space other nodes were left out ({len(idle):,})."
        understood.note(ReadNote.PART_LEFT_OUT, note)
        rows = [row for row in self.vertices.rows if row.get("id") not in idle]
        return replace(self, vertices=FileTable.of(rows, ("id",)))

    def numbered(self, numbers: Sequence[int]) -> "Content":
        """With the number of each edge's row in the file."""
        return replace(self, edges=replace(self.edges, numbers=numbers, decimal=None))

    def described(self, about: About) -> "Content":
        """With what the graph's own attributes say."""
        return replace(
            self,
            root=about.root,
            name=about.name,
            cut_edges=about.cut_edges,
            own_file=about.format == FORMAT,
            is_network=about.is_network,
            unit=about.unit,
            crs=about.crs or about.stated_crs,
            shape_key=SHAPE if about.is_network else "",
        )
