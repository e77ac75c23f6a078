"""From a draft and the tables that were joined to it, to the finished graph and its households."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from rgather.formats.base.axes import axes_called
from rgather.formats.base.options import NONE, USER_RULES
from rgather.formats.base.understood import Households
from rgather.formats.building.map_details import length_unit, street_labels, with_code
from rgather.formats.building.points.attributes import by_vertex, record_choices
from rgather.formats.building.points.chart import Chart, with_system
from rgather.formats.building.repairs import Draft
from rgather.formats.building.row_values import EMPTY
from rgather.formats.building.second_tables import Joining
from rgather.formats.building.sources import Origin
from rgather.formats.building.subtotals import without_subtotals
from rgather.formats.building.vertex_data import VertexData
from rgather.formats.maps.systems import may_be_degrees, system_name, system_of
from rgather.model.assemble import assemble
from rgather.model.network import Network, tree_or_network
from rgather.model.parts import Edge
from rgather.model.tree import Tree

Attributes = dict[str, Sequence[Any]]

# An id that tells a reader nothing: one that we made up, or a number.
_MACHINE_ID = re.compile(r"n?\d+")


def described(draft: Draft, joining: Joining, file_name: str) -> tuple[Tree | Network, Households | None]:
    """The graph with its users, sites, names and places, and the rows that its users came from."""
    content = joining.content
    options = joining.options
    understood = joining.understood
    stem = draft.root if content.stem and draft.edges else ""
    from_points = by_vertex(joining.points, options)
    chart = _fixed_chart(joining)
    data = _vertex_data(draft, joining, from_points, chart, stem)
    attributes = data.attributes()
    users_are_counted = "users" in attributes and understood.choices["users"].value not in USER_RULES
    if users_are_counted and not content.own_file:
        attributes["users"] = without_subtotals(draft, attributes["users"], options, understood)
    _add_points(attributes, from_points, draft.ids)
    if joining.points:
        record_choices(joining.points, understood)

    edges = draft.edges
    if content.places and not chart:  # The bends are not in the coordinates that were chosen.
        edges = [replace(edge, shape=()) for edge in edges]
    chart = chart or _chart_by_columns(attributes, draft.ids, joining)
    unit = content.unit
    if chart:
        unit = unit or _unit(edges, chart, joining)
        chart, edges = with_code(chart, edges)
        _add_map(attributes, chart, draft.ids, joining)

    name = file_name if content.name is None else content.name
    root = options.root or draft.root
    vertices, parts, _, _, notes, *_ = assemble(
        draft.ids, edges, attributes, root=root, name=name, notes=understood.notes, stem=stem
    )
    crs = chart.crs if chart else ""
    graph = tree_or_network(
        vertices,
        parts,
        root=root,
        name=name,
        notes=notes,
        cut_edges=content.cut_edges + draft.cut_edges,
        unit=unit,
        crs=content.crs if content.own_file and not chart else crs,
    )
    return graph, _households(joining, data, graph)


def _fixed_chart(joining: Joining) -> Chart | None:
    """The places that points were joined by, or that the lines have, unless other columns were chosen."""
    if joining.ground and joining.attached:
        return joining.ground.chart._replace(places=joining.attached.places)
    options = joining.options
    if joining.content.places and options.x in (None, "x") and options.y in (None, "y"):
        return Chart(joining.content.places, joining.content.crs, is_drawn=True)
    return None


def _vertex_data(
    draft: Draft, joining: Joining, from_points: Mapping[str, Any], chart: Chart | None, stem: str
) -> VertexData:
    """What the other tables say, about all that the points and the map have left open."""
    options = joining.options
    settled = set(from_points) - {"label"}
    if joining.attached:
        settled |= {"x", "y"}
    if any(rows.find(options.label) for rows in joining.points):
        options = replace(options, label=None)
    sources = joining.sources
    if chart:  # A table that was joined by id may have each house's own place, which is not its vertex's.
        sources = [source.without_coordinates() if source.may_repeat else source for source in sources]
    return VertexData(
        draft,
        sources,
        options,
        joining.understood,
        stem=stem,
        own_file=joining.content.own_file,
        settled=frozenset(settled),
    )


def _add_points(
    attributes: Attributes, from_points: Mapping[str, Mapping[str, Any]], ids: Sequence[str]
) -> None:
    """What points give takes the place of the network's own, but a vertex without a site keeps its name."""
    for role, values in from_points.items():
        others = attributes.get(role) or [EMPTY.get(role)] * len(ids)
        attributes[role] = [values.get(vertex, other) for vertex, other in zip(ids, others, strict=True)]


def _chart_by_columns(attributes: Attributes, ids: Sequence[str], joining: Joining) -> Chart | None:
    """The places in the columns x and y, if they are known to be on the globe."""
    if "x" not in attributes or "y" not in attributes or joining.content.own_file:
        return None
    points = zip(ids, attributes["x"], attributes["y"], strict=True)
    places = {name: (x, y) for name, x, y in points if x is not None and y is not None}
    columns = [joining.understood.choices[axis].value or "" for axis in "xy"]
    stated = [source.table.crs for source in joining.sources if source.table.geometry == tuple(columns)]
    crs = axes_called(*columns).crs or system_name(next(iter(stated), ""))
    if not places or not (crs or joining.options.crs):
        return None
    chart = with_system(Chart(places, crs), "", joining.options)
    if not chart.crs or (system_of(chart.crs).is_geographic and not may_be_degrees(list(places.values()))):
        return None
    return chart


def _unit(edges: Sequence[Edge], chart: Chart, joining: Joining) -> str:
    column = joining.understood.choices["length"].value or NONE
    return "" if column == NONE else length_unit(column, edges, chart)


def _add_map(attributes: Attributes, chart: Chart, ids: Sequence[str], joining: Joining) -> None:
    """Give each vertex its place, and on a street map one that has no name that of its streets."""
    places = [chart.places.get(vertex, (None, None)) for vertex in ids]
    attributes["x"] = [x for x, _ in places]
    attributes["y"] = [y for _, y in places]
    is_street_map = chart.is_drawn and (joining.options.network or joining.attached)
    if not is_street_map or joining.content.own_file or joining.options.label == NONE:
        return
    streets = street_labels(joining.ends, joining.attached.lies_on if joining.attached else {})
    labels = attributes.get("label") or [None] * len(ids)
    attributes["label"] = [
        label or (streets.get(vertex) if _MACHINE_ID.fullmatch(vertex) else None)
        for vertex, label in zip(ids, labels, strict=True)
    ]


def _households(joining: Joining, data: VertexData, graph: Tree | Network) -> Households | None:
    """The rows that gave the users. Failing those, a second table with one row for a vertex."""
    with_users = [rows for rows in joining.points if "users" in rows.values]
    if with_users:
        return Households(
            columns=tuple(dict.fromkeys(name for rows in with_users for name in rows.table.columns)),
            rows=[row for rows in with_users for row in rows.table.rows],
            vertices=[vertex for rows in with_users for vertex in rows.vertices],
            users=[count for rows in with_users for count in rows.users],
        )
    subtotals = joining.understood.choices.get("subtotals")
    if data.users_by_row and not (subtotals and subtotals.value == "yes"):
        [(source, users)] = data.users_by_row
        if source.may_repeat:
            return Households(source.table.columns, source.table.rows, source.owners, users)
    for source in joining.sources:
        if source.origin is Origin.JOINED and len(set(source.owners)) == len(source.owners):
            users = [graph.vertex(name).users if name in graph.index else 0 for name in source.owners]
            return Households(source.table.columns, source.table.rows, source.owners, users)
    return None
