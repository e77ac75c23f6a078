"""What every format is read into: a table of edges and a table of vertices."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

from rgather.errors import InputError
from rgather.formats.base.limits import check_records
from rgather.formats.base.understood import Preview, ReadNote, Understood
from rgather.model.node_link import FORMAT, count_cut

PREVIEW_ROWS = 8


class Formula(str):
    """The text of a spreadsheet's formula that has no value yet."""


@dataclass(frozen=True)
class FileTable:
    """Rows of values as the file gave them. `numbers` are the rows' own numbers, where the file has such."""

    columns: tuple[str, ...]
    rows: Sequence[Mapping[str, Any]]
    numbers: Sequence[int] = ()
    # The decimal mark, where the file's form implies one.
    decimal: str | None = None
    headed: bool = True

    @classmethod
    def of(cls, rows: Sequence[Mapping[str, Any]], first: Sequence[str] = ()) -> "FileTable":
        """The table of records that need not all have the same keys."""
        columns = tuple(dict.fromkeys(chain(first, chain.from_iterable(rows))))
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

    def check_calculated(self, name: str) -> None:
        """Refuse a column that is needed, if a formula in it has no value."""
        for number, row in zip(self.numbers, self.rows, strict=False):
            if type(formula := row.get(name)) is Formula:
                raise InputError(
                    f"Row {number:,} has the formula {formula[:60]!r} as its {name!r}, and it was never "
                    "calculated. Open the workbook in a spreadsheet, recalculate it and save it."
                )

    def preview(self, title: str) -> Preview:
        """The first rows, as text."""
        rows = tuple(
            tuple(
                str(cell)[:80] if isinstance(cell := row.get(name), str | int | float) else ""
                for name in self.columns
            )
            for row in self.rows[:PREVIEW_ROWS]
        )
        return Preview(title, self.columns, rows, len(self.rows))


# Given the names by which the vertices go, it reads the table about them, if there is one.
VertexReader = Callable[[Collection[str]], FileTable | None]


@dataclass(frozen=True)
class Content:
    """A file's content: a lone table of edges or parents, or the edges and vertices of a graph.

    A graph's edges have the columns "source" and "target", and its vertices have "id".
    """

    edges: FileTable
    vertices: FileTable | None = None
    root: str = ""
    name: str | None = None
    cut_edges: int = 0
    # Whether rgather wrote the file.
    own_file: bool = False
    # Whether the edges have a row for each vertex, as its target. A root's has no source.
    parental: bool = False
    # Whether the root only joins its children, and is no leaf even if it has just one.
    stem: bool = False
    # The column of lengths to use if no other is named as one, and the note that says so.
    measured: tuple[str, str] | None = None
    # Rows about vertices, any number for each, and the vertex of each row.
    records: tuple[FileTable, Sequence[str]] | None = None
    # Finds a table of vertices elsewhere in the same file, as on another sheet.
    find_vertices: VertexReader | None = None

    @classmethod
    def of(
        cls,
        edges: Sequence[Mapping[str, Any]],
        vertices: Sequence[Mapping[str, Any]],
        root: str = "",
        name: str | None = None,
    ) -> "Content":
        """The network of these records."""
        return cls(FileTable.of(edges, ("source", "target")), FileTable.of(vertices, ("id",)), root, name)

    def without_unjoined(self, ids: Collection[object], understood: Understood) -> "Content":
        """Without those of these nodes that no edge reaches: a drawing's frames and spacers."""
        idle = set(ids).difference(self.edges.column("source"), self.edges.column("target"))
        if not idle or self.vertices is None:
            return self
        understood.note(
            ReadNote.PART_LEFT_OUT,
            f"Nodes that only group or space other nodes were left out ({len(idle):,}).",
        )
        rows = [row for row in self.vertices.rows if row.get("id") not in idle]
        return replace(self, vertices=FileTable.of(rows, ("id",)))

    def numbered(self, numbers: Sequence[int]) -> "Content":
        """With the number of each edge's row in the file."""
        return replace(self, edges=replace(self.edges, numbers=numbers, decimal=None))

    def described(self, about: Mapping[str, str]) -> "Content":
        """With the root and the name that the graph's own attributes give."""
        name = about.get("name") or about.get("label")
        return replace(
            self,
            root=about.get("root", ""),
            name=name,
            cut_edges=count_cut(about),
            own_file=about.get("format") == FORMAT,
        )
