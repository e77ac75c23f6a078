"""Trees and results as the text of a file."""

import csv
import io
import json
from collections import Counter
from collections.abc import Iterable, Sequence
from string import ascii_uppercase
from typing import Any

from rgather.formats.base.apostrophes import COLUMNS, CUT_COLUMN, INSIDE_COLUMN, guard, is_risky_inside
from rgather.formats.base.safe_xml import cleaned, escaped, fits_xml
from rgather.formats.graphs.graphml import ESCAPED
from rgather.model.node_link import FORMAT, version_for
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


def tree_json(tree: Tree) -> str:
    """The tree file: node-link JSON, a vertex or an edge to a line."""
    return _json(tree.to_dict())


def result_json(result: Result) -> str:
    """`result.to_dict()` as JSON."""
    return _json(result.to_dict())


def tree_csv(tree: Tree) -> str:
    """A parent table that reads back equal: a row for each vertex, and the root's has no parent."""
    parents = _parents(tree)
    vertices = tree.vertices
    version = version_for(vertices)
    header = ["node", "parent", "length", "users", "facility", "open_cost", "label", "x", "y", *COLUMNS]
    rows: list[list[object]] = [
        [
            v.id,
            *parents.get(v.id, (None, None)),
            v.users,
            int(v.facility),
            v.open_cost,
            v.label,
            v.x,
            v.y,
            *((tree.name or None, f"{FORMAT} {version}") if v is vertices[0] else (None, None)),
            *((v.capacity,) if version > 1 else ()),
        ]
        for v in vertices
    ]
    if version > 1:
        header.append("capacity")
    inside = any(map(is_risky_inside, (tree.name, *tree.index, *(v.label or "" for v in vertices))))
    for name, value in ((INSIDE_COLUMN, int(inside)), (CUT_COLUMN, tree.cut_edges)):
        if value:
            header.append(name)
            for row in rows:
                row.append(value if row is rows[0] else None)
    return _csv(header, rows)


def result_csv(result: Result) -> str:
    """A row for each group of users, with names beside the ids. Those left out have no facility."""
    return _rows_csv(result.rows("trips"))


def sites_csv(result: Result) -> str:
    """A row for each open facility: its name, load and capacity, and its mean and longest trip.

    >>> import rgather
    >>> sites_csv(rgather.solve(rgather.sample("six_users"), r=3)).splitlines()[0]
    'facility,name,load,capacity,mean_trip,longest_trip'
    """
    rows = result.rows("facilities")
    return _rows_csv([row | {"mean_trip": float(f"{row['mean_trip']:.14g}")} for row in rows])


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
    for title, rows in (("Sites", result.rows("facilities")), ("Assignment", result.rows("trips"))):
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for letter, name in zip(ascii_uppercase, rows[0], strict=False):
            sheet.column_dimensions[letter].width = 28 if "name" in name else 14
        sheet.append(list(rows[0]))
        for row in rows:
            sheet.append([cell(value) for value in row.values()])
    book.save(file := io.BytesIO())
    return file.getvalue()


def csv_bytes(text: str) -> bytes:
    """A CSV file's content: UTF-8, with the byte-order mark that Excel needs if there is any accent."""
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def result_graphml(result: Result) -> str:
    """The tree with the solution as attributes, for Gephi, yEd, Cytoscape or NetworkX."""
    import networkx as nx

    graph = result.problem.tree.to_networkx()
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
    if "capacity" in graph.graph:  # A key serves one kind of element, and this one is the vertices'.
        graph.graph["default_capacity"] = graph.graph.pop("capacity")
    root = graph.graph["root"]
    if root != root.strip() or not all(map(fits_xml, graph)):
        graph = nx.relabel_nodes(graph, escaped)
        graph.graph.update({"root": escaped(root), ESCAPED: True})
        for _, node in graph.nodes(data=True):
            node.update({"cluster": escaped(node["cluster"])} if "cluster" in node else {})
    file = io.BytesIO()
    nx.write_graphml_xml(graph, file, infer_numeric_types=True, named_key_ids=True)
    return cleaned(file.getvalue().decode().replace("\r", "&#13;"))


def _parents(tree: Tree) -> dict[str, tuple[str, float]]:
    """Each vertex's parent, and the length of the edge to it."""
    rooted = rooted_form(tree)
    parents = {}
    for edge in tree.edges:
        parent, child = sorted((edge.source, edge.target), key=rooted.number.__getitem__)
        parents[child] = (parent, edge.length)
    return parents


def _json(data: dict[str, Any]) -> str:
    compact = json.JSONEncoder(ensure_ascii=False).encode

    def spread(value: object) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n" + ",\n".join(f"    {compact(item)}" for item in value) + "\n  ]"
        return compact(value)

    return "{\n" + ",\n".join(f"  {compact(key)}: {spread(value)}" for key, value in data.items()) + "\n}\n"


def _rows_csv(rows: Sequence[dict[str, Any]]) -> str:
    return _csv(list(rows[0]), (list(row.values()) for row in rows))


def _csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    file = io.StringIO()
    writer = csv.writer(file)
    writer.writerow(header)
    writer.writerows([guard(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return file.getvalue()
