"""Trees and results as the text of a file."""

import csv
import io
import json
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from rgather.formats.guard import COLUMNS, INSIDE_COLUMN, guard, is_risky_inside
from rgather.model.node_link import FORMAT, version_for
from rgather.model.result import Result
from rgather.model.rooted import rooted
from rgather.model.tree import Tree

_NOT_XML = re.compile("[^\t\n\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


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
    if any(map(is_risky_inside, (tree.name, *tree.index, *(v.label or "" for v in vertices)))):
        header.append(INSIDE_COLUMN)
        for row in rows:
            row.append(1 if row is rows[0] else None)
    return _csv(header, rows)


def result_csv(result: Result) -> str:
    """A row for each group of users. Those left out have no facility and no distance."""
    left_out = [(row.vertex, None, row.users, None) for row in result.ignored]
    return _csv(("vertex", "facility", "users", "distance"), [*result.assignments, *left_out])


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
    file = io.BytesIO()
    nx.write_graphml_xml(graph, file, infer_numeric_types=True, named_key_ids=True)
    return _NOT_XML.sub("\ufffd", file.getvalue().decode().replace("\r", "&#13;"))


def _parents(tree: Tree) -> dict[str, tuple[str, float]]:
    """Each vertex's parent, and the length of the edge to it."""
    hung = rooted(tree)
    parents = {}
    for edge in tree.edges:
        parent, child = sorted((edge.source, edge.target), key=hung.number.__getitem__)
        parents[child] = (parent, edge.length)
    return parents


def _json(data: dict[str, Any]) -> str:
    compact = json.JSONEncoder(ensure_ascii=False).encode

    def spread(value: object) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n" + ",\n".join(f"    {compact(item)}" for item in value) + "\n  ]"
        return compact(value)

    return "{\n" + ",\n".join(f"  {compact(key)}: {spread(value)}" for key, value in data.items()) + "\n}\n"


def _csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    file = io.StringIO()
    writer = csv.writer(file)
    writer.writerow(header)
    writer.writerows([guard(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return file.getvalue()
