"""Trees, networks and results as the text of a file."""

import csv
import io
import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from string import ascii_uppercase
from typing import Any

from rgather.formats.base.apostrophes import guard, guard_formula, is_risky_inside
from rgather.formats.base.safe_xml import cleaned, escaped, fits_xml
from rgather.formats.graphs.graphml import ESCAPED
from rgather.formats.tables.own_table import FORMAT_COLUMN, INSIDE_COLUMN, NAME_COLUMN
from rgather.model.assemble import ATTRIBUTES
from rgather.model.network import Network
from rgather.model.node_link import FORMAT, NETWORK_VERSION, SHAPE, version_for
from rgather.model.parts import Edge, Vertex
from rgather.model.result import Result
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree

__all__ = [
    "csv_bytes",
    "result_csv",
    "result_graphml",
    "result_json",
    "result_xlsx",
    "sites_csv",
    "tree_csv",
    "tree_json",
]

_QUOTED_OR_ROW_END = re.compile(r'(?P<quoted>"[^"]*")|\r?\n')
_TREE_COLUMNS = ("node", "parent", "length", "users", "facility", "open_cost", "label", "x", "y")


def tree_json(tree: Tree | Network) -> str:
    """The tree file: node-link JSON, a vertex or an edge to a line."""
    return _json(tree.to_dict())


def result_json(result: Result) -> str:
    """`result.to_dict()` as JSON."""
    return _json(result.to_dict())


def tree_csv(tree: Tree | Network) -> str:
    """A parent table that reads back equal: a row for each vertex, and the root's has no parent.

    In a network, a row follows for each further edge.
    """
    version = version_for(tree.vertices, tree.edges)
    edges_above = _edges_above(tree.spanning_tree)
    rows = [_vertex_cells(vertex) | _edge_cells(edges_above.get(vertex.id)) for vertex in tree.vertices]
    rows += map(_edge_cells, _edges_beyond_spanning_tree(tree))
    texts = (tree.name, tree.unit, tree.crs, *tree.index, *(vertex.label or "" for vertex in tree.vertices))
    about: dict[str, object] = {
        INSIDE_COLUMN: int(any(map(is_risky_inside, texts))),
        "cut_edges": tree.cut_edges,
    }

    header = [*_TREE_COLUMNS, NAME_COLUMN, FORMAT_COLUMN]
    if any(vertex.capacity is not None for vertex in tree.vertices):
        header.append("capacity")
    if version == NETWORK_VERSION:
        about |= {"unit": tree.unit, "crs": tree.crs}
        if any(edge.shape for edge in tree.edges):
            header.append(SHAPE)
    header += [name for name, value in about.items() if value]
    rows[0] |= {NAME_COLUMN: tree.name or None, FORMAT_COLUMN: f"{FORMAT} {version}", **about}
    return _csv(header, ([row.get(name) for name in header] for row in rows))


def _vertex_cells(vertex: Vertex) -> dict[str, object]:
    cells = {name: getattr(vertex, name) for name in ATTRIBUTES}
    return cells | {"node": vertex.id, "facility": int(vertex.facility)}


def _edge_cells(edge: Edge | None) -> dict[str, object]:
    if edge is None:
        return {}
    shape = ",".join(f"{x} {y}" for x, y in edge.shape)
    return {"node": edge.target, "parent": edge.source, "length": edge.length, SHAPE: shape or None}


def _edges_above(tree: Tree) -> dict[str, Edge]:
    """For each vertex but the root, its edge, turned to run from its parent to it."""
    number = rooted_form(tree).number
    edges = {}
    for edge in tree.edges:
        if number[edge.source] > number[edge.target]:
            edge = Edge(edge.target, edge.source, edge.length, edge.shape[::-1])
        edges[edge.target] = edge
    return edges


def _edges_beyond_spanning_tree(graph: Tree | Network) -> list[Edge]:
    # Parallel edges can be equal, and even one object, so they are counted off.
    unmet = Counter(map(id, graph.spanning_tree.edges))
    beyond = []
    for edge in graph.edges:
        unmet[id(edge)] -= 1
        if unmet[id(edge)] < 0:
            beyond.append(edge)
    return beyond


def result_csv(result: Result) -> str:
    """A row for each group of users, with names beside the ids. Those left out have no facility."""
    return _rows_csv(result.rows("trips"))


def sites_csv(result: Result) -> str:
    """A row for each open facility: its name, load and capacity, and its mean and longest trip.

    >>> import rgather
    >>> sites_csv(rgather.solve(rgather.sample("six_users"), r=3)).splitlines()[0]
    'facility,name,load,capacity,mean_trip,longest_trip,clade'
    """
    rows = _site_rows(result)
    return _rows_csv([row | {"mean_trip": float(f"{row['mean_trip']:.14g}")} for row in rows])


def _site_rows(result: Result) -> list[dict[str, Any]]:
    """Whether a cluster is a clade matters in a phylogeny, and not on a map."""
    graph = result.problem.graph
    rows = result.rows("facilities")
    if graph.loops or any(vertex.x is not None for vertex in graph.vertices):
        return [{name: value for name, value in row.items() if name != "clade"} for row in rows]
    return rows


def result_xlsx(result: Result) -> bytes:
    """Both tables as a workbook, which opens the same whatever a locale's separator and decimal mark."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    def cell(value: object) -> object:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, cleaned(value))
        text.data_type = "s"  # Even if it begins as a formula does.
        return text

    book = Workbook(write_only=True)
    for title, rows in (("Sites", _site_rows(result)), ("Assignment", result.rows("trips"))):
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for letter, name in zip(ascii_uppercase, rows[0], strict=False):
            sheet.column_dimensions[letter].width = 28 if "name" in name else 14
        sheet.append(list(rows[0]))
        for row in rows:
            sheet.append([cell(value) for value in row.values()])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def csv_bytes(text: str) -> bytes:
    """A CSV file's content: UTF-8, with the byte-order mark that Excel needs if there is any accent.

    Rows end in CRLF, as the standard for CSV says. A line break inside quotes stays as it is.
    """
    text = _QUOTED_OR_ROW_END.sub(lambda found: found["quoted"] or "\r\n", text)
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def result_graphml(result: Result) -> str:
    """The tree with the solution as attributes, for Gephi, yEd, Cytoscape or NetworkX."""
    import networkx as nx

    graph = result.problem.graph.to_networkx()
    for *_, edge in graph.edges(data=True):
        edge.pop(SHAPE, None)  # GraphML has no lists.
    loads = result.solution.loads
    left_out = dict(result.ignored)
    shares: dict[str, Counter[str]] = {}
    for trip in result.assignments:
        shares.setdefault(trip.vertex, Counter())[trip.facility] += trip.users
        node = graph.nodes[trip.vertex]
        node["longest_trip"] = max(node.get("longest_trip", 0.0), float(trip.distance))
    for name, node in graph.nodes.items():
        node.update(open=name in loads, load=loads.get(name, 0), ignored=left_out.get(name, 0))
        if name in shares:
            node["cluster"] = shares[name].most_common(1)[0][0]
            node["assignments"] = json.dumps(shares[name], ensure_ascii=False)
    about = result.to_dict()
    graph.graph.update({key: value for key, value in about.items() if isinstance(value, str | int | float)})
    on_map = {"unit": result.problem.graph.unit, "crs": result.problem.graph.crs}
    graph.graph.update({key: value for key, value in on_map.items() if value})
    if "capacity" in graph.graph:  # A key serves one kind of element, and this one is the vertices'.
        graph.graph["default_capacity"] = graph.graph.pop("capacity")
    root = graph.graph["root"]
    if root != root.strip() or not all(map(fits_xml, graph)):
        graph = nx.relabel_nodes(graph, escaped)
        graph.graph.update({"root": escaped(root), ESCAPED: True})
        for _, node in graph.nodes(data=True):
            if "cluster" in node:
                node["cluster"] = escaped(node["cluster"])
    file = io.BytesIO()
    nx.write_graphml_xml(graph, file, infer_numeric_types=True, named_key_ids=True)
    return cleaned(file.getvalue().decode().replace("\r", "&#13;"))


def _json(data: dict[str, Any]) -> str:
    compact = json.JSONEncoder(ensure_ascii=False).encode

    def spread(value: object) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n" + ",\n".join(f"    {compact(item)}" for item in value) + "\n  ]"
        return compact(value)

    return "{\n" + ",\n".join(f"  {compact(key)}: {spread(value)}" for key, value in data.items()) + "\n}\n"


def table_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Someone's own table, written again. Only a cell that a spreadsheet would run gets an apostrophe."""
    return _csv(header, rows, guard_formula)


def _rows_csv(rows: Sequence[dict[str, Any]]) -> str:
    return _csv(list(rows[0]), (list(row.values()) for row in rows))


def _csv(
    header: Sequence[str], rows: Iterable[Sequence[object]], guarded: Callable[[str], str] = guard
) -> str:
    """Rows end in a line feed, which Python turns into the system's own line end when it saves text."""
    lines = []
    for row in chain([header], rows):
        line = io.StringIO()
        # The writer quotes only those line breaks that are part of its own line end, so it keeps CRLF.
        csv.writer(line).writerow([guarded(cell) if isinstance(cell, str) else cell for cell in row])
        lines.append(line.getvalue().removesuffix("\r\n") + "\n")
    return "".join(lines)
