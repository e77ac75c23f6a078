"""From a file's tables to a tree or a network, whatever the format was."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from rgather.formats.base.content import Content, VertexReader
from rgather.formats.base.edge_ends import Ends, graph_ends
from rgather.formats.base.end_columns import table_ends
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.understood import Reading, Understood
from rgather.formats.building.cost_tables import refuse_cost_table
from rgather.formats.building.describe import described
from rgather.formats.building.edges import read_edges
from rgather.formats.building.join import namings_of
from rgather.formats.building.levels import read_levels
from rgather.formats.building.out_of_service import in_service
from rgather.formats.building.repairs import repair, with_cycles_settled
from rgather.formats.building.second_tables import Joining, SecondTable
from rgather.formats.building.sources import vertices_and_sources
from rgather.formats.building.spellings import with_spellings_merged
from rgather.formats.maps.wkt import with_drawn_edges
from rgather.model.network import Network
from rgather.model.parts import check_size


class Readers(NamedTuple):
    """What reads each table of vertices, and the table of sites."""

    vertices: Sequence[VertexReader] = ()
    sites: VertexReader | None = None


def build(
    content: Content,
    readers: Readers,
    name: str,
    options: ReadOptions,
    understood: Understood,
) -> Reading:
    """Give each column its role, mend what the options allow, and describe the vertices."""
    if content.is_network and not options.spanning_tree:
        options = replace(options, network=True)
    content = _with_previews_and_levels(content, options, understood)
    every_row, content = with_drawn_edges(_ends(content, options, understood), content, options)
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
    joining = Joining(
        draft, content, ends, sources=sources, namings=namings, options=options, understood=understood
    )
    joining.join_all(_second_tables(content, readers, known, understood))
    draft = with_cycles_settled(joining.draft, content, options, understood)
    if content.root and (content.root in draft.ids or not options.largest_piece):
        draft = replace(draft, root=content.root)
    graph, households = described(draft, joining, name)
    return Reading(graph.spanning_tree, understood, graph if isinstance(graph, Network) else None, households)


def _second_tables(
    content: Content, readers: Readers, known: Collection[str], understood: Understood
) -> list[SecondTable]:
    """The tables that were given, or else one from elsewhere in the file, and the map's own points."""
    tables = []
    in_the_file = [content.find_vertices] if content.find_vertices else []
    for read in readers.vertices or in_the_file:
        if (table := read(known)) is not None:
            understood.previews.append(table.preview("table of vertices"))
            tables.append(SecondTable(table))
    if readers.sites and (table := readers.sites(known)) is not None:
        understood.previews.append(table.preview("table of sites"))
        tables.append(SecondTable(table, only_sites=True))
    if content.records and content.records.beside:
        tables.append(SecondTable(content.records.beside, is_own=True))
    return tables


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
