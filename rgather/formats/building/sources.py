"""The vertices of a file, and which of its tables describe them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import chain

from rgather.formats.base.column_names import named_as
from rgather.formats.base.content import Content, FileTable
from rgather.formats.base.edge_ends import Ends, id_column
from rgather.formats.base.refusals import Fault, Place, ReadError
from rgather.formats.base.understood import ReadNote, Understood


class Origin(Enum):
    """Where a table about vertices comes from."""

    OWN = auto()  # A file's nodes, or a parent table: a row for each vertex.
    JOINED = auto()  # A second table, with any number of rows for a vertex.
    RECORDS = auto()  # A file's rows or points, any number for a vertex.
    EDGES = auto()  # An edge list in which each row leads to a vertex of its own.
    # Tables that are yet to be placed. Their rows' `owners` are the names that the rows go by.
    POINTS = auto()
    SITES = auto()


@dataclass(frozen=True)
class Source:
    """A table about vertices: `owners` has each row's vertex, and `columns` what may be used."""

    table: FileTable
    owners: Sequence[str]
    columns: Sequence[str]
    origin: Origin
    # The root, if each other row also describes the edge above its vertex.
    root: str = ""

    @property
    def may_repeat(self) -> bool:
        """Whether a vertex may have several rows, and a row may be about no vertex of the tree."""
        return self.origin in (Origin.JOINED, Origin.RECORDS)

    @property
    def title(self) -> str:
        """What a message calls a second table."""
        what = {Origin.POINTS: "points", Origin.SITES: "sites"}.get(self.origin, "vertices")
        return f"table of {what}"

    def without_coordinates(self) -> "Source":
        """With no column of coordinates left to use."""
        coordinates = {name for axis in "xy" for group in named_as(axis, self.columns) for name in group}
        return replace(self, columns=[name for name in self.columns if name not in coordinates])

    def has(self, role: str) -> bool:
        """Whether a column is named for this role."""
        return bool(named_as(role, self.columns))

    def subject(self, row: int) -> str:
        """The row, as a sentence's subject."""
        owner = self.owners[row]
        place = self.table.place(row)
        if self.origin in (Origin.POINTS, Origin.SITES):
            subject = f"{place or Place('row', row + 1)} of the {self.title}"
            return f"{subject} ({owner!r})" if owner else subject
        if place is None:
            return f"Vertex {owner!r}"
        if self.origin is Origin.JOINED:
            return f"{place} of the table of vertices (vertex {owner!r})"
        return f"{place} (vertex {owner!r})"


def vertices_and_sources(
    ends: Ends, content: Content, understood: Understood
) -> tuple[list[str], list[Source]]:
    """The ids in the file's order, and the tables in the file that describe them."""
    if content.vertices is not None:
        ids, sources = _declared(ends, content.vertices, understood)
    elif ends.parental:
        ids, sources = _of_parent_table(ends)
    else:
        ids, sources = _of_edge_list(ends, understood)
    if content.records and not content.records.beside:
        table, owners, _ = content.records
        sources.append(Source(table, owners, table.columns, Origin.RECORDS))
    return ids, sources


def _declared(ends: Ends, nodes: FileTable, understood: Understood) -> tuple[list[str], list[Source]]:
    ids = id_column(nodes, "id")
    if "" in ids:
        place = Place("node", ids.index("") + 1)
        raise ReadError(f"{place} has no id.", kind=Fault.MISSING_VALUE, place=place)
    if len(set(ids)) < len(ids):
        [(repeated, _)] = Counter(ids).most_common(1)
        raise ReadError(
            f"Two vertices have the id {repeated!r}.", kind=Fault.REPEATED_VERTEX, vertex=repeated
        )
    known = {"", *ids}
    for row, pair in enumerate(ends.pairs):
        if not known.issuperset(pair):
            unknown = min(set(pair) - known)
            reason = f"{ends.subject(row)} ends at {unknown!r}: no such vertex."
            raise ReadError(reason, kind=Fault.UNKNOWN_VERTEX, place=ends.table.place(row), vertex=unknown)
    if not ends.parental and (users := named_as("users", ends.table.columns)):
        note = f"The edges' {users[0][0]!r} was not used: users live at vertices."
        understood.note(ReadNote.COLUMN_UNUSED, note, columns=(users[0][0],))
    columns = [name for name in nodes.columns if name != "id"]
    return ids, [Source(nodes, ids, columns, Origin.OWN)]


def _of_parent_table(ends: Ends) -> tuple[list[str], list[Source]]:
    ids = [name for name in dict.fromkeys(ends.targets + ends.sources) if name]
    children = {child for parent, child in ends.pairs if parent}
    root = next((name for name in ids if name not in children), "")
    return ids, [Source(ends.table, ends.targets, ends.other_columns, Origin.OWN, root)]


def _of_edge_list(ends: Ends, understood: Understood) -> tuple[list[str], list[Source]]:
    """A row describes one of its ends, if no vertex repeats on that side."""
    ids = list(dict.fromkeys(chain.from_iterable(ends.pairs)))
    columns = ends.other_columns
    for owners in (ends.targets, ends.sources):
        if len(set(owners)) == len(owners):
            return ids, [Source(ends.table, owners, columns, Origin.EDGES)]
    if groups := named_as("users", columns) or named_as("facility", columns):
        unused = groups[0][0]
        note = (
            f"The column {unused!r} was not used: vertices repeat at both ends of the edges, so its rows "
            "belong to no one vertex. Put it in a table of vertices."
        )
        understood.note(ReadNote.COLUMN_UNUSED, note, columns=(unused,))
    return ids, []
