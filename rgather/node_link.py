"""Trees to and from node-link data, the content of a tree file."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from rgather.tree import Edge, Tree, Vertex

if TYPE_CHECKING:
    import networkx as nx

FORMAT = "rgather-tree"
VERSION = 1


def tree_from_dict(data: Mapping[str, Any]) -> Tree:
    """Build a tree, noting each default taken."""
    nodes, about = data["nodes"], data.get("graph", {})
    edges = tuple(Edge(str(e["source"]), str(e["target"]), float(e.get("length", 1))) for e in data["edges"])
    degree = Counter(end for edge in edges for end in (edge.source, edge.target))
    has_users, has_facilities = (any(key in node for node in nodes) for key in ("users", "facility"))
    vertices = tuple(
        Vertex(
            str(node["id"]),
            node.get("users", 0) if has_users else int(degree[str(node["id"])] <= 1),
            bool(node.get("facility", not has_facilities)),
            float(node.get("open_cost", 0)),
            node.get("label"),
            node.get("x"),
            node.get("y"),
        )
        for node in nodes
    )
    return Tree(vertices, edges, str(about.get("root", "")), about.get("name", ""))


def tree_from_networkx(graph: nx.Graph) -> Tree:
    """Build a tree from a graph whose attributes are named as in a tree file."""
    import networkx as nx

    return tree_from_dict(nx.node_link_data(graph, edges="edges"))


def tree_to_dict(tree: Tree) -> dict[str, Any]:
    """Node-link data that reads back equal."""
    return {
        "directed": False,
        "multigraph": False,
        "graph": {"format": FORMAT, "version": VERSION, "name": tree.name, "root": tree.root},
        "nodes": [_node(vertex) for vertex in tree.vertices],
        "edges": [{"source": e.source, "target": e.target, "length": e.length} for e in tree.edges],
    }


def _node(vertex: Vertex) -> dict[str, Any]:
    optional = {"open_cost": vertex.open_cost or None, "label": vertex.label, "x": vertex.x, "y": vertex.y}
    given = {key: value for key, value in optional.items() if value is not None}
    return {"id": vertex.id, "users": vertex.users, "facility": vertex.facility, **given}
