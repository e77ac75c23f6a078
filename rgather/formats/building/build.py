"""From a file's tables to a tree or a network, whatever the format was."""

from collections.abc import Sequence
from dataclasses import replace

from rgather.formats.base.content import Content, VertexReader
from rgather.formats.base.edge_ends import Ends, graph_ends
from rgather.formats.base.end_columns import table_ends
from rgather.formats.base.options import USER_RULES, ReadOptions
from rgather.formats.base.understood import Understood
from rgather.formats.building.cost_tables import refuse_cost_table
from rgather.formats.building.edges import read_edges
from rgather.formats.building.join import join, namings_of
from rgather.formats.building.levels import read_levels
from rgather.formats.building.out_of_service import in_service
from rgather.formats.building.repairs import Draft, repair
from rgather.formats.building.sources import Source, vertices_and_sources
from rgather.formats.building.spellings import with_spellings_merged
from rgather.formats.building.subtotals import without_subtotals
from rgather.formats.building.vertex_data import VertexData
from rgather.model.assemble import assemble
from rgather.model.network import Network, tree_or_network
from rgather.model.parts import check_size
from rgather.model.tree import Tree


def build(
    content: Content,
    find_vertices: VertexReader | None,
    name: str,
    options: ReadOptions,
    understood: Understood,
) -> Tree | Network:
    """Give each column its role, mend what the options allow, and describe the vertices."""
    if content.is_network and not options.spanning_tree:
        options = replace(options, network=True)
    content = _with_previews_and_levels(content, options, understood)
    every_row = _ends(content, options, understood)
    edge_list = read_edges(in_service(every_row, options, understood), content, options, understood)
    ends = edge_list.ends
    ids, sources = vertices_and_sources(ends, content, understood)
    # A second table may name vertices that a repair goes on to drop.
    namings = namings_of(ids, sources)
    if len(ends.sources) < len(every_row.sources):
        out_of_service = every_row.vertices - ends.vertices
        ids = [vertex for vertex in ids if vertex not in out_of_service]
    draft = repair(ids, edge_list, content, options, understood)

    known = {name for naming in namings for name in naming}
    if find_vertices and (second := find_vertices(known)) is not None:
        understood.previews.append(second.preview("table of vertices"))
        sources.insert(0, join(second, namings, options, understood))
    if content.root and (content.root in draft.ids or not options.largest_piece):
        draft = replace(draft, root=content.root)
    return _described(draft, sources, content, name, options, understood)


def _with_previews_and_levels(content: Content, options: ReadOptions, understood: Understood) -> Content:
    """Show the tables as the file has them. One with a column for each level then becomes a parent table."""
    understood.previews.append(content.edges.preview("edges"))
    if content.vertices is None:
        if hierarchy := read_levels(content.edges, options, understood):
            understood.previews[-1] = content.edges.preview("levels")
            return hierarchy
    elif not content.parental:
        understood.previews.append(content.vertices.preview("vertices"))
        if content.records:
            understood.previews.append(content.records.table.preview("points"))
    return content


def _ends(content: Content, options: ReadOptions, understood: Understood) -> Ends:
    if content.vertices is not None:
        ends = graph_ends(content.edges, content.parental)
    else:
        ends = table_ends(content.edges, options, understood)
        if not (options.source and options.target):
            refuse_cost_table(ends)
        if options.merge_spellings:
            ends = with_spellings_merged(ends, understood)
    check_size(len(set(ends.targets)) if ends.parental else len(ends.vertices))
    return ends


def _described(
    draft: Draft,
    sources: Sequence[Source],
    content: Content,
    file_name: str,
    options: ReadOptions,
    understood: Understood,
) -> Tree | Network:
    stem = draft.root if content.stem and draft.edges else ""
    attributes = VertexData(draft, sources, options, understood, stem, content.own_file).attributes()
    users_are_counted = "users" in attributes and understood.choices["users"].value not in USER_RULES
    if users_are_counted and not content.own_file:
        attributes["users"] = without_subtotals(draft, attributes["users"], options, understood)
    name = file_name if content.name is None else content.name
    root = options.root or draft.root
    parts = assemble(
        draft.ids, draft.edges, attributes, root=root, name=name, notes=understood.notes, stem=stem
    )
    vertices, edges, _, _, notes, *_ = parts
    return tree_or_network(
        vertices,
        edges,
        root=root,
        name=name,
        notes=notes,
        cut_edges=content.cut_edges + draft.cut_edges,
        unit=content.unit,
        crs=content.crs,
    )
