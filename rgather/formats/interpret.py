"""From a file's tables to a tree, whatever the format was."""

from collections.abc import Callable, Collection, Sequence
from itertools import chain
from unicodedata import normalize

from rgather.errors import InputError
from rgather.formats.decimals import plain_numbers
from rgather.formats.ends import Ends, graph_ends, id_column, mark_roots, table_ends
from rgather.formats.gml import NUMBER_COLUMN
from rgather.formats.join import join
from rgather.formats.lengths import length_column
from rgather.formats.names import tiers
from rgather.formats.reading import CycleError, ReadOptions, Understood
from rgather.formats.table import Network, Table
from rgather.formats.vertex_data import Source, VertexData
from rgather.model.assemble import assemble, make_edges
from rgather.model.cells import Column
from rgather.model.parts import Edge, check_size
from rgather.model.tree import Pieces, Tree, name_cycle

# Given the names by which vertices go, it reads the second table, if there is one.
VertexReader = Callable[[Collection[str]], Table | None]


def interpret(
    network: Network, read_vertices: VertexReader, name: str, options: ReadOptions, understood: Understood
) -> Tree:
    """Give each column its role, and build the tree."""
    notes = understood.notes
    understood.previews.append(network.edges.preview("edges"))
    if network.vertices is None:
        ends = table_ends(network.edges, options, understood)
    else:
        understood.previews.append(network.vertices.preview("vertices"))
        ends = graph_ends(network.edges)
    check_size(len(set(ends.targets if ends.parental else ends.sources + ends.targets)))
    ends, edges = _edges(ends, options, understood)
    ids, sources = _vertices(ends, network.vertices, notes)
    given, edges = len(edges), _without_cycles(ids, edges, options.spanning_tree, notes)

    namings = _namings(ids, sources)
    if (table := read_vertices(set(chain.from_iterable(namings)))) is not None:
        understood.previews.append(table.preview("table of vertices"))
        sources.insert(0, join(table, namings, options, understood))
    attributes = VertexData(ids, edges, sources, options, understood, own_file=network.own_file).attributes()
    root = options.root or network.root or (_top(ends) if ends.parental else "")
    return Tree(
        *assemble(
            ids,
            edges,
            attributes,
            root,
            name if network.name is None else network.name,
            notes,
            network.cut_edges + given - len(edges),
        )
    )


def _edges(ends: Ends, options: ReadOptions, understood: Understood) -> tuple[Ends, list[Edge]]:
    name = length_column(ends, options, understood)
    values = None if name is None else plain_numbers(ends.table, name, options, understood)
    if ends.parental:
        ends = mark_roots(ends, values, understood.notes)
    rows = [row for row, source in enumerate(ends.sources) if source]
    lengths = None
    if name is not None and values is not None:
        lengths = Column(name, [values[row] for row in rows], lambda i: ends.place(rows[i]))
    return ends, make_edges(
        [(ends.sources[row], ends.targets[row]) for row in rows], lengths, understood.notes
    )


def _vertices(ends: Ends, declared: Table | None, notes: list[str]) -> tuple[list[str], list[Source]]:
    """The ids in the file's order, and the table in the file that describes them."""
    if declared is not None:
        ids = id_column(declared, "id")
        if "" in ids:
            raise InputError(f"Node {ids.index('') + 1:,} has no id.")
        known = set(ids)
        for row, pair in enumerate(zip(ends.sources, ends.targets, strict=True)):
            if not known.issuperset(pair):
                raise InputError(f"{ends.place(row)} ends at {min(set(pair) - known)!r}: no such vertex.")
        return ids, [Source(declared, ids, [name for name in declared.columns if name != "id"], "own")]
    columns = [name for name in ends.table.columns if name not in ends.columns]
    if ends.parental:
        ids = [name for name in dict.fromkeys(ends.targets + ends.sources) if name]
        return ids, [Source(ends.table, ends.targets, columns, "own", _top(ends))]
    ids = list(dict.fromkeys(chain.from_iterable(zip(ends.sources, ends.targets, strict=True))))
    distinct = [owners for owners in (ends.targets, ends.sources) if len(set(owners)) == len(owners)]
    about = [name for role in ("users", "facility") for group in tiers(role, columns) for name in group]
    if about and not distinct:
        notes.append(
            f"The column {about[0]!r} was not used: vertices repeat at both ends of the edges, so its rows "
            "belong to no one vertex. Put it in a table of vertices."
        )
    return ids, [Source(ends.table, owners, columns, "edges") for owners in distinct[:1]]


def _top(ends: Ends) -> str:
    """The root of a parent table."""
    below = {child for child, parent in zip(ends.targets, ends.sources, strict=True) if parent}
    return next((name for name in ends.targets + ends.sources if name and name not in below), "")


def _namings(ids: Sequence[str], sources: Sequence[Source]) -> list[dict[str, str]]:
    """The ways in which a second table may name the vertices: by id, or by labels that do not repeat."""
    namings = [dict(zip(ids, ids, strict=True))]
    if any("_" in name for name in ids):  # Newick writes a space as an underscore.
        namings.append({name.replace("_", " "): name for name in ids})
    if not all(map(str.isascii, ids)):  # macOS stores an accent apart from its letter.
        namings += [{normalize(form, name): name for name in ids} for form in ("NFC", "NFD")]
    for source in sources:
        aliases = [*chain.from_iterable(tiers("label", source.columns)), NUMBER_COLUMN, "id (data)"]
        for column in aliases if source.kind == "own" else ():
            if column in source.columns:
                named = [
                    pair
                    for pair in zip(id_column(source.table, column), source.owners, strict=True)
                    if pair[0]
                ]
                if len(naming := dict(named)) == len(named):
                    namings.append(naming)
    return namings


def _without_cycles(ids: Sequence[str], edges: list[Edge], allowed: bool, notes: list[str]) -> list[Edge]:
    """A minimum spanning forest by Kruskal's rule. Of equally long edges, the earlier is kept."""
    index = {name: place for place, name in enumerate(ids)}
    pieces = Pieces(len(ids))
    order = sorted(range(len(edges)), key=lambda place: edges[place].length)
    closing = {i for i in order if not pieces.join(index[edges[i].source], index[edges[i].target])}
    if not closing:
        return edges
    kept = [edge for place, edge in enumerate(edges) if place not in closing]
    if not allowed:
        edge = edges[min(closing)]
        twins = [other for other in kept if {other.source, other.target} == {edge.source, edge.target}]
        cause = f" (one edge with two lengths, {twins[0].length:g} and {edge.length:g})" if twins else ""
        raise CycleError(
            f"This is not a tree: it has the cycle {name_cycle(kept, edge)}{cause}. A minimum spanning tree "
            f"would drop {len(closing):,} of its {len(edges):,} edges, and distances would change.",
            "spanning_tree",
        )
    notes.append(
        f"The graph has cycles. Its minimum spanning tree was kept, without {len(closing):,} of the "
        f"{len(edges):,} edges, so distances change: some are longer than in the graph."
    )
    return kept
