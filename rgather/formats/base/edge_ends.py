"""The two ends of each edge, as the ids of vertices."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

from rgather.formats.base.content import FileTable
from rgather.formats.base.refusals import Fault, Place, ReadError
from rgather.model.cells import as_number, as_text
from rgather.model.pieces import Pieces

_WHOLE_FLOAT = re.compile(r"-?\d+\.0")


@dataclass(frozen=True)
class Ends:
    """The two ends in each row of a table. If it is `parental` the sources are the parents, "" at a root."""

    table: FileTable
    columns: tuple[str, str]
    sources: list[str]
    targets: list[str]
    parental: bool = False

    @property
    def pairs(self) -> list[tuple[str, str]]:
        """Each row's source and target."""
        return list(zip(self.sources, self.targets, strict=True))

    @property
    def other_columns(self) -> list[str]:
        """The columns that hold no end."""
        return [name for name in self.table.columns if name not in self.columns]

    @property
    def vertices(self) -> set[str]:
        """Every id that some row names."""
        return {*self.sources, *self.targets} - {""}

    def only(self, rows: Sequence[int]) -> "Ends":
        """These rows alone."""
        sources = [self.sources[row] for row in rows]
        targets = [self.targets[row] for row in rows]
        return replace(self, table=self.table.only(rows), sources=sources, targets=targets)

    def subject(self, row: int) -> str:
        """The row, as a sentence's subject."""
        edge = f"{self.sources[row]!r} – {self.targets[row]!r}"
        place = self.table.place(row)
        return f"{place} ({edge})" if place else f"The edge {edge}"

    def check_complete(self) -> None:
        """Refuse a row that lacks an end. Only a root may lack its parent."""
        source, target = self.columns
        needed = {target: self.targets} if self.parental else {source: self.sources, target: self.targets}
        for column, ids in needed.items():
            if "" in ids:
                row = ids.index("")
                place = self.table.place(row) or Place("edge", row + 1)
                reason = f"{place} has no {column!r}: an edge needs two ends."
                raise ReadError(reason, kind=Fault.MISSING_VALUE, place=place, column=column)


def graph_ends(table: FileTable, parental: bool) -> Ends:
    """The ends of a graph file's edges."""
    ends = Ends(table, ("source", "target"), id_column(table, "source"), id_column(table, "target"), parental)
    ends.check_complete()
    return ends


def id_column(table: FileTable, name: str) -> list[str]:
    """A column as ids, "" where there is none."""
    return [value if type(value) is str else as_text(value) or "" for value in table.column(name)]


def are_whole_floats(ids: Sequence[str]) -> bool:
    """Whether every id is like 7.0, as pandas writes a column of whole numbers that has a gap."""
    return all(_WHOLE_FLOAT.fullmatch(name) for name in ids if name)


def without_point_zero(ids: list[str]) -> list[str]:
    """The ids as they were before pandas wrote 7 as 7.0."""
    if are_whole_floats(ids):
        return [name.removesuffix(".0") for name in ids]
    return ids


def counts_rows(table: FileTable, name: str) -> bool:
    """Whether the column is the row numbers that pandas and R write first, without a heading."""
    if name not in ("column 1", "Unnamed: 0"):
        return False
    numbers = [as_number(value) for value in table.column(name)]
    return any(numbers == [*range(start, start + len(numbers))] for start in (0, 1))


def count_pieces(edges: Sequence[tuple[Hashable, Hashable]]) -> int:
    """How many connected pieces these pairs of ends make."""
    vertices = {end for edge in edges for end in edge}
    index = {vertex: place for place, vertex in enumerate(vertices)}
    pieces = Pieces(len(index))
    joins = sum(pieces.join(index[source], index[target]) for source, target in edges)
    return len(index) - joins


def is_tree(edges: Sequence[tuple[str, str]]) -> bool:
    """Whether these pairs of ends make a tree."""
    vertices = {end for edge in edges for end in edge}
    return len(vertices) == len(edges) + 1 and count_pieces(edges) == 1
