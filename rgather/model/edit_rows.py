"""A tree or a network as two tables that people can type in, and the way back."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from rgather.errors import InputError
from rgather.model.assemble import ATTRIBUTES
from rgather.model.cells import Column
from rgather.model.edits import delete_vertex, edited, new_vertex
from rgather.model.network import Network
from rgather.model.parts import Edge, Vertex
from rgather.model.tree import Tree

Row = Mapping[str, Any]


def vertex_rows(graph: Tree | Network) -> list[Row]:
    """A row for each vertex. `was` is not for typing in: it tells a changed id from a new vertex."""
    return [{"was": v.id, **{name: getattr(v, name) for name in Vertex.__slots__}} for v in graph.vertices]


def edge_rows(graph: Tree | Network) -> list[Row]:
    """A row for each edge. `was` has its two ends."""
    return [
        {"was": (edge.source, edge.target), "from": edge.source, "to": edge.target, "length": edge.length}
        for edge in graph.edges
    ]


@dataclass(frozen=True)
class RowChanges:
    """What was typed into one table, so that it can be made again once the tree has changed otherwise."""

    # Both go by the rows' `was`.
    cells: dict[Hashable, Row]
    deleted: set[Hashable]
    added: list[Row]

    @classmethod
    def between(cls, before: Sequence[Row], after: Sequence[Row]) -> Self:
        """The changes that lead from some rows to others."""
        old_rows = {row["was"]: row for row in before}
        new_rows = {row["was"]: row for row in after if row.get("was")}
        cells: dict[Hashable, Row] = {
            was: {name: value for name, value in row.items() if value != old_rows[was].get(name)}
            for was, row in new_rows.items()
            if was in old_rows and row != old_rows[was]
        }
        added = [row for row in after if not row.get("was")]
        return cls(cells, old_rows.keys() - new_rows.keys(), added)

    def following(self, renamed: Mapping[str, str]) -> "RowChanges":
        """The same changes, once these vertices have new ids."""

        def now(was: Any) -> Any:
            if isinstance(was, tuple):
                return tuple(map(now, was))
            return renamed.get(was, was)

        def with_new_ends(row: Row) -> Row:
            return {name: now(value) if name in ("from", "to") else value for name, value in row.items()}

        return RowChanges(
            cells={now(was): with_new_ends(cells) for was, cells in self.cells.items()},
            deleted=set(map(now, self.deleted)),
            added=list(map(with_new_ends, self.added)),
        )

    def made_to(self, rows: Sequence[Row]) -> list[Row]:
        """These rows with the changes. A change to a row that is not among them is passed over."""
        kept = [row for row in rows if row["was"] not in self.deleted]
        return [*({**row, **self.cells.get(row["was"], {})} for row in kept), *self.added]


def from_rows(graph: Tree | Network, vertices: Sequence[Row], edges: Sequence[Row]) -> Tree | Network:
    """The graph that these rows, which began as `graph`'s, now describe.

    Edges follow a changed id, an edge to an unknown id adds that vertex, and a vertex whose row is gone is
    deleted as by `delete_vertex`.
    """
    listed = _vertices(vertices)
    ids = {vertex.id for vertex in listed}
    new_ids = {row["was"]: vertex.id for row, vertex in zip(vertices, listed, strict=True) if row.get("was")}

    def now(old_id: str) -> str:
        return new_ids.get(old_id, old_id)

    shapes = {(edge.source, edge.target): edge.shape for edge in graph.edges}
    joined = [
        Edge(now(edge.source), now(edge.target), edge.length, shapes.get((edge.source, edge.target), ()))
        for edge in _edges(edges)
    ]
    ends = dict.fromkeys(end for edge in joined for end in (edge.source, edge.target))
    unlisted = [end for end in ends if end not in ids]
    lonely = [vertex.id for vertex in listed if vertex.id not in ends]
    if lonely and len(ids) > 1:
        raise InputError(f"No edge leads to {lonely[0]!r}. Add one to the edges, or delete the vertex's row.")
    root = now(graph.root)
    result = edited(
        graph,
        vertices=[*listed, *(new_vertex(end) for end in unlisted)],
        edges=joined,
        root=root if root in ids or root in ends else "",
    )
    for end in unlisted:
        if end in graph.index:
            result = delete_vertex(result, end)
    return result


def _vertices(rows: Sequence[Row]) -> list[Vertex]:
    ids = _ids(rows, "id", "vertices")
    columns = {
        name: read(Column(name, [row.get(name) for row in rows], lambda i: f"Vertex {ids[i]!r}"))
        for name, read in ATTRIBUTES.items()
    }
    columns["label"] = [label or None for label in columns["label"]]
    return list(map(Vertex, ids, *columns.values()))


def _edges(rows: Sequence[Row]) -> list[Edge]:
    sources = _ids(rows, "from", "edges")
    targets = _ids(rows, "to", "edges")
    values = [row.get("length") for row in rows]
    lengths = Column("length", values, lambda i: f"The edge {sources[i]!r} – {targets[i]!r}").lengths()
    return list(map(Edge, sources, targets, lengths))


def _ids(rows: Sequence[Row], name: str, table: str) -> list[str]:
    ids = [row.get(name) or "" for row in rows]
    if "" in ids:
        raise InputError(f"Row {ids.index('') + 1:,} of the {table} has nothing under “{name.capitalize()}”.")
    return ids
