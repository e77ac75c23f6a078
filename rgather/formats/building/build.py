"""From a file's tables to a tree, whatever the format was."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from unicodedata import normalize

from rgather.errors import InputError
from rgather.formats.base.column_names import tiers
from rgather.formats.base.content import Content, FileTable, VertexReader
from rgather.formats.base.decimals import plain_numbers
from rgather.formats.base.edge_ends import (
    Ends,
    graph_ends,
    id_column,
    mark_roots,
    note_placeholders,
    table_ends,
)
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.refusals import ReadError
from rgather.formats.base.understood import ReadNote, Understood
from rgather.formats.building.join import join
from rgather.formats.building.lengths import length_column
from rgather.formats.building.levels import read_levels
from rgather.formats.building.out_of_service import in_service
from rgather.formats.building.repairs import connected, under_one_root, without_cycles, without_negatives
from rgather.formats.building.vertex_data import Source, VertexData
from rgather.formats.graphs.gml import NUMBER_COLUMN
from rgather.model.assemble import assemble, make_edges
from rgather.model.cells import Column, as_number
from rgather.model.parts import Edge, check_size
from rgather.model.tree import Tree


def build(
    content: Content,
    read_vertices: VertexReader | None,
    name: str,
    options: ReadOptions,
    understood: Understood,
) -> Tree:
    """Give each column its role, and build the tree."""
    understood.previews.append(content.edges.preview("edges"))
    if content.vertices is None:
        if levels := read_levels(content.edges, options, understood):
            content, understood.previews[-1] = levels, content.edges.preview("levels")
    elif not content.parental:
        understood.previews.append(content.vertices.preview("vertices"))
        understood.previews += [content.records[0].preview("points")] if content.records else []
    if content.vertices is None:
        listed = table_ends(content.edges, options, understood)
    else:
        listed = graph_ends(content.edges, content.parental)
    check_size(len(set(listed.targets if listed.parental else listed.sources + listed.targets)))
    ends, edges, above = _edges(in_service(listed, options, understood), content, options, understood)
    ids, sources = _vertices(ends, content.vertices, understood)
    if content.records:
        table, owners = content.records
        sources.append(Source(table, owners, table.columns, "records"))
    namings = _namings(ids, sources)
    if len(ends.sources) < len(listed.sources):
        stranded = {*listed.sources, *listed.targets} - {*ends.sources, *ends.targets}
        ids = [vertex for vertex in ids if vertex not in stranded]
    ids, edges, top, cut = _as_tree(ids, edges, _roots(ends, ids, above), options, understood)

    if read_vertices and (second := read_vertices(set(chain.from_iterable(namings)))) is not None:
        understood.previews.append(second.preview("table of vertices"))
        sources.insert(0, join(second, namings, options, understood))
    if content.root and (content.root in ids or not options.largest_piece):
        top = content.root
    stem = top if content.stem and edges else ""
    attributes = VertexData(ids, edges, sources, options, understood, stem, content.own_file).attributes()
    name = name if content.name is None else content.name
    cut += content.cut_edges
    return Tree(*assemble(ids, edges, attributes, options.root or top, name, understood.notes, cut, stem))


def _edges(
    ends: Ends, content: Content, options: ReadOptions, understood: Understood
) -> tuple[Ends, list[Edge], dict[str, float] | None]:
    """The ends with their roots marked, the edges, and if there are lengths, those above the roots."""
    name = length_column(ends, content, options, understood)
    values = None if name is None else plain_numbers(ends.table, name, options, understood)
    if ends.parental:
        ends = mark_roots(ends, values, understood)
    if content.vertices is None and not content.own_file:
        note_placeholders(ends, understood)
    rows = [row for row, source in enumerate(ends.sources) if source]
    pairs = [(ends.sources[row], ends.targets[row]) for row in rows]
    if name is None or values is None:
        return ends, make_edges(pairs, None, understood.notes), None
    lengths = Column(name, [values[row] for row in rows], lambda i: ends.place(rows[i]))
    lengths = without_negatives(lengths, options.negative_to_zero, understood)
    if None in lengths.values:
        raise ReadError(
            f"{lengths.place(lengths.values.index(None))} has no {name!r}: the value is missing. Fill it in, "
            "or choose another column or none for the lengths.",
            "length",
        )
    tops = (row for row, source in enumerate(ends.sources) if not source)
    above = {ends.targets[row]: length for row in tops if (length := as_number(values[row])) > 0}
    return ends, make_edges(pairs, lengths, understood.notes), above


def _roots(ends: Ends, ids: Sequence[str], above: dict[str, float] | None) -> dict[str, float | None]:
    """The roots of a parent table, each with the length above it, or None if edges have no lengths."""
    roots = _tops(ends, ids) if ends.parental else []
    return {name: None if above is None else above.get(name, 0.0) for name in roots}


def _as_tree(
    ids: list[str],
    edges: list[Edge],
    roots: dict[str, float | None],
    options: ReadOptions,
    understood: Understood,
) -> tuple[list[str], list[Edge], str, int]:
    """The ids and edges of one tree, its root if it has one of its own, and how many edges closed cycles."""
    if options.common_root and len(roots) > 1:
        lengths = {root: 1.0 if length is None else length for root, length in roots.items()}
        name = options.root if options.root and options.root not in ids else "All"
        ids, new = under_one_root(ids, lengths, name, understood)
        edges, roots = [*new, *edges], {ids[0]: None}
    if options.largest_piece:  # The other pieces may have cycles.
        ids, edges = connected(ids, edges, list(roots), options, understood)
    kept = without_cycles(ids, edges, options.spanning_tree, understood)
    if len(kept) < len(ids) - 1:
        connected(ids, kept, list(roots), options, understood)
    top = next((name for name in ids if name in roots), "")
    if roots.get(top):
        understood.note(
            ReadNote.PART_LEFT_OUT,
            f"The length {roots[top]:g} above the root {top!r} joins nothing, and was left out.",
        )
    return ids, kept, top, len(edges) - len(kept)


def _vertices(
    ends: Ends, declared: FileTable | None, understood: Understood
) -> tuple[list[str], list[Source]]:
    """The ids in the file's order, and the table in the file that describes them."""
    if declared is not None:
        ids = id_column(declared, "id")
        if "" in ids:
            raise InputError(f"Node {ids.index('') + 1:,} has no id.")
        known = {"", *ids}
        if len(known) <= len(ids):
            raise InputError(f"Two vertices have the id {Counter(ids).most_common(1)[0][0]!r}.")
        for row, pair in enumerate(zip(ends.sources, ends.targets, strict=True)):
            if not known.issuperset(pair):
                raise InputError(f"{ends.place(row)} ends at {min(set(pair) - known)!r}: no such vertex.")
        if not ends.parental and (users := tiers("users", ends.table.columns)):
            understood.note(
                ReadNote.COLUMN_UNUSED, f"The edges' {users[0][0]!r} was not used: users live at vertices."
            )
        columns = [name for name in declared.columns if name != "id"]
        return ids, [Source(declared, ids, columns, "own")]
    columns = [name for name in ends.table.columns if name not in ends.columns]
    if ends.parental:
        ids = [name for name in dict.fromkeys(ends.targets + ends.sources) if name]
        return ids, [Source(ends.table, ends.targets, columns, "own", next(iter(_tops(ends, ids)), ""))]
    ids = list(dict.fromkeys(chain.from_iterable(zip(ends.sources, ends.targets, strict=True))))
    distinct = [owners for owners in (ends.targets, ends.sources) if len(set(owners)) == len(owners)]
    about = [name for role in ("users", "facility") for group in tiers(role, columns) for name in group]
    if about and not distinct:
        understood.note(
            ReadNote.COLUMN_UNUSED,
            f"The column {about[0]!r} was not used: vertices repeat at both ends of the edges, so its rows "
            "belong to no one vertex. Put it in a table of vertices.",
        )
    return ids, [Source(ends.table, owners, columns, "edges") for owners in distinct[:1]]


def _tops(ends: Ends, ids: Sequence[str]) -> list[str]:
    """The vertices of a parent table that have no parent."""
    below = {child for child, parent in zip(ends.targets, ends.sources, strict=True) if parent}
    return [name for name in ids if name not in below]


def _namings(ids: Sequence[str], sources: Sequence[Source]) -> list[dict[str, str]]:
    """The ways in which a second table may name the vertices: by id, or by labels that do not repeat."""
    namings = [dict(zip(ids, ids, strict=True))]
    if any("_" in name for name in ids):  # Newick writes a space as an underscore.
        namings.append({name.replace("_", " "): name for name in ids})
    if not all(map(str.isascii, ids)):  # macOS stores an accent apart from its letter.
        namings += [{normalize(form, name): name for name in ids} for form in ("NFC", "NFD")]
    for source in sources:
        aliases = [*chain.from_iterable(tiers("label", source.columns)), NUMBER_COLUMN, "id (data)", "id"]
        for column in aliases if source.kind != "edges" else ():
            if column in source.columns:
                named = [
                    pair
                    for pair in zip(id_column(source.table, column), source.owners, strict=True)
                    if pair[0]
                ]
                if len(naming := dict(named)) == len(named):
                    namings.append(naming)
    return namings
